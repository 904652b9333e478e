"""What a rule reports, and how a function becomes a rule."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Literal, NamedTuple, TypeAlias

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.events import Event
from scadlens.program.program import Location
from scadlens.program.settings import Settings
from scadlens.program.severity import Severity
from scadlens.syntax import tree
from scadlens.syntax.document import Document, Edit, Span
from scadlens.values.target import Target


class Fix(NamedTuple):
    """Edits to the main file that answer a finding."""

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
    """A note on another place that has a part in a finding."""

    location: Location
    message: str


class Finding(NamedTuple):
    """One thing to tell the user. A rule leaves `code` and `severity` to be filled in."""

    location: Location
    message: str
    related: tuple[Related, ...] = ()
    fixes: tuple[Fix, ...] = ()  # the likeliest first
    needs: Target | None = None  # a target under which there would be nothing to report
    needs_run: bool = False  # it rests on what the model did when it ran
    # For a case that works as its author meant: the gravest that it may be.
    at_most: Severity | None = None
    subject: Event | tree.Node | None = None  # the root cause or the misspelt call that it is about
    explained_by: Event | tree.Node | None = None  # it is folded into the finding about that
    covers: Span | None = None  # other warnings within this follow from this one
    # The place in another file that is at fault, if it is so whoever reaches it.
    shared_cause: Location | None = None
    code: str = ""
    severity: Severity = Severity.WARNING


Check: TypeAlias = Callable[[FileAnalysis], Iterator[Finding]]
Tag: TypeAlias = Literal["unnecessary", "deprecated"]  # an editor fades or strikes out the text


class Rule(NamedTuple):
    check: Check  # its docstring, with `Bad:` and `Good:` examples, is the rule's manual page
    severity: Severity  # unless a setting says otherwise
    tag: Tag | None


RULES: dict[str, Rule] = {}  # by code. Importing `rules.engine` fills it.


def rule(code: str, severity: Severity, tag: Tag | None = None) -> Callable[[Check], Check]:
    """Makes a function in `rules/checks/` a rule. Run `python3 dev.py generate` after a change."""

    def register(check: Check) -> Check:
        RULES[code] = Rule(check, severity, tag)
        return check

    return register


def found_by(analysis: FileAnalysis, code: str) -> list[Finding]:
    """All that a rule finds, whatever the settings and the ignore comments say."""
    found = analysis.derived(_found_so_far)
    if code not in found:
        found[code] = [finding._replace(code=code) for finding in RULES[code].check(analysis)]
    return found[code]


def _found_so_far(analysis: FileAnalysis) -> dict[str, list[Finding]]:
    return {}


def graded(
    document: Document, found: Iterable[tuple[Span, str, str]], settings: Settings
) -> list[Finding]:
    """Spans, codes and messages that no rule found, such as YASL's, as the settings want them."""
    return [
        Finding(Location(document, span), message, code=code, severity=severity)
        for span, code, message in found
        if (severity := settings.severities[code])
    ]
