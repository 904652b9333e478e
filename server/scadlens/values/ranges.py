"""Ranges, and what `for` and `each` walk."""

from __future__ import annotations

from collections.abc import Sequence
from math import copysign, inf, isinf, isnan, nextafter

from scadlens.values.budget import charge
from scadlens.values.floats import UINT32_MAX
from scadlens.values.target import Target
from scadlens.values.value import UNDEF, Range, Undef, Unknown, Value

# OpenSCAD warns of a range with this many values or more, and walks none of them.
TOO_MANY = 1_000_000
_TOO_MANY_FOR_RELEASED_STATEMENTS = 10_000


_INDEXES = tuple(map(float, range(2_048)))


def indexes(start: Value, step: Value | None, end: Value) -> Sequence[float] | None:
    """The values of a range if they are small whole numbers, as nearly all loops have."""
    if type(start) is not float or type(end) is not float:
        return None
    if step is None or (type(step) is float and step > 0.0 and step.is_integer()):
        if 0.0 <= start <= end < len(_INDEXES):
            first, last = start.__trunc__(), end.__trunc__()
            if first == start and last == end and (first or copysign(1.0, start) > 0):
                return _INDEXES[first : last + 1 : int(step or 1)]
    elif type(step) is float and step == -1.0 and start > end:
        rising = indexes(end, None, start)
        return rising and rising[::-1]
    return None


def make_range(start: Value, step: Value | None, end: Value, target: Target) -> Value:
    """`[start : step : end]`, or `[start : end]` when `step` is None."""
    if type(start) is float and type(end) is float:
        if type(step) is float:
            return Range(start, step, end)
        if step is None:
            if end < start and target is not Target.SNAPSHOT:
                return Range(end, 1.0, start)
            return Range(start, 1.0, end)
    for part in (start, step, end):
        if type(part) is Unknown:
            return part
    return UNDEF


def count(steps: Range) -> int:
    """How many values OpenSCAD reckons a range has. An endless one has `UINT32_MAX`."""
    start, step, end = steps.start, steps.step, steps.end
    if not (start >= end if step < 0 else start <= end) or isnan(step):
        return 0
    if start == end or isinf(step):
        return 1
    if step == 0:
        return UINT32_MAX
    # One bit of slack lets [0 : 0.1 : 0.3] reach its end.
    strides = nextafter((end - start) / step, inf)
    return int(strides) + 1 if strides < UINT32_MAX else UINT32_MAX


def _first(size: int, steps: Range) -> Sequence[float]:
    start, step = steps.start, steps.step
    if not size or not step:
        return ()
    charge(size)
    values = [start + step * stride for stride in range(size)]
    values[0] = start  # The sum loses -0, and is nan for an infinite step.
    return values


def elements(value: Value, target: Target, too_many: int = TOO_MANY) -> Sequence[Value]:
    """What `for` in a list comprehension walks, for any known value."""
    if type(value) is Range:
        size = count(value)
        return _first(size, value) if size < too_many else ()
    if type(value) is tuple or type(value) is str:
        return value
    return () if type(value) is Undef else (value,)


def statement_limit(target: Target) -> int:
    """The number of values from which a `for` statement refuses a range."""
    return TOO_MANY if target is Target.SNAPSHOT else _TOO_MANY_FOR_RELEASED_STATEMENTS


def statement_elements(value: Value, target: Target) -> Sequence[Value]:
    """What the `for` and `intersection_for` statements walk."""
    return elements(value, target, statement_limit(target))
