"""Offsets to lines and columns, and back. Only LF, CRLF and CR end a line."""

from __future__ import annotations

import re
from bisect import bisect_right

_LINE_END = re.compile(r"\r\n?|\n")


def line_end_of(text: str) -> str:
    """For lines that are added to it."""
    return "\r\n" if "\r\n" in text else "\n"


class LineIndex:
    """Lines and columns count from 0, in characters."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._starts = [0, *[found.end() for found in _LINE_END.finditer(text)]]

    def __len__(self) -> int:
        return len(self._starts)

    def line_of(self, offset: int) -> int:
        return bisect_right(self._starts, offset) - 1

    def position(self, offset: int) -> tuple[int, int]:
        line = self.line_of(offset)
        return line, offset - self._starts[line]

    def start(self, line: int) -> int:
        """Where the line starts, or the end of the text for a line past it."""
        return self._starts[line] if line < len(self._starts) else len(self.text)

    def end(self, line: int) -> int:
        """Where the line ends, before its line break."""
        found = _LINE_END.search(self.text, self.start(line))
        return found.start() if found else len(self.text)

    def line_text(self, line: int) -> str:
        return self.text[self.start(line) : self.end(line)]
