"""What the translator and the linker agree on."""

from __future__ import annotations

from types import CodeType
from typing import NamedTuple

from scadlens.evaluate.call_plans import CallPlan, Parameters
from scadlens.evaluate.observer import Detail
from scadlens.program.scope_table import ScopeTable
from scadlens.syntax import tree
from scadlens.values.target import Target


class KnownCallee(NamedTuple):
    """A user's function that a name is sure to mean for as long as the code lives."""

    parameters: Parameters
    is_own: bool  # it is the function being translated
    is_used: bool  # its file's top level is evaluated for the call


class Assumptions(NamedTuple):
    """All that a translation rests on beside the tree. Code is reused wherever these are equal."""

    target: Target
    detail: Detail
    builtins: frozenset[str]  # the names called that are sure to mean built-in functions
    functions: frozenset[tuple[str, KnownCallee]]
    sampled: frozenset[tree.Node] = frozenset()  # values are kept for these, whatever the detail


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


def expressions_of(work: CallPlan | ScopeTable) -> list[tree.Expression]:
    if isinstance(work, CallPlan):
        return [step.expression for step in work.steps]
    return [each.value for each in work.variables.values() if isinstance(each, tree.Assignment)]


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
