"""What ends a statement early."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.evaluate.call_plans import plan_assertion
from scadlens.evaluate.dialect import MOST_TURNS
from scadlens.evaluate.events import FailedAssertion, HugeRange, LimitReached
from scadlens.rules.finding import Finding, rule
from scadlens.rules.model import Model
from scadlens.rules.wording import finding_for, one_line, quoted, with_values
from scadlens.syntax import tree
from scadlens.syntax.document import Span
from scadlens.syntax.index import encloses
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
    for case in model.cases(FailedAssertion):
        node = case.event.node
        finding = finding_for(model, case, assertion_text(model, case.event))
        if isinstance(node, tree.Effect) and node.body and model.is_own(node):
            head = node.chunk.text[node.start : node.body.start].rstrip()
            start = finding.location.span.start
            place = finding.location._replace(span=Span(start, start + len(head)))
            finding = finding._replace(location=place)
        yield finding


def assertion_text(model: Model, event: FailedAssertion) -> str:
    plan, told = plan_assertion(event.node, model.target), event.message
    slot = plan.slots[0]
    condition = None if slot is None else event.node.arguments[plan.places[slot]].value
    message = f"Assertion {quoted(condition, 60)} failed" if condition else "Assertion failed"
    if told is not None:
        message += ": " + (one_line(told, 300) if type(told) is str else brief(told))
    if condition and model.is_own(event.node):
        names = [name for name in event.variables if encloses(condition, name)][:3]
        if values := with_values(names, [event.variables[name] for name in names]):
            message += values if told is None else f" ({values[2:]})"
    return message if message[-1] in ".!?" else f"{message}."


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
    for case in model.cases(LimitReached):
        limit = case.event.limit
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
    for loop in model.cases(HugeRange):
        steps = loop.event.steps
        if steps.step == 0:
            reason = "never ends. Use a step other than 0."
        else:
            reason = (
                f"has {loop.event.too_many:,} values or more. Use a larger step or nested loops."
            )
        message = f"OpenSCAD skips this loop, as {brief(steps)} {reason}"
        yield finding_for(model, loop, message)
