"""The form of `offset`."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property

from scadlens.shapes.arguments import Arguments
from scadlens.shapes.form import (
    TOLERANCE,
    Form,
    Outline,
    Reach,
    Unmeasurable,
    Vector,
    dot,
    plus,
    times,
    turn,
)
from scadlens.values.budget import charge_work
from scadlens.values.functions.degrees import cos

# At a point this sharp, the releases cut the tip off in ways of their own.
_SHARPEST = 1e-6


class Offset(Form):
    """Each edge moves outwards. How the corners are filled in is only known if they are sharp."""

    def __init__(self, arguments: Arguments, child: Form) -> None:
        super().__init__(2)
        self._child = child
        self._is_round = arguments.has_number("r") or not arguments.has_number("delta")
        self._distance = arguments.number("r" if self._is_round else "delta", 1.0)
        self._is_sharp = not (self._is_round or arguments.flag("chamfer"))
        self._fragments = arguments.fragments(abs(self._distance))

    def farthest(self, direction: Vector) -> Reach:
        point, is_exact = self._child.reach(direction)
        if self._distance == 0:
            return point, is_exact
        if self._distance < 0:
            # The chords of a rounded inner corner take away a little less than its arc would.
            is_chorded = self._is_round and not self._is_convex
            share = cos(270 / self._fragments) if is_chorded else 1.0
            return _pushed(point, direction, self._distance * share), False
        charge_work(len(self._corners))
        best = max(self._corners, key=lambda each: dot(each, direction), default=None)
        if self._is_sharp:
            if best is None:
                raise Unmeasurable("the corners that `offset` sharpens are not known")
            return best, is_exact and self._is_convex
        bound = _pushed(point, direction, self._distance * (1 if self._is_round else math.sqrt(2)))
        flat = dot(_pushed(point, direction, self._distance), direction) - TOLERANCE
        # An edge that is square to the direction goes exactly as far as it is told.
        if best is not None and is_exact and dot(best, direction) >= flat:
            return (best, True) if self._is_round or self._is_convex else (bound, False)
        return bound, False

    @cached_property
    def _paths(self) -> list[Outline]:
        return [_counter_clockwise(path) for path in self._child.outlines() or ()]

    @cached_property
    def _is_convex(self) -> bool:
        if len(self._paths) != 1:
            return False
        normals = [(_normal(a, b), _normal(b, c)) for a, b, c in _corners_of(self._paths[0])]
        bends = [math.atan2(a[0] * b[1] - a[1] * b[0], dot(a, b)) for a, b in normals]
        # A star bends to the left throughout as well, but goes round twice.
        return min(bends) >= -TOLERANCE and sum(bends) < 3 * math.pi

    @cached_property
    def _corners(self) -> list[Vector]:
        """The ends of the moved edges, or for sharp corners, where those meet."""
        found = []
        for a, corner, c in (each for path in self._paths for each in _corners_of(path)):
            shifts = [_normal(a, corner), _normal(corner, c)]
            if self._is_sharp and turn(a, corner, c) > 0:
                if (opening := 1 + dot(*shifts)) < _SHARPEST:
                    return []
                shifts = [times(plus(*shifts), 1 / opening)]
            found += [plus(corner, times(shift, self._distance)) for shift in shifts]
        return found

    def outlines(self) -> list[Outline] | None:
        is_known = self._is_sharp and self._distance > 0 and self._is_convex and self._corners
        return [list(dict.fromkeys(self._corners))] if is_known else None


def _pushed(point: Vector, direction: Vector, distance: float) -> Vector:
    return plus(point, times(direction, distance / math.hypot(*direction)))


def _corners_of(path: Outline) -> Iterator[tuple[Vector, Vector, Vector]]:
    return zip(path[-1:] + path[:-1], path, path[1:] + path[:1], strict=True)


def _counter_clockwise(path: Outline) -> Outline:
    area = sum(b[0] * (c[1] - a[1]) for a, b, c in _corners_of(path))
    return path if area >= 0 else path[::-1]


def _normal(start: Vector, end: Vector) -> Vector:
    """To the right of an edge, which is outwards."""
    length = math.dist(start, end) or 1.0
    return (end[1] - start[1]) / length, (start[0] - end[0]) / length, 0.0
