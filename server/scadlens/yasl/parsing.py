"""Text to tree. Any text has a tree."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import NamedTuple

from scadlens.syntax.document import Span
from scadlens.syntax.engine import Failure, Parser, TooDeep
from scadlens.yasl import tree
from scadlens.yasl.lowering import Lowering
from scadlens.yasl.recovery import Recovery
from scadlens.yasl.results import YaslFinding
from scadlens.yasl.tokens import tokenize

MAX_CHARACTERS = 1_000_000


class Parsed(NamedTuple):
    program: tree.Block
    errors: list[YaslFinding]


def parse(text: str) -> Parsed:
    if len(text) > MAX_CHARACTERS:
        return _over_limit(0, f"A YASL file of over {MAX_CHARACTERS:,} characters is not read.")
    tokens = tokenize(text)
    lowering, recovery = Lowering(), Recovery(text, tokens)

    def recover(failure: Failure) -> tuple[tree.Broken, int]:
        lowering.errors.append(recovery.describe(failure))
        resume = recovery.resume_position(failure)
        return recovery.broken_statement(failure.first, resume), resume

    try:
        statements = _parser().parse(tokens, lowering.builders(), recover)
    except TooDeep as error:
        return _over_limit(error.offset, "This nests too deeply for the file to be read.")
    # The statements around a broken one may fail at the same token.
    errors = {error.span: error for error in reversed(lowering.errors)}
    return Parsed(tree.Block(0, len(text), statements), sorted(errors.values()))


def _over_limit(offset: int, message: str) -> Parsed:
    finding = YaslFinding(Span(offset, offset + 1), "input-limit", message)
    return Parsed(tree.Block(0, 0, ()), [finding])


@cache
def _parser() -> Parser:
    grammar = Path(__file__).with_name("grammar.txt").read_text(encoding="utf-8")
    return Parser(grammar, blocks={"file": "END", "block": "}", "arms": "}"})
