"""Recognises other languages' operators behind a syntax error."""

from __future__ import annotations

import re
from bisect import bisect_left

from scadlens.program.program import Location
from scadlens.rules.finding import Finding, Fix
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Document, Edit, Span
from scadlens.syntax.engine import Token
from scadlens.syntax.problems import ParseError
from scadlens.syntax.tokens import tokenize
from scadlens.values.target import Target

_SPELLINGS = {
    "**": "^", "===": "==", "!==": "!=", "<>": "!=", "&^": "& ~", "and": "&&", "or": "||",
    "mod": "%",
}  # fmt: skip
_DIVISION = re.compile(r"[ \t]*(//)[ \t]*[\w$(.][\w$.+\-*/%^()\[\], \t]*;")
_VALUE_STARTS = {"NAME", "NUMBER", "STRING", "true", "false", "undef", "(", "[", "!"}
_VALUE_ENDS = {"NAME", "NUMBER", "STRING", "true", "false", "undef", ")", "]"}
_OPENING, _CLOSING = {"(", "["}, {")", "]"}
_BOUNDARIES = {";", ",", "=", "?", ":", "{", "}", "END", "else", "each"}
_LOGICAL = {"&&", "||", "and", "or"}
_COMPARING = _LOGICAL | {"==", "!=", "<", "<=", ">", ">="}
_ADDING = _COMPARING | {"+", "-", "|", "&", "<<", ">>"}
_MULTIPLYING = _ADDING | {"*", "/", "%"}


def foreign_operator_at(
    document: Document, chunk: Chunk, error: ParseError, target: Target
) -> Finding | None:
    tokens = chunk.derived(_tokens)
    at = bisect_left(tokens, error.culprit, key=lambda token: token.start)
    is_token = 0 < at < len(tokens) and tokens[at].start == error.culprit
    return _ErrorSite(document, chunk, tokens, target).examine(at) if is_token else None


def _tokens(chunk: Chunk) -> list[Token]:
    return tokenize(chunk.text)


class _ErrorSite:
    def __init__(self, document: Document, chunk: Chunk, tokens: list[Token], target: Target):
        self._document = document
        self._base = document.start_of[chunk]
        self._text = chunk.text
        self._tokens = tokens
        self._target = target

    def examine(self, at: int) -> Finding | None:
        """`at` is the token that the parser could not take."""
        before, token = self._tokens[at - 1 : at + 1]
        pair = before.text + token.text if before.end == token.start else ""
        follows_value = before.kind in _VALUE_ENDS
        if pair == "**" and self._target is Target.V2019_05:
            return self._rewrite(at - 1, at, _MULTIPLYING, "pow({0}, {1})")
        if pair in _SPELLINGS:
            return self._respell(before, token, _SPELLINGS[pair])
        if pair == "??":
            return self._rewrite(at - 1, at, set(), "is_undef({0}) ? {1} : {0}")
        if token.text in _SPELLINGS and follows_value:
            return self._respell(token, token, _SPELLINGS[token.text])
        if token.kind == "~" and follows_value:
            return self._rewrite(at, at, _COMPARING, "str({0}, {1})")
        if before.text in ("not", "len") and token.kind in _VALUE_STARTS:
            return self._prefix(at - 1)
        if token.kind == "," and (word := self._len_before_list(at)):
            return self._prefix(word)
        if follows_value and (division := _DIVISION.match(self._text, before.end)):
            return self._division(at - 1, division)
        return None

    def _len_before_list(self, comma: int) -> int | None:
        """To the parser, `len [1, 2]` is an index until the comma."""
        word = _far_end(self._tokens, comma, -1, set()) - 2
        is_len = word > 0 and [each.text for each in self._tokens[word : word + 2]] == ["len", "["]
        return word if is_len else None

    def _respell(self, first: Token, last: Token, spelling: str) -> Finding:
        edit = Edit(self._span(first.start, last.end), spelling)
        return self._finding(first.start, last.end, spelling, [edit], is_safe=True)

    def _rewrite(self, first: int, last: int, stops: set[str], form: str) -> Finding:
        """An operator between two operands becomes `form`, filled in with them."""
        tokens = self._tokens
        start, end = _far_end(tokens, first, -1, stops), _far_end(tokens, last, 1, stops)
        left = self._text[tokens[start].start : tokens[first].start].strip()
        right = self._text[tokens[last].end : tokens[end].end].strip()
        edit = Edit(self._span(tokens[start].start, tokens[end].end), form.format(left, right))
        edits = [edit] if left and right else []
        return self._finding(tokens[first].start, tokens[last].end, form.format("a", "b"), edits)

    def _prefix(self, at: int) -> Finding:
        word = self._tokens[at]
        last = _far_end(self._tokens, at, 1, _LOGICAL if word.text == "not" else _MULTIPLYING)
        operand = self._text[word.end : self._tokens[last].end].strip()
        if word.text == "len":
            spelling, text = "len(x)", f"len({operand})"
        else:
            spelling, text = "!", f"!{operand}" if last == at + 1 else f"!({operand})"
        edit = Edit(self._span(word.start, self._tokens[last].end), text)
        return self._finding(word.start, word.end, spelling, [edit])

    def _division(self, before: int, division: re.Match[str]) -> Finding:
        slashes, after = division.span(1)
        rest = tokenize("/ " + self._text[after : division.end()])
        divisor_end = slashes + rest[_far_end(rest, 0, 1, _MULTIPLYING)].end
        start = self._tokens[_far_end(self._tokens, before + 1, -1, _ADDING)].start
        quotient = f"{self._text[start:slashes].rstrip()} / {self._text[after:divisor_end].strip()}"
        edit = Edit(self._span(start, divisor_end), f"floor({quotient})")
        finding = self._finding(slashes, after, "floor(a / b)", [edit])
        return finding._replace(message="`//` starts a comment. To divide, write `floor(a / b)`.")

    def _finding(
        self, start: int, end: int, spelling: str, edits: list[Edit], is_safe: bool = False
    ) -> Finding:
        message = f"OpenSCAD has no `{self._text[start:end]}` operator. Write `{spelling}`."
        fixes = (Fix(f"Write {spelling}", tuple(edits), is_safe),) if edits else ()
        return Finding(Location(self._document, self._span(start, end)), message, fixes=fixes)

    def _span(self, start: int, end: int) -> Span:
        return Span(self._base + start, self._base + end)


def _far_end(tokens: list[Token], operator: int, step: int, stops: set[str]) -> int:
    """The farthest token of the operand on one side of an operator."""
    inward, outward = (_OPENING, _CLOSING) if step > 0 else (_CLOSING, _OPENING)
    position, depth = operator, 0
    while 0 <= position + step < len(tokens):
        token = tokens[position + step]
        is_sign = token.kind in ("+", "-") and tokens[position + step - 1].kind not in _VALUE_ENDS
        is_stop = token.kind in _BOUNDARIES or (token.text in stops and not is_sign)
        depth += (token.kind in inward) - (token.kind in outward)
        if depth < 0 or token.kind in (";", "END") or (depth == 0 and is_stop):
            break
        position += step
    return position
