"""Runs the rules."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Iterable, Sequence
from importlib import import_module
from itertools import pairwise

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.program.codes import DEFAULT_SEVERITY
from scadlens.program.severity import Severity, milder
from scadlens.rules import checks
from scadlens.rules.finding import Finding, Fix, Related, found_by
from scadlens.rules.suppression import Directives
from scadlens.syntax import tree
from scadlens.syntax.document import Edit, Span

_MOST_RELATED = 12

# Importing a module registers its rules. `pkgutil` would be slow to import.
for _file in sorted(os.listdir(checks.__path__[0])):
    if _file.endswith(".py") and not _file.startswith(("_", ".")):
        import_module(f"{checks.__name__}.{_file.removesuffix('.py')}")


def findings_in(
    analysis: FileAnalysis,
    codes: Collection[str] | None = None,
    on_fault: Callable[[str], None] | None = None,
    always: Collection[str] = (),
) -> list[Finding]:
    """What the settings and the ignore comments leave to report, in the order of the text.

    A rule that fails is left out if there is an `on_fault` to tell, while the error is handled.
    Nothing silences the codes in `always`.
    """
    directives = analysis.derived(Directives.of)
    findings: list[Finding] = []
    for code, severity in analysis.program.settings.severities.items():
        severity = severity or (DEFAULT_SEVERITY[code] if code in always else None)
        if severity is None or (codes is not None and code not in codes):
            continue
        try:
            found = found_by(analysis, code)
        except Exception:
            if on_fault is None:
                raise
            on_fault(code)
            continue
        if not analysis.wants_hints(code):
            found = [x for x in found if Severity.HINT not in (severity, x.at_most)]
        findings += _merged(
            finding._replace(severity=milder(severity, finding.at_most))
            for finding in found
            if (code in always or not directives.silencing(finding))
            and not (finding.shared_cause and finding.at_most)
            and not _is_switched_off(analysis, finding)
        )
    return sorted(_without_consequences(findings), key=_position)


def _is_switched_off(analysis: FileAnalysis, finding: Finding) -> bool:
    """Code behind `*` never runs, so all that can be wrong with it is that it does not parse."""
    document, span = finding.location
    if DEFAULT_SEVERITY[finding.code] is not Severity.WARNING or document is not analysis.document:
        return False
    around = document.nodes_at(span.start)
    return any(isinstance(node, tree.Modified) and node.modifier == "*" for node in around)


def _without_consequences(findings: list[Finding]) -> list[Finding]:
    """One finding for a mistake, which is as grave as the worst that follows from it."""
    loud = [finding for finding in findings if finding.severity.is_loud]
    by_subject = {finding.subject: finding for finding in loud if finding.subject}
    covering = [finding for finding in loud if finding.covers]
    replaced: dict[int, Finding | None] = {}
    for finding in loud:
        explanation = by_subject.get(finding.explained_by) if finding.explained_by else None
        cause = explanation or _covering(covering, finding)
        if cause is None or (current := replaced.get(id(cause), cause)) is None:
            continue
        replaced[id(finding)] = None
        if finding.severity is Severity.ERROR and current.severity is not Severity.ERROR:
            message = f"{current.message} OpenSCAD then stops: {finding.message}"
            replaced[id(cause)] = current._replace(severity=Severity.ERROR, message=message)
    return list(filter(None, (replaced.get(id(finding), finding) for finding in findings)))


def _covering(covering: list[Finding], finding: Finding) -> Finding | None:
    document, span = finding.location
    for other in covering if not finding.covers else ():
        if other.location.document is document and other.covers and other.covers.holds(span.start):
            return other
    return None


def _merged(findings: Iterable[Finding]) -> list[Finding]:
    """One code's findings: one for each place, for a shared cause, and for a line's repeats."""
    gravest_first = sorted(findings, key=lambda each: (_position(each), not each.severity.is_loud))
    by_place = _grouped(gravest_first, lambda each: each.location)
    return _grouped(by_place, _repetition)


def _position(finding: Finding) -> tuple[str, Span]:
    return finding.location.document.path, finding.location.span


def _repetition(finding: Finding) -> object:
    place = finding.location
    if finding.shared_cause:
        return finding.shared_cause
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
            fixes = tuple(_extended(fix, other.fixes) for fix in fixes)
        elif other.message != first.message:
            source = other.related[0] if other.related else other
            related.append(Related(source.location, other.message))
    return first._replace(related=tuple(related), fixes=fixes)


def _extended(fix: Fix, others: Sequence[Fix]) -> Fix:
    """With the same remedy for another place, unless that clashes with it or makes it unsafe."""
    twin = next((other for other in others if other.title == fix.title), None)
    if twin is None or (fix.is_safe and not twin.is_safe):
        return fix
    edits = sorted({*fix.edits, *twin.edits})
    is_clear = all(after.span.start >= _clear_of(before) for before, after in pairwise(edits))
    return fix._replace(edits=tuple(edits)) if is_clear else fix


def _clear_of(edit: Edit) -> int:
    """Where the next edit may start. Two at one offset would have no order."""
    return max(edit.span.end, edit.span.start + 1)


def edits_fixing(findings: Sequence[Finding], unsafe: bool = False) -> list[Edit]:
    """The edits of each finding's first fix, but for those that overlap an earlier, wider one."""
    fixes = [finding.fixes[0] for finding in findings if finding.fixes]
    usable = [fix.edits for fix in fixes if fix.is_safe or unsafe]
    chosen: list[Edit] = []
    for edits in sorted(usable, key=lambda edits: (edits[0].span.start, -edits[-1].span.end)):
        if not chosen or edits[0].span.start >= _clear_of(chosen[-1]):
            chosen += edits
    return chosen
