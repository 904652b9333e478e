"""Finds which of the user's arguments a library failed on."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from scadlens.evaluate.context import Frame
from scadlens.evaluate.events import BadModuleCall, Event, FailedAssertion, MissedIndex, history_of
from scadlens.program.resolver import UserCode
from scadlens.syntax import tree
from scadlens.syntax.index import encloses
from scadlens.values.binding import bind
from scadlens.values.target import Target
from scadlens.values.value import Undef, Value

_MOST_STEPS_FOLLOWED = 30
_MOST_ELEMENTS_SEARCHED = 100


class Blamed(NamedTuple):
    """One parameter of the user's call."""

    parameter: str
    argument: tree.Expression | None  # None if the call leaves it out
    value: Value | None
    miss: MissedIndex | None = None  # where the library looked for a part that it lacks


def blamed_argument(event: Event, call: Frame, target: Target) -> Blamed | None:
    """A value that is handed on stays the same object, which is how it is recognised."""
    if not isinstance(call.node, tree.Call | tree.ModuleCall) or not isinstance(
        call.owner, UserCode
    ):
        return None
    parameters = {each.target.name: each for each in call.owner.parameters}
    places = bind(tree.labels_of(call.node.arguments), tuple(parameters), target).places
    steps = list(islice(_steps_back(event), _MOST_STEPS_FOLLOWED))
    for is_whole in (True, False):
        for step, value in steps:
            names = [x for x, given in call.bindings.items() if _holds(given, value, is_whole)]
            if len(names) == 1:
                argument, miss = call.node.arguments[places[names[0]]].value, _as_miss(step, value)
                return Blamed(names[0], argument, call.bindings[names[0]], miss)
    # A boolean or an undef is no one's in particular, so those go by the name that is read.
    named = _variables_in(event) if encloses(call.owner, event.node) else []
    for name in (name for name in named if name in parameters):
        if name in places:
            return Blamed(name, call.node.arguments[places[name]].value, call.bindings[name])
        if parameters[name].default is None and not isinstance(event, FailedAssertion):
            return Blamed(name, None, None)
    return None


def _steps_back(event: Event) -> Iterator[tuple[Event, Value]]:
    """The values that had a part in the event, and then in making the undefs among them."""
    values = event.operands
    if isinstance(event, FailedAssertion):
        values = tuple(event.variables.values())
    elif isinstance(event, BadModuleCall) and len(values) == len(event.node.arguments):
        values = tuple([values[each.index] for each in event.problems if each.index is not None])
    for value in values:
        for step in history_of(value):
            yield from ((step, operand) for operand in step.operands)
    # Of a number and something else, it is the something else that does not fit.
    others = [value for value in values if type(value) is not float]
    is_mixed = others and not isinstance(event, FailedAssertion)
    yield from ((event, value) for value in (others if is_mixed else values))


def _holds(given: Value, value: Value, is_whole: bool) -> bool:
    if type(value) is bool or (type(value) is Undef and value.origin is None):
        return False
    if is_whole:
        return given is value
    return type(given) is tuple and any(x is value for x in given[:_MOST_ELEMENTS_SEARCHED])


def _as_miss(step: Event, value: Value) -> MissedIndex | None:
    return step if isinstance(step, MissedIndex) and step.container is value else None


def _variables_in(event: Event) -> list[str]:
    if isinstance(event, FailedAssertion):
        return [name.name for name in event.variables]
    pairs = zip(tree.operands_of(event.node), event.operands, strict=False)
    return [x.name for x, value in pairs if type(x) is tree.Name and type(value) in (Undef, bool)]
