"""Runs the rules."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence

from scadlens.rules import (  # noqa: F401  Importing a module registers its rules.
    arguments,
    assignments,
    comparisons,
    exponent,
    files,
    names,
    operators,
    sequences,
    stops,
    syntax,
    versions,
)
from scadlens.rules.finding import Finding
from scadlens.rules.model import Model
from scadlens.rules.suppression import directives_in, is_silenced
from scadlens.syntax.document import Edit


def findings_in(
    model: Model,
    codes: Collection[str] | None = None,
    on_fault: Callable[[str], None] | None = None,
) -> list[Finding]:
    """What the settings and the ignore comments leave to report, in the order of the text.

    A rule that fails is left out if there is an `on_fault` to tell, while the error is handled.
    """
    directives = directives_in(model.document)
    findings: dict[object, Finding] = {}
    for code, severity in model.program.settings.severities.items():
        if severity is None or (codes is not None and code not in codes):
            continue
        try:
            found = model.found(code)
        except Exception:
            if on_fault is None:
                raise
            on_fault(code)
            continue
        for finding in found:
            if not is_silenced(finding, model.document, directives):
                key = (finding.location, code, finding.message)
                findings.setdefault(key, finding._replace(severity=severity))
    return sorted(
        findings.values(), key=lambda each: (each.location.document.path, each.location.span)
    )


def edits_fixing(findings: Sequence[Finding], unsafe: bool = False) -> list[Edit]:
    """The edits of each finding's first fix, but for those that overlap an earlier, wider one."""
    fixes = [finding.fixes[0] for finding in findings if finding.fixes]
    usable = [fix.edits for fix in fixes if fix.is_safe or unsafe]
    chosen: list[Edit] = []
    for edits in sorted(usable, key=lambda edits: (edits[0].span.start, -edits[-1].span.end)):
        if not chosen or edits[0].span.start >= max(chosen[-1].span.end, chosen[-1].span.start + 1):
            chosen += edits
    return chosen
