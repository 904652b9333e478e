"""What to say of a broken statement, and where to go on parsing after it."""

from __future__ import annotations

from collections.abc import Collection

from scadlens.syntax.document import Span
from scadlens.syntax.engine import END, Failure, Token
from scadlens.syntax.lines import LineIndex
from scadlens.yasl import tree
from scadlens.yasl.expression_lowering import declared
from scadlens.yasl.lowering import Unterminated
from scadlens.yasl.results import YaslFinding

_BAD_TOKENS = {
    "BAD_ESCAPE": "This string has an escape that YASL does not know.",
    "BAD_NESTING": "A placeholder cannot start with an interpolated string. Put `( )` around it.",
    "BAD_NUMBER": "Expected digits after this prefix.",
    "BAD_PLACEHOLDER": "Expected `{` after `#` in this string. For the sign itself, write `\\#`.",
    "OPEN_COMMENT": "This comment is never closed: expected `*/`.",
    "OPEN_STRING": "This string is never closed.",
    "RESERVED": "YASL reserves this word, so it cannot be a name.",
    "STRAY": "This character may stand only in a string or a comment.",
}
_STARTS_STATEMENT = frozenset({
    "CONST_FN", "DEFINE", "assert", "break", "const", "continue", "echo", "export", "for", "if",
    "ifdef", "let", "match", "return", "while",
})  # fmt: skip
_CONTINUES_STATEMENT = frozenset({")", "]", ",", "{", "else", "elseif", "elseifdef"})
_SPELLINGS = {
    "NAME": "a name", "NUMBER": "a number", "ARROW": "`->`", "DEFINE": "`fn` and a name",
    "STRING_MIDDLE": "`}`", "STRING_END": "`}`",
}  # fmt: skip
_LONGEST_QUOTE = 24


class Recovery:
    def __init__(self, text: str, tokens: list[Token]) -> None:
        self._lines = LineIndex(text)
        self._tokens = tokens

    def describe(self, failure: Failure) -> YaslFinding:
        token, rejection = self._tokens[failure.position], failure.rejection
        start, end = token.start, token.end
        expected = rejection.message if rejection else _expectation(failure.expected)
        if token.kind in _BAD_TOKENS:
            message = _BAD_TOKENS[token.kind]
            end = start + 2 if token.kind == "OPEN_COMMENT" else end
        elif rejection and not isinstance(rejection, Unterminated):
            start, end, message = rejection.start, rejection.end, rejection.message
        elif failure.position > failure.first and (
            not token.text or self._starts_line(failure.position)
        ):
            # What is missing at the end of a line is marked there, not on the innocent next line.
            previous = self._last_written_before(failure.position)
            start, end = previous.start, previous.end
            message = f"Expected {expected} after {_quoted(previous)}."
        else:
            message = f"Expected {expected}, not {_quoted(token)}."
        return YaslFinding(Span(start, end), "syntax-error", message)

    def resume_position(self, failure: Failure) -> int:
        """Past the broken statement's `;`, or sooner at a line that starts a new statement."""
        tokens, first = self._tokens, failure.first
        if tokens[failure.position].kind == END:
            return failure.position
        margin = self._column(first)
        in_loop_header = tokens[first].kind == "for"
        braces = 0
        for position in range(first, len(tokens) - 1):
            token = tokens[position]
            is_past_failure = position >= failure.position
            if (
                is_past_failure
                and position > first
                and token.kind in _STARTS_STATEMENT
                and self._starts_line(position)
                and (braces == 0 or self._column(position) <= margin)
            ):
                return position
            braces += (token.kind == "{") - (token.kind == "}")
            in_loop_header = in_loop_header and token.kind != "{"
            if braces < 0 and failure.nested:
                return position
            braces = max(braces, 0)
            if (
                is_past_failure
                and token.kind == ";"
                and braces == 0
                and not (in_loop_header and token.text)
                and tokens[position + 1].kind not in _CONTINUES_STATEMENT
            ):
                return position + 1
        return len(tokens) - 1

    def broken_statement(self, first: int, resume: int) -> tree.Broken:
        tokens = self._tokens
        names = [i for i in range(first, resume) if tokens[i].kind == "NAME"]
        return tree.Broken(
            tokens[first].start,
            tokens[resume - 1].end,
            [declared(tokens[i]) for i in names if tokens[i - 1].text in ("let", "const", "fn")],
            [tokens[i].text for i in names if tokens[i + 1].kind in ("=", "UPDATE", ",")],
            [tokens[i].text for i in names],
        )

    def _last_written_before(self, position: int) -> Token:
        previous = self._tokens[position - 1]
        return previous if previous.text else self._tokens[position - 2]

    def _starts_line(self, position: int) -> bool:
        line_of = self._lines.line_of
        return line_of(self._tokens[position - 1].end) < line_of(self._tokens[position].start)

    def _column(self, position: int) -> int:
        return self._lines.position(self._tokens[position].start)[1]


def _expectation(kinds: Collection[str]) -> str:
    if "while" in kinds:
        return "a statement"
    if "len" in kinds:
        return "an expression"
    if "STRING" in kinds:
        return "a pattern"
    *others, last = sorted({_SPELLINGS.get(kind, f"`{kind}`") for kind in kinds})
    return f"{', '.join(others)} or {last}" if others else last


def _quoted(token: Token) -> str:
    if token.kind in ("STRING", "STRING_START"):
        return "a string"
    text = "}" if token.kind in ("STRING_MIDDLE", "STRING_END") else token.text.split("\n")[0]
    return f"`{text[:_LONGEST_QUOTE]}{'…' * (len(text) > _LONGEST_QUOTE)}`"
