"""What the translator and the linker agree on."""

from __future__ import annotations

from types import CodeType
from typing import NamedTuple

from scadlens.evaluate.machine import Detail
from scadlens.evaluate.scope import Signature
from scadlens.syntax import tree
from scadlens.values.target import Target


class Assumptions(NamedTuple):
    """All that a translation rests on beside the tree. Code is reused wherever these are equal."""

    target: Target
    detail: Detail
    builtins: frozenset[str]  # the names called that mean built-in functions
    own_names: frozenset[str]  # the names called that mean the function being translated


class Unit(NamedTuple):
    """Code, and the global names that it needs."""

    code: CodeType
    constants: dict[str, object]
    variables: dict[str, str]  # to the OpenSCAD variable around it, or None if there is none
    builtins: dict[str, str]  # to the built-in function, and with a "!" added, to its `call`
    sites: dict[str, tree.Call]  # to a `CallSite`, and with a "!" added, to what it calls


def keyword_for(parameter: str) -> str:
    """A parameter's name in Python. The colon keeps it apart from every other name."""
    return f"p:{parameter}"


def has_plain_arguments(call: tree.Call) -> bool:
    """Whether Python can bind the arguments: unnamed ones first, no name twice, no `$` names."""
    labels = [argument.label.name for argument in call.arguments if argument.label]
    unnamed = call.arguments[: len(call.arguments) - len(labels)]
    return (
        len(set(labels)) == len(labels)
        and not any(label[0] == "$" for label in labels)
        and not any(argument.label for argument in unnamed)
    )


def fits(call: tree.Call, parameters: list[str]) -> bool:
    """Whether each argument goes to a parameter of its own."""
    labels = {argument.label.name for argument in call.arguments if argument.label}
    unnamed = len(call.arguments) - len(labels)
    return (
        has_plain_arguments(call)
        and unnamed <= len(parameters)
        and labels.issubset(parameters[unnamed:])
    )


def python_defaults(signature: Signature) -> tuple[object, ...]:
    """None stands for a default that the compiled function works out itself."""
    computed = signature.computed_defaults
    return tuple([None if k in computed else v for k, v in signature.plain_defaults.items()])


def callee_name(call: tree.Call) -> str | None:
    callee = tree.ungrouped(call.callee)
    return callee.name if type(callee) is tree.Name else None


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
