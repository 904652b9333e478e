"""Reads a built-in module's arguments as OpenSCAD does."""

from __future__ import annotations

from math import ceil, isfinite, pi

from scadlens.shapes.form import Unmeasurable
from scadlens.shapes.shape import Shape
from scadlens.values.target import Target
from scadlens.values.value import UNDEF, Unknown, Value

_SMALLEST_RADIUS = 2.0**-20
_FINEST = 0.01  # of `$fa` and `$fs`


class Arguments:
    """A value of the wrong type counts as not given.

    A faulty list or an infinite number raises `Unmeasurable`: the releases differ over those.
    """

    def __init__(self, shape: Shape, target: Target) -> None:
        # Not the shape itself: with its form that is a cycle, in which a mesh would linger.
        self._kind, self._statement, self._values = shape.kind, shape.statement, shape.arguments
        self.is_snapshot = target is Target.SNAPSHOT

    def __getitem__(self, name: str) -> Value:
        value = self._values.get(name, UNDEF)
        if type(value) is Unknown:
            raise Unmeasurable(value.reason)
        return value

    @property
    def has_unnamed(self) -> bool:
        """Also if the call's values leave it out, for want of a parameter to take it."""
        return any(argument.label is None for argument in self._statement.arguments)

    def flag(self, name: str) -> bool:
        return self[name] is True

    def has_number(self, name: str) -> bool:
        return type(self[name]) is float

    def number(self, name: str, default: float) -> float:
        return self.finite(self[name], name) if self.has_number(name) else default

    def numbers(self, name: str, *lengths: int) -> tuple[float, ...] | None:
        """None if it is no list."""
        value = self[name]
        if type(value) is not tuple:
            return None
        if len(value) not in lengths:
            raise self.unusable(name)
        return tuple([self.finite(each, name) for each in value])

    def finite(self, value: Value, name: str) -> float:
        if type(value) is float and isfinite(value):
            return value
        raise Unmeasurable(value.reason) if type(value) is Unknown else self.unusable(name)

    def unusable(self, name: str) -> Unmeasurable:
        return Unmeasurable(f"`{self._kind}` cannot use its `{name}`")

    def radius(self, end: str = "", default: float = 1.0) -> float:
        """`end` is "1" or "2" for a cylinder's. A diameter wins."""
        if self.has_number(f"d{end}"):
            return self.number(f"d{end}", 0.0) / 2
        return self.number(f"r{end}", default)

    def fragments(self, radius: float) -> int:
        """How many sides a circle has."""
        count = self.number("$fn", 0.0)
        if radius < _SMALLEST_RADIUS:
            return 3
        if count > 0:
            return max(int(count), 3)
        angle, size = (max(self.number(name, 0.0), _FINEST) for name in ("$fa", "$fs"))
        return ceil(max(min(360 / angle, 2 * pi * radius / size), 5))
