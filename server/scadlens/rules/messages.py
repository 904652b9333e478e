"""The phrases that messages share, and the findings built from root causes."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from itertools import islice

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.call_plans import plan_assertion
from scadlens.evaluate.context import Frame, call_in, frames_of
from scadlens.evaluate.events import (
    BadModuleCall,
    Event,
    FailedAssertion,
    LimitReached,
    PassedOn,
    UnknownArgument,
    UnknownName,
    WrittenUndef,
    history_of,
)
from scadlens.evaluate.scope import literal_value
from scadlens.evaluate.snapshot_only import use_in
from scadlens.program.program import Location
from scadlens.program.symbols import Role, declared_name
from scadlens.rules.causes.arguments import Blamed, blamed_argument
from scadlens.rules.causes.blame import RootCause
from scadlens.rules.finding import Finding, Fix, Related
from scadlens.syntax import precedence, tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Document, Span
from scadlens.syntax.index import encloses
from scadlens.values.printing import brief
from scadlens.values.target import Target
from scadlens.values.text import capitalised, one_line
from scadlens.values.value import Unknown, Value

_MOST_FRAMES = 3


def quoted(node: tree.Node, width: int = 40) -> str:
    return f"`{one_line(node.text, width)}`"


def text_at(node: tree.Expression, level: int) -> str:
    """The node's text, in parentheses if it binds more loosely than `level`."""
    return node.text if precedence.level_of(node) >= level else f"({node.text})"


def file_and_line(location: Location) -> str:
    return f"{os.path.basename(location.document.path)}, line {location.line}"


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
        return all(map(_shows_its_value, tree.operands_of(node)))
    return literal_value(node) is not None or (isinstance(node, tree.Name) and node.name == "PI")


def operand_values(event: Event) -> str:
    return with_values(*_operands(event))


def _operands(event: Event) -> tuple[Sequence[tree.Expression], Sequence[Value]]:
    return tree.operands_of(event.node), event.operands


def finding_for(
    analysis: FileAnalysis, cause: RootCause[Event], message: str, *fixes: Fix | None
) -> Finding:
    """Marks the event, or the user's call that led to it, and points at all that had a part."""
    event = cause.event
    notes = (*_callers(analysis, cause), *_consequences(analysis, cause))
    if analysis.is_own(event.node):
        related = (*_sources(analysis, event), *notes)
        found = Finding(analysis.place(event.node), message, related, tuple(filter(None, fixes)))
    else:
        found = _library_finding(analysis, cause, message)
        found = found._replace(related=found.related + notes)
    found = found._replace(needs_run=cause.ran, subject=event, explained_by=cause.explained_by)
    newer = None if analysis.target is Target.SNAPSHOT else use_in(event)
    return with_snapshot_note(found, newer) if newer else found


def blamed_in(analysis: FileAnalysis, event: Event) -> tuple[Frame, Blamed] | None:
    """For an event in a library, the user's call and the argument that it comes from."""
    call = None if analysis.is_own(event.node) else call_in(analysis.document.path, event.stack)
    blamed = blamed_argument(event, call, analysis.target) if call else None
    return (call, blamed) if call and blamed else None


def _library_finding(analysis: FileAnalysis, cause: RootCause[Event], message: str) -> Finding:
    """In terms of what the user passed, where that shows. The library's own terms go in a note."""
    event, place = cause.event, analysis.place(cause.event.node)
    anchor = analysis.place(cause.call) if cause.call else analysis.entry_place(place)
    call, blamed = blamed_in(analysis, event) or (None, None)
    note = Related(place, "It fails here.")
    if isinstance(event, FailedAssertion):
        if call and blamed and blamed.value is not None and not cause.explained_by:
            message += f" This call's `{blamed.parameter}` is {_argument_text(blamed)}."
        return Finding(anchor, message, (note,), shared_cause=None if cause.call else place)
    if call is None or blamed is None:
        is_shared = not cause.call or _needs_no_caller(event)
        text = f"In {file_and_line(place)}: {message}"
        return Finding(anchor, text, (note,), shared_cause=place if is_shared else None)
    assert isinstance(call.node, tree.Call | tree.ModuleCall)
    callee, why = quoted(call.node.callee), message.replace(operand_values(event), "")
    if blamed.miss:
        position = blamed.miss.position
        part = f"`.{position}`" if type(position) is str else f"element [{brief(position)}]"
        why = f"It looks for {part}, and there is none."
    if blamed.argument is None:
        text = f"{callee} needs `{blamed.parameter}`, which this call does not give."
    else:
        text = f"{callee} cannot use {_argument_text(blamed)} as its `{blamed.parameter}`. {why}"
    return Finding(anchor, text, (Related(place, message),))


