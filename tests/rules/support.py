"""Marked snippets. Carets point at the line above, and any unmarked finding fails the test."""

import re

from scadlens.program.severity import Severity
from scadlens.rules.engine import edits_fixing, findings_in
from scadlens.syntax.document import apply_edits
from tests.support import analysis_of, cleaned

_MARKER = re.compile(r" *// *(\^+) (\w+): ([a-z-]+)")


def findings_of(text, folder=None, hints=False, **settings):
    found = findings_in(analysis_of(text, folder, **settings))
    return [each for each in found if hints or each.severity is not Severity.HINT]


def check(snippet, folder=None, **settings):
    """Hints count only in a snippet that marks one. Returns the findings."""
    lines, expected = [], []
    for line in cleaned(snippet).split("\n"):
        if marker := _MARKER.fullmatch(line):
            expected.append((len(lines), marker.start(1), marker.end(1), marker[2], marker[3]))
        else:
            lines.append(line)
    hints = any(severity == "hint" for *_, severity, _ in expected)
    findings = findings_of("\n".join(lines), folder, hints, **settings)
    actual = [(*_columns(each.location), each.severity.value, each.code) for each in findings]
    assert actual == sorted(expected), [each.message for each in findings]
    return findings


def _columns(location):
    """The line, and the part of it that is marked."""
    (start, end), lines = location.span, location.document.lines
    line, column = lines.position(start)
    return location.line, column, column + min(end, lines.end(line)) - start


def only_finding(text, folder=None, **settings):
    (finding,) = findings_of(text, folder, **settings)
    return finding


def related_of(finding):
    """The text of each related place, with what is said of it."""
    return [(document.text[slice(*span)], note) for (document, span), note in finding.related]


def fixed(text, code, unsafe=False, folder=None, **settings):
    """The text after one round of a rule's fixes."""
    found = findings_in(analysis_of(text, folder, **settings), [code])
    return apply_edits(text, edits_fixing(found, unsafe))
