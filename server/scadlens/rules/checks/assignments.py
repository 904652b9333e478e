"""Assignments whose value is never used."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.scope import literal_value
from scadlens.program.customizer.parameters import parameter_for
from scadlens.program.scope_table import is_override
from scadlens.program.severity import Severity
from scadlens.program.symbols import LOOP_MODULES, Role, Symbol, declared_name, names_in
from scadlens.rules.finding import Finding, Fix, Related, rule
from scadlens.rules.messages import file_and_line
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Document, Span
from scadlens.syntax.index import ancestors_of, encloses, nodes_in, parent_of
from scadlens.syntax.tokens import tokenize
from scadlens.values.printing import source_text


@rule("overwritten-variable", Severity.WARNING)
def overwritten_variable(analysis: FileAnalysis) -> Iterator[Finding]:
    """A variable is assigned twice in one scope. OpenSCAD uses the last value throughout.

    Overriding an included file's default is fine. The same value twice is a hint, and a value that
    a later `include` or a module's body replaces is an info. The fix is unsafe where the values
    differ, since the earlier one may be the one that was meant. So is removing a repeat that has a
    comment, or that the Customizer shows differently.

    Bad:
        wall = 2;
        cube(wall);
        wall = 3;
    Good:
        wall = 3;
        cube(wall);
    """
    table = analysis.program.main_scope
    for name, losers in table.overwritten.items():
        rivals = [each for each in [*losers, table.variables[name]] if not is_override(each)]
        yield from _overwritten(analysis, name, rivals) if rivals else ()
    for symbol in analysis.collect_per_chunk(_redeclared):
        if symbol.role is Role.LET:
            yield from _ignored_bindings(analysis, symbol)
        elif len(symbol.declarations) > 1:
            yield from _overwritten(analysis, symbol.name, symbol.declarations)
        else:
            message = (
                f"This replaces the parameter `{symbol.name}`, whatever the caller gives. "
                "Make it the parameter's default, or rename it."
            )
            yield Finding(analysis.place(symbol.identifiers[0]), message, at_most=Severity.INFO)


def _redeclared(chunk: Chunk) -> list[Symbol]:
    return [
        symbol
        for symbol in names_in(chunk).symbols
        if symbol.role in (Role.VARIABLE, Role.LET)
        and (len(symbol.declarations) > 1 or _replaces_parameter(symbol))
    ]


def _replaces_parameter(symbol: Symbol) -> bool:
    hidden, assignment = symbol.shadows, symbol.declarations[0]
    return (
        hidden is not None
        and isinstance(hidden.owner, tree.ModuleDefinition)
        and hidden.owner.body is symbol.owner
        and isinstance(assignment, tree.Assignment)
        and literal_value(assignment.value) is not None
    )


def _overwritten(
    analysis: FileAnalysis, name: str, rivals: Sequence[tree.Node]
) -> Iterator[Finding]:
    *losers, winner = rivals
    place = analysis.place(winner)
    where = f"on line {place.line}" if analysis.is_own(winner) else f"in {file_and_line(place)}"
    note = Related(place, "This assignment wins, even on earlier lines.")
    values = [_value_text(each) for each in rivals]
    for index, loser in enumerate(losers):
        if not isinstance(loser, tree.Assignment) or not analysis.is_own(loser) or loser is winner:
            continue
        # In files that were joined into one, the same choice is made again and again.
        is_repeat = analysis.is_own(winner) and values[index] in values[:index]
        is_hint = is_repeat or values[index] == values[-1]
        if is_hint and not analysis.wants_hints("overwritten-variable"):
            continue
        found = Finding(analysis.place(loser.target), "", (note,), (_removal(analysis, loser),))
        if values[index] == values[-1]:
            # The first assignment sets the order of evaluation, so it is the later one that goes.
            after, fixes = rivals[index + 1], found.fixes
            if values[index + 1] == values[index] and analysis.is_own(after):
                is_safe = _adds_nothing(analysis.document, after, loser)
                fixes = (
                    _removal(analysis, after)._replace(title="Remove the repeat", is_safe=is_safe),
                )
            message = f"`{name}` is set to the same value again {where}. Once is enough."
            yield found._replace(message=message, fixes=fixes, at_most=Severity.HINT)
        elif not analysis.is_own(winner):
            message = (
                f"`{name}` is set again {where}, which wins. If this value is meant to, move it "
                "below the `include`."
            )
            yield found._replace(message=message, at_most=Severity.INFO)
        else:
            message = f"`{name}` is set again {where}, so this value is never used."
            at_most = Severity.HINT if is_repeat else None
            yield found._replace(message=f"{message} Remove one of them.", at_most=at_most)


def _adds_nothing(document: Document, repeat: tree.Node, earlier: tree.Assignment) -> bool:
    """Whether a repeat can go without a comment losing its subject, or the Customizer changing."""
    assert isinstance(repeat, tree.Assignment)
    lines = document.lines
    first, last = map(lines.line_of, document.span(repeat))
    above = lines.line_text(first - 1).strip() if first else ""
    beside = document.text[lines.start(first) : lines.end(last)]
    if above.startswith("//") or above.endswith("*/") or "//" in beside or "/*" in beside:
        return False
    now, then = (parameter_for(document, each) for each in (repeat, earlier))
    return (now and now._replace(assignment=earlier)) == then


def _value_text(assignment: tree.Node) -> object:
    """The same for two assignments that are sure to give the same value."""
    if not isinstance(assignment, tree.Assignment):
        return assignment
    literal = literal_value(assignment.value)
    if literal is not None and (text := source_text(literal)):
        return text
    return _tokens_of(assignment.value.text)


@lru_cache(maxsize=1024)
def _tokens_of(text: str) -> list[str]:
    return [token.text for token in tokenize(text)]


def _ignored_bindings(analysis: FileAnalysis, symbol: Symbol) -> Iterator[Finding]:
    first, *ignored = symbol.identifiers
    for identifier in ignored:
        yield Finding(
            analysis.place(identifier),
            f"`{symbol.name}` is bound already in this `let`, so this value is ignored. Rename it.",
            (Related(analysis.place(first), "This binding wins."),),
        )


def _removal(analysis: FileAnalysis, assignment: tree.Node) -> Fix:
    (start, end), lines = analysis.span(assignment), analysis.document.lines
    first, last = lines.line_of(start), lines.line_of(end)
    text = analysis.document.text
    if not text[lines.start(first) : start].strip() and not text[end : lines.end(last)].strip():
        start, end = lines.start(first), lines.start(last + 1)
    return Fix.replacing(Span(start, end), "", "Remove this assignment", is_safe=False)


@rule("ineffective-assignment", Severity.WARNING)
def ineffective_assignment(analysis: FileAnalysis) -> Iterator[Finding]:
    """A branch or a loop sets a name from outside it, and nothing there reads it.

    The assignment makes a new variable that ends with the block. The outer one keeps its value.
    That goes for a branch of an `if`, and for a running total in a loop.

    Bad:
        size = 10;
        if (true) { size = 20; }
        cube(size);
    Good:
        size = true ? 20 : 10;
        cube(size);
    """
    for symbol in analysis.collect_per_chunk(_unread):
        if outer := _outer_declaration(analysis, symbol):
            name = symbol.name
            advice = "To change the outer one, assign it with `condition ? a : b`."
            if _is_in_loop(symbol) and _reads_itself(symbol):
                advice = (
                    "A loop cannot add to a variable. Make a list, `terms = [for (...) ...]`, "
                    "and sum that list with `terms * [for (t = terms) 1]`."
                )
            yield Finding(
                analysis.place(symbol.identifiers[-1]),
                f"This makes a new `{name}` that ends with the block, and nothing there reads it. "
                + advice,
                (Related(analysis.place(outer), f"The outer `{name}` keeps this value."),),
            )


def _is_in_loop(symbol: Symbol) -> bool:
    around = ancestors_of(symbol.declarations[-1])
    return any(isinstance(x, tree.ModuleCall) and x.callee.name in LOOP_MODULES for x in around)


def _means_to_change(symbol: Symbol) -> bool:
    """As opposed to a module's leftover local, which only happens to share a name."""
    block = symbol.owner
    holder = parent_of(block) if block else None
    if isinstance(holder, tree.ModuleDefinition):
        return False
    is_loop = isinstance(holder, tree.ModuleCall) and holder.callee.name in LOOP_MODULES
    return isinstance(holder, tree.If) or is_loop or _reads_itself(symbol)


