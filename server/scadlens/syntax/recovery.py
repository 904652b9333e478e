"""What to say of a broken statement, and where to go on parsing after it."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from scadlens.syntax import tree
from scadlens.syntax.engine import END, Failure, Rejected, Token
from scadlens.syntax.problems import ErrorKind, ParseError

if TYPE_CHECKING:
    from scadlens.syntax.chunk import Chunk

_BAD_TOKENS = {
    "OPEN_STRING": 'This string is never closed: expected `"`.',
    "OPEN_COMMENT": "This comment is never closed: expected `*/`.",
    "OPEN_LINK": "This path is never closed: expected `>`.",
}
_LONGEST_QUOTE = 24


class MissingChild(Rejected):
    """What follows a call cannot be its child."""


def describe(text: str, tokens: list[Token], failure: Failure) -> ParseError:
    token = tokens[failure.position]
    if rejection := failure.rejection:
        kind = (
            ErrorKind.MISSING_CHILD if isinstance(rejection, MissingChild) else ErrorKind.MISPLACED
        )
        return ParseError(rejection.start, rejection.end, rejection.message, rejection.start, kind)
    if token.kind in _BAD_TOKENS:
        end = token.start + 2 if token.kind == "OPEN_COMMENT" else token.end
        return ParseError(
            token.start, end, _BAD_TOKENS[token.kind], token.start, ErrorKind.UNCLOSED
        )
    if token.kind == "STRAY":
        shown = f"`{token.text}` " if token.text.isprintable() and token.text != "`" else ""
        message = f"{shown}(U+{ord(token.text):04X}) may stand only in a string or a comment."
        return ParseError(token.start, token.end, message, token.start, ErrorKind.STRAY_CHARACTER)
    expected = _expectation(failure.expected)
    marks = frozenset(() if {"module", "NUMBER"} & {*failure.expected} else failure.expected)
    if failure.position > failure.first:
        previous = tokens[failure.position - 1]
        if (
            previous.kind == ")"
            and "module" in failure.expected
            and token.kind in ("}", "else", END)
        ):
            message = "Expected `;` or a child after this."
            return ParseError(
                previous.start, previous.end, message, token.start, ErrorKind.MISSING_CHILD
            )
        # What is missing at the end of a line is marked there, and not on the innocent next line.
        if token.kind == END or "\n" in text[previous.end : token.start]:
            message = f"Expected {expected} after {_quoted(previous)}."
            return ParseError(
                previous.start, previous.end, message, token.start, ErrorKind.STOPS_SHORT, marks
            )
    message = f"Expected {expected}, not {_quoted(token)}."
    return ParseError(
        token.start, token.end, message, token.start, ErrorKind.UNEXPECTED_TOKEN, marks
    )


def _expectation(kinds: Collection[str]) -> str:
    if "module" in kinds:
        return "a statement"
    if "NUMBER" in kinds:
        return "an expression"
    *others, last = sorted("a name" if kind == "NAME" else f"`{kind}`" for kind in kinds)
    return f"{', '.join(others)} or {last}" if others else last


def _quoted(token: Token) -> str:
    if not token.text:
        return "the end"
    if token.kind == "STRING":
        return "a string"
    return f"`{token.text[:_LONGEST_QUOTE]}{'…' * (len(token.text) > _LONGEST_QUOTE)}`"


def resume_position(text: str, tokens: list[Token], failure: Failure) -> int:
    """Past the broken statement's `;` or block, or sooner at a line that starts a new statement."""
    first, failed = failure.first, tokens[failure.position]
    margin = _indentation(text, tokens[first].start)
    failed_at = failure.rejection.start if failure.rejection else failed.start
    braces = brackets = parentheses = 0
    swallowed = None
    for position in range(first, len(tokens) - 1):
        token = tokens[position]
        if (
            position > first
            and braces == 0
            and _starts_statement(tokens, position)
            and "\n" in text[tokens[position - 1].end : token.start]
            and _indentation(text, token.start) <= margin
        ):
            if position + 1 >= failure.position or token.start >= failed_at:
                return position
            # An open bracket takes a whole next line for its content, up to that line's `;`.
            swallowed = position if brackets + parentheses > 0 and failed.kind == ";" else None
        kind = token.kind
        braces += (kind == "{") - (kind == "}")
        brackets += (kind == "[") - (kind == "]")
        parentheses += (kind == "(") - (kind == ")")
        if braces < 0:
            return position if failure.nested else position + 1
        ends = kind in ("}", "OPEN_LINK") or (
            kind == ";" and not (brackets > 0 and _is_in_stepped_for(tokens, first, position))
        )
        is_past = braces == 0 and token.start >= failed_at
        if ends and is_past and tokens[position + 1].kind != "else":
            return swallowed or position + 1
    return len(tokens) - 1


def _starts_statement(tokens: list[Token], position: int) -> bool:
    kind, following = tokens[position].kind, tokens[position + 1].kind
    if kind in ("module", "function"):
        return following == "NAME"
    if kind in ("NAME", "for", "if", "let", "echo", "assert"):
        return following in ("=", "(")
    return kind in ("INCLUDE", "USE")


def _is_in_stepped_for(tokens: list[Token], first: int, position: int) -> bool:
    depth = 0
    for earlier in range(position - 1, first, -1):
        kind = tokens[earlier].kind
        depth += (kind == ")") - (kind == "(")
        if depth < 0:
            return tokens[earlier - 1].kind == "for"
    return False


def _indentation(text: str, offset: int) -> int:
    line_start = text.rfind("\n", 0, offset) + 1
    lead = text[line_start : min(offset, line_start + 200)]
    return len(lead) - len(lead.lstrip(" \t"))


def broken_statement(chunk: Chunk, tokens: list[Token]) -> tree.Broken:
    """The node that stands for these tokens."""
    kinds = [token.kind for token in tokens[:2]]
    defines: Any = None
    target = None
    if kinds in (["NAME", "="], ["function", "NAME"], ["module", "NAME"]):
        defines, name = ("variable", tokens[0]) if kinds[0] == "NAME" else (kinds[0], tokens[1])
        target = tree.Identifier(chunk, name.start, name.end, name.text)
    return tree.Broken(chunk, tokens[0].start, tokens[-1].end, defines, target)
