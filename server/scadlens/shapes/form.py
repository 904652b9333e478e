"""How far a shape reaches in a direction, and the box that follows from that."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from scadlens.values.budget import charge_work

Vector: TypeAlias = tuple[float, float, float]
# The farthest point in some direction, and whether the shape is sure to have it. If it is not,
# the point only marks a plane that the shape does not pass.
Reach: TypeAlias = tuple[Vector, bool]
Outline: TypeAlias = list[Vector]

AXES: tuple[Vector, ...] = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
# Far below what a printer can make, and above what rounding leaves behind.
TOLERANCE = 1e-7


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def plus(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


def times(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor, a[2] * factor


def turn(a: Vector, b: Vector, c: Vector) -> float:
    """Positive if the way from `a` over `b` to `c` bends to the left, seen from above."""
    return (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0])


class Unmeasurable(Exception):
    """The size cannot be told. The reason goes after "because"."""

    def __init__(self, reason: str) -> None:
        self.reason = reason


class Box(NamedTuple):
    """Two opposite corners, with two or three coordinates."""

    low: tuple[float, ...]
    high: tuple[float, ...]
    is_exact: bool  # otherwise the shape is somewhere within it

    @property
    def size(self) -> tuple[float, ...]:
        return tuple([b - a for a, b in zip(self.low, self.high, strict=True)])

    def holds(self, point: Vector) -> bool:
        sides = zip(self.low, point, self.high, strict=False)
        return all(a - TOLERANCE <= x <= b + TOLERANCE for a, x, b in sides)

    def overlaps(self, other: Box) -> list[float]:
        """How long a stretch of each axis the two share. A negative one is a gap."""
        sides = zip(self.low, self.high, other.low, other.high, strict=True)
        return [min(high, b) - max(low, a) for low, high, a, b in sides]


class Form:
    """The geometry of a shape, as far as it follows from numbers alone."""

    is_empty = False

    def __init__(self, dimensions: int) -> None:
        self.dimensions = dimensions  # 2 or 3, or 0 if that is unknown or there is no shape
        self._along_axes: dict[Vector, Reach] = {}
        self._box: Box | None = None

    def reach(self, direction: Vector) -> Reach:
        """Raises `Unmeasurable`."""
        charge_work(0)
        x, y, z = direction
        if self.dimensions == 2:
            z = 0.0
        if (x != 0) + (y != 0) + (z != 0) > 1:
            return self.farthest((x, y, z))
        # Most parts stand square to their parents, which then ask the same six questions.
        axis = (_sign(x), _sign(y), _sign(z)) if x or y or z else AXES[0]
        found = self._along_axes.get(axis)
        if found is None:
            found = self._along_axes[axis] = self.farthest(axis)
        return found

    def extent(self, axis: int) -> tuple[float, float, bool]:
        """The least and the greatest coordinate, and whether both are exact."""
        (low, is_low_exact), (high, is_high_exact) = (
            self.reach(times(AXES[axis], sign)) for sign in (-1.0, 1.0)
        )
        return low[axis] + 0.0, high[axis] + 0.0, is_low_exact and is_high_exact

    @property
    def box(self) -> Box:
        if self._box is None:
            low, high, exact = zip(*map(self.extent, range(self.dimensions or 3)), strict=True)
            self._box = Box(low, high, all(exact))
        return self._box

    # Each kind of form answers the first of these, and whichever of the others it can.

    def farthest(self, direction: Vector) -> Reach:
        raise NotImplementedError

    def may_hold(self, point: Vector) -> bool:
        try:
            return self.box.holds(point)
        except Unmeasurable:
            return True

    def outlines(self) -> list[Outline] | None:
        """Of a flat form: polygons whose union it is, but for holes."""
        return None

    def flat_parts(self, direction: Vector) -> list[Form]:
        """The parts that end in a flat face square to the direction."""
        return []

    def carried(self, part: Form) -> Form:
        """A part of a child, where this operation puts it."""
        return part


class Nothing(Form):
    """No shape. One that is empty still decides whether its group is 2D or 3D."""

    is_empty = True

    def farthest(self, direction: Vector) -> Reach:
        raise Unmeasurable("it is empty")

    def may_hold(self, point: Vector) -> bool:
        return False

    def carried(self, part: Form) -> Form:
        return self


class Unmeasured(Form):
    """A shape of which at most the number of dimensions is known."""

    def __init__(self, dimensions: int, reason: str) -> None:
        super().__init__(dimensions)
        self._reason = reason

    def farthest(self, direction: Vector) -> Reach:
        raise Unmeasurable(self._reason)


class Unplaced(Unmeasured):
    """The result of an operation that takes its children to an unknown place."""

    def carried(self, part: Form) -> Form:
        return self


def farthest_of(reaches: list[Reach], direction: Vector) -> Reach:
    """Of two that are as far, a sure one."""
    return max(reaches, key=lambda each: dot(each[0], direction) + TOLERANCE * each[1])


def _sign(x: float) -> float:
    return 1.0 if x > 0 else -1.0 if x < 0 else 0.0
