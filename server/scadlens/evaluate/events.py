"""What happened during a run that a finding or a hover may want to tell of."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from scadlens.evaluate.context import Stack
from scadlens.syntax import tree
from scadlens.syntax.slotted import slotted
from scadlens.values.operand_problems import (
    ORDERINGS,
    OperandProblem,
    ProblemKind,
    diagnose_binary,
    diagnose_unary,
)
from scadlens.values.target import Target
from scadlens.values.value import UNDEF, Range, Undef, Value

if TYPE_CHECKING:
    from scadlens.values.arguments import ArgumentProblem

_MOST_ELEMENTS_SEARCHED = 2_000


@slotted
class Event:
    """Something that happened at a node. It is also what an undef remembers as its `origin`."""

    node: tree.Node
    stack: Stack

    @property
    def operands(self) -> tuple[Value, ...]:
        """The values that had a part in it, through which an earlier cause can be traced."""
        return ()

    @property
    def is_warned(self) -> bool:
        """Whether OpenSCAD itself has something to say of it."""
        return True


class SilentEvent(Event):
    """One that OpenSCAD passes over without a word."""

    __slots__ = ()

    @property
    def is_warned(self) -> bool:
        return False


@slotted
class BadOperation(Event):
    """An operator gave undef, or not what it seems to give."""

    node: tree.Binary | tree.Unary
    values: tuple[Value, ...]
    result: Value
    problem: OperandProblem | None  # None where OpenSCAD warns: `diagnosed` then works it out

    @property
    def operands(self) -> tuple[Value, ...]:
        return self.values

    @property
    def is_warned(self) -> bool:
        return self.problem is None

    def diagnosed(self, target: Target) -> OperandProblem:
        if self.problem is not None:
            return self.problem
        operator, left, right = self.node.operator, self.values[0], self.values[-1]
        if isinstance(self.node, tree.Unary):
            found = diagnose_unary(operator, left, UNDEF, target)
        else:
            found = diagnose_binary(operator, left, right, UNDEF, target)
        is_order = operator in ORDERINGS
        kind = ProblemKind.MISMATCHED_ORDER if is_order else ProblemKind.INVALID_OPERANDS
        return found or OperandProblem(kind, (), left, right)


@slotted
class MissedIndex(SilentEvent):
    """`container[position]` or `container.name` found nothing."""

    node: tree.Index | tree.Member
    container: Value
    position: Value

    @property
    def operands(self) -> tuple[Value, ...]:
        return self.container, self.position


@slotted
class RangeEvent(Event):
    """Something about a range as it is written."""

    node: tree.Range
    bounds: tuple[Value, ...]  # as many as are written

    @property
    def operands(self) -> tuple[Value, ...]:
        return self.bounds


class BadRange(SilentEvent, RangeEvent):
    """A bound of a range is no number."""

    __slots__ = ()


class ReversedRange(RangeEvent):
    """A range runs against its step."""

    __slots__ = ()


@slotted
class HugeRange(Event):
    """OpenSCAD skips a loop over a range with `too_many` values or more."""

    steps: Range
    too_many: int

    @property
    def operands(self) -> tuple[Value, ...]:
        return (self.steps,)


@slotted
class ListCondition(SilentEvent):
    """A list was tested for truth."""

    node: tree.Expression
    items: tuple[Value, ...]

    @property
    def operands(self) -> tuple[Value, ...]:
        return (self.items,)


@slotted
class BadFunctionCall(Event):
    """A built-in function refused its arguments, forgave them, or made inf or nan of them."""

    node: tree.Call
    values: tuple[Value, ...]
    result: Value
    forgiven: Sequence[ArgumentProblem]  # those in spite of which it gave a value

    @property
    def operands(self) -> tuple[Value, ...]:
        return self.values

    @property
    def is_warned(self) -> bool:
        return type(self.result) is Undef or not all(each.silent for each in self.forgiven)


@slotted
class BadModuleCall(Event):
    """A built-in module cannot use its arguments."""

    node: tree.ModuleCall
    values: tuple[Value, ...]
    problems: Sequence[ArgumentProblem]

    @property
    def operands(self) -> tuple[Value, ...]:
        return self.values

    @property
    def is_warned(self) -> bool:
        return not all(problem.silent for problem in self.problems)


@slotted
class UnknownArgument(Event):
    """A callee was given a name that it lacks. For the main file, a rule sees that in the text."""

    node: tree.Call | tree.ModuleCall
    definition: tree.Node | None  # None for a built-in


@slotted
class NotCallable(Event):
    """What was called is no function."""

    callee: Value

    @property
    def operands(self) -> tuple[Value, ...]:
        return (self.callee,)


@slotted
class UnknownName(Event):
    """A name that means nothing where it stands."""

    node: tree.Name | tree.Identifier


@slotted
class UnknownVariable(UnknownName):
    late: tree.Node | None  # the assignment that comes too late, if there is one


class UnknownFunction(UnknownName):
    __slots__ = ()


class UnknownModule(UnknownName):
    __slots__ = ()


@slotted
class FailedAssertion(Event):
    node: tree.Effect | tree.ModuleCall
    condition: Value
    message: Value | None
    variables: Mapping[tree.Name, Value]  # those that its arguments read

    @property
    def operands(self) -> tuple[Value, ...]:
        return (self.condition,) if self.message is None else (self.condition, self.message)


@slotted
class LimitReached(Event):
    """A top-level statement needs more than it may have."""

    limit: str  # a field of `Limits`, or one of OpenSCAD's own: "turns" or "tail calls"


# The rest only explain an undef.


class WrittenUndef(SilentEvent):
    __slots__ = ()


@slotted
class OmittedArgument(SilentEvent):
    """The call on top of the stack does not give a parameter whose default is undef."""

    node: tree.Parameter


@slotted
class NoResult(SilentEvent):
    """A built-in, `assert` or `echo` had nothing to give."""

    values: tuple[Value, ...]

    @property
    def operands(self) -> tuple[Value, ...]:
        return self.values


@slotted
class PassedOn(SilentEvent):
    """A variable held the undef, or a call returned it."""

    undef: Undef

    @property
    def operands(self) -> tuple[Value, ...]:
        return (self.undef,)


class Stop(Exception):
    """An error that ends the statement, and would end OpenSCAD's whole run."""

    def __init__(self, event: Event) -> None:
        self.event = event


def result_of(event: Event) -> Value:
    """What the operation or the call gave."""
    return event.result if isinstance(event, BadOperation | BadFunctionCall) else UNDEF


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
    """What an undef went through, from the latest event back to the one that made it."""
    event = origin_of(value)
    while event is not None:
        yield event
        event = origin_of(event.operands)
