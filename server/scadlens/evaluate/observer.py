"""Keeps what a run shows: its events, and the values in the files that someone is looking at."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

from scadlens.evaluate.context import Stack
from scadlens.evaluate.events import Event, OmittedArgument, PassedOn, WrittenUndef
from scadlens.evaluate.samples import SampleTable
from scadlens.syntax import tree
from scadlens.values.value import UNDEF, Undef, Unknown, Value

Read = tuple[str, str]  # "variable", "function", "module" or "special", and a name

_MOST_EVENTS = 5_000
_MOST_STEPS_TRACED = 8
_FRAMES_PER_LANDMARK, _MOST_LANDMARKS = 32, 5_000
MOST_ECHOES = 1_000
_LONGEST_ECHO_KEPT = 4_000


class Detail(IntEnum):
    """How closely compiled code is watched. The interpreter always sees everything."""

    UNWATCHED = 0  # a library: what OpenSCAD would warn of
    FAILURES = 1  # and the loop turns and the origins of undefs that explain it
    PROBLEMS = 2  # and what OpenSCAD passes over in silence, and which code ran
    VALUES = 3  # and every value


class Echo(NamedTuple):
    node: tree.Node
    line: str
    stack: Stack


class Region:
    """The nodes of a stretch of compiled code, which run if the first does, short of a stop."""

    __slots__ = ("nodes",)

    def __init__(self, *nodes: tree.Node) -> None:
        self.nodes = list(nodes)


class Log:
    """What was seen while one top-level statement, or one used file's top level, ran."""

    def __init__(self) -> None:
        self.events: dict[object, Event] = {}
        self.samples = SampleTable()
        self.echoes = SampleTable()
        self.printed: list[Echo] = []  # the first lines that it echoed, in any file
        self.regions: set[Region] = set()  # those that ran without leaving samples
        self.specials_read: set[str] = set()
        self.names_read: set[Read] = set()  # of the main file's top level
        self.has_effects = False  # whether it echoed, or drew a random number
        self.made_function = False
        self.skipped_for: Unknown | None = None  # what kept a branch or a loop from running
        self._repeats: dict[Log, int] = {}

    @property
    def is_pure(self) -> bool:
        return not (self.events or self.has_effects) and self.skipped_for is None

    def repeat(self, other: Log) -> None:
        """As `absorb`, for a log that may come many times. Call `close` in the end."""
        if other in self._repeats:
            self._repeats[other] += 1
        else:
            self._repeats[other] = 0
            self.absorb(other)

    def close(self) -> None:
        for other, times in self._repeats.items():
            if times:
                self.samples.absorb(other.samples, times)
        self._repeats.clear()

    def absorb(self, other: Log) -> None:
        """As if the other's work had been done here."""
        for key, event in other.events.items():
            if len(self.events) < _MOST_EVENTS:
                self.events.setdefault(key, event)
        self.samples.absorb(other.samples)
        if other.printed:
            self.printed += other.printed[: MOST_ECHOES - len(self.printed)]
            self.echoes.absorb(other.echoes)
        if self.skipped_for is None:
            self.skipped_for = other.skipped_for
        self.regions |= other.regions
        self.specials_read |= other.specials_read
        self.names_read |= other.names_read
        self.has_effects |= other.has_effects
        self.made_function |= other.made_function


