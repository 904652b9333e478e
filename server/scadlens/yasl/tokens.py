"""YASL's tokens. A line break after something that can end a statement is a `;`."""

from __future__ import annotations

import re
from typing import Any

from scadlens.syntax.engine import END, Token

_KEYWORDS = frozenset({
    "assert", "break", "const", "continue", "echo", "else", "elseif", "elseifdef", "export",
    "false", "fn", "for", "if", "ifdef", "in", "len", "let", "match", "return", "true", "undef",
    "while",
})  # fmt: skip
_RESERVED = frozenset({
    "do", "enum", "extern", "global", "header", "no", "pragma", "struct", "typename", "use",
})  # fmt: skip
_CAN_END_STATEMENT = frozenset({
    "NAME", "NUMBER", "STRING", "STRING_END", "NOTHING", "true", "false", "undef", "break",
    "continue", ")", "]", "}", "...",
    "BAD_ESCAPE", "BAD_NUMBER", "BAD_PLACEHOLDER", "OPEN_STRING", "RESERVED", "STRAY",
})  # fmt: skip

_TRIVIA = re.compile(r"(?:[ \t\r\n]++|#[^\n]*+|/\*(?s:.*?)\*/|(?!))*+")
# An exponent takes any one character before its digits, and not only a sign.
_TOKEN = re.compile(
    r"""
      (?P<NAME>[A-Za-z_$][A-Za-z0-9_$]*+)
    | (?P<NUMBER>0[xX]_*+[0-9a-fA-F][0-9a-fA-F_]*+ | 0[bB]_*+[01][01_]*+
        | (?!0[xXbB])[0-9][0-9_]*+(?:\.[0-9][0-9_]*+(?:[eE]_*+(?s:.)?[0-9_]*+)?)?)
    | (?P<BAD_NUMBER>0[xXbB])
    | (?P<OPEN_COMMENT>/\*(?s:.*))
    | (?P<UPDATE>(?:<<|>>|\*\*|//|&&|&\^|\|\||\?\?|[-+*/%^~&|])=)
    | (?P<SYMBOL>\.\.\.|[=!]==?|[<>]=|<<|>>|\*\*|//|&&|&\^|\|\||\?\?|->
        | [-+*/%^!~<>=&|?:;,.(){}\[\]])
    | (?P<QUOTE>['"])
    | (?P<STRING>`[^`]*+`)
    | (?P<OPEN_STRING>`[^\n]*+)
    | (?P<END>\Z)
    | (?P<STRAY>(?s:.))
    """,
    re.VERBOSE,
)
ESCAPE = r"""\\(?:[abfnrtv0'"#\\]|x[0-9a-fA-F \t+-][0-9a-fA-F])"""
_PLAIN_TEXT = re.compile(rf"(?:[^'\\\n]++|{ESCAPE}|(?!))*+(?P<close>')?")
_INTERPOLATED_TEXT = re.compile(rf'(?:[^"#\\\n]++|{ESCAPE}|(?!))*+(?P<close>"|#[ \t]*+\{{)?')
_REST_OF_STRING = {quote: re.compile(rf"(?:[^{quote}\\\n]|\\.?|(?!))*+{quote}?") for quote in "'\""}


def tokenize(text: str) -> list[Token]:
    """The tokens without white space and comments, then END. Any text has tokens."""
    tokens: list[Token] = []
    braces: list[str] = []  # what opened each: `{`, or the `#{` of a string
    position, previous = 0, ";"
    while True:
        trivia: Any = _TRIVIA.match(text, position)
        start = trivia.end()
        ends_line = "\n" in trivia[0] or start == len(text)
        ends_placeholder = braces[-1:] == ["#{"] and text.startswith("}", start)
        if ends_line and previous in _CAN_END_STATEMENT and not ends_placeholder:
            tokens.append(Token(";", "", position, position))
            while braces[-1:] == ["#{"]:
                braces.pop()
        found: Any = _TOKEN.match(text, start)
        kind, word, position = found.lastgroup, found[0], found.end()
        if kind == "NAME" and not _is_before_member(tokens):
            kind = word if word in _KEYWORDS else "RESERVED" if word in _RESERVED else kind
        elif kind == "QUOTE" or (word == "}" and braces and braces.pop() == "#{"):
            kind, position = _read_string(text, start)
            if kind in ("STRING_START", "STRING_MIDDLE"):
                braces.append("#{")
        elif kind == "SYMBOL":
            kind = word
            if word == "{":
                braces.append(word)
        tokens.append(Token(kind, text[start:position], start, position))
        _tell_look_alikes(tokens)
        previous = tokens[-1].kind
        if kind == END:
            return tokens


def _is_before_member(tokens: list[Token]) -> bool:
    return bool(tokens) and tokens[-1].kind in (".", "->")


def _read_string(text: str, start: int) -> tuple[str, int]:
    """The kind and the end of the text that follows a quote, or the `}` of a placeholder."""
    opening = text[start]
    quote, pattern = ("'", _PLAIN_TEXT) if opening == "'" else ('"', _INTERPOLATED_TEXT)
    found: Any = pattern.match(text, start + 1)
    end = found.end()
    if found["close"] == quote:
        return "STRING_END" if opening == "}" else "STRING", end
    if found["close"]:
        return "STRING_MIDDLE" if opening == "}" else "STRING_START", end
    kind = {"\\": "BAD_ESCAPE", "#": "BAD_PLACEHOLDER"}.get(text[end : end + 1], "OPEN_STRING")
    rest: Any = _REST_OF_STRING[quote].match(text, end)
    return kind, rest.end()


def _tell_look_alikes(tokens: list[Token]) -> None:
    """Renames what one token of look-ahead cannot tell apart, now that the last token is known."""
    if len(tokens) < 2:
        return
    previous, last = tokens[-2:]
    match previous.kind, last.kind:
        case "fn", "NAME":
            previous.kind = "DEFINE"
        case "const", "fn":
            previous.kind = "CONST_FN"
        case "STRING_START" | "STRING_MIDDLE", "STRING_START":
            last.kind = "BAD_NESTING"
        case ")", "->" if _follows_parameters(tokens):
            last.kind = "ARROW"
        case "(", ")":
            before = tokens[-3].kind if len(tokens) > 2 else ";"
            if before != "fn" and before not in _CAN_END_STATEMENT:
                tokens[-2:] = [Token("NOTHING", "()", previous.start, last.end)]


def _follows_parameters(tokens: list[Token]) -> bool:
    position = len(tokens) - 3
    while position > 0 and tokens[position].kind not in ("(", ")"):
        position -= 1
    if position < 1 or tokens[position].kind != "(":
        return False
    before = [token.kind for token in tokens[max(position - 4, 0) : position]]
    return (
        before[-1] == "fn"
        or before[-2:] == ["DEFINE", "NAME"]
        or before == ["DEFINE", "NAME", ".", "NAME"]
    )
