"""The definitions and variables of a file, and of the whole workspace."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from scadlens.program.customizer.layout import HIDDEN, Heading, layout_of
from scadlens.program.program import Location
from scadlens.program.symbols import Namespace, declared_name
from scadlens.program.workspace import Workspace
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Document, Span
from scadlens.syntax.repair import HOLE, repaired, written_end
from scadlens.values.text import one_line

_DETAIL_WIDTH = 60
_MOST_MATCHES = 500


class Entry(NamedTuple):
    """A definition, a variable, or one of the Customizer's tabs."""

    name: str
    kind: Namespace | Literal["tab"]
    detail: str
    whole: Span
    name_span: Span
    children: Sequence[Entry]


class Match(NamedTuple):
    name: str
    kind: Namespace
    location: Location


def outline_of(document: Document) -> Iterator[tuple[int, Entry]]:
    """The top-level entries, each after the offset that its spans count from."""
    layout = layout_of(document)

    def tab_of(item: tuple[int, Entry]) -> Heading | None:
        start, entry = item
        line = document.lines.line_of(start + entry.whole.start)
        heading = layout.heading_above(line) if line < layout.stop_line else None
        is_tab = heading and heading.name not in ("", HIDDEN) and entry.kind == "variable"
        return heading if is_tab else None

    items = (
        (start, entry)
        for chunk, start in document.start_of.items()
        for entry in repaired(chunk).derived(_chunk_entries)
    )
    shown = None
    for heading, group in groupby(items, tab_of):
        if heading is None or heading is shown:
            yield from group
            continue
        shown, members = heading, [_moved(entry, start) for start, entry in group]
        whole = Span(heading.span.start, members[-1].whole.end)
        yield 0, Entry(heading.name, "tab", "", whole, heading.span, members)


def _moved(entry: Entry, shift: int) -> Entry:
    whole, name = (
        Span(start + shift, end + shift) for start, end in (entry.whole, entry.name_span)
    )
    children = [_moved(child, shift) for child in entry.children]
    return entry._replace(whole=whole, name_span=name, children=children)


def _chunk_entries(chunk: Chunk) -> list[Entry]:
    return _entries(chunk.parsed.statements)


def _entries(nodes: Sequence[tree.Node]) -> list[Entry]:
    found: list[Entry] = []
    for node in nodes:
        if not isinstance(node, tree.Statement):
            continue
        target, inner = declared_name(node), _entries(node.children())
        if target is None or target.name == HOLE:
            found += inner
        else:
            spans = Span(node.start, written_end(node)), Span(target.start, target.end)
            found.append(Entry(target.name, _kind(node), _detail(node), *spans, inner))
    return found


def _kind(statement: tree.Statement) -> Namespace:
    match statement:
        case tree.Deferred() | tree.Broken():
            return statement.defines or "variable"
        case tree.ModuleDefinition():
            return "module"
        case tree.Assignment() if not isinstance(statement.value, tree.FunctionLiteral):
            return "variable"
    return "function"


def _detail(statement: tree.Statement) -> str:
    code = statement.value if isinstance(statement, tree.Assignment) else statement
    if isinstance(code, tree.FunctionDefinition | tree.ModuleDefinition | tree.FunctionLiteral):
        names = [each.target.text for each in code.parameters]
        return f"({one_line(', '.join(names), _DETAIL_WIDTH)})"
    return f"= {one_line(code.text, _DETAIL_WIDTH)}" if isinstance(code, tree.Expression) else ""


def workspace_symbols(workspace: Workspace, query: str, poll: Callable[[], None]) -> list[Match]:
    """The top-level names that have the query's letters in order, the closest matches first."""
    letters = [re.escape(letter) for letter in query if not letter.isspace()]
    matches = re.compile("".join(f"[^{x}]*+{x}" for x in letters), re.IGNORECASE).match
    found = []
    for path in dict.fromkeys([*workspace.files.buffers, *workspace.defining(matches)]):
        poll()
        document = workspace.files.read(path)
        if not isinstance(document, Document):
            continue
        for statement in tree.flattened(document.outline):
            if (target := declared_name(statement)) and matches(target.name):
                location = Location(document, document.span(target))
                found.append(Match(target.name, _kind(statement), location))
        if not letters and len(found) >= _MOST_MATCHES:
            break
    found.sort(key=lambda match: (query.lower() not in match.name.lower(), len(match.name)))
    return found[:_MOST_MATCHES]
