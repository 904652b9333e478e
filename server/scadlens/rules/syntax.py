"""Text that OpenSCAD cannot read."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.evaluate.dialect import reads
from scadlens.evaluate.events import Kind
from scadlens.program.program import Location
from scadlens.rules.finding import Finding, Related, rule
from scadlens.rules.foreign import foreign_operator_at
from scadlens.rules.model import Model
from scadlens.rules.slips import Slip, slip_at
from scadlens.rules.wording import file_and_line
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import MAX_CHARACTERS, Document, Span
from scadlens.syntax.problems import Feature, ParseError


def place_in(document: Document, chunk: Chunk, start: int, end: int) -> Location:
    base = document.start_of[chunk]
    return Location(document, Span(base + start, base + end))


def elsewhere(model: Model, place: Location, message: str) -> Finding:
    """A finding about another file's text, at the link that leads there."""
    entry = model.entry_place(place)
    if entry == place:
        return Finding(place, message)
    return Finding(entry, f"In {file_and_line(place)}: {message}", (Related(place, message),))


def read_chunks(model: Model) -> Iterator[tuple[Document, list[Chunk]]]:
    """The other files' chunks that the run had to parse and that the target may refuse."""
    needed = {case.event.node.chunk for case in model.cases(Kind.UNREADABLE)}
    for document in model.other_documents:
        doubtful = [*document.doubtful_chunks, *(c for c in needed if c in document.start_of)]
        if doubtful:
            yield document, doubtful


def _own_errors(model: Model) -> Iterator[tuple[Location, ParseError, Chunk]]:
    for chunk in model.document.doubtful_chunks:
        for error in chunk.parsed.errors:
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
    for document, chunks in read_chunks(model):
        errors = [(chunk, error) for chunk in chunks for error in chunk.parsed.errors]
        for chunk, error in errors[:1]:
            yield elsewhere(model, place_in(document, chunk, error.start, error.end), error.message)
    if not reads(model.target, Feature.SPARE_COMMA):
        for chunk in model.document.doubtful_chunks:
            for start, end, feature in chunk.parsed.features:
                if feature is Feature.SPARE_COMMA:
                    message = "The snapshot takes no comma with nothing before it. Remove it."
                    yield Finding(place_in(model.document, chunk, start, end), message)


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
