"""The protocol's lines and characters, in any of its three encodings, to offsets and back."""

from __future__ import annotations

from bisect import bisect_right

from lsprotocol import types

from scadlens.syntax.document import Document, Edit, Span


class Positions:
    """Converts between offsets and the protocol's lines and columns, in the agreed encoding."""

    def __init__(self, encoding: str = types.PositionEncodingKind.Utf16) -> None:
        is_utf8 = encoding == types.PositionEncodingKind.Utf8
        self._codec, self._unit = ("utf-8", 1) if is_utf8 else ("utf-16-le", 2)
        self._counts_characters = encoding == types.PositionEncodingKind.Utf32

    def width(self, text: str) -> int:
        """The text's length as the client counts it."""
        if self._counts_characters or text.isascii():
            return len(text)
        return len(text.encode(self._codec, "surrogatepass")) // self._unit

    def column(self, line: str, character: int) -> int:
        """Past the end means the end, and within a character means its start."""
        if self._counts_characters or line.isascii():
            return min(character, len(line))
        columns = range(1, len(line) + 1)
        return bisect_right(columns, character, key=lambda end: self.width(line[:end]))

    def offset(self, document: Document, position: types.Position) -> int:
        lines = document.lines
        return lines.start(position.line) + self.column(
            lines.line_text(position.line), position.character
        )

    def span(self, document: Document, where: types.Range) -> Span:
        return Span(*sorted([self.offset(document, where.start), self.offset(document, where.end)]))

    def position(self, document: Document, offset: int) -> types.Position:
        line, column = document.lines.position(offset)
        if not document.text.isascii():
            column = self.width(document.text[offset - column : offset])
        return types.Position(line, column)

    def range(self, document: Document, span: Span) -> types.Range:
        return types.Range(self.position(document, span.start), self.position(document, span.end))

    def text_edit(self, document: Document, edit: Edit) -> types.TextEdit:
        return types.TextEdit(self.range(document, edit.span), edit.text)
