"""Text that OpenSCAD cannot read."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.program.program import Location, Refusal
from scadlens.program.releases import reads
from scadlens.rules.finding import Finding, Fix, Related, rule
from scadlens.rules.foreign import foreign_operator_at
from scadlens.rules.model import Model
from scadlens.rules.slips import Slip, slip_at
from scadlens.rules.wording import file_and_line
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import MAX_CHARACTERS, Document, Span
from scadlens.syntax.problems import Feature, ParseError

# Syntax that a release refuses, and that is better removed than waited for.
_NEEDLESS = {
    Feature.SPARE_COMMA: "The development snapshot takes no comma with nothing before it.",
    Feature.BYTE_ORDER_MARK: "An invisible byte-order mark (U+FEFF) stands here.",
}


def place_in(document: Document, chunk: Chunk, start: int, end: int) -> Location:
    base = document.start_of[chunk]
    return Location(document, Span(base + start, base + end))


def elsewhere(model: Model, place: Location, message: str) -> Finding:
    """A finding about another file's text, at the link that leads there."""
    entry = model.entry_place(place)
    if entry == place:
        return Finding(place, message)
    return Finding(entry, f"In {file_and_line(place)}: {message}", (Related(place, message),))


def other_refusals(model: Model) -> list[Refusal]:
    """For each other file that the target cannot parse, the first reason."""
    return list(filter(None, map(model.program.own_refusal, model.other_documents)))


def _own_errors(model: Model) -> Iterator[tuple[Location, ParseError, Chunk]]:
    for chunk in model.document.doubtful_chunks:
        is_pasted = chunk in model.document.pasting_chunks and model.program.links.pasted(chunk)
        for error in () if is_pasted else chunk.parsed.errors:
            yield place_in(model.document, chunk, error.start, error.end), error, chunk


@rule("syntax-error")
def syntax_error(model: Model) -> Iterator[Finding]:
    """OpenSCAD cannot parse this statement. The rest of the file keeps its values.

    Characters that come from pasting out of a document, such as × − and curly quotes, have a fix.
    So have a missing `;`, a decimal comma, and `=` for `==`.

    Bad:
        size = [10, 20;
    Good:
        size = [10, 20];
    """
    for place, error, chunk in _own_errors(model):
        if error.over_limit or foreign_operator_at(model.document, chunk, error, model.target):
            continue
        advice, fix = slip_at(model.document.text, place.span, error) or Slip("")
        yield Finding(place, f"{error.message} {advice}".strip(), fixes=(fix,) if fix else ())
    for place, cause in other_refusals(model):
        if message := cause if isinstance(cause, str) else _NEEDLESS.get(cause):
            yield elsewhere(model, place, message)
    document, program = model.document, model.program
    for pasted in filter(None, map(program.links.pasted, document.pasting_chunks)):
        for error in pasted.parsed.errors[:1]:
            span = program.span_in(document, pasted, error.start, error.end)
            yield Finding(Location(document, span), f"With the file pasted in: {error.message}")
    for chunk in document.doubtful_chunks:
        for start, end, feature in chunk.parsed.features:
            if feature in _NEEDLESS and not reads(model.target, feature):
                place = place_in(document, chunk, start, end)
                fix = Fix.replacing(place.span, "", "Remove it", is_safe=True)
                yield Finding(place, f"{_NEEDLESS[feature]} Remove it.", fixes=(fix,))


@rule("foreign-operator")
def foreign_operator(model: Model) -> Iterator[Finding]:
    """An operator from another language, which OpenSCAD spells differently.

    These are `**`, `===`, `!==`, `<>`, `??`, `and`, `or`, `not`, `mod`, `&^`, `~` between two
    values, `len x`, and `//` meant as division. Each has a fix.

    Bad:
        area = 3 ** 2;
    Good:
        area = 3 ^ 2;
    """
    for _, error, chunk in _own_errors(model):
        if found := foreign_operator_at(model.document, chunk, error, model.target):
            yield found


@rule("input-limit")
def input_limit(model: Model) -> Iterator[Finding]:
    """The text is too large, or nests too deeply, to be analysed.

    The bounds are far above real use: 16,000,000 characters in a file, about 3,000 levels of
    brackets, 10,000 operators in a row, and 5,000 includes in a scope.
    """
    if model.document.is_too_large:
        message = f"This file is over {MAX_CHARACTERS:,} characters long, so it is not analysed."
        yield Finding(Location(model.document, Span(0, 1)), message)
    for place, error, _ in _own_errors(model):
        if error.over_limit:
            yield Finding(place, error.message)
    for link, missing, entry in model.program.layout.missing:
        if missing.is_too_large:
            yield Finding(model.place(entry), f"`{link.path}` is not read: {missing.reason}.")
