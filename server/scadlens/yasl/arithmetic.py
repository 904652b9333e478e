"""Arithmetic on numbers. Where C leaves a result open, it is that of x86-64."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable

from scadlens.yasl.values import LARGEST_INT, SMALLEST_INT


def wrapped(number: int) -> int:
    return (number - SMALLEST_INT) % 2**64 + SMALLEST_INT


def _quotient(left: int, right: int) -> int:
    magnitude = abs(left) // abs(right)
    return magnitude if (left < 0) == (right < 0) else -magnitude


def _divide(left: float, right: float) -> float:
    return left / right if right else left * math.copysign(math.inf, right)


def _power(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        if base < 0 and not exponent.is_integer():
            return math.nan
        return math.copysign(math.inf, base) if exponent % 2 == 1 else math.inf


def _whole_power(base: int, exponent: int) -> int:
    """Goes through floats, so a large result loses its last digits."""
    result = _power(float(base), float(exponent))
    return int(result) if SMALLEST_INT <= result <= LARGEST_INT else SMALLEST_INT


ON_INTS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "**": _whole_power,
    "//": _quotient,
    "%": lambda left, right: left - _quotient(left, right) * right,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "&^": lambda left, right: left & ~right,
    "<<": lambda left, right: left << right % 64,
    ">>": lambda left, right: left >> right % 64,
}
ON_FLOATS: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "**": _power,
}


def calculate(symbol: str, left: float, right: float) -> float:
    """The operator must take these operands, and an integer divisor must not be 0."""
    if isinstance(left, int) and isinstance(right, int):
        gives_float = symbol == "/" or (symbol == "**" and right < 0)
        if not gives_float:
            return wrapped(ON_INTS[symbol](left, right))
    return ON_FLOATS[symbol](float(left), float(right))
