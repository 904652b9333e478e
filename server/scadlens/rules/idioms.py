"""Tells mistakes that OpenSCAD accepts in silence from the idioms that look like them."""

from __future__ import annotations

from scadlens.evaluate.events import Kind
from scadlens.program.symbols import Reference, Symbol, declared_name, names_in
from scadlens.rules.blame import Case
from scadlens.rules.model import Model
from scadlens.syntax import tree
from scadlens.syntax.index import parent_of

_MOST_VARIABLES_FOLLOWED = 12


def is_sure(model: Model, case: Case, loops_count: bool = True) -> bool:
    """Whether a silent case does harm later, or no caller could make it right."""
    event = case.event
    if case.victims or (event.node, event.kind) in model.derived(_folded_events):
        return True
    return model.is_fixed(event.node, loops_count)


def _folded_events(model: Model) -> set[tuple[tree.Node, Kind]]:
    """These happen with every parameter unknown, as `[x, y][2]` does."""
    records = model.evaluation.folds
    return {(e.node, e.kind) for record in records for e in (*record.events, *record.presumed)}


def is_probed(
    model: Model, node: tree.Node, trusts_callees: bool = True, seen: set[Symbol] | None = None
) -> bool:
    """Whether the value goes to a test, or to code that may well test it."""
    seen = set() if seen is None else seen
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
        case tree.Assignment() | tree.Argument() if symbol := _symbol_declared_by(model, parent):
            if symbol in seen or len(seen) == _MOST_VARIABLES_FOLLOWED:
                return False
            seen.add(symbol)
            uses = _uses_of(model, symbol, parent)
            return any(is_probed(model, use.node, trusts_callees, seen) for use in uses)
        case tree.Argument():
            return _is_tested_by_callee(model, parent, trusts_callees)
        case tree.Binary() | tree.Unary() | None:
            return False
    return isinstance(parent, tree.Expression) and is_probed(model, parent, trusts_callees, seen)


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
    name = call.callee.text
    is_test = name.startswith("is_") or name == "assert"
    return is_test or (trusts_callees and not model.is_builtin(call.callee))