class Observer:
    """Both tiers tell it what they see, and it writes that into the current `log`."""

    def __init__(
        self,
        main: str,
        watched: frozenset[str],
        detail: Detail,
        sampled: frozenset[tree.Node] = frozenset(),
    ) -> None:
        self.sampled = sampled  # the nodes whose values even compiled code keeps
        self.main = main  # the file that findings are for
        self.watched = watched  # the files to keep values for
        self.detail = detail
        self.log = Log()
        self._landmarks: dict[int, tuple[Stack, tree.Node | None]] = {}  # see `_own_call`

    def detail_for(self, node: tree.Node) -> Detail:
        return self.detail if node.chunk.path in self.watched else Detail.UNWATCHED

    def keeps_all_values(self, *nodes: tree.Node) -> bool:
        """Of any of these, even when it runs in compiled code."""
        return self.detail is Detail.VALUES or not self.sampled.isdisjoint(nodes)

    def report(self, event: Event) -> None:
        """Keeps the first event of its sort at a place, or for each call into a library."""
        events = self.log.events
        if len(events) < _MOST_EVENTS:
            via = None if event.node.chunk.path == self.main else self._own_call(event.stack)
            sort = tuple([type(operand) for operand in event.operands[:3]])
            events.setdefault((event.node, type(event), via, sort), event)

    def _own_call(self, stack: Stack) -> tree.Node | None:
        """The innermost call that is written in the main file.

        A deep recursion may ask at every level, so some frames on the way remember the answer.
        """
        passed, found = [], None
        while stack is not None and found is None:
            node, owner, _ = stack[1]
            if known := self._landmarks.get(id(stack)):
                found = known[1]
                break
            if node.chunk.path == self.main and node is not owner:
                found = node
            passed.append(stack)
            stack = stack[0]
        if len(self._landmarks) > _MOST_LANDMARKS:
            self._landmarks.clear()
        for frame in passed[_FRAMES_PER_LANDMARK::_FRAMES_PER_LANDMARK]:
            self._landmarks[id(frame)] = frame, found
        return found

    def warned_undef(self, event: Event) -> Undef:
        """The result of something that OpenSCAD warns of."""
        self.report(event)
        return Undef(event)

    def silent_undef(self, event: Event) -> Undef:
        """The result of something that OpenSCAD accepts. Libraries do that on purpose."""
        self.report_if_main(event)
        return Undef(event)

    def report_if_main(self, event: Event) -> None:
        if event.node.chunk.path == self.main:
            self.report(event)

    def has_watched(self, undef: Undef) -> bool:
        """Whether the undef was made or passed on in a watched file."""
        event = undef.origin
        for _ in range(_MOST_STEPS_TRACED):
            if not isinstance(event, Event):
                return False
            if event.node.chunk.path in self.watched:
                return True
            event = next((x.origin for x in event.operands if type(x) is Undef), None)
        return True

    def omitted(self, parameter: tree.Parameter, stack: Stack) -> Undef:
        """The value of a parameter that has neither an argument nor a default."""
        is_watched = parameter.chunk.path in self.watched
        return Undef(OmittedArgument(parameter, stack)) if is_watched else UNDEF

    def observe(self, node: tree.Expression, value: Value, stack: Stack) -> Value:
        """Takes a watched expression's value, and gives it back. An undef remembers the node."""
        kind = type(node)
        if kind is tree.Constant:
            return Undef(WrittenUndef(node, stack)) if type(value) is Undef else value
        if type(value) is Undef and (kind is tree.Name or kind is tree.Call):
            origin = value.origin
            if not (isinstance(origin, Event) and origin.node is node):
                value = Undef(PassedOn(node, stack, value))
        self.log.samples.add(node, value, stack)
        return value

    def sample(self, node: tree.Node, value: Value, stack: Stack) -> None:
        self.log.samples.add(node, value, stack)

    def pass_through(self, node: tree.Expression) -> None:
        """The node is evaluated, but a tail call keeps its value from coming back to it."""
        if node.chunk.path in self.watched:
            self.log.samples.add(node, None, None)

    def echoed(self, node: tree.Node, line: str, stack: Stack) -> None:
        self.log.has_effects = True
        if len(self.log.printed) < MOST_ECHOES:
            self.log.printed.append(Echo(node, line[:_LONGEST_ECHO_KEPT], stack))
        if node.chunk.path in self.watched:
            self.log.echoes.add(node, line[:_LONGEST_ECHO_KEPT], stack)
