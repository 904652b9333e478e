"""Tells mistakes that OpenSCAD accepts in silence from the idioms that look like them."""

from __future__ import annotations

from scadlens.program.symbols import Reference, Symbol, declared_name, names_in
from scadlens.rules.blame import Case
from scadlens.rules.model import Model
from scadlens.syntax import tree
from scadlens.syntax.index import parent_of

_MOST_HOPS = 4


def is_sure(model: Model, case: Case, loops_count: bool = True) -> bool:
    """Whether a silent case does harm later, or no caller could make it right."""
    return bool(case.victims) or model.is_fixed(case.event.node, loops_count)


def is_probed(model: Model, node: tree.Node, trusts_callees: bool = True, hops: int = 0) -> bool:
    """Whether the value goes to a test, or to code that may well test it."""
    parent = parent_of(node)
    match parent:
        case tree.Conditional() | tree.Filter() | tree.If() | tree.SteppedFor() if (
            node is parent.condition
        ):
            return True
        case tree.Logical() | tree.Unary(operator="!") | tree.Binary(operator="==" | "!="):
            return True
        case tree.FunctionDefinition() | tree.FunctionLiteral() | tree.Parameter():
            return trusts_callees
        case tree.Assignment() | tree.Argument() if hops < _MOST_HOPS and (
            symbol := _symbol_declared_by(model, parent)
        ):
            uses = _uses_of(model, symbol, parent)
            return any(is_probed(model, use.node, trusts_callees, hops + 1) for use in uses)
        case tree.Argument():
            return _is_tested_by_callee(model, parent, trusts_callees)
        case tree.Binary() | tree.Unary() | None:
            return False
    return isinstance(parent, tree.Expression) and is_probed(model, parent, trusts_callees, hops)


def _symbol_declared_by(model: Model, node: tree.Node) -> Symbol | None:
    target = declared_name(node)
    if target is None:
        return None
    local = names_in(node.chunk).declared.get(target)
    if local is None and isinstance(node, tree.Assignment):
        return model.resolver.top_level("variable", target.name)
    return local


def _uses_of(model: Model, symbol: Symbol, declaration: tree.Node) -> list[Reference]:
    if symbol.owner is not None:
        return names_in(declaration.chunk).uses.get(symbol, [])
    return model.free_uses.get(symbol.name, [])


def _is_tested_by_callee(model: Model, argument: tree.Argument, trusts_callees: bool) -> bool:
    call = parent_of(argument)
    if not isinstance(call, tree.Call | tree.ModuleCall):
        return isinstance(call, tree.Effect) and call.keyword == "assert"
    symbol = model.resolver.symbol_of(call.callee)
    if symbol is not None and not symbol.declarations:
        return symbol.name.startswith("is_") or symbol.name == "assert"
    return trusts_callees or (symbol is not None and symbol.name.startswith("is_"))
