"""A bounded account of the values that expressions took."""

from __future__ import annotations

import copy
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import chain
from math import copysign, inf
from typing import Any, NamedTuple

from scadlens.evaluate.context import Stack
from scadlens.syntax import tree
from scadlens.values.value import Range, Undef, Unknown, Value

MOST_SAMPLES = 8
_MOST_ELEMENTS_COMPARED, _SHORT = 200, 8
_ELEMENTS_PER_ROW = 4  # A point counts as one element.
_MOST_NOTES = 32  # for one node, since each keeps a value and a stack alive


class Sample:
    """One of the different values that an expression took."""

    __slots__ = ("stack", "times", "value")

    def __init__(self, value: Value, stack: Stack, times: int = 1) -> None:
        self.value = value
        self.stack = stack  # where it was first seen
        self.times = times


class Samples:
    """The first few different values, with a count of all, and the extremes of the numbers."""

    __slots__ = ("count", "first", "has_more", "highest", "is_partial", "lowest", "numbers")

    def __init__(self) -> None:
        self.first: list[Sample] = []
        self.has_more = False
        self.count = 0
        self.numbers = 0
        self.lowest = inf
        self.highest = -inf
        # It also ran where its values were not seen, as in the tail of a deep recursion.
        self.is_partial = False

    def add(self, value: Value, stack: Stack) -> None:
        self.count += 1
        if type(value) is float:
            self.numbers += 1
            if value < self.lowest:
                self.lowest = value
            if value > self.highest:
                self.highest = value
        if not self.has_more:
            self._keep(value, stack, 1)

    def absorb(self, other: Samples, times: int = 1) -> None:
        self.count += other.count * times
        if other.numbers:
            self.numbers += other.numbers * times
            self.lowest = min(self.lowest, other.lowest)
            self.highest = max(self.highest, other.highest)
        self.is_partial |= other.is_partial
        for sample in () if self.has_more else other.first:
            self._keep(sample.value, sample.stack, sample.times * times)
        self.has_more |= other.has_more

    def _keep(self, value: Value, stack: Stack, times: int) -> None:
        for sample in self.first:
            known = sample.value
            if known is value or _looks_the_same(known, value):
                sample.times += times
                return
        if len(self.first) < MOST_SAMPLES:
            self.first.append(Sample(value, stack, times))
        else:
            self.has_more = True

    def as_partial(self) -> Samples:
        other = copy.copy(self)
        other.is_partial = True
        return other

    @property
    def only_value(self) -> Value | None:
        """The value, if it was always the same."""
        return self.first[0].value if len(self.first) == 1 and not self.is_partial else None


class _Again(NamedTuple):
    samples: Samples
    times: int


class SampleTable(Mapping[tree.Node, Samples]):
    """The samples of each node. Few are ever asked for, so values are only noted until then."""

    __slots__ = ("_notes",)

    def __init__(self) -> None:
        self._notes: dict[tree.Node, list[Any]] = defaultdict(list)  # see `_summed`

    def __getitem__(self, node: tree.Node) -> Samples:
        if node not in self._notes:
            raise KeyError(node)
        return _summed(self._notes[node])

    def __contains__(self, node: object) -> bool:
        return node in self._notes

    def __iter__(self) -> Iterator[tree.Node]:
        return iter(self._notes)

    def __len__(self) -> int:
        return len(self._notes)

    def add(self, node: tree.Node, value: Value | None, stack: Stack) -> None:
        """None is for a value that was not seen."""
        notes = self._notes[node]
        notes.append((value, stack))
        if len(notes) > _MOST_NOTES:
            _summed(notes)

    def elements_held(self) -> int:
        """Roughly: those of the lists that it keeps alive, and of their first rows."""
        lists = {}
        for note in chain.from_iterable(self._notes.values()):
            samples = note.samples if type(note) is _Again else note
            for value in [x.value for x in samples.first] if type(samples) is Samples else note[:1]:
                if type(value) is tuple and value:
                    lists[id(value)] = value
        rows = [(len(x), len(x[0]) if type(x[0]) is tuple else 0) for x in lists.values()]
        return sum(length * (1 + width // _ELEMENTS_PER_ROW) for length, width in rows)

    def absorb(self, other: SampleTable, times: int = 1) -> None:
        for node, theirs in other._notes.items():
            notes = self._notes[node]
            notes += theirs if times == 1 else [_Again(_summed(theirs), times)]
            if len(notes) > _MOST_NOTES:
                _summed(notes)


def _summed(notes: list[Any]) -> Samples:
    """Replaces the notes with their sum. A note is a value with its stack, or an earlier sum."""
    if len(notes) == 1 and type(only := notes[0]) is Samples:
        return only
    whole = Samples()
    for note in notes:
        if type(note) is Samples:
            whole.absorb(note)
        elif type(note) is _Again:
            whole.absorb(note.samples, note.times)
        elif note[0] is None:
            whole.is_partial = True
        else:
            whole.add(note[0], note[1])
    notes[:] = [whole]
    return whole


def _looks_the_same(one: Value, other: Value, depth: int = 2) -> bool:
    """As `is_same`, but quick for numbers and for short lists, such as a call's arguments."""
    if type(one) is float:
        is_like = type(other) is float and (one == other or one != one)
        return is_like and _is_same_atom(one, other, by_look=True)
    if not (depth and type(one) is tuple and type(other) is tuple and len(one) <= _SHORT):
        return _may_be_same(one, other) and is_same(one, other, by_look=True)
    if len(one) != len(other):
        return False
    for a, b in zip(one, other):  # noqa: B905  The keyword is slow.
        is_plainly_same = a is b or (type(a) is float is type(b) and a == b != 0)
        if not (is_plainly_same or _looks_the_same(a, b, depth - 1)):
            return False
    return True


def _may_be_same(one: Value, other: Value) -> bool:
    if type(one) is float:
        return one == other or one != one
    if type(one) is tuple:
        return (
            type(other) is tuple
            and len(one) == len(other)
            and (not one or _may_be_same(one[0], other[0]))
        )
    return True


def is_same(one: object, other: object, by_look: bool = False) -> bool:
    """Whether two values are surely interchangeable. Large lists are only if they are one object.

    `by_look` overlooks where an undef came from.
    """
    if type(one) is float and one == other and one:
        return type(other) is float
    pending = [(one, other)]
    for _ in range(_MOST_ELEMENTS_COMPARED):
        a, b = pending.pop()
        if a is not b:
            if type(a) is not type(b):
                return False
            if type(a) is tuple and type(b) is tuple:
                if len(a) != len(b) or len(a) > _MOST_ELEMENTS_COMPARED:
                    return False
                pending += zip(a, b, strict=True)
            elif type(a) is Range and type(b) is Range:
                pending += [(a.start, b.start), (a.step, b.step), (a.end, b.end)]
            elif not _is_same_atom(a, b, by_look):
                return False
        if not pending:
            return True
    return False


def _is_same_atom(a: object, b: object, by_look: bool) -> bool:
    if type(a) is float and type(b) is float:
        return (a == b and copysign(1, a) == copysign(1, b)) or (a != a and b != b)
    if type(a) is Unknown and type(b) is Unknown:
        return a.reason == b.reason
    return by_look if type(a) is Undef else a == b
