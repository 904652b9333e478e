"""Runs the rules."""

from __future__ import annotations

import pkgutil
from collections.abc import Callable, Collection, Iterable, Sequence
from importlib import import_module

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.program.codes import DEFAULT_SEVERITY
from scadlens.program.severity import Severity
from scadlens.rules import checks
from scadlens.rules.finding import Finding, Fix, Related, found_by
from scadlens.rules.suppression import Directives
from scadlens.syntax.document import Edit, Span

_MOST_RELATED = 12

# Importing a module registers its rules.
for _module in pkgutil.iter_modules(checks.__path__):
    import_module(f"{checks.__name__}.{_module.name}")


def findings_in(
    analysis: FileAnalysis,
    codes: Collection[str] | None = None,
    on_fault: Callable[[str], None] | None = None,
) -> list[Finding]:
    """What the settings and the ignore comments leave to report, in the order of the text.

    A rule that fails is left out if there is an `on_fault` to tell, while the error is handled.
    """
    directives = analysis.derived(Directives.of)
    findings: list[Finding] = []
    for code, severity in analysis.program.settings.severities.items():
        if severity is None or (codes is not None and code not in codes):
            continue
        try:
            found = found_by(analysis, code)
        except Exception:
            if on_fault is None:
                raise
            on_fault(code)
            continue
        shown = (finding for finding in found if not directives.silencing(finding))
        findings += [finding._replace(severity=severity) for finding in _merged(shown)]
    return sorted(findings, key=_position)


def _merged(findings: Iterable[Finding]) -> list[Finding]:
    """One code's findings, with one for each place, and one for a warning repeated in a line."""
    by_place = _grouped(sorted(findings, key=_position), lambda each: each.location)
    return _grouped(by_place, _repetition)


def _position(finding: Finding) -> tuple[str, Span]:
    return finding.location.document.path, finding.location.span


def _repetition(finding: Finding) -> object:
    place = finding.location
    is_warning = DEFAULT_SEVERITY[finding.code] is Severity.WARNING
    return (place.document, place.line, finding.message) if is_warning else place


def _grouped(findings: Iterable[Finding], key: Callable[[Finding], object]) -> list[Finding]:
    groups: dict[object, list[Finding]] = {}
    for finding in findings:
        groups.setdefault(key(finding), []).append(finding)
    return [_as_one(*group) if len(group) > 1 else group[0] for group in groups.values()]


def _as_one(first: Finding, *others: Finding) -> Finding:
    related, fixes = list(first.related), first.fixes
    for other in others[:_MOST_RELATED]:
        if other.location != first.location:
            related.append(Related(other.location, "The same goes for this."))
            if fixes and other.fixes and other.fixes[0].edits[0].span.start >= _end_of(fixes[0]):
                fixes = (fixes[0]._replace(edits=fixes[0].edits + other.fixes[0].edits),)
        elif other.message != first.message:
            source = other.related[0] if other.related else other
            related.append(Related(source.location, other.message))
    return first._replace(related=tuple(related), fixes=fixes)


def _end_of(fix: Fix) -> int:
    return fix.edits[-1].span.end


def edits_fixing(findings: Sequence[Finding], unsafe: bool = False) -> list[Edit]:
    """The edits of each finding's first fix, but for those that overlap an earlier, wider one."""
    fixes = [finding.fixes[0] for finding in findings if finding.fixes]
    usable = [fix.edits for fix in fixes if fix.is_safe or unsafe]
    chosen: list[Edit] = []
    for edits in sorted(usable, key=lambda edits: (edits[0].span.start, -edits[-1].span.end)):
        if not chosen or edits[0].span.start >= max(chosen[-1].span.end, chosen[-1].span.start + 1):
            chosen += edits
    return chosen
