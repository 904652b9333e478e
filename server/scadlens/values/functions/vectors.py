"""`len`, `concat`, `norm`, `cross`, `min` and `max`."""

from __future__ import annotations

from collections.abc import Callable
from math import isfinite, sqrt
from typing import cast

from scadlens.values.arithmetic import unknown_or_failed
from scadlens.values.budget import charge, charge_work
from scadlens.values.comparison import order
from scadlens.values.products import Numbers
from scadlens.values.target import Target
from scadlens.values.value import FAILED, UNDEF, Unknown, Value, Vector

# Work on a list up to this long is too cheap to charge.
_SHORT = 16


def length(value: Value) -> Value:
    if type(value) is tuple or type(value) is str:
        return float(len(value))
    return value if type(value) is Unknown else FAILED


def concat(*parts: Value) -> Value:
    if len(parts) == 2:
        head, tail = parts
        if type(head) is tuple and type(tail) is tuple:
            size = len(head) + len(tail)
            if size > _SHORT:
                charge(size)
            return head + tail
    charge(sum([len(part) if type(part) is tuple else 1 for part in parts]))
    joined: list[Value] = []
    for part in parts:
        if type(part) is tuple:
            joined += part
        elif type(part) is Unknown:
            return part  # It may be a list, so not even the length is known.
        else:
            joined.append(part)
    return tuple(joined)


def norm_for(target: Target) -> Callable[[Value], Value]:
    not_a_list = FAILED if target is Target.SNAPSHOT else UNDEF

    def norm(vector: Value) -> Value:
        if type(vector) is not tuple:
            return vector if type(vector) is Unknown else not_a_list
        if len(vector) > _SHORT:
            charge_work(len(vector))
        total = 0.0
        for x in vector:
            if type(x) is not float:
                return _not_all_numbers(vector)
            total += x * x
        return sqrt(total)

    return norm


def _not_all_numbers(values: Vector) -> Value:
    """FAILED, unless only unknowns stand in the way."""
    others = [value for value in values if type(value) is not float]
    return others[0] if all(type(value) is Unknown for value in others) else FAILED


def cross(left: Value, right: Value) -> Value:
    if type(left) is not tuple or type(right) is not tuple:
        return unknown_or_failed(left, right)
    if len(left) == 3 == len(right):
        a, b, c = left
        x, y, z = right
        if not (
            type(a) is float and type(b) is float and type(c) is float
            and type(x) is float and type(y) is float and type(z) is float
        ):  # fmt: skip
            return _not_all_numbers(left + right)
        # One test of the sum nearly always settles it, but finite numbers can overflow.
        if isfinite(a + b + c + x + y + z) or all(map(isfinite, (a, b, c, x, y, z))):
            return (b * z - c * y, c * x - a * z, a * y - b * x)
    elif len(left) == 2 == len(right):
        a, b = left
        x, y = right
        if type(a) is float and type(b) is float and type(x) is float and type(y) is float:
            return a * y - b * x
        return _careless_cross(left + right)
    return FAILED


def _careless_cross(cells: Vector) -> Value:
    """In the plane, OpenSCAD takes whatever is not a number for zero."""
    for cell in cells:
        if type(cell) is Unknown:
            return cell
    a, b, x, y = [cell if type(cell) is float else 0.0 for cell in cells]
    return a * y - b * x


def extreme_for(target: Target, *, greatest: bool) -> Callable[..., Value]:
    """`max` or `min`. The first of equals wins, and nan wins only by coming first."""
    lists_hold_anything = target is not Target.SNAPSHOT

    def extreme(*arguments: Value) -> Value:
        candidates = arguments
        if len(arguments) == 1 and type(only := arguments[0]) is tuple:
            if not only:
                return FAILED
            if len(only) > _SHORT:
                charge_work(len(only) // 2)
                if set(map(type, only)) == {float}:
                    return (max if greatest else min)(cast(Numbers, only))
            candidates = only
        best = candidates[0]
        if type(best) is float:
            for x in candidates:
                if type(x) is not float:
                    break
                if x > best if greatest else x < best:
                    best = x
            else:
                return best
        if lists_hold_anything and candidates is not arguments:
            return _extreme_of_anything(candidates, 1 if greatest else -1)
        return _not_all_numbers(candidates)

    return extreme


def _extreme_of_anything(candidates: Vector, direction: int) -> Value:
    """Passes over whatever has no order with the best so far."""
    best = candidates[0]
    for candidate in candidates[1:]:
        outcome = order(candidate, best)
        if type(outcome) is Unknown:
            return outcome
        if outcome == direction:
            best = candidate
    return best
