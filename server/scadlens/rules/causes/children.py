"""What a module does with its children, as its text shows."""

from __future__ import annotations

from collections.abc import Iterator
from enum import IntEnum

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.program.resolver import Resolver, callable_of
from scadlens.rules.finding import Finding, Fix, Related
from scadlens.syntax import tree
from scadlens.syntax.document import Span
from scadlens.syntax.index import ancestors_of
from scadlens.values.predefined import CHILDLESS_MODULES

_CHILDREN = ("children", "child")
_DEEPEST = 6


class Yield(IntEnum):
    """The most that a statement may give."""

    NOTHING = 0
    CHILDREN = 1  # those of the module that it stands in
    MORE = 2  # a shape or an echo of its own, or there is no telling


def definition_called(
    analysis: FileAnalysis, call: tree.ModuleCall
) -> tree.ModuleDefinition | None:
    definition = callable_of(analysis.resolver.symbol_of(call.callee))
    return definition if isinstance(definition, tree.ModuleDefinition) else None


def children_left_out(
    analysis: FileAnalysis, call: tree.ModuleCall, child: tree.Node, message: str, *notes: Related
) -> Finding:
    place = analysis.place(call)
    end = Span(place.span.end, place.span.end)
    fix = Fix.replacing(end, ";", "Add the semicolon", is_safe=False)
    related = (Related(analysis.place(child), "This is left out."), *notes)
    return Finding(place, message, related, () if _is_before_else(call) else (fix,))


def _is_before_else(call: tree.ModuleCall) -> bool:
    """Whether a second statement in its place would part an `else` from its `if`."""
    inner: tree.Node = call
    for outer in ancestors_of(call):
        if isinstance(outer, tree.Block) and outer.start != inner.start:
            return False  # It has braces.
        if isinstance(outer, tree.If) and inner is outer.then and outer.otherwise is not None:
            return True
        inner = outer
    return False


def may_use_children(definition: tree.ModuleDefinition) -> bool:
    """An inner module's `children()` are its own."""
    pending: list[tree.Node] = [definition.body]
    while pending:
        node = pending.pop()
        is_use = type(node) is tree.ModuleCall and node.callee.name in _CHILDREN
        if is_use or type(node) in (tree.FileLink, tree.Broken):
            return True
        if isinstance(node, tree.Statement) and type(node) is not tree.ModuleDefinition:
            pending += node.children()
    return False


def asks_for_children(definition: tree.ModuleDefinition) -> bool:
    """Whether it tests `$children`, and so is ready for a call without any."""
    memo, key = definition.chunk.memo, (asks_for_children, definition)
    if key not in memo:
        parts = definition.walk() if "$children" in definition.text else ()
        tests = (x.condition for x in parts if isinstance(x, tree.If | tree.Conditional))
        memo[key] = any("$children" in test.text for test in tests)
    return bool(memo[key])


def yield_of(resolver: Resolver, block: tree.Block, depth: int = 0) -> Yield:
    most = Yield.NOTHING
    for statement in _live_statements(block):
        if (most := max(most, _yield_of_statement(resolver, statement, depth))) is Yield.MORE:
            break
    return most


def _live_statements(block: tree.Block) -> Iterator[tree.Statement]:
    for statement in tree.flattened(block.statements):
        while type(statement) is tree.Modified and statement.modifier != "*":
            statement = statement.statement
        if isinstance(statement, tree.ModuleCall | tree.If | tree.FileLink | tree.Broken):
            yield statement


def _yield_of_statement(resolver: Resolver, statement: tree.Statement, depth: int) -> Yield:
    if isinstance(statement, tree.If):
        branches = filter(None, (statement.then, statement.otherwise))
        return max(yield_of(resolver, block, depth) for block in branches)
    if not isinstance(statement, tree.ModuleCall) or depth > _DEEPEST:
        return Yield.MORE
    name, symbol = statement.callee.name, resolver.symbol_of(statement.callee)
    if symbol and not symbol.declarations:
        if name in _CHILDREN:
            return Yield.CHILDREN
        if name in CHILDLESS_MODULES or name == "echo":
            return Yield.MORE
        return yield_of(resolver, statement.body, depth)
    definition = callable_of(symbol)
    if not isinstance(definition, tree.ModuleDefinition):
        return Yield.MORE
    own = yield_of(resolver, definition.body, depth + 1)
    return yield_of(resolver, statement.body, depth) if own is Yield.CHILDREN else own
