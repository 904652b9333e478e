"""Tells mistakes that OpenSCAD accepts in silence from the idioms that look like them."""

from __future__ import annotations

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.events import Event
from scadlens.program.resolver import UserCode, callable_of
from scadlens.program.symbols import Reference, Symbol, declared_name, names_in
from scadlens.rules.causes.blame import RootCause
from scadlens.syntax import tree
from scadlens.syntax.index import ancestors_of, parent_of
from scadlens.values.binding import bind

_MOST_VARIABLES_FOLLOWED = 12


def is_certain(analysis: FileAnalysis, cause: RootCause[Event], loops_count: bool = True) -> bool:
    """Whether a silent case does harm later, or no caller could make it right.

    With `loops_count`, a loop or a `$` variable is taken to vary its values as a caller does.
    """
    event = cause.event
    if cause.consequences or (event.node, type(event)) in analysis.derived(_folded_events):
        return True
    if loops_count or any(isinstance(each, UserCode) for each in ancestors_of(event.node)):
        return analysis.is_fixed(event.node, loops_count)
    return True


def _folded_events(analysis: FileAnalysis) -> set[tuple[tree.Node, type]]:
    """These happen with every parameter unknown, as `[x, y][2]` does."""
    records = analysis.evaluation.folds
    return {(e.node, type(e)) for record in records for e in (*record.events, *record.presumed)}


def is_probed(
    analysis: FileAnalysis,
    node: tree.Node,
    trusts_callees: bool = True,
    seen: set[Symbol] | None = None,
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
        case tree.Assignment() | tree.Argument() if symbol := _symbol_given(analysis, parent):
            if symbol in seen or len(seen) == _MOST_VARIABLES_FOLLOWED:
                return False
            seen.add(symbol)
            return any(
                is_probed(analysis, x.node, trusts_callees, seen) for x in _uses(analysis, symbol)
            )
        case tree.Argument():
            return _is_tested_by_callee(analysis, parent, trusts_callees)
        case tree.Binary() | tree.Unary() | None:
            return False
    return isinstance(parent, tree.Expression) and is_probed(analysis, parent, trusts_callees, seen)


def _symbol_given(analysis: FileAnalysis, node: tree.Assignment | tree.Argument) -> Symbol | None:
    """The variable that gets the value, or the parameter of a definition in this file."""
    target = declared_name(node)
    if target and (local := names_in(node.chunk).declared.get(target)):
        return local
    if isinstance(node, tree.Assignment):
        return analysis.resolver.top_level("variable", node.target.name)
    call = parent_of(node)
    if not isinstance(call, tree.Call | tree.ModuleCall):
        return None
    definition = callable_of(analysis.resolver.symbol_of(call.callee))
    if definition is None or not analysis.is_own(definition):
        return None
    targets = {parameter.target.name: parameter.target for parameter in definition.parameters}
    binding = bind(tree.labels_of(call.arguments), tuple(targets), analysis.target)
    given = targets.get(binding.names[call.arguments.index(node)] or "")
    return names_in(definition.chunk).declared.get(given) if given else None


def _uses(analysis: FileAnalysis, symbol: Symbol) -> list[Reference]:
    if symbol.owner is not None:
        return names_in(symbol.owner.chunk).uses.get(symbol, [])
    return analysis.free_uses.get(symbol.name, [])


def _is_tested_by_callee(
    analysis: FileAnalysis, argument: tree.Argument, trusts_callees: bool
) -> bool:
    call = parent_of(argument)
    if not isinstance(call, tree.Call | tree.ModuleCall):
        return isinstance(call, tree.Effect) and call.keyword == "assert"
    name = call.callee.text
    is_test = name.startswith("is_") or name == "assert"
    return is_test or (trusts_callees and not analysis.is_builtin(call.callee))
