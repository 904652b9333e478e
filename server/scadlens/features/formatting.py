"""Formats with scadfmt, and takes from its result nothing but the white space."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import takewhile, zip_longest

from scadlens.program.customizer.layout import layout_of
from scadlens.program.customizer.parameters import parameter_for
from scadlens.syntax import tree
from scadlens.syntax.document import Document, Edit, Span, apply_edits
from scadlens.syntax.tokens import comments_between, tokenize
from scadlens.values.text import one_line

_COMMENT_LINE = re.compile(r"\S(?:[^\r\n]*\S)?")
# Tokens that have white space within. A list counts as a table or not by its length in characters.
_PARTS = {
    "TABLE": re.compile(r"[0-9.]+(?:[eE][-+]?[0-9]+)?|\S"),
    **dict.fromkeys(("INCLUDE", "USE", "OPEN_LINK"), re.compile(r"include|use|<.*")),
}


class NotFormatted(Exception):
    """The message says why, for the user."""


def format_edits(document: Document, indent: str) -> list[Edit]:
    """An edit for each stretch of white space that changes."""
    before, after = document.text, _formatted(document, indent)
    edits, old_gap, new_gap = [], 0, 0
    for old, new in zip_longest(_pieces(before), _pieces(after)):
        if old is None or new is None or before[slice(*old)] != after[slice(*new)]:
            raise NotFormatted(_what_differs(document, old))
        edits += _gap_edit(before, Span(old_gap, old.start), after[new_gap : new.start])
        old_gap, new_gap = old.end, new.end
    return _keeping_parameters(document, edits)


def _keeping_parameters(document: Document, edits: list[Edit]) -> list[Edit]:
    """The Customizer goes by lines, so an edit that would change what it shows is left out."""
    shown, layout, lines = _parameters(document), layout_of(document), document.lines

    def changed_by(chosen: list[Edit]) -> set[str]:
        after = _parameters(Document.parse(document.path, apply_edits(document.text, chosen)))
        return {name for name in {*shown, *after} if shown.get(name) != after.get(name)}

    if not (names := changed_by(edits)):
        return edits
    assignments = (x for x in document.statements if isinstance(x, tree.Assignment))
    starts = [lines.line_of(document.span(x).start) for x in assignments if x.target.name in names]
    near = {line + shift for line in starts for shift in (-1, 0)}
    for spared in (near, range(layout.stop_line + 1)):
        kept = [edit for edit in edits if lines.line_of(edit.span.end) not in spared]
        if not changed_by(kept):
            return kept
    raise NotFormatted("it would change what the Customizer shows.")


def _parameters(document: Document) -> dict[str, object]:
    end = document.lines.start(layout_of(document).stop_line)
    chunks = [chunk for chunk, start in document.start_of.items() if start < end]
    found = (
        parameter_for(document, statement)
        for chunk in chunks
        for statement in chunk.parsed.statements
        if isinstance(statement, tree.Assignment)
    )
    return {
        each.name: each._replace(caption=each.caption.strip()).exported() for each in found if each
    }


def _formatted(document: Document, indent: str) -> str:
    from scadfmt import formatter

    if document.is_too_large:
        raise NotFormatted("the file is too large.")
    # scadfmt takes no options. Indenting its result again would reach into strings and comments.
    usual, formatter.INDENT = formatter.INDENT, indent
    try:
        return formatter.format_source(document.text)
    except formatter.FormatError as error:
        raise NotFormatted(f"scadfmt cannot read the file: {error}.") from None
    finally:
        formatter.INDENT = usual


def _pieces(text: str) -> Iterator[Span]:
    """The tokens and the lines of the comments, and last an empty span at the end."""
    gap = 0
    for token in tokenize(text):
        if text.find("/", gap, token.start) >= 0:
            for start, end in comments_between(text, gap, token.start):
                yield from _matches(_COMMENT_LINE, text, start, end)
        if token.kind in _PARTS:
            yield from _matches(_PARTS[token.kind], text, token.start, token.end)
        else:
            yield Span(token.start, token.end)
        gap = token.end


def _matches(pattern: re.Pattern[str], text: str, start: int, end: int) -> Iterator[Span]:
    return (Span(*found.span()) for found in pattern.finditer(text, start, end))


def _gap_edit(text: str, gap: Span, wanted: str) -> list[Edit]:
    old = text[gap.start : gap.end]
    if old == wanted:
        return []
    alike = takewhile(lambda pair: pair[0] == pair[1], zip(old, wanted, strict=False))
    # No position lies between a CR and its LF.
    kept = "".join(letter for letter, _ in alike).removesuffix("\r")
    return [Edit(Span(gap.start + len(kept), gap.end), wanted[len(kept) :])]


def _what_differs(document: Document, piece: Span | None) -> str:
    where = ""
    if piece and piece.start < piece.end:
        line = document.lines.line_of(piece.start) + 1
        where = f", at `{one_line(document.text[piece.start : piece.end], 30)}` on line {line}"
    return f"scadfmt would change more than white space{where}."
