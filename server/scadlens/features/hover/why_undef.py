"""Why is this undef? The way back to where it was made."""

from __future__ import annotations

from itertools import islice

from scadlens.evaluate.context import frames_of
from scadlens.evaluate.events import (
    BadFunctionCall,
    BadOperation,
    BadRange,
    Event,
    MissedIndex,
    NotCallable,
    OmittedArgument,
    PassedOn,
    UnknownFunction,
    UnknownVariable,
    WrittenUndef,
    history_of,
)
from scadlens.features.markup import (
    Block,
    Bullets,
    Code,
    Inline,
    Strong,
    line_link,
    paragraph,
    prose,
)
from scadlens.features.value_lookup import ValueLookup
from scadlens.program.symbols import declared_name
from scadlens.syntax import tree
from scadlens.values.description import describe
from scadlens.values.operand_problems import ProblemKind
from scadlens.values.printing import brief
from scadlens.values.text import one_line
from scadlens.values.value import Undef, Value

_LONGEST_HISTORY = 100_000
_STEPS_AT_EACH_END = 3
_PLAIN_REASONS = {
    WrittenUndef: "is written here",
    UnknownFunction: "is not a known function",
    NotCallable: "calls what is no function",
    BadRange: "has a bound that is no number",
}


def why_undef(values: ValueLookup, node: tree.Node, value: Value) -> list[Block]:
    """Nothing unless the value is, or holds, an undef with a history."""
    steps: dict[tree.Node, Event] = {}
    for event in islice(history_of(value), _LONGEST_HISTORY):
        # A recursion passes the same places again and again. The last visit is nearest the origin.
        steps.pop(event.node, None)
        steps[event.node] = event
    values.has_traced_undef |= bool(steps)
    events = [
        e
        for e in steps.values()
        if e.node is not node or not isinstance(e, PassedOn | WrittenUndef)
    ]
    if not events:
        return []
    items = [_step(values, event) for event in events[:_STEPS_AT_EACH_END]]
    rest = events[_STEPS_AT_EACH_END:]
    if len(rest) > _STEPS_AT_EACH_END + 1:
        items.append([f"… {len(rest) - _STEPS_AT_EACH_END} more steps"])
        rest = rest[-_STEPS_AT_EACH_END:]
    items += [_step(values, event) for event in rest]
    title = "Why undef" if type(value) is Undef else "Why it holds undef"
    return [paragraph(Strong(title)), Bullets(items)]


def _step(values: ValueLookup, event: Event) -> list[Inline]:
    node = event.node
    place = node
    if isinstance(event, PassedOn) and isinstance(node, tree.Name) and values.analysis.is_own(node):
        symbol = values.analysis.resolver.symbol_of(node)
        place = (symbol and symbol.declarations and declared_name(symbol.declarations[-1])) or node
    text = node.target.name if isinstance(node, tree.Parameter) else one_line(node.text, 50)
    parts = [Code(text), *prose(f" {_reason(values, event)}")]
    location = values.locate(place)
    return (
        [*parts, " · ", line_link(location, values.analysis.document.path)] if location else parts
    )


def _reason(values: ValueLookup, event: Event) -> str:
    operands = event.operands
    match event:
        case PassedOn():
            return "returns it" if isinstance(event.node, tree.Call) else "holds it"
        case OmittedArgument():
            call = next(frames_of(event.stack), None)
            return f"is not given in `{call.text()}`" if call else "is not given"
        case UnknownVariable():
            return "is not assigned yet" if event.late else "is not a known variable"
    if any(type(operand) is Undef for operand in operands):
        return "is given undef"
    match event:
        case BadOperation():
            return _operation_reason(values, event)
        case MissedIndex():
            return f"finds nothing at {brief(operands[1], 20)} in {describe(operands[0])}"
        case BadFunctionCall():
            return f"cannot take {' and '.join(map(describe, operands[:3])) or 'no arguments'}"
    return _PLAIN_REASONS.get(type(event), "has no value to give")


def _operation_reason(values: ValueLookup, event: BadOperation) -> str:
    problem = event.diagnosed(values.analysis.target)
    if problem.kind is ProblemKind.SIZE_MISMATCH:
        return f"multiplies {' by '.join(map(describe, event.operands))}: the sizes do not fit"
    met = [problem.left, problem.right][: len(event.operands)]
    where = f" at `{problem.path_text}`" if problem.path else ""
    return f"is not defined for {' and '.join(map(describe, met))}{where}"
