"""What the translator and the linker agree on."""

from __future__ import annotations

from types import CodeType
from typing import Literal, NamedTuple

from scadlens.evaluate.call_plans import Parameters
from scadlens.evaluate.observer import Detail
from scadlens.syntax import tree
from scadlens.values.target import Target


class KnownCallee(NamedTuple):
    """A user's function that a name is sure to mean for as long as the code lives."""

    parameters: Parameters
    is_own: bool  # it is the function being translated
    is_used: bool  # its file's top level is evaluated for the call


class KnownModule(NamedTuple):
    """A user's module that a name is sure to mean."""

    parameters: Parameters | None  # None if its definition has a syntax error
    home: Literal["top", "local", "used"]


class Surroundings(NamedTuple):
    """What the names in a statement mean, where it stands."""

    modules: frozenset[tuple[str, KnownModule]] = frozenset()
    nearest: frozenset[str] = frozenset()  # the variables of the scope that the code is given
    farther: frozenset[str] = frozenset()  # those of the scopes between that and its `top`


class Assumptions(NamedTuple):
    """All that a translation rests on beside the tree. Code is reused wherever these are equal."""

    target: Target
    detail: Detail
    builtins: frozenset[str]  # the names called that are sure to mean built-in functions
    functions: frozenset[tuple[str, KnownCallee]]
    sampled: frozenset[tree.Node] = frozenset()  # values are kept for these, whatever the detail
    numbers: frozenset[str] = frozenset()  # the variables around it that are sure to hold one
    surroundings: Surroundings | None = None  # for a statement, which runs in many scopes


class Unit(NamedTuple):
    """Code, and what each of its global names is to hold.

    The code takes a context's `specials`, `stack` and `depth` before its own parameters.
    """

    code: CodeType
    constants: dict[str, object]
    variables: dict[str, str]  # that OpenSCAD variable, or None if it has to be looked up each time
    builtins: dict[str, str]  # that built-in. With a "!" its `call`, and with "#" `on_floats`
    functions: dict[str, str]  # that function's `Entry`, or for a used one, what loads it
    sites: dict[str, tuple[tree.Call, tuple[str, ...]]]  # the `Site` of a call with these names
    dynamic_calls: dict[str, tree.Call]  # what finds the entry and the site for a callee's value
    module_calls: dict[str, tree.ModuleCall]  # its `PreparedCall`. With a "@" the module's home
    blocks: dict[str, tree.Block]  # the `Definitions` for its scope


def tail_calls(node: tree.Expression) -> list[tree.Call]:
    """The calls whose value would be the expression's own."""
    match node:
        case tree.Conditional():
            return tail_calls(node.then) + tail_calls(node.otherwise)
        case tree.Group():
            return tail_calls(node.inner)
        case tree.Let() | tree.Effect() if node.body is not None:
            return tail_calls(node.body)
        case tree.Call():
            return [node]
    return []
