"""`rands`: the Mersenne Twister, seeded and scaled as C++ does it."""

from __future__ import annotations

import sys
from functools import lru_cache
from math import isfinite, isnan, nextafter
from typing import TYPE_CHECKING

from scadlens.values.budget import charge, charge_work
from scadlens.values.floats import UINT32_MAX
from scadlens.values.target import Target
from scadlens.values.value import FAILED, UNDEF, Unknown, Value

if TYPE_CHECKING:
    from random import Random

_UNSEEDED = Unknown("`rands` has no seed")
_WIDEST_BOUND = sys.float_info.max / 2
_BELOW_ONE = nextafter(1.0, 0.0)
_STATE_WORDS = 624
_SEEDING_MULTIPLIER = 1_812_433_253
_HASH_MODULUS = 2**31 - 1


class Stream:
    """OpenSCAD's one generator, which a call without a seed goes on drawing from."""

    def __init__(self) -> None:
        self.generator: Random | None = None


def rands(
    target: Target,
    low: Value,
    high: Value,
    count: Value,
    seed: Value | None = None,
    *,
    stream: Stream | None = None,
) -> Value:
    """Without a seed the numbers are unknown, unless there is a `stream` to draw them from."""
    if (
        type(low) is not float
        or type(high) is not float
        or type(count) is not float
        or not (seed is None or type(seed) is float)
    ):
        for argument in (low, high, count, seed):
            if type(argument) is Unknown:
                return argument
        return FAILED if target is Target.SNAPSHOT else UNDEF
    low, high = sorted(
        (low if isfinite(low) else -_WIDEST_BOUND, high if isfinite(high) else _WIDEST_BOUND)
    )
    size = int(abs(count)) if isfinite(count) else 1
    charge(size)
    if seed is None and stream is None:
        return (low if low == high else _UNSEEDED,) * size
    charge_work(_STATE_WORDS + 2 * size)
    stream = stream or Stream()
    if seed is not None or stream.generator is None:
        stream.generator = _generator(seed)
    if low == high:
        return (low,) * size
    # Python has the same generator, but makes floats of it in another way.
    draw, span = stream.generator.getrandbits, high - low
    return tuple([min(draw(64) / 2.0**64, _BELOW_ONE) * span + low for _ in range(size)])


def _generator(seed: float | None) -> Random:
    from random import Random  # Slow to import, and few models need it.

    if seed is None:
        return Random()
    generator = Random(0)
    generator.setstate((Random.VERSION, _initial_state(_hash(seed)), None))
    return generator


@lru_cache(maxsize=16)
def _initial_state(seed: int) -> tuple[int, ...]:
    words = [word := seed]
    for position in range(1, _STATE_WORDS):
        word = (_SEEDING_MULTIPLIER * (word ^ (word >> 30)) + position) & UINT32_MAX
        words.append(word)
    return (*words, _STATE_WORDS)


def _hash(seed: float) -> int:
    """A seed becomes 32 bits as a float is hashed by a 32-bit Python."""
    if isnan(seed):
        return 0
    if isfinite(seed):
        numerator, denominator = abs(seed).as_integer_ratio()
        magnitude = numerator * pow(denominator, -1, _HASH_MODULUS) % _HASH_MODULUS
    else:
        magnitude = sys.hash_info.inf
    return (-magnitude if seed < 0 else magnitude) & UINT32_MAX
