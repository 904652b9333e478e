"""One cause, one finding: traces what went wrong back to where it began, in the user's file."""

from __future__ import annotations

import re
from collections.abc import Iterator
from math import isfinite
from typing import TYPE_CHECKING

from scadlens.evaluate.events import Event, Kind, history_of
from scadlens.evaluate.machine import call_in
from scadlens.syntax import tree
from scadlens.syntax.index import parent_of
from scadlens.values.model import Undef, Value
from scadlens.values.troubles import Trouble, TroubleKind

if TYPE_CHECKING:
    from scadlens.rules.model import Model

_MOST_VICTIMS = 5
_MOST_ELEMENTS_SEARCHED = 200
# What a definition that is not called yet can be wrong about, given the file's variables.
_PRESUMABLE = (Kind.OPERATION, Kind.BUILTIN_MODULE)
_SILENT = (Kind.INDEX, Kind.RANGE, Kind.LIST_CONDITION, Kind.NO_RESULT)


class Case:
    """An event that no earlier one explains."""

    def __init__(self, event: Event, call: tree.Node | None, ran: bool) -> None:
        self.event = event
        self.call = call  # for an event in a library: the user's call that led there
        self.ran = ran  # as opposed to being found by folding
        self.victims: list[Event] = []


def cases_in(model: Model) -> list[Case]:
    cases: dict[object, Case] = {}
    not_finite: Event | None = None
    for event, ran in _events(model):
        cause = _cause_of(event, model)
        if cause is None and not_finite and _chokes_on_non_finite(event, model):
            cause = not_finite
        if cause is None and makes_non_finite(event):
            not_finite = event
        origin = cause or event
        call = None if model.is_own(origin.node) else call_in(model.document.path, origin.frame)
        if not model.is_own(origin.node) and not is_warned(origin):
            continue
        key = (call.node,) if call else (origin.node, origin.kind)
        case = cases.get(key)
        # A failure that OpenSCAD warns of outranks a silent one at the same place.
        if case is None or (is_warned(origin) and not is_warned(case.event)):
            case = cases[key] = Case(origin, call.node if call else None, ran)
        is_harm = is_warned(event) or event.kind in (
            Kind.BUILTIN_MODULE,
            Kind.OPERATION,
            Kind.RANGE,
        )
        is_new = all(victim.node is not event.node for victim in case.victims)
        if cause and is_harm and is_new and len(case.victims) < _MOST_VICTIMS:
            case.victims.append(event)
    return list(cases.values())


def _events(model: Model) -> Iterator[tuple[Event, bool]]:
    for record in model.evaluation.runs:
        for event in [*record.events, record.stop] if record.stop else record.events:
            yield event, True
    for record in model.evaluation.folds:
        presumed = record.presumed and _is_never_called(record.statement, model)
        for event in record.events + (record.presumed if presumed else []):
            is_credible = event in record.events or _is_presumable(event)
            if is_credible and not model.ran(event.node) and not _may_be_redefined(event, model):
                yield event, False


def _is_never_called(statement: tree.Statement, model: Model) -> bool:
    """A definition that is called but did not run may be guarded against today's variables."""
    if not isinstance(statement, tree.FunctionDefinition | tree.ModuleDefinition):
        return False
    uses = model.free_uses.get(statement.target.name, [])
    return not any(use.call and use.node.chunk is not statement.chunk for use in uses)


def _is_presumable(event: Event) -> bool:
    # An includer may well replace an undef or a zero that a library has as a default.
    has_undef = any(type(operand) is Undef for operand in event.operands)
    return event.kind in _PRESUMABLE and not has_undef and not makes_non_finite(event)


def _may_be_redefined(event: Event, model: Model) -> bool:
    node = event.node
    if isinstance(node, tree.ModuleCall):
        return model.includer_may_provide("module", node.callee.name)
    if isinstance(node, tree.Call) and isinstance(node.callee, tree.Name):
        return model.includer_may_provide("function", node.callee.name)
    return False


def is_warned(event: Event) -> bool:
    """Whether OpenSCAD itself has something to say of it."""
    match event.kind:
        case Kind.OPERATION:
            return event.detail is None
        case Kind.BUILTIN_CALL:
            return type(event.result) is Undef
        case Kind.BUILTIN_MODULE:
            return not all(problem.silent for problem in event.detail)
    return event.kind not in _SILENT


def _cause_of(event: Event, model: Model) -> Event | None:
    """The earliest fault that an undef among the event's inputs came from."""
    for suspect in _suspects(event, model):
        faults = [earlier for earlier in history_of(suspect) if _is_fault(earlier, model)]
        if faults:
            return faults[-1]
    return None


def _suspects(event: Event, model: Model) -> Iterator[Value]:
    if event.kind is Kind.BUILTIN_MODULE:
        indexes = [problem.index for problem in event.detail if problem.index is not None]
        yield from (event.operands[index] for index in indexes if index < len(event.operands))
    elif event.kind is not Kind.ASSERTION or not model.is_own(event.node):
        yield from event.operands
    # A library often tests what it was given, so the undef itself does not reach the failure.
    if not model.is_own(event.node) and (call := call_in(model.document.path, event.frame)):
        yield from call.bindings.values()


def _chokes_on_non_finite(event: Event, model: Model) -> bool:
    """A number does not remember its birth, so the latest inf or nan is taken for the cause."""
    is_fussy = event.kind in (Kind.BUILTIN_MODULE, Kind.ASSERTION)
    return is_fussy and _has_non_finite(tuple(_suspects(event, model)))


def _is_fault(event: Event, model: Model) -> bool:
    if event.kind in (Kind.INDEX, Kind.RANGE):
        is_passing_on = any(type(operand) is Undef for operand in event.operands)
        return model.is_own(event.node) and not is_passing_on
    if event.kind is Kind.OPERATION and isinstance(event.detail, Trouble):
        return Undef not in (type(event.detail.left), type(event.detail.right))
    return event.is_about_name or event.kind in (
        Kind.OPERATION,
        Kind.BUILTIN_CALL,
        Kind.NOT_CALLABLE,
    )


def makes_non_finite(event: Event) -> bool:
    """Whether finite numbers gave inf or nan, other than by the usual spellings of those."""
    if event.kind is Kind.BUILTIN_CALL:
        is_born = type(event.result) is float and not _has_non_finite(event.operands)
    else:
        is_born = isinstance(event.detail, Trouble) and event.detail.kind is TroubleKind.NOT_FINITE
    return is_born and not _is_spelt_out(event)


def _is_spelt_out(event: Event) -> bool:
    """`1 / 0`, or a constant such as `NAN = acos(2)`."""
    nodes = list(event.node.walk())
    callee = event.node.callee if isinstance(event.node, tree.Call) else None
    if any(isinstance(node, tree.Name) and node is not callee for node in nodes):
        return False
    parent = parent_of(event.node)
    if isinstance(parent, tree.Assignment) and re.search("inf|nan", parent.target.name, re.I):
        return True
    numbers = [node.value for node in nodes if isinstance(node, tree.Constant)]
    is_plain = sum(isinstance(node, tree.Binary | tree.Call) for node in nodes) == 1
    return is_plain and all(type(x) is float and (x in (0, 1) or x >= 1e100) for x in numbers)


def _has_non_finite(values: tuple[Value, ...]) -> bool:
    pending = list(values)
    for _ in range(_MOST_ELEMENTS_SEARCHED):
        if not pending:
            break
        value = pending.pop()
        if type(value) is float and not isfinite(value):
            return True
        if type(value) is tuple:
            pending += value[:_MOST_ELEMENTS_SEARCHED]
    return False
