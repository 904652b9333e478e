"""The calls whose callee, and so whose parameters, the text shows."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from scadlens.program.resolver import callable_of
from scadlens.program.symbols import Namespace, names_in
from scadlens.rules.model import Model
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.index import nodes_in
from scadlens.values.catalog import MODULES
from scadlens.values.target import Target

Invocation = tree.Call | tree.ModuleCall | tree.Effect


class Callee(NamedTuple):
    name: str
    parameters: Sequence[str]
    positional: Sequence[str]  # those that unnamed arguments fill
    definition: tree.Node | None = None  # None for a built-in


class _Shape(NamedTuple):
    """Calls of one shape all fit their callee, or none does."""

    namespace: Namespace
    name: str
    labels: tuple[str | None, ...]
    local: Invocation | None  # the call itself, if its callee may be a local one


def doubtful_calls(model: Model) -> list[tuple[Invocation, Callee]]:
    """Those whose arguments may not fit. Built-in functions take no notice of names."""
    calls = model.document.gathered(_shaped_calls)
    misfits = {
        shape: callee
        for shape, call in dict(calls).items()
        if (callee := _callee_of(model, shape.name, call)) and not _fits(shape.labels, callee)
    }
    return [(call, misfits[shape]) for shape, call in calls if shape in misfits] if misfits else []


def _shaped_calls(chunk: Chunk) -> list[tuple[_Shape, Invocation]]:
    found: list[tuple[_Shape, Invocation]] = [
        (_Shape("module", "assert", _labels(node), node), node)
        for node in nodes_in([chunk], tree.Effect)
        if node.keyword == "assert"
    ]
    for node, use in names_in(chunk).references.items():
        if use.call and use.call.callee is node and use.call.arguments:
            local = use.call if use.symbol or use.variable or use.includes else None
            found.append((_Shape(use.namespace, use.node.name, _labels(use.call), local), use.call))
    return found


def _labels(call: Invocation) -> tuple[str | None, ...]:
    return tuple([argument.label.name if argument.label else None for argument in call.arguments])


def _fits(labels: tuple[str | None, ...], callee: Callee) -> bool:
    unnamed = labels.count(None)
    if unnamed == len(labels):
        return unnamed <= len(callee.positional)
    names = [*callee.positional[:unnamed], *filter(None, labels)]
    is_each_known = all(name in callee.parameters or name[0] == "$" for name in names)
    return is_each_known and len(set(names)) == len(labels)


def _callee_of(model: Model, name: str, call: Invocation) -> Callee | None:
    if isinstance(call, tree.Effect):
        return _builtin_module(model.target, name)
    symbol = model.resolver.symbol_of(call.callee)
    if definition := callable_of(symbol):
        names = [parameter.target.name for parameter in definition.parameters]
        return Callee(name, names, names, definition)
    is_builtin_module = symbol and symbol.namespace == "module" and not symbol.declarations
    return _builtin_module(model.target, name) if is_builtin_module else None


@cache
def _builtin_module(target: Target, name: str) -> Callee | None:
    module = MODULES[name]
    if module.any_names:
        return None
    parameters = sorted(module.parameters_in(target), key=lambda each: bool(each.deprecated))
    positional = [each.name for each in module.positional_in(target)]
    return Callee(name, [each.name for each in parameters], positional)


def may_be_another(model: Model, call: Invocation, definition: tree.Node | None) -> bool:
    """Whether a missing file, an includer or a variable may put other code behind the name."""
    if isinstance(call, tree.Effect):
        return False
    reference = names_in(call.chunk).references[call.callee]
    if reference.variable is not None and isinstance(definition, tree.FunctionDefinition):
        return not model.ran(call)
    if definition is not None:
        return False
    if model.resolver.why_unsure_of(reference):
        return True
    return not model.ran(call) and model.includer_may_provide("module", reference.node.name)
