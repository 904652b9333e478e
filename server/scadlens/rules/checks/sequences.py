"""Indexes and ranges that miss."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.events import MissedIndex, ReversedRange
from scadlens.evaluate.scope import literal_value
from scadlens.program.severity import Severity
from scadlens.rules.causes.blame import root_causes
from scadlens.rules.causes.idioms import is_certain, is_probed
from scadlens.rules.finding import Finding, Fix, rule
from scadlens.rules.messages import finding_for, operand_values, quoted
from scadlens.syntax import tree
from scadlens.syntax.document import Span
from scadlens.syntax.index import parent_of
from scadlens.values.description import describe
from scadlens.values.printing import brief
from scadlens.values.target import Target
from scadlens.values.text import counted, listed
from scadlens.values.value import Range, Undef


@rule("index-out-of-range", Severity.WARNING)
def index_out_of_range(analysis: FileAnalysis) -> Iterator[Finding]:
    """There is no element at that position, so the result is undef.

    Probing, as in `is_undef(v[3])`, is an idiom. An index that depends on a caller is reported
    only if its undef then makes something else fail.

    Bad:
        point = [3, 4];
        echo(point[2]);
    Good:
        point = [3, 4];
        echo(is_undef(point[2]) ? 0 : point[2]);
    """
    for cause in root_causes(analysis, MissedIndex):
        event = cause.event
        if any(type(operand) is Undef for operand in event.operands) and not cause.consequences:
            continue
        if cause.consequences or (
            is_certain(analysis, cause, False) and not is_probed(analysis, event.node)
        ):
            message = f"{quoted(event.node)} is undef{operand_values(event)}. {_reason(event)}"
            yield finding_for(analysis, cause, message)


def _reason(event: MissedIndex) -> str:
    container, position = event.container, event.position
    if type(event.node.container) is tree.List and isinstance(parent_of(event.node), tree.List):
        return "Is a comma missing between two rows?"
    if isinstance(event.node, tree.Member) and type(position) is str:
        members = ["begin", "step", "end"] if type(container) is Range else ["x", "y", "z"]
        return f"Use {listed([f'.{name}' for name in members], 'or')}."
    if type(container) is not tuple and type(container) is not str:
        return f"Index a list or a string, not {describe(container)}."
    if type(position) is not float:
        return f"An index must be a number, not {describe(position)}."
    if not container:
        return "Test its `len()` first."
    size = counted(len(container), "character" if type(container) is str else "element")
    hint = " A negative index does not count from the end." if position < 0 else ""
    return f"With {size}, an index runs from 0 to {len(container) - 1}.{hint}"


@rule("reversed-range", Severity.WARNING)
def reversed_range(analysis: FileAnalysis) -> Iterator[Finding]:
    """A range runs against its step.

    Before the snapshot, `[5 : 1]` counts up from 1 to 5, so `[0 : len(list) - 1]` runs twice for
    an empty list. In the snapshot it is empty. With an explicit step, all releases agree.

    Bad:
        for (i = [5 : 1]) echo(i);
    Good:
        for (i = [5 : -1 : 1]) echo(i);
    """
    for cause in root_causes(analysis, ReversedRange):
        event, node = cause.event, cause.event.node
        is_literal = all(literal_value(part) is not None for part in (node.first, node.last))
        first, last = brief(event.operands[0]), brief(event.operands[-1])
        if node.step is not None:
            if is_literal and literal_value(node.step) is not None:
                message = f"{quoted(node)} is empty, as its step leads away from {last}."
                fix = _sign_fix(analysis, node.step)
                yield finding_for(analysis, cause, f"{message} Change the step's sign.", fix)
        elif analysis.target is not Target.SNAPSHOT or is_literal:
            does = (
                "is empty"
                if analysis.target is Target.SNAPSHOT
                else f"counts up from {last} to {first}"
            )
            message = (
                f"[{first} : {last}] {does} in {analysis.target.title}{operand_values(event)}"
                ". Write the step: -1 to count down, or 1 for an empty range."
            )
            fixes = _step_fixes(analysis, node) if analysis.is_own(node) else []
            yield finding_for(analysis, cause, message, *(fixes if is_literal else reversed(fixes)))


def _sign_fix(analysis: FileAnalysis, step: tree.Expression) -> Fix:
    text = step.operand.text if isinstance(step, tree.Unary) else f"-{step.text}"
    return Fix.changing(analysis.span(step), text)


def _step_fixes(analysis: FileAnalysis, node: tree.Range) -> list[Fix]:
    at = analysis.span(node.last).start
    gap = " " if analysis.document.text[at - 1] == " " else ""
    titles = {"-1": "Count down, with step -1", "1": "Leave it empty, with step 1"}
    return [
        Fix.replacing(Span(at, at), f"{step}{gap}:{gap}", title, is_safe=False)
        for step, title in titles.items()
    ]
