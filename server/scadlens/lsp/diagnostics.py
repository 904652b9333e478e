"""Findings as the protocol's diagnostics."""

from __future__ import annotations

import re
from collections.abc import Sequence

from lsprotocol import types

from scadlens.lsp.client import Client
from scadlens.program.codes import Severity
from scadlens.program.encoding import read_text
from scadlens.program.program import Location
from scadlens.program.settings import SettingsError
from scadlens.rules.finding import Finding
from scadlens.rules.model import Model
from scadlens.syntax.document import Span

_SEVERITIES = {
    Severity.ERROR: types.DiagnosticSeverity.Error,
    Severity.WARNING: types.DiagnosticSeverity.Warning,
    Severity.INFO: types.DiagnosticSeverity.Information,
    Severity.HINT: types.DiagnosticSeverity.Hint,
}
_TAGS = {
    "unused-variable": types.DiagnosticTag.Unnecessary,
    "unused-ignore": types.DiagnosticTag.Unnecessary,
    "deprecated": types.DiagnosticTag.Deprecated,
}


def diagnostic_for(finding: Finding, client: Client) -> types.Diagnostic:
    tag = _TAGS.get(finding.code)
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
    earlier: Sequence[Finding], found: Sequence[Finding], model: Model
) -> list[Finding]:
    """Earlier findings in unchanged statements that a run still under way may well bring back.

    Without them a squiggle would vanish at each keystroke and return when the run ends.
    """
    document = model.document
    known = {(finding.code, finding.location.span) for finding in found}
    kept = []
    for finding in earlier:
        old, (start, end) = finding.location
        chunk = old.chunk_at(start)
        if finding.needs_run and chunk in document.start_of:
            shift = document.start_of[chunk] - old.start_of[chunk]
            span = Span(start + shift, end + shift)
            if (finding.code, span) not in known:
                kept.append(
                    finding._replace(location=Location(document, span), related=(), fixes=())
                )
    return kept


def settings_diagnostic(error: SettingsError) -> types.Diagnostic:
    """On the line of scadlens.toml that has the key, or that the TOML parser names."""
    try:
        lines = read_text(error.path or "").text.split("\n")
    except OSError:
        lines = []
    key = re.escape(error.key.rpartition(".")[2])
    keyed = (n for n, line in enumerate(lines) if re.match(rf"[\s\[\"']*(\w+\.)?{key}\b", line))
    named = re.search(r"at line (\d+)", error.problem)
    line = int(named[1]) - 1 if named else next(keyed, 0)
    where = types.Range(types.Position(line, 0), types.Position(line + 1, 0))
    return types.Diagnostic(where, error.problem, types.DiagnosticSeverity.Error, source="scadlens")
