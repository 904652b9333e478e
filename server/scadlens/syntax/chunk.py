"""A top-level statement's text: the unit of parsing, and of reuse between edits."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Hashable
from functools import cache
from typing import Any, NamedTuple, TypeVar

from scadlens.syntax import recovery, tree
from scadlens.syntax.engine import Failure, Parser, Token, TooDeep
from scadlens.syntax.lowering import Lowering
from scadlens.syntax.problems import ErrorKind, Feature, FeatureUse, ParseError
from scadlens.syntax.tokens import NAME, tokenize

_T = TypeVar("_T")
CacheKey = tuple[tree.Node, *tuple[Hashable, ...]]  # the node that it is about comes first
_MARK = "\ufeff"
_DEFINITION_HEAD = re.compile(rf"(function|module)\s+({NAME})")


class Parsed(NamedTuple):
    """A chunk's tree, with what the parser noted on the way."""

    statements: tuple[tree.Statement, ...]  # one, unless the text is broken
    errors: tuple[ParseError, ...]
    features: tuple[FeatureUse, ...]


class Chunk:
    """The text of one top-level statement, parsed when first asked for.

    It does not know where in the file it stands, so an edit elsewhere leaves it as it is.
    """

    __slots__ = ("memo", "path", "text")

    def __init__(self, path: str, text: str) -> None:
        self.path = path
        self.text = text
        # What others have worked out from this chunk alone. It goes when the chunk does.
        self.memo: dict[Any, Any] = {}

    @property
    def parsed(self) -> Parsed:
        return self.derived(type(self).parse)

    @property
    def original(self) -> Chunk:
        """The chunk as it stands in its file."""
        return self

    def original_span(self, start: int, end: int) -> tuple[int, int]:
        return start, end

    def derived(self, compute: Callable[[Any], _T]) -> _T:
        """`compute(self)`, worked out once. Threads that race get the same object."""
        try:
            result: _T = self.memo[compute]
        except KeyError:
            result = self.memo.setdefault(compute, compute(self))
        return result

    def disk_cached(self, key: CacheKey, compute: Callable[[], _T]) -> _T:
        """`compute()`, worked out once, and for a library kept on disk. Both must pickle."""
        if key not in self.memo:
            self.memo[key] = compute()
        result: _T = self.memo[key]
        return result

    def deferred(self) -> tree.Deferred | None:
        """A stand-in for the chunk's definition, made without parsing."""
        head: Any = _DEFINITION_HEAD.match(self.text)
        if head is None:
            return None
        target = tree.Identifier(self, head.start(2), head.end(2), head[2])
        return tree.Deferred(self, 0, len(self.text), head[1], target)

    def definition(self, deferred: tree.Deferred) -> tree.Statement:
        """In full. It is `Broken` if it turns out to have a syntax error."""
        return self.parsed.statements[0]

    def parse(self) -> Parsed:
        tokens = self.tokens()
        lowering = Lowering(self)
        if _MARK in self.text:
            marks = [token for token in tokens if token.text == _MARK]
            tokens = [token for token in tokens if token.text != _MARK]
            lowering.features += [
                FeatureUse(x.start, x.end, Feature.BYTE_ORDER_MARK) for x in marks
            ]

        def recover(failure: Failure) -> tuple[tree.Broken, int]:
            lowering.abandon_statement()
            resume = recovery.resume_position(self.text, tokens, failure)
            if resume < failure.position and failure.rejection is None:
                # The parser ran on into the next line, but the fault is that this one stops short.
                expected = statement_parser().expected_after(tokens[failure.first : resume])
                failure = failure._replace(position=resume, expected=expected)
            lowering.errors.append(recovery.describe(self.text, tokens, failure))
            return recovery.broken_statement(self, tokens[failure.first : resume]), resume

        try:
            statements = statement_parser().parse(tokens, lowering.builders(), recover)
        except (TooDeep, RecursionError):
            message = "This statement nests too deeply, or chains too many operations, to be read."
            error = ParseError(0, tokens[0].end, message, 0, ErrorKind.TOO_DEEP)
            return Parsed((recovery.broken_statement(self, tokens[:-1]),), (error,), ())
        errors = tuple(sorted(set(lowering.errors), key=lambda error: error[:4]))
        return Parsed(tuple(statements), errors, tuple(dict.fromkeys(lowering.features)))

    def tokens(self) -> list[Token]:
        return tokenize(self.text)


class StandIn(Chunk):
    """A variant of a file's chunk, whose nodes are located in that one."""

    __slots__ = ("_original",)

    def __init__(self, original: Chunk, path: str, text: str) -> None:
        super().__init__(path, text)
        self._original = original

    @property
    def original(self) -> Chunk:
        return self._original


class ExpressionChunk(Chunk):
    """A lone expression, read as an assignment to a name that no text can spell."""

    __slots__ = ()
    NAME = "<value>"

    def parse(self) -> Parsed:
        statements, errors, features = super().parse()
        if len(statements) > 1 and not errors:
            end = statements[0].end
            errors = (ParseError(end - 1, end, "Expected one expression, without `;`.", end - 1),)
        return Parsed(statements[:1], errors, features)

    def tokens(self) -> list[Token]:
        *inner, end = tokenize(self.text)
        if inner and inner[-1].kind == ";":
            inner.pop()
        opening = [Token("NAME", self.NAME, 0, 0), Token("=", "=", 0, 0)]
        return [*opening, *inner, Token(";", "", end.start, end.start), end]


@cache
def statement_parser() -> Parser:
    with open(os.path.join(os.path.dirname(__file__), "grammar.txt"), encoding="utf-8") as file:
        return Parser(file.read(), blocks={"file": "END", "block": "}"})
