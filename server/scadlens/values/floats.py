"""Arithmetic on floats with C's results, where Python would raise or leave the floats."""

from __future__ import annotations

import math
from math import copysign, inf, isfinite, nan

from scadlens.values.target import Target

UINT32_MAX = 2**32 - 1


def divide(dividend: float, divisor: float) -> float:
    if divisor:
        return dividend / divisor
    return dividend * copysign(inf, divisor)


def modulo(dividend: float, divisor: float) -> float:
    try:
        return math.fmod(dividend, divisor)
    except ValueError:
        return nan


def power(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except (ValueError, OverflowError):
        if base < 0 and not exponent.is_integer():
            return nan
        return copysign(inf, base) if exponent % 2 == 1 else inf


def floor(x: float) -> float:
    return x // 1.0 if isfinite(x) else x


def ceil(x: float) -> float:
    return -(-x // 1.0) if isfinite(x) else x


def round_half_away(x: float) -> float:
    fraction, whole = math.modf(x)
    return whole + copysign(1.0, x) if abs(fraction) >= 0.5 else whole


def sign(x: float) -> float:
    return 1.0 if x > 0 else -1.0 if x < 0 else 0.0


def sqrt(x: float) -> float:
    return math.sqrt(x) if x >= 0 else nan


def exp(x: float) -> float:
    try:
        return math.exp(x)
    except OverflowError:
        return inf


def ln(x: float) -> float:
    if x > 0:
        return math.log(x)
    return -inf if x == 0 else nan


def to_unsigned(x: float, target: Target) -> int:
    """`x` as 32 bits. Out of range, the snapshot's build clamps and the releases wrap."""
    if 0 <= x <= UINT32_MAX:
        return int(x)
    if target is Target.SNAPSHOT:
        return UINT32_MAX if x > 0 else 0
    return int(x) & UINT32_MAX if abs(x) < 2.0**63 else 0
