"""An open document's text under incremental edits."""

from __future__ import annotations

import re

from lsprotocol import types

from scadlens.lsp.positions import Positions

# pygls's own documents also end a line at a form feed, U+0085 and U+2028, which no editor does.
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")


class Buffer:
    """An open document's text, kept up to date from the client's edits."""

    def __init__(self, text: str) -> None:
        self._lines: list[str] = _LINE.findall(text)

    @property
    def text(self) -> str:
        return "".join(self._lines)

    def apply(
        self, change: types.TextDocumentContentChangeEvent, positions: Positions
    ) -> int | None:
        """Gives the offset of the new text's end, unless all of the text is new."""
        if not isinstance(change, types.TextDocumentContentChangePartial):
            self._lines = _LINE.findall(change.text)
            return None
        ends = (change.range.start, change.range.end)
        (first, left), (last, right) = sorted(self._place(end, positions) for end in ends)
        # The line before is split again too, in case its CR now meets an LF.
        before = max(first - 1, 0)
        head = "".join(self._lines[before:first]) + self._line(first)[:left]
        tail = self._line(last)[right:]
        self._lines[before : last + 1] = _LINE.findall(head + change.text + tail)
        return sum(map(len, self._lines[:before])) + len(head) + len(change.text)

    def _line(self, number: int) -> str:
        return self._lines[number] if number < len(self._lines) else ""

    def _place(self, position: types.Position, positions: Positions) -> tuple[int, int]:
        if position.line >= len(self._lines):
            return len(self._lines), 0
        line = self._lines[position.line].rstrip("\r\n")
        return position.line, positions.column(line, position.character)
