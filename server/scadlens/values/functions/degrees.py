"""Trigonometry in degrees.

An angle is folded into the first quadrant before it becomes radians, and the familiar angles
have exact answers. That makes `sin(180)` zero and `asin(0.5)` 30, as they are in OpenSCAD.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from math import inf, isnan, nan

from scadlens.values.floats import round_half_away

_RADIANS_PER_DEGREE = math.pi / 180
_DEGREES_PER_RADIAN = 180 / math.pi
# From here on a float cannot tell one turn from the next.
_HUGE = 360.0 * 2**52
# How close to a whole degree `atan2` must come to give that degree.
_SNAP = 3e-14

_EXACT_SINES = {30.0: 0.5, 45.0: math.sqrt(0.5), 60.0: math.sqrt(0.75)}
_EXACT_COSINES = {90 - angle: sine for angle, sine in _EXACT_SINES.items()}
_EXACT_TANGENTS = {30.0: math.sqrt(1 / 3), 45.0: 1.0, 60.0: math.sqrt(3)}


def _within_a_turn(angle: float) -> float:
    return angle - 360.0 * (angle / 360.0 // 1.0) if abs(angle) < _HUGE else nan


def sin(angle: float) -> float:
    if not 0.0 <= angle < 360.0:
        angle = _within_a_turn(angle)
    sign = 1.0
    if angle >= 180.0:
        angle, sign = angle - 180.0, -1.0
    if angle > 90.0:
        angle = 180.0 - angle
    if angle in _EXACT_SINES:
        return sign * _EXACT_SINES[angle]
    if angle < 45.0:
        return sign * math.sin(angle * _RADIANS_PER_DEGREE)
    return sign * math.cos((90.0 - angle) * _RADIANS_PER_DEGREE)


def cos(angle: float) -> float:
    if not 0.0 <= angle < 360.0:
        angle = _within_a_turn(angle)
    sign = 1.0
    if angle >= 180.0:
        angle, sign = angle - 180.0, -1.0
    if angle > 90.0:
        angle, sign = 180.0 - angle, -sign
    if angle in _EXACT_COSINES:
        return sign * _EXACT_COSINES[angle]
    if angle < 45.0:
        return sign * math.cos(angle * _RADIANS_PER_DEGREE)
    return sign * math.sin((90.0 - angle) * _RADIANS_PER_DEGREE)


def tan(angle: float, most_half_turns: float = inf) -> float:
    if not abs(angle) < _HUGE:
        return nan
    half_turns = angle / 180.0 // 1.0
    if abs(half_turns) >= most_half_turns:
        half_turns = -most_half_turns
    angle -= 180.0 * half_turns
    sign = 1.0
    if angle > 90.0:
        angle, sign = 180.0 - angle, -1.0
    if angle in (0.0, 90.0):
        # The zero or the infinity has the sign that sine over cosine would give it.
        return (-sign if half_turns % 2 else sign) * (inf if angle else 0.0)
    return sign * (_EXACT_TANGENTS.get(angle) or math.tan(angle * _RADIANS_PER_DEGREE))


def released_tan(angle: float) -> float:
    """The releases count half turns in 32 bits, which overflow for an enormous angle."""
    return tan(angle, most_half_turns=2.0**31)


def _inverse(
    in_radians: Callable[[float], float], forward: Callable[[float], float], domain: float
) -> Callable[[float], float]:
    def inverse(x: float) -> float:
        if isnan(x) or abs(x) > domain:
            return nan
        angle = in_radians(x) * _DEGREES_PER_RADIAN
        whole = round_half_away(angle)
        return whole if forward(whole) == x else angle

    return inverse


asin = _inverse(math.asin, sin, domain=1.0)
acos = _inverse(math.acos, cos, domain=1.0)
atan = _inverse(math.atan, tan, domain=inf)


def atan2(y: float, x: float) -> float:
    angle = math.atan2(y, x) * _DEGREES_PER_RADIAN
    if _SNAP < angle % 1.0 < 1.0 - 2 * _SNAP:
        return angle
    whole = round_half_away(angle)
    return whole if abs(angle - whole) < _SNAP else angle
