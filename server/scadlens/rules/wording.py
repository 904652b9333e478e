"""The phrases that messages share, and the findings built from a run's cases."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from itertools import islice

from scadlens.evaluate.context import Frame, frames_of
from scadlens.evaluate.events import (
    Event,
    FailedAssertion,
    LimitReached,
    PassedOn,
    WrittenUndef,
    history_of,
)
from scadlens.evaluate.scope import literal_value
from scadlens.evaluate.snapshot_only import use_in
from scadlens.program.program import Location
from scadlens.program.symbols import Role, declared_name
from scadlens.rules.blame import Case
from scadlens.rules.finding import Finding, Fix, Related
from scadlens.rules.model import Model
from scadlens.syntax import precedence, tree
from scadlens.syntax.index import encloses
from scadlens.values.model import Value
from scadlens.values.printing import brief
from scadlens.values.target import Target

_MOST_FRAMES = 3


def one_line(text: str, width: int) -> str:
    line = " ".join(text[: width * 20].split())
    return line if len(line) <= width and len(text) <= width * 20 else line[: width - 1] + "…"


def quoted(node: tree.Node, width: int = 40) -> str:
    return f"`{one_line(node.text, width)}`"


def text_at(node: tree.Expression, level: int) -> str:
    """The node's text, in parentheses if it binds more loosely than `level`."""
    return node.text if precedence.level_of(node) >= level else f"({node.text})"


def capitalised(phrase: str) -> str:
    return phrase[:1].upper() + phrase[1:]


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str], conjunction: str) -> str:
    *others, last = [f"`{name}`" for name in names]
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def file_and_line(location: Location) -> str:
    return f"{os.path.basename(location.document.path)}, line {location.line}"


def operand_nodes(node: tree.Node) -> Sequence[tree.Expression]:
    """The expressions behind an event's operands."""
    if isinstance(node, tree.Call | tree.ModuleCall):
        return [argument.value for argument in node.arguments]
    return [child for child in node.children() if isinstance(child, tree.Expression)]


def with_values(nodes: Sequence[tree.Expression], values: Sequence[Value]) -> str:
    """ ": `a` is 1, `b` is 2", leaving out the operands that show their own value."""
    told = {
        f"{quoted(tree.ungrouped(node), 30)} is {brief(value, 40)}": None
        for node, value in zip(nodes, values, strict=False)
        if not _shows_its_value(tree.ungrouped(node))
    }
    return ": " + ", ".join(told) if told else ""


def _shows_its_value(node: tree.Expression) -> bool:
    if isinstance(node, tree.Range):
        return all(map(_shows_its_value, operand_nodes(node)))
    return literal_value(node) is not None or (isinstance(node, tree.Name) and node.name == "PI")


def operand_values(event: Event) -> str:
    return with_values(*_operands(event))


def _operands(event: Event) -> tuple[Sequence[tree.Expression], Sequence[Value]]:
    return operand_nodes(event.node), event.operands


def frame_text(frame: Frame, width: int = 60) -> str:
    """A call as `slot(direction = [1, 0])`, or a loop's turn as `i = 2`."""
    bindings = ", ".join(f"{name} = {brief(value, 24)}" for name, value in frame.bindings.items())
    if isinstance(frame.node, tree.Call | tree.ModuleCall) and frame.is_call:
        return f"{one_line(frame.node.callee.text, 30)}({one_line(bindings, width)})"
    return one_line(bindings, width)


def finding_for(model: Model, case: Case[Event], message: str, *fixes: Fix | None) -> Finding:
    """Marks the event, or the user's call that led to it, and points at all that had a part."""
    place = model.place(case.event.node)
    if model.is_own(case.event.node):
        related = (*_sources(model, case.event), *_callers(model, case), *_victims(model, case))
        found = Finding(place, message, related, tuple(filter(None, fixes)), needs_run=case.ran)
    else:
        anchor = model.place(case.call) if case.call else model.entry_place(place)
        related = (Related(place, "It fails here."), *_callers(model, case), *_victims(model, case))
        found = Finding(
            anchor, f"In {file_and_line(place)}: {message}", related, needs_run=case.ran
        )
    newer = None if model.target is Target.SNAPSHOT else use_in(case.event)
    return with_snapshot_note(found, newer) if newer else found


def with_snapshot_note(finding: Finding, what: str) -> Finding:
    message = f"{finding.message} {capitalised(what)} works only in the development snapshot."
    return finding._replace(message=message, needs=Target.SNAPSHOT)


def _sources(model: Model, event: Event) -> Iterator[Related]:
    """Where the operands were made."""
    if isinstance(event, FailedAssertion | LimitReached):
        return
    for node, value in zip(*_operands(event), strict=False):
        steps = (step for step in history_of(value) if not isinstance(step, PassedOn))
        history = list(islice(steps, 50))
        if history and history[-1].node is not node:
            yield Related(model.place(history[-1].node), _birth_text(history[-1]))
            continue
        symbol = model.resolver.symbol_of(tree.ungrouped(node))
        if symbol and symbol.declarations and symbol.role is not Role.PARAMETER:
            target = declared_name(symbol.declarations[-1])
            if target is not None:
                yield Related(model.place(target), f"`{symbol.name}` is {brief(value, 40)}.")


def _birth_text(event: Event) -> str:
    """Why there is an undef here, for the events that no finding tells of."""
    node = event.node
    if isinstance(node, tree.Parameter):
        return f"`{node.target.name}` is undef, since the call does not give it."
    if isinstance(event, WrittenUndef):
        return "The undef is written here."
    return f"{quoted(node)} is undef."


def _callers(model: Model, case: Case[Event]) -> Iterator[Related]:
    own = (frame for frame in frames_of(case.event.stack) if model.is_own(frame.node))
    seen: set[tree.Node] = set()
    places = [case.event.node]
    for frame in islice(own, 200):
        if frame.is_call and any(_is_child_of(frame.node, x) for x in places):
            continue
        # A recursion is told of once, since tail calls leave only their latest frame.
        key = frame.owner if encloses(frame.owner, frame.node) else frame.node
        if key not in seen and len(seen) < _MOST_FRAMES:
            seen.add(key)
            places.append(frame.node)
            lead = "In the call" if frame.is_call else "When"
            yield Related(model.place(frame.node), f"{lead} {frame_text(frame)}.")


def _is_child_of(call: tree.Node, node: tree.Node) -> bool:
    """A module's arguments are not in sight of its children, so they explain nothing there."""
    return isinstance(call, tree.ModuleCall) and encloses(call.body, node)


def _victims(model: Model, case: Case[Event]) -> Iterator[Related]:
    for victim in case.victims:
        place = model.place(victim.node)
        text = one_line(place.document.text[slice(*place.span)], 40)
        yield Related(place, f"`{text}` goes wrong as a result.")
