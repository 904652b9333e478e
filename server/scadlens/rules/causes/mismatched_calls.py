"""The calls whose callee, and so whose parameters, the text shows."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.call_plans import Invocation
from scadlens.program.resolver import UserCode, callable_of
from scadlens.program.symbols import Namespace, names_in
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.index import nodes_in
from scadlens.values.binding import Binding, Labels, bind
from scadlens.values.catalog import MODULES
from scadlens.values.target import Target


class Callee(NamedTuple):
    """The parameters of a user's definition or a built-in module."""

    name: str
    parameters: tuple[str, ...]
    positional: tuple[str, ...]  # those that unnamed arguments fill
    definition: tree.Node | None = None  # None for a built-in

    def bind(self, labels: Labels, target: Target) -> Binding:
        return bind(labels, self.positional, target, self.parameters)


class _Shape(NamedTuple):
    """Calls of one shape all fit their callee, or none does."""

    namespace: Namespace
    name: str
    labels: Labels
    local: Invocation | None  # the call itself, if its callee may be a local one


def mismatched_calls(analysis: FileAnalysis) -> list[tuple[Invocation, Callee]]:
    """Those whose arguments may not fit. Built-in functions take no notice of names."""
    calls = analysis.collect_per_chunk(_shaped_calls)
    misfits = {
        shape: callee
        for shape, call in dict(calls).items()
        if (callee := _callee_of(analysis, shape.name, call))
        and not callee.bind(shape.labels, analysis.target).fits
    }
    return [(call, misfits[shape]) for shape, call in calls if shape in misfits] if misfits else []


def _shaped_calls(chunk: Chunk) -> list[tuple[_Shape, Invocation]]:
    found: list[tuple[_Shape, Invocation]] = [
        (_Shape("module", "assert", tree.labels_of(node.arguments), node), node)
        for node in nodes_in([chunk], tree.Effect)
        if node.keyword == "assert"
    ]
    for node, use in names_in(chunk).references.items():
        if use.call and use.call.callee is node and use.call.arguments:
            local = use.call if use.symbol or use.variable or use.includes else None
            found.append(
                (
                    _Shape(use.namespace, use.node.name, tree.labels_of(use.call.arguments), local),
                    use.call,
                )
            )
    return found


def _callee_of(analysis: FileAnalysis, name: str, call: Invocation) -> Callee | None:
    if isinstance(call, tree.Effect):
        return _builtin_module(analysis.target, name)
    symbol = analysis.resolver.symbol_of(call.callee)
    if definition := callable_of(symbol):
        return callee_with(name, definition, analysis.target)
    is_builtin_module = symbol and symbol.namespace == "module" and not symbol.declarations
    return _builtin_module(analysis.target, name) if is_builtin_module else None


def callee_with(name: str, definition: tree.Node | None, target: Target) -> Callee | None:
    """Without a definition, the built-in module of that name."""
    if not isinstance(definition, UserCode):
        return _builtin_module(target, name)
    names = tuple([parameter.target.name for parameter in definition.parameters])
    return Callee(name, names, names, definition)


@cache
def _builtin_module(target: Target, name: str) -> Callee | None:
    module = MODULES[name]
    if module.any_names:
        return None
    parameters = sorted(module.parameters_in(target), key=lambda each: bool(each.deprecated))
    positional = tuple([each.name for each in module.positional_in(target)])
    return Callee(name, tuple([each.name for each in parameters]), positional)


def may_be_another(analysis: FileAnalysis, call: Invocation, definition: tree.Node | None) -> bool:
    """Whether a missing file, an includer or a variable may put other code behind the name."""
    if isinstance(call, tree.Effect):
        return False
    reference = names_in(call.chunk).references[call.callee]
    if reference.variable is not None and isinstance(definition, tree.FunctionDefinition):
        return not analysis.ran(call)
    if definition is not None:
        return False
    if analysis.resolver.why_unsure_of(reference):
        return True
    return not analysis.ran(call) and analysis.includer_may_provide("module", reference.node.name)
