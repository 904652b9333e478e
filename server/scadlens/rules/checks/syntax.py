"""Text that OpenSCAD cannot read."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.program.program import Location
from scadlens.program.releases import reads
from scadlens.program.severity import Severity
from scadlens.rules.finding import Finding, Fix, rule
from scadlens.rules.messages import elsewhere, place_in
from scadlens.rules.syntax_fixes.habits import habit_at
from scadlens.rules.syntax_fixes.operators import foreign_operator_at
from scadlens.rules.syntax_fixes.typos import Advice, typo_at
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import MAX_CHARACTERS, Span
from scadlens.syntax.problems import ErrorKind, Feature, ParseError

# Syntax that a release refuses, and that is better removed than waited for.
_NEEDLESS = {
    Feature.SPARE_COMMA: "The development snapshot takes no comma with nothing before it.",
    Feature.BYTE_ORDER_MARK: "An invisible byte-order mark (U+FEFF) stands here.",
}


def _own_errors(analysis: FileAnalysis) -> Iterator[tuple[Location, ParseError, Chunk]]:
    for chunk in analysis.chunks_with_problems:
        is_pasted = chunk in analysis.document.pasting_chunks and analysis.program.links.pasted(
            chunk
        )
        for error in () if is_pasted else chunk.parsed.errors:
            yield place_in(analysis.document, chunk, error.start, error.end), error, chunk


@rule("syntax-error", Severity.ERROR)
def syntax_error(analysis: FileAnalysis) -> Iterator[Finding]:
    """OpenSCAD cannot parse this statement. The rest of the file keeps its values.

    Characters that come from pasting out of a document, such as × − and curly quotes, have a fix.
    So have a missing `;` or comma, a decimal comma, and `=` for `==`. A habit from another language
    is shown in OpenSCAD's form: C's `for`, `for (i in ...)`, `return`, braces round a function's
    body, `include "file"`, `#include`, `var x =` and `2.5mm`.

    Bad:
        size = [10, 20;
    Good:
        size = [10, 20];
    """
    if "\0" in analysis.document.text and analysis.chunks_with_problems:
        place = Location(analysis.document, Span(0, 1))
        yield Finding(
            place, "This is not a text file.", covers=Span(0, len(analysis.document.text))
        )
        return
    for place, error, chunk in _own_errors(analysis):
        if error.kind is not ErrorKind.TOO_DEEP and (
            found := _explained(analysis, place, error, chunk)
        ):
            yield found
    for place, why in analysis.other_refusals:
        if message := why if isinstance(why, str) else _NEEDLESS.get(why):
            yield elsewhere(analysis, place, message)
    document, program = analysis.document, analysis.program
    for pasted in filter(None, map(program.links.pasted, document.pasting_chunks)):
        for error in pasted.parsed.errors[:1]:
            span = program.span_in(document, pasted, error.start, error.end)
            yield Finding(Location(document, span), f"With the file pasted in: {error.message}")
    for chunk in analysis.chunks_with_problems:
        for start, end, feature in chunk.parsed.features:
            if feature in _NEEDLESS and not reads(analysis.target, feature):
                place = place_in(document, chunk, start, end)
                fix = Fix.replacing(place.span, "", "Remove it", is_safe=True)
                yield Finding(place, f"{_NEEDLESS[feature]} Remove it.", fixes=(fix,))


def _explained(
    analysis: FileAnalysis, place: Location, error: ParseError, chunk: Chunk
) -> Finding | None:
    """None for a foreign operator, which has a code of its own."""
    if habit := habit_at(analysis.document, place.span):
        return habit
    if foreign_operator_at(analysis.document, chunk, error, analysis.target):
        return None
    advice, fix, span = typo_at(analysis.document.text, place.span, error) or Advice("")
    message = advice if span else f"{error.message} {advice}".strip()
    return Finding(place._replace(span=span or place.span), message, fixes=(fix,) if fix else ())


@rule("foreign-operator", Severity.ERROR)
def foreign_operator(analysis: FileAnalysis) -> Iterator[Finding]:
    """An operator from another language, which OpenSCAD spells differently.

    These are `**`, `===`, `!==`, `<>`, `??`, `and`, `or`, `not`, `mod`, `&^`, `~` between two
    values, `len x`, and `//` meant as division. Each has a fix.

    Bad:
        area = 3 ** 2;
    Good:
        area = 3 ^ 2;
    """
    for _, error, chunk in _own_errors(analysis):
        if found := foreign_operator_at(analysis.document, chunk, error, analysis.target):
            yield found


@rule("input-limit", Severity.ERROR)
def input_limit(analysis: FileAnalysis) -> Iterator[Finding]:
    """The text is too large, or nests too deeply, to be analysed.

    The bounds are far above real use: 16,000,000 characters in a file, about 3,000 levels of
    brackets, 10,000 operators in a row, and 5,000 includes in a scope.
    """
    if analysis.document.is_too_large:
        message = f"This file is over {MAX_CHARACTERS:,} characters long, so it is not analysed."
        yield Finding(Location(analysis.document, Span(0, 1)), message)
    for place, error, _ in _own_errors(analysis):
        if error.kind is ErrorKind.TOO_DEEP:
            yield Finding(place, error.message)
    for link, missing, entry in analysis.program.main_scope.missing:
        if missing.is_too_large:
            yield Finding(analysis.place(entry), f"`{link.path}` is not read: {missing.reason}.")
