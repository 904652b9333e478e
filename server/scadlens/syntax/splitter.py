"""Finds where top-level statements begin and end, far faster than parsing them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import takewhile
from typing import NamedTuple

from scadlens.syntax.tokens import COMMENT, FILE_LINK, SPACE, STRING, TRIVIA

_LINE_STRING = r'"(?:[^"\\\n]++|\\.|(?!))*+"?'
_TRIVIA = re.compile(TRIVIA)
_ELSE = re.compile(rf"{TRIVIA}else(?![A-Za-z0-9_])")
_LINK = re.compile(FILE_LINK)


class _OpenString(Exception):
    """A quote has no partner, so the quotes before it may be paired wrongly too."""


class Split(NamedTuple):
    spans: list[tuple[int, int]]
    # Whether each span follows from its own text, as opposed to a guess about a missing `}` or `"`.
    is_regular: bool


def split(text: str) -> list[tuple[int, int]]:
    """The span of each top-level statement, from its first token to its last.

    In broken text a span may hold several statements, which the parser's recovery tells apart.
    """
    return split_whole(text).spans


def split_whole(text: str) -> Split:
    whole = split_part(text, 0, lambda start: False)
    return whole or Split(list(_Splitter(text, _LINE_STRING).spans(0)), is_regular=False)


def split_part(text: str, start: int, is_known: Callable[[int], bool]) -> Split | None:
    """From a statement's start up to one that `is_known`. None if a quote has no partner."""
    splitter = _Splitter(text, STRING)
    try:
        spans = list(takewhile(lambda span: not is_known(span[0]), splitter.spans(start)))
    except _OpenString:
        return None
    return Split(spans, not splitter.unclosed)


class _Splitter:
    def __init__(self, text: str, string: str) -> None:
        self._text = text
        skipped = rf"(?:{COMMENT})(?:{SPACE}++|{COMMENT}|(?!))*+|/\*(?s:.*)|{string}"
        # A path is looked for only from its `<`, which keeps the scan off every letter.
        path = r"<(?:(?<=include<)|(?<=include <)|(?<=\buse<)|(?<=\buse <))[^>\r\n]*+"
        self._mark = re.compile(rf'(?=[/"<;{{}}])(?:{skipped}|{path}|([;{{}}"]))')
        self._brace = re.compile(rf'(?:[^/"<{{}}]++|{skipped}|{path}|[/<]|(?!))*+([{{}}"]|\Z)')
        self._string = string
        self.unclosed: set[int] = set()

    def spans(self, end: int) -> Iterator[tuple[int, int]]:
        text = self._text
        while (start := _end_of(_TRIVIA, text, end)) < len(text):
            link = _LINK.match(text, start)
            end = link.end() if link else self._statement_end(start)
            yield start, end

    def _statement_end(self, start: int) -> int:
        text, position, open_parentheses = self._text, start, 0
        while found := self._mark.search(text, position):
            before = found.start()
            open_parentheses += text.count("(", position, before) - text.count(
                ")", position, before
            )
            mark, position = found[1], found.end()
            if mark is None:
                if found[0][0] == '"' and (found[0][-1] != '"' or len(found[0]) == 1):
                    return position
                continue
            if mark == '"':
                raise _OpenString
            if mark == "{":
                closed = self._block_end(before)
                if closed is None:
                    return self._end_by_indentation(start, position)
                position = closed
            elif mark == ";" and open_parentheses > 0 and self._is_in_stepped_for(start, before):
                continue
            if not _ELSE.match(text, position):
                return position
        return len(text)

    def _block_end(self, opening: int) -> int | None:
        if opening in self.unclosed:
            return None
        braces = [opening]
        for found in self._brace.finditer(self._text, opening + 1):
            mark = found[1]
            if mark == '"':
                raise _OpenString
            if mark == "{":
                braces.append(found.start(1))
            elif mark == "}":
                braces.pop()
                if not braces:
                    return found.end()
        self.unclosed.update(braces)
        return None

    def _end_by_indentation(self, start: int, position: int) -> int:
        """A block that never closes ends before the next line that is no deeper than its first."""
        text = self._text
        lead = text[text.rfind("\n", 0, start) + 1 : start]
        margin = len(lead) - len(lead.lstrip(" \t"))
        statement_line = rf"{COMMENT}|{self._string}|\n([ \t]*+)(?=[A-Za-z_$])(?!else\b)"
        for line in re.compile(statement_line).finditer(text, position):
            if line[1] is not None and len(line[1]) <= margin:
                return line.start()
        return len(text)

    def _is_in_stepped_for(self, start: int, semicolon: int) -> bool:
        opened: list[str] = []
        bracket = rf"{COMMENT}|{self._string}|(\bfor{TRIVIA}\(|[()\[\]])"
        for found in re.compile(bracket).finditer(self._text, start, semicolon):
            if found[1] in (")", "]"):
                del opened[-1:]
            elif found[1]:
                opened.append(found[1])
        return "[" in opened and opened[-1].startswith("for")


def _end_of(pattern: re.Pattern[str], text: str, position: int) -> int:
    found = pattern.match(text, position)
    return found.end() if found else position
