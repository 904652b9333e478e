"""`== != < <= > >=`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from scadlens.values.budget import charge, charge_work
from scadlens.values.ranges import count
from scadlens.values.value import FAILED, Range, Undef, Unknown, Value, Vector

# Comparing a list or a string up to this long is too cheap to charge.
_SHORT_LIST = 4
_SHORT_STRING = 1_000


def equal(left: Value, right: Value) -> bool | Unknown:
    kind = type(left)
    if kind is not type(right):
        if type(left) is Unknown:
            return left
        return right if type(right) is Unknown else False
    if kind is float or kind is bool:
        return left == right
    if type(left) is str:
        if len(left) > _SHORT_STRING:
            charge(len(left))
        return left == right
    if type(left) is tuple and type(right) is tuple:
        return len(left) == len(right) and _equal_lists(left, right)
    if type(left) is Range and type(right) is Range:
        return _range_key(left) == _range_key(right)
    if type(left) is Unknown:
        return left
    return kind is Undef or left is right


def not_equal(left: Value, right: Value) -> bool | Unknown:
    same = equal(left, right)
    return not same if type(same) is bool else same


def _equal_lists(left: Vector, right: Vector) -> bool | Unknown:
    # A list is not always equal to itself: it may hold nan.
    if len(left) > _SHORT_LIST:
        charge_work(len(left))
    verdict: bool | Unknown = True
    for a, b in zip(left, right):  # noqa: B905 (the keyword doubles the cost for a point)
        if type(a) is float and type(b) is float:
            if a != b:
                return False
            continue
        if type(a) is tuple:
            charge_work(0)  # Short lists are free, so nesting itself must cost.
        same = equal(a, b)
        if same is False:
            return False
        if verdict is True:
            verdict = same
    return verdict


def _range_key(steps: Range) -> tuple[float, ...]:
    """Ranges compare by the values they give, so all empty ones are alike."""
    size = count(steps)
    return (steps.start, steps.step, size) if size else ()


def order(left: Value, right: Value) -> int | Unknown | None:
    """-1, 0 or 1 as lists order their elements, where nan ties. None if there is no order."""
    if type(left) is tuple and type(right) is tuple:
        charge_work(2 * min(len(left), len(right)))
        for a, b in zip(left, right, strict=False):
            outcome = order(a, b)
            if outcome != 0:
                return outcome
        return _sign(len(left), len(right))
    if type(left) is Unknown:
        return left
    if type(right) is Unknown:
        return right
    if type(left) is Range and type(right) is Range:
        return _sign(_range_key(left), _range_key(right))
    if type(left) is not type(right) or type(left) not in (float, str, bool):
        return None
    if type(left) is str and len(left) > _SHORT_STRING:
        charge(len(left))
    return _sign(left, right)


def _sign(left: Any, right: Any) -> int:
    return -1 if left < right else 1 if left > right else 0


def strict_ordering(holds: Callable[[Any, Any], bool]) -> Callable[[Value, Value], Value]:
    """An ordering operator from 2021.01 on: both operands must be of one type."""

    def compare(left: Value, right: Value) -> Value:
        if type(left) is float and type(right) is float:
            return holds(left, right)
        outcome = order(left, right)
        if outcome is None:
            return FAILED
        return outcome if type(outcome) is Unknown else holds(outcome, 0)

    return compare


def lenient_ordering(holds: Callable[[Any, Any], bool]) -> Callable[[Value, Value], Value]:
    """An ordering operator of 2019.05: booleans count as numbers, and other mixes are false."""

    def compare(left: Value, right: Value) -> Value:
        if type(left) in (float, bool) and type(right) in (float, bool):
            return holds(left, right)
        if type(left) is str and type(right) is str:
            return holds(order(left, right), 0)
        if type(left) is Unknown:
            return left
        return right if type(right) is Unknown else False

    return compare
