"""Ignore comments that have nothing to do."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.program.codes import DEFAULT_SEVERITY
from scadlens.program.program import Location
from scadlens.program.severity import Severity
from scadlens.program.spelling import did_you_mean
from scadlens.rules.finding import Finding, found_by, rule
from scadlens.rules.suppression import Directives


@rule("unused-ignore", Severity.HINT, tag="unnecessary")
def unused_ignore(analysis: FileAnalysis) -> Iterator[Finding]:
    """An ignore comment silences nothing.

    Bad:
        echo(1 + 2);  // scadlens: ignore[size-mismatch]
    Good:
        echo([1] * [1, 2]);  // scadlens: ignore[size-mismatch]
    """
    directives = analysis.derived(Directives.of)
    named = {code for directive in directives.all for code in directive.codes}
    if not named or not analysis.evaluation.is_complete:
        return
    used = {
        (directive, code)
        for code in (named & DEFAULT_SEVERITY.keys()) - {"unused-ignore"}
        for finding in found_by(analysis, code)
        for directive in directives.silencing(finding)
    }
    for directive in directives.all:
        for code in directive.codes:
            if code not in DEFAULT_SEVERITY:
                message = f"`{code}` is not a finding code.{did_you_mean(code, DEFAULT_SEVERITY)}"
            elif code != "unused-ignore" and (directive, code) not in used:
                message = f"There is no `{code}` here to silence. Remove it from the comment."
            else:
                continue
            yield Finding(Location(analysis.document, directive.span), message)
