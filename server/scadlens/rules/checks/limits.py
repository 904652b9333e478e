"""Evaluation that does not end within its limits."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.context import call_in
from scadlens.evaluate.dialect import MOST_TURNS
from scadlens.evaluate.events import HugeRange, LimitReached
from scadlens.program.severity import Severity
from scadlens.rules.causes.blame import root_causes
from scadlens.rules.causes.recursion import OPENSCAD_DEPTH, cycle_behind
from scadlens.rules.finding import Finding, Related, rule
from scadlens.rules.messages import finding_for
from scadlens.values.predefined import builtin_module_names
from scadlens.values.printing import brief
from scadlens.values.text import listed

_MOST_NAMED = 5
_UNITS = {"steps": "steps", "depth": "nested calls", "size": "elements in one list or string"}


@rule("endless-recursion", Severity.ERROR)
def endless_recursion(analysis: FileAnalysis) -> Iterator[Finding]:
    """A module or a function calls itself without end, directly or through others.

    OpenSCAD stops with "Recursion detected". The finding is at the call that closes the cycle.

    Bad:
        function count(n) = 1 + count(n + 1);
        echo(count(0));
    Good:
        function count(n) = n == 10 ? 0 : 1 + count(n + 1);
        echo(count(0));
    """
    for cause in root_causes(analysis, LimitReached):
        cycle = cycle_behind(analysis, cause.event)
        if cycle is None or not cycle.is_endless:
            continue
        first, *others = [getattr(x, "target", None) for x in cycle.owners]
        name = f"`{first.name}`" if first else "This function"
        between = [each.name for each in others if each][:_MOST_NAMED]
        through = f", through {listed(between, 'and')}" if between else ""
        message = f"{name} calls itself without end{through}, so OpenSCAD stops."
        if first and first.name in builtin_module_names(analysis.target) and not between:
            message += f" Inside it, `{first.name}` no longer means the built-in: rename it."
        else:
            message += " Give it a condition that ends the recursion."
        closing, start = cycle.closing, analysis.entry_place(analysis.place(cause.event.node))
        notes = [Related(analysis.place(closing.node), f"It got as far as {closing.text()}.")]
        entry = (
            closing
            if analysis.is_own(closing.node)
            else call_in(analysis.document.path, cause.event.stack)
        )
        place = analysis.place(entry.node) if entry else start
        notes = [
            *notes[not closing.bindings and entry is closing :],
            Related(start, "It starts here."),
        ]
        yield Finding(place, message, tuple(notes), needs_run=True)


@rule("evaluation-limit", Severity.INFO)
def evaluation_limit(analysis: FileAnalysis) -> Iterator[Finding]:
    """A statement needs more steps, depth or size than the limits allow, so its value is unknown.

    Also reported for a range with so many values that OpenSCAD skips the loop.

    Bad:
        for (i = [0 : 20000]) echo(i);
    Good:
        for (i = [0 : 100 : 20000]) echo(i);
    """
    for cause in root_causes(analysis, LimitReached):
        limit, cycle = cause.event.limit, cycle_behind(analysis, cause.event)
        if cycle and cycle.is_endless:
            continue
        if limit in ("turns", "tail calls"):
            message = (
                f"A C-style `for` is still going after {MOST_TURNS:,} turns. That is OpenSCAD's "
                "own limit, which cannot be raised: check the end condition."
            )
        else:
            allowed = getattr(analysis.program.settings.limits, limit)
            advice = f"If this is no runaway, raise `limits.{limit}` in scadlens.toml."
            if cycle and allowed >= OPENSCAD_DEPTH:
                advice = "OpenSCAD gives up before that. Use a loop, or a tail call."
            message = f"Evaluation stopped at the limit of {allowed:,} {_UNITS[limit]}. {advice}"
        place = analysis.entry_place(analysis.place(cause.event.node))
        yield Finding(place, message, needs_run=True)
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
