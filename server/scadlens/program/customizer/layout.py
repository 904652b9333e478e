"""Where the Customizer looks. It goes by lines and characters, and not by the syntax."""

from __future__ import annotations

import re
from bisect import bisect_left
from functools import lru_cache
from typing import NamedTuple

from scadlens.syntax.document import Document, Span

HIDDEN = "Hidden"
DEFAULT_GROUP = "Parameters"

_STRING = r'"(?:\\"|[^"]|(?!))*+"?'
_LANDMARK = re.compile(rf"({_STRING}|\{{)|//[^\n]*|/\*(.*?)(?:\*/|\Z)", re.DOTALL)
_BEFORE_COMMENT = re.compile(rf"{_STRING}|(;)|(//)")


class Heading(NamedTuple):
    """Any `/* */` within one line starts a group, which has no name unless it has `[ ]`."""

    line: int
    name: str
    span: Span


class Layout:
    """Lines count from 0."""

    def __init__(self, document: Document) -> None:
        self._lines = lines = document.lines
        self.headings: list[Heading] = []
        self.stop_line = len(lines)  # the first that it does not read
        for found in _LANDMARK.finditer(document.text):
            code, comment = found.groups()
            # Even a brace within a string ends the search.
            if code and "{" in code:
                self.stop_line = lines.line_of(found.start() + code.index("{"))
                break
            if comment is not None and "\n" not in comment:
                name = "-".join(re.findall(r"\[(.*?)\]", comment)).lstrip("-").strip()
                self.headings.append(
                    Heading(lines.line_of(found.start()), name, Span(*found.span()))
                )

    def heading_above(self, line: int) -> Heading | None:
        above = bisect_left(self.headings, line, key=lambda heading: heading.line)
        return self.headings[above - 1] if above else None

    def caption_above(self, line: int) -> str:
        text = self._lines.line_text(line - 1) if line else ""
        return text[2:].lstrip(" \t").replace("//", " ") if text.startswith("//") else ""

    def comment_on(self, line: int) -> tuple[str, int]:
        """What follows the line's `//`, and how many statements end before it."""
        text, statements = self._lines.line_text(line), 0
        for found in _BEFORE_COMMENT.finditer(text):
            statements += bool(found[1])
            if found[2]:
                return text[found.end() :], statements
        return "", statements


@lru_cache(maxsize=2)
def layout_of(document: Document) -> Layout:
    return Layout(document)
