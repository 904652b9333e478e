"""The calls whose callee, and so whose parameters, the text shows."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from scadlens.program.resolver import callable_of
from scadlens.program.symbols import Symbol, names_in
from scadlens.rules.model import Model
from scadlens.syntax import tree
from scadlens.values.catalog import MODULES

Invocation = tree.Call | tree.ModuleCall | tree.Effect


class Callee(NamedTuple):
    name: str
    parameters: Sequence[str]
    positional: Sequence[str]  # those that unnamed arguments fill
    definition: tree.Node | None = None  # None for a built-in


def known_calls(model: Model) -> list[tuple[Invocation, Callee]]:
    """Those with arguments, but for built-in functions, which take no notice of names."""
    assertion = _builtin_module(model, "assert")
    found: list[tuple[Invocation, Callee | None]] = [
        (node, assertion) for node in model.nodes(tree.Effect) if node.keyword == "assert"
    ]
    callees: dict[Symbol | None, Callee | None] = {None: None}
    calls: list[tree.Call | tree.ModuleCall] = [*model.nodes(tree.Call)]
    for call in [*calls, *model.nodes(tree.ModuleCall)]:
        symbol = model.resolver.symbol_of(call.callee) if call.arguments else None
        if symbol and symbol not in callees:
            callees[symbol] = _callee(model, symbol)
        found.append((call, callees[symbol]))
    return [(call, callee) for call, callee in found if callee]


def _callee(model: Model, symbol: Symbol) -> Callee | None:
    if definition := callable_of(symbol):
        names = [parameter.target.name for parameter in definition.parameters]
        return Callee(symbol.name, names, names, definition)
    is_builtin_module = symbol.namespace == "module" and not symbol.declarations
    return _builtin_module(model, symbol.name) if is_builtin_module else None


def _builtin_module(model: Model, name: str) -> Callee | None:
    module = MODULES[name]
    if module.any_names:
        return None
    parameters = sorted(module.parameters_in(model.target), key=lambda each: bool(each.deprecated))
    positional = [each.name for each in module.positional_in(model.target)]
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
