"""Findings as the protocol's diagnostics."""

from __future__ import annotations

import logging
from collections.abc import Sequence

from lsprotocol import types

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.features.value_lookup import ValueLookup
from scadlens.lsp.client import Client
from scadlens.program.program import Location
from scadlens.program.severity import Severity
from scadlens.rules.engine import findings_in
from scadlens.rules.finding import RULES, Finding
from scadlens.syntax.document import Document, Span

logger = logging.getLogger(__name__)

FAULT = types.Diagnostic(
    types.Range(types.Position(0, 0), types.Position(0, 0)),
    "scadlens failed to analyse this file. Its log says why.",
    types.DiagnosticSeverity.Information,
    source="scadlens",
)
_SEVERITIES = {
    Severity.ERROR: types.DiagnosticSeverity.Error,
    Severity.WARNING: types.DiagnosticSeverity.Warning,
    Severity.INFO: types.DiagnosticSeverity.Information,
    Severity.HINT: types.DiagnosticSeverity.Hint,
}
_TAGS = {
    "unnecessary": types.DiagnosticTag.Unnecessary,
    "deprecated": types.DiagnosticTag.Deprecated,
}


def findings_of(analysis: FileAnalysis) -> list[Finding]:
    """A rule that fails is logged, and the others still report."""
    return findings_in(
        analysis, on_fault=lambda code: logger.exception("The rule %s failed.", code)
    )


def diagnostic_for(finding: Finding, client: Client) -> types.Diagnostic:
    tag = _TAGS.get(RULES[finding.code].tag or "")
    tags = (
        client.capability("text_document.publish_diagnostics.tag_support.value_set") if tag else ()
    )
    related = [
        types.DiagnosticRelatedInformation(client.location(location), message)
        for location, message in finding.related
        if not location.document.path.startswith("<")
    ]
    shows_related = related and client.capability(
        "text_document.publish_diagnostics.related_information"
    )
    return types.Diagnostic(
        range=client.positions.range(*finding.location),
        message=finding.message,
        severity=_SEVERITIES[finding.severity],
        code=finding.code,
        source="scadlens",
        tags=[tag] if tag and tag in (tags or ()) else None,
        related_information=related if shows_related else None,
    )


def carried_over(
    earlier: Sequence[Finding], found: Sequence[Finding], analysis: FileAnalysis
) -> list[Finding]:
    """Earlier findings in unchanged statements that a run still under way may well bring back.

    Without them a squiggle would vanish at each keystroke and return when the run ends.
    """
    document, values = analysis.document, ValueLookup(analysis)
    known = {(finding.code, finding.location.span) for finding in found}
    kept = []
    for finding in earlier:
        place = _moved(finding.location, document) if finding.needs_run else None
        if (
            place is not None
            and (finding.code, place.span) not in known
            and analysis.program.settings.severities[finding.code] is not None
            and not values.is_settled_at(place.span.start)
        ):
            kept.append(finding._replace(location=place, related=(), fixes=()))
    return kept


def _moved(place: Location, document: Document) -> Location | None:
    """The same place in a later version, if its statement is still there."""
    old, (start, end) = place
    chunk = old.chunk_at(start)
    if chunk is None or chunk not in document.start_of:
        return None
    shift = document.start_of[chunk] - old.start_of[chunk]
    return Location(document, Span(start + shift, end + shift))