def _argument_text(blamed: Blamed) -> str:
    assert blamed.argument is not None and blamed.value is not None
    shown = brief(blamed.value, 40)
    return shown if _shows_its_value(blamed.argument) else f"{quoted(blamed.argument)} ({shown})"


def _needs_no_caller(event: Event) -> bool:
    """Whether the library's own text is at fault."""
    if isinstance(event, UnknownName | UnknownArgument):
        return not event.node.text.startswith("$")
    if isinstance(event, BadModuleCall):
        return all(problem.index is None for problem in event.problems)
    return all(literal_value(node) is not None for node in tree.operands_of(event.node))


def with_snapshot_note(finding: Finding, what: str) -> Finding:
    message = f"{finding.message} {capitalised(what)} works only in the development snapshot."
    return finding._replace(message=message, needs=Target.SNAPSHOT)


def _sources(analysis: FileAnalysis, event: Event) -> Iterator[Related]:
    """Where the operands were made."""
    if isinstance(event, FailedAssertion | LimitReached):
        return
    for node, value in zip(*_operands(event), strict=False):
        steps = (step for step in history_of(value) if not isinstance(step, PassedOn))
        history = list(islice(steps, 50))
        if history and history[-1].node is not node:
            yield Related(analysis.place(history[-1].node), _origin_text(history[-1]))
            continue
        symbol = analysis.resolver.symbol_of(tree.ungrouped(node))
        if symbol and symbol.declarations and symbol.role is not Role.PARAMETER:
            target = declared_name(symbol.declarations[-1])
            if target is not None and type(value) is not Unknown:
                yield Related(analysis.place(target), f"`{symbol.name}` is {brief(value, 40)}.")


def _origin_text(event: Event) -> str:
    """Why there is an undef here, for the events that no finding tells of."""
    node = event.node
    if isinstance(node, tree.Parameter):
        return f"`{node.target.name}` is undef, since the call does not give it."
    if isinstance(event, WrittenUndef):
        return "The undef is written here."
    return f"{quoted(node)} is undef."


def _callers(analysis: FileAnalysis, cause: RootCause[Event]) -> Iterator[Related]:
    own = (frame for frame in frames_of(cause.event.stack) if analysis.is_own(frame.node))
    seen: set[tree.Node] = set()
    places = [cause.event.node]
    for frame in islice(own, 200):
        if frame.is_call and any(_is_child_of(frame.node, x) for x in places):
            continue
        # A recursion is told of once, since tail calls leave only their latest frame.
        key = frame.owner if encloses(frame.owner, frame.node) else frame.node
        if key not in seen and len(seen) < _MOST_FRAMES:
            seen.add(key)
            places.append(frame.node)
            lead = "In the call" if frame.is_call else "When"
            yield Related(analysis.place(frame.node), f"{lead} {frame.text()}.")


def _is_child_of(call: tree.Node, node: tree.Node) -> bool:
    """A module's arguments are not in sight of its children, so they explain nothing there."""
    return isinstance(call, tree.ModuleCall) and encloses(call.body, node)


def _consequences(analysis: FileAnalysis, cause: RootCause[Event]) -> Iterator[Related]:
    for consequence in cause.consequences:
        place = analysis.place(consequence.node)
        text = one_line(place.document.text[slice(*place.span)], 40)
        yield Related(place, f"`{text}` goes wrong as a result.")


def place_in(document: Document, chunk: Chunk, start: int, end: int) -> Location:
    base = document.start_of[chunk]
    return Location(document, Span(base + start, base + end))


def elsewhere(analysis: FileAnalysis, place: Location, message: str) -> Finding:
    """A finding about another file's text, at the link that leads there."""
    entry = analysis.entry_place(place)
    if entry == place:
        return Finding(place, message)
    text = f"In {file_and_line(place)}: {message}"
    return Finding(entry, text, (Related(place, message),), shared_cause=place)


def assertion_text(analysis: FileAnalysis, event: FailedAssertion) -> str:
    """Its author's message first."""
    plan, told = plan_assertion(event.node, analysis.target), event.message
    slot = plan.slots[0]
    condition = None if slot is None else event.node.arguments[plan.places[slot]].value
    text = f"The assertion {quoted(condition, 60)} fails" if condition else "The assertion fails"
    if not analysis.is_own(event.node):
        where = file_and_line(analysis.place(event.node))
        text = f"In {where}, {text[0].lower()}{text[1:]}"
    elif condition:
        names = [name for name in event.variables if encloses(condition, name)][:3]
        text += with_values(names, [event.variables[name] for name in names])
    lead = "" if told is None else one_line(told, 300) if type(told) is str else brief(told)
    return f"{lead}{'' if lead[-1] in '.!?' else '.'} {text}." if lead else f"{text}."
