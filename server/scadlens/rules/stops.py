"""What ends a statement early."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.evaluate.dialect import MOST_TURNS
from scadlens.evaluate.events import Kind
from scadlens.rules.finding import Finding, rule
from scadlens.rules.model import Model
from scadlens.rules.wording import finding_for, one_line, quoted, with_values
from scadlens.syntax import tree
from scadlens.syntax.document import Span
from scadlens.values.model import Range, Value
from scadlens.values.printing import brief

_UNITS = {"steps": "steps", "depth": "nested calls", "size": "elements in one list or string"}


@rule("assertion-failed")
def assertion_failed(model: Model) -> Iterator[Finding]:
    """An `assert` fails when the model runs, which stops OpenSCAD.

    Bad:
        depth = 5;
        assert(depth < 5, "too deep");
    Good:
        depth = 4;
        assert(depth < 5, "too deep");
    """
    for case in model.cases(Kind.ASSERTION):
        node, (_, *told) = case.event.node, case.event.operands
        assert isinstance(node, tree.Effect | tree.ModuleCall)
        unnamed = (a.value for a in node.arguments if not a.label or a.label.name == "condition")
        condition = next(unnamed, None)
        message = f"Assertion {quoted(condition, 60)} failed" if condition else "Assertion failed"
        if told:
            message += ": " + (one_line(told[0], 300) if type(told[0]) is str else brief(told[0]))
        if condition and model.is_own(node) and (values := _values_in(model, condition)):
            message += f" ({values[2:]})" if told else values
        finding = finding_for(model, case, message if message[-1] in ".!?" else f"{message}.")
        if isinstance(node, tree.Effect) and node.body and model.is_own(node):
            head = node.chunk.text[node.start : node.body.start].rstrip()
            start = finding.location.span.start
            place = finding.location._replace(span=Span(start, start + len(head)))
            finding = finding._replace(location=place)
        yield finding


def _values_in(model: Model, condition: tree.Expression) -> str:
    """The variables in a condition that only ever had one value."""
    known: dict[tree.Name, Value] = {}
    for node in condition.walk():
        if type(node) is tree.Name and len(known) < 3:
            samples = model.evaluation.samples_of(node)
            if samples and samples.only_value is not None:
                known[node] = samples.only_value
    return with_values(list(known), list(known.values()))


@rule("evaluation-limit")
def evaluation_limit(model: Model) -> Iterator[Finding]:
    """A statement needs more steps, depth or size than the limits allow, so its value is unknown.

    Also reported for a range with so many values that OpenSCAD skips the loop.

    Bad:
        function count(n) = 1 + count(n + 1);
        echo(count(0));
    Good:
        function count(n) = n == 10 ? 0 : 1 + count(n + 1);
        echo(count(0));
    """
    for case in model.cases(Kind.LIMIT):
        limit = case.event.detail
        if limit == "turns":
            message = (
                f"A tail recursion or a C-style `for` is still going after {MOST_TURNS:,} turns. "
                "That is OpenSCAD's own limit, which cannot be raised: check the end condition."
            )
        else:
            allowed = getattr(model.program.settings.limits, limit)
            message = (
                f"Evaluation stopped at the limit of {allowed:,} {_UNITS[limit]}. If this is no "
                f"runaway, raise `limits.{limit}` in scadlens.toml or the editor's settings."
            )
        yield finding_for(model, case, message)
    for case in model.cases(Kind.HUGE_RANGE):
        steps = case.event.operands[0]
        if type(steps) is Range and steps.step == 0:
            reason = "never ends. Use a step other than 0."
        else:
            reason = f"has {case.event.detail:,} values or more. Use a larger step or nested loops."
        message = f"OpenSCAD skips this loop, as {brief(steps)} {reason}"
        yield finding_for(model, case, message)
