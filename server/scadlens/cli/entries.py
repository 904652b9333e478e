"""Findings as plain data, which can be printed or sent between processes."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any, NamedTuple

from scadlens.program.program import Location
from scadlens.rules.finding import Finding, Fix
from scadlens.syntax.document import Document, Span

_EXCERPT_WIDTH = 100
_EXCERPT_LEAD = 30


class Entry(NamedTuple):
    fields: dict[str, Any]  # as `--format json` prints them
    # The first line of the place, cut to fit a terminal: before the place, in it, and after it.
    excerpt: tuple[str, str, str] | None
    # The place at fault, as code, loudness, path and line. It may be in a file that others share.
    cause: tuple[str, bool, str, int]
    is_at_cause: bool


def entry_for(finding: Finding) -> Entry:
    document, span = finding.location
    fields = {
        **_place(finding.location),
        "code": finding.code,
        "severity": finding.severity.value,
        "message": finding.message,
        "related": [{**_place(place), "message": message} for place, message in finding.related],
        "fix": _fix(document, finding.fixes[0]) if finding.fixes else None,
    }
    source = finding.shared_cause or finding.location
    cause = (
        finding.code,
        finding.severity.is_loud,
        os.path.realpath(source.document.path),
        source.line,
    )
    excerpt = _excerpt(document, span) if document.text else None
    return Entry(fields, excerpt, cause, finding.shared_cause is None)


def without_repeats(entries: Sequence[Entry]) -> list[Entry]:
    """A cause in a shared file is told of once: there if it can be, or else at first sight."""
    told, kept = {entry.cause for entry in entries if entry.is_at_cause}, []
    for entry in entries:
        if entry.is_at_cause or entry.cause not in told:
            told.add(entry.cause)
            kept.append(entry)
    return kept


def shown_path(path: str) -> str:
    """Relative, for a file below the current folder."""
    return path.removeprefix(os.path.join(os.getcwd(), ""))


def _place(location: Location) -> dict[str, Any]:
    return {"path": shown_path(location.document.path), **_range(*location)}


def _range(document: Document, span: Span) -> dict[str, int]:
    (line, column), (end_line, end_column) = map(document.lines.position, span)
    return {
        "line": line + 1,
        "column": column + 1,
        "endLine": end_line + 1,
        "endColumn": end_column + 1,
    }


def _fix(document: Document, fix: Fix) -> dict[str, Any]:
    edits = [{**_range(document, span), "text": text} for span, text in fix.edits]
    return {"title": fix.title, "safe": fix.is_safe, "edits": edits}


def _excerpt(document: Document, span: Span) -> tuple[str, str, str]:
    lines, text = document.lines, document.text
    line = lines.line_of(span.start)
    left, right = lines.start(line), lines.end(line)
    is_cut = right - left > _EXCERPT_WIDTH and span.start - left > _EXCERPT_LEAD
    start = span.start - _EXCERPT_LEAD if is_cut else left
    end = min(right, start + _EXCERPT_WIDTH)
    middle = min(span.end, end)
    before, after = text[start : span.start], text[middle:end]
    return "…" * is_cut + before, text[span.start : middle], after + "…" * (end < right)
