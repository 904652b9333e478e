"""OpenSCAD's tokens."""

from __future__ import annotations

import re
from typing import Any

from scadlens.syntax.engine import END, Token

KEYWORDS = frozenset({
    "assert", "each", "echo", "else", "false", "for", "function", "if", "let", "module", "true",
    "undef",
})  # fmt: skip

# Each possessive group, here and elsewhere, ends in `|(?!)`. Without that, Python before 3.11.5
# does not go back to the group's start when its last turn fails part way.
SPACE = r"[ \t\r\n\xa0\x03]"
# To OpenSCAD only LF ends a comment. In a file without any, CR is what its author meant.
COMMENT = r"//(?:[^\n]*+(?=\n)|[^\r]*+)|/\*(?s:.*?)\*/"
STRING = r'"(?:[^"\\]++|\\(?s:.)|(?!))*+"'
FILE_LINK = r"(?:include|use)[ \t\r\n]*+<[^>\r\n]*+>?"
TRIVIA = rf"(?:{SPACE}++|{COMMENT}|(?!))*+"
NAME = r"\$[A-Za-z0-9_]*+|[A-Za-z0-9_]++"

_TOKEN = re.compile(
    rf"""{TRIVIA}(?:
      (?P<LINK>{FILE_LINK})
    | (?P<NUMBER>(?:[0-9]++\.[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++|(?!))?+
        | [0-9]++[eE][+-][0-9]++
        | [0-9]++(?:[eE][0-9]++|(?!))?+(?![A-Za-z_]))
    | (?P<NAME>{NAME})
    | (?P<OPEN_COMMENT>/\*(?s:.*))
    | (?P<SYMBOL><=|>=|==|!=|&&|\|\||<<|>>|[-+*/%^!~<>=&|?:;,.\#(){{}}\[\]])
    | (?P<STRING>{STRING})
    | (?P<OPEN_STRING>"[^\r\n]*+)
    | (?P<END>\Z)
    | (?P<STRAY>(?s:.))
    )""",
    re.VERBOSE,
)
_SHORTEST_TABLE = 400
_TABLE_START = re.compile(rf"\[[-+0-9.eE,\[\] \t\r\n]{{{_SHORTEST_TABLE},}}+")
_ESCAPE = re.compile(r"\n|\\(x[0-7][0-9a-fA-F]|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{6}|(?s:.))")
_NAMED_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "\n": ""}


class Table(Token):
    """A long list of plain numbers, such as a mesh, read as one token."""

    __slots__ = ("value",)

    def __init__(self, value: tuple[Any, ...], start: int, end: int) -> None:
        super().__init__("TABLE", "[…]", start, end)
        self.value = value


def tokenize(text: str) -> list[Token]:
    """The tokens without white space and comments, then END. Any text has tokens."""
    tokens: list[Token] = []
    match = _TOKEN.match
    position = no_table_before = 0
    while True:
        found: Any = match(text, position)
        kind = found.lastgroup
        start, position = found.span(kind)
        word = found[kind]
        if kind == "SYMBOL":
            kind = word
            if (
                word == "["
                and start >= no_table_before
                and (run := _TABLE_START.match(text, start))
            ):
                table, no_table_before = _read_table(run[0], start)
                if table is not None:
                    tokens.append(table)
                    position = table.end
                    continue
        elif kind == "NAME":
            if word in KEYWORDS:
                kind = word
        elif kind == "LINK":
            kind = "OPEN_LINK" if word[-1] != ">" else "USE" if word[0] == "u" else "INCLUDE"
        tokens.append(Token(kind, word, start, position))
        if kind == END:
            return tokens


def _read_table(run: str, start: int) -> tuple[Table | None, int]:
    """The table that `run` starts with, if any, and the offset from which to look for another."""
    import json

    without_trailing_commas = re.sub(r"(?<=[0-9\]]),(?=\s*+\])", " ", run)
    try:
        rows, length = json.JSONDecoder(parse_int=float).raw_decode(without_trailing_commas)
        value = _frozen(rows, depth=4)
    except (ValueError, RecursionError):
        return None, start + len(run)
    # A lone element may be an index, as in `v[[...]]`.
    if length < _SHORTEST_TABLE or len(value) < 2:
        return None, start + len(run)
    return Table(value, start, start + length), start + length


def _frozen(rows: list[Any], depth: int) -> tuple[Any, ...]:
    if depth == 0:
        raise ValueError("too deep for a table")
    return tuple([row if type(row) is float else _frozen(row, depth - 1) for row in rows])


def comments_between(text: str, start: int, end: int) -> list[tuple[int, int]]:
    """The spans of the comments in a stretch that begins outside any token."""
    found = re.compile(f"{STRING}|{FILE_LINK}|({COMMENT})").finditer(text, start, end)
    return [match.span() for match in found if match[1]]


def link_path(link: Token) -> str:
    return link.text[link.text.index("<") + 1 : -1]


def string_value(literal: str) -> str:
    """What a quoted string stands for. Line feeds in it are dropped."""
    return _ESCAPE.sub(_unescape, literal[1:-1])


def _unescape(match: re.Match[str]) -> str:
    escape = match[1]
    if escape is None:
        return ""
    if len(escape) == 1:
        return _NAMED_ESCAPES.get(escape, escape)
    code = int(escape[1:], 16)
    is_character = 0 < code <= 0x10FFFF and not 0xD800 <= code <= 0xDFFF
    return chr(code) if is_character else " "


def is_name(text: str) -> bool:
    tokens = tokenize(text)
    return tokens[0].kind == "NAME" and tokens[0].text == text
