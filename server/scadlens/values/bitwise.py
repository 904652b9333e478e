"""`| & << >> ~`, which work on signed 64-bit integers."""

from __future__ import annotations

from collections.abc import Callable
from math import isnan

from scadlens.values.arithmetic import unknown_or_failed
from scadlens.values.value import FAILED, Unknown, Value

_BITS = 64
_SIGN_BIT = 1 << (_BITS - 1)


def _integer(x: float) -> int:
    """Drops the fraction. C++ leaves the rest undefined; the reference build clamps."""
    if -_SIGN_BIT <= x < _SIGN_BIT:
        return int(x)
    if isnan(x):
        return 0
    return _SIGN_BIT - 1 if x > 0 else -_SIGN_BIT


def _on_integers(operate: Callable[[int, int], int | None]) -> Callable[[Value, Value], Value]:
    def apply(left: Value, right: Value) -> Value:
        if type(left) is not float or type(right) is not float:
            return unknown_or_failed(left, right)
        bits = operate(_integer(left), _integer(right))
        if bits is None:
            return FAILED
        return float((bits + _SIGN_BIT) % (1 << _BITS) - _SIGN_BIT)

    return apply


bit_or = _on_integers(lambda a, b: a | b)
bit_and = _on_integers(lambda a, b: a & b)
shift_left = _on_integers(lambda bits, by: bits << by if 0 <= by < _BITS else None)
shift_right = _on_integers(lambda bits, by: bits >> by if 0 <= by < _BITS else None)


def invert(operand: Value) -> Value:
    if type(operand) is float:
        return float(~_integer(operand))
    return operand if type(operand) is Unknown else FAILED
