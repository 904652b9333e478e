"""Makes functions of floats into functions of any value."""

from __future__ import annotations

from collections.abc import Callable

from scadlens.values import floats
from scadlens.values.arithmetic import unknown_or_failed
from scadlens.values.value import FAILED, Unknown, Value

_MOST_TABULATED = 20_000


class Tabulated(dict[float, float]):
    """A function that keeps its answers. A model takes the sine of the same few angles all day."""

    def __init__(self, compute: Callable[[float], float]) -> None:
        self._compute = compute

    def __missing__(self, x: float) -> float:
        if len(self) > _MOST_TABULATED:
            self.clear()
        answer = self._compute(x)
        # As keys, 0 and -0 are one.
        if x:
            self[x] = answer
        return answer


def on_number(compute: Callable[[float], float]) -> Callable[[Value], Value]:
    def call(x: Value) -> Value:
        if type(x) is float:
            return compute(x)
        return x if type(x) is Unknown else FAILED

    return call


def on_two_numbers(compute: Callable[[float, float], float]) -> Callable[[Value, Value], Value]:
    def call(x: Value, y: Value) -> Value:
        if type(x) is float and type(y) is float:
            return compute(x, y)
        return unknown_or_failed(x, y)

    return call


# A quotient even for base 10, so log(1000) falls one bit short of 3, as it does in OpenSCAD.
_logarithm = on_two_numbers(lambda base, x: floats.divide(floats.ln(x), floats.ln(base)))


def log(first: Value, second: Value | None = None) -> Value:
    """`log(x)` or `log(base, x)`."""
    return _logarithm(10.0, first) if second is None else _logarithm(first, second)