def _outer_declaration(analysis: FileAnalysis, symbol: Symbol) -> tree.Identifier | None:
    if symbol.role is not Role.VARIABLE or not _means_to_change(symbol):
        return None
    outer = symbol.shadows or analysis.resolver.top_level("variable", symbol.name)
    return declared_name(outer.declarations[-1]) if outer and outer.declarations else None


@rule("unused-variable", Severity.HINT, tag="unnecessary")
def unused_variable(analysis: FileAnalysis) -> Iterator[Finding]:
    """Nothing reads a local variable.

    Left alone are top-level variables, which an includer may read, `$` variables, names that start
    with `_`, and variables that only carry an `assert` or an `echo`.

    Bad:
        module lid() { gap = 0.2; cube(10); }
    Good:
        module lid() { gap = 0.2; cube(10 - gap); }
    """
    for symbol in analysis.collect_per_chunk(_unread):
        if not _outer_declaration(analysis, symbol) and not _replaces_parameter(symbol):
            declaration = symbol.declarations[-1]
            is_statement = isinstance(declaration, tree.Assignment)
            fixes = (_removal(analysis, declaration),) if is_statement else ()
            message = f"`{symbol.name}` is never read. Use it, or remove it."
            yield Finding(analysis.place(symbol.identifiers[-1]), message, fixes=fixes)


def _unread(chunk: Chunk) -> list[Symbol]:
    names = names_in(chunk)
    unread = [
        symbol
        for symbol in names.symbols
        if symbol.role in (Role.VARIABLE, Role.LET)
        and symbol not in names.uses
        and symbol.name[0] not in "$_"
        and not any(
            type(node) in (tree.Effect, tree.Broken) for node in symbol.declarations[-1].walk()
        )
    ]
    if not unread:
        return []
    # What an included file or a broken line reads cannot be told.
    opaque = [*nodes_in([chunk], tree.FileLink), *nodes_in([chunk], tree.Broken)]
    read_early = {
        reference.later for reference in names.references.values() if not reference.symbol
    }
    return [
        symbol
        for symbol in unread
        if not any(symbol.owner and encloses(symbol.owner, node) for node in opaque)
        and not (symbol in read_early and not _reads_itself(symbol))
    ]


def _reads_itself(symbol: Symbol) -> bool:
    nodes = symbol.declarations[-1].walk()
    return any(type(node) is tree.Name and node.name == symbol.name for node in nodes)
