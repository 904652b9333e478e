"""What happened during a run that a finding or a hover may want to tell of."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from enum import Enum, auto
from typing import Any

from scadlens.syntax import tree
from scadlens.values.model import UNDEF, Undef, Value

_MOST_ELEMENTS_SEARCHED = 2_000


class Frame:
    """One call, or one turn of a loop."""

    __slots__ = ("bindings", "caller", "depth", "node", "scope_node")

    def __init__(
        self,
        node: tree.Node,
        scope_node: tree.Node,
        bindings: Mapping[str, Value],
        caller: Frame | None,
    ) -> None:
        self.node = node  # the call or the loop
        self.scope_node = scope_node  # the definition or the loop, within which the bindings hold
        self.bindings = bindings  # the arguments given, or the loop's variable
        self.caller = caller
        self.depth: int = caller.depth + 1 if caller else 1

    @property
    def is_call(self) -> bool:
        return self.node is not self.scope_node


def frames_from(frame: Frame | None) -> Iterator[Frame]:
    """The frame and its callers, innermost first."""
    while frame is not None:
        yield frame
        frame = frame.caller


class Kind(Enum):
    # Each comment says what the event's `operands` and `detail` are.
    OPERATION = auto()  # the operands; a `Trouble`, or None where OpenSCAD itself warns
    INDEX = auto()  # the container and the position
    RANGE = auto()  # the bounds, one of which is no number
    REVERSED_RANGE = auto()  # the bounds
    HUGE_RANGE = auto()  # the range; the number of values from which OpenSCAD skips a loop
    LIST_CONDITION = auto()  # the list
    BUILTIN_CALL = auto()  # the arguments, which the function refused or made inf or nan of
    BUILTIN_MODULE = auto()  # the arguments; the `ArgumentProblem`s
    NOT_CALLABLE = auto()  # the callee
    UNKNOWN_VARIABLE = auto()  # none; the assignment that comes too late, if there is one
    UNKNOWN_FUNCTION = auto()
    UNKNOWN_MODULE = auto()
    UNREADABLE = auto()  # a definition that the target cannot parse was needed
    ASSERTION = auto()  # the condition and the message
    LIMIT = auto()  # none; the limit's name
    # These only explain an undef.
    WRITTEN = auto()
    OMITTED = auto()  # a parameter without a default was not given
    NO_RESULT = auto()  # a built-in, `assert` or `echo` had nothing to give
    PASSED_ON = auto()  # the undef, as it was before this name or call


class Event:
    """Also what an undef remembers as its `origin`."""

    __slots__ = ("detail", "frame", "kind", "node", "operands", "result")

    def __init__(
        self,
        kind: Kind,
        node: tree.Node,
        operands: tuple[Value, ...],
        frame: Frame | None,
        detail: Any = None,
        result: Value = UNDEF,
    ) -> None:
        self.kind = kind
        self.node = node
        self.operands = operands
        self.frame = frame
        self.detail = detail
        self.result = result

    @property
    def is_about_name(self) -> bool:
        return self.kind in (Kind.UNKNOWN_VARIABLE, Kind.UNKNOWN_FUNCTION, Kind.UNKNOWN_MODULE)


def origin_of(value: Value) -> Event | None:
    """The origin of the value if it is an undef, or else of the first undef in it that has one."""
    pending = [value]
    for _ in range(_MOST_ELEMENTS_SEARCHED):
        if not pending:
            break
        item = pending.pop()
        if type(item) is Undef and isinstance(item.origin, Event):
            return item.origin
        if type(item) is tuple:
            pending += item[:_MOST_ELEMENTS_SEARCHED][::-1]
    return None


def history_of(value: Value) -> Iterator[Event]:
    """What an undef went through, from the latest event back to its birth."""
    event = origin_of(value)
    while event is not None:
        yield event
        event = origin_of(event.operands)


class Stop(Exception):
    """An error that ends the statement, and would end OpenSCAD's whole run."""

    def __init__(self, event: Event) -> None:
        self.event = event
