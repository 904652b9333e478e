"""Evaluation that does not end within its limits."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.dialect import MOST_TURNS
from scadlens.evaluate.events import HugeRange, LimitReached
from scadlens.program.severity import Severity
from scadlens.rules.causes.blame import root_causes
from scadlens.rules.finding import Finding, rule
from scadlens.rules.messages import finding_for
from scadlens.values.printing import brief

_UNITS = {"steps": "steps", "depth": "nested calls", "size": "elements in one list or string"}


@rule("evaluation-limit", Severity.INFO)
def evaluation_limit(analysis: FileAnalysis) -> Iterator[Finding]:
    """A statement needs more steps, depth or size than the limits allow, so its value is unknown.

    Also reported for a range with so many values that OpenSCAD skips the loop.

    Bad:
        function count(n) = 1 + count(n + 1);
        echo(count(0));
    Good:
        function count(n) = n == 10 ? 0 : 1 + count(n + 1);
        echo(count(0));
    """
    for cause in root_causes(analysis, LimitReached):
        limit = cause.event.limit
        if limit == "turns":
            message = (
                f"A tail recursion or a C-style `for` is still going after {MOST_TURNS:,} turns. "
                "That is OpenSCAD's own limit, which cannot be raised: check the end condition."
            )
        else:
            allowed = getattr(analysis.program.settings.limits, limit)
            message = (
                f"Evaluation stopped at the limit of {allowed:,} {_UNITS[limit]}. If this is no "
                f"runaway, raise `limits.{limit}` in scadlens.toml or the editor's settings."
            )
        yield finding_for(analysis, cause, message)
    for loop in root_causes(analysis, HugeRange):
        steps = loop.event.steps
        if steps.step == 0:
            reason = "never ends. Use a step other than 0."
        else:
            reason = (
                f"has {loop.event.too_many:,} values or more. Use a larger step or nested loops."
            )
        message = f"OpenSCAD skips this loop, as {brief(steps)} {reason}"
        yield finding_for(analysis, loop, message)
