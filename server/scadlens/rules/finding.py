"""What a rule reports, and how a function becomes a rule."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from scadlens.program.codes import Severity
from scadlens.program.program import Location
from scadlens.program.settings import Settings
from scadlens.syntax.document import Document, Edit, Span
from scadlens.values.target import Target

if TYPE_CHECKING:
    from scadlens.rules.model import Model


class Fix(NamedTuple):
    title: str
    edits: tuple[Edit, ...]
    is_safe: bool  # sure not to change the model

    @staticmethod
    def replacing(span: Span, text: str, title: str, *, is_safe: bool) -> Fix:
        return Fix(title, (Edit(span, text),), is_safe)

    @staticmethod
    def changing(span: Span, guess: str) -> Fix:
        """To what was probably meant."""
        return Fix.replacing(span, guess, f"Change to {guess}", is_safe=False)


class Related(NamedTuple):
    location: Location
    message: str


class Finding(NamedTuple):
    """A rule leaves `code` and `severity` to be filled in."""

    location: Location
    message: str
    related: tuple[Related, ...] = ()
    fixes: tuple[Fix, ...] = ()  # the likeliest first
    needs: Target | None = None  # a target under which there would be nothing to report
    needs_run: bool = False  # it rests on what the model did when it ran
    code: str = ""
    severity: Severity = Severity.WARNING


Check: TypeAlias = Callable[["Model"], Iterator[Finding]]
RULES: dict[str, Check] = {}


def rule(code: str) -> Callable[[Check], Check]:
    """Registers the check. Its docstring, with `Bad:` and `Good:` examples, is its manual page."""

    def register(check: Check) -> Check:
        RULES[code] = check
        return check

    return register


def graded(
    document: Document, found: Iterable[tuple[Span, str, str]], settings: Settings
) -> list[Finding]:
    """Spans, codes and messages that no rule found, such as YASL's, as the settings want them."""
    return [
        Finding(Location(document, span), message, code=code, severity=severity)
        for span, code, message in found
        if (severity := settings.severities[code])
    ]
