"""The forms of the built-in modules that combine their children."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property

from scadlens.shapes.form import (
    AXES,
    TOLERANCE,
    Form,
    Nothing,
    Outline,
    Reach,
    Unmeasurable,
    Vector,
    dot,
    farthest_of,
    plus,
    times,
    turn,
)
from scadlens.shapes.primitives import Polyhedron
from scadlens.values.budget import charge_work


class Combination(Form):
    """Of parts that are not known to be empty."""

    def __init__(self, dimensions: int, parts: Sequence[Form]) -> None:
        super().__init__(dimensions)
        self.parts = parts


class Union(Combination):
    def farthest(self, direction: Vector) -> Reach:
        return farthest_of([part.reach(direction) for part in self.parts], direction)

    def may_hold(self, point: Vector) -> bool:
        charge_work(4 * len(self.parts))
        return any(part.may_hold(point) for part in self.parts)

    def outlines(self) -> list[Outline] | None:
        found = [part.outlines() for part in self.parts]
        return None if None in found else [path for paths in found for path in paths or ()]

    def flat_parts(self, direction: Vector) -> list[Form]:
        return [flat for part in self.parts for flat in part.flat_parts(direction)]


class Hull(Combination):
    def farthest(self, direction: Vector) -> Reach:
        # A hull takes a polyhedron's points, and does not mind its faces.
        reaches = [
            (x.farthest_point(direction), True) if type(x) is Polyhedron else x.reach(direction)
            for x in self.parts
        ]
        return farthest_of(reaches, direction)

    def outlines(self) -> list[Outline] | None:
        paths = Union(2, self.parts).outlines()
        if not paths:
            return None
        points = sorted({point for path in paths for point in path})
        return [_half_hull(points) + _half_hull(reversed(points))]

    def flat_parts(self, direction: Vector) -> list[Form]:
        end = dot(self.reach(direction)[0], direction) - TOLERANCE
        flats = Union(self.dimensions, self.parts).flat_parts(direction)
        return [self] * any(dot(flat.reach(direction)[0], direction) >= end for flat in flats)


def _half_hull(points: Iterable[Vector]) -> Outline:
    kept: Outline = []
    for point in points:
        while len(kept) > 1 and turn(kept[-2], kept[-1], point) <= TOLERANCE**2:
            kept.pop()
        kept.append(point)
    return kept[:-1]


class Difference(Combination):
    """It reaches as far as its first part wherever no cut comes near that part's farthest point."""

    def farthest(self, direction: Vector) -> Reach:
        point, is_exact = self.parts[0].reach(direction)
        return point, is_exact and not Union(self.dimensions, self.parts[1:]).may_hold(point)

    def may_hold(self, point: Vector) -> bool:
        return self.parts[0].may_hold(point)

    def flat_parts(self, direction: Vector) -> list[Form]:
        return self.parts[0].flat_parts(direction)


class Intersection(Combination):
    """It lies within each of its parts, and within the box that they share."""

    def farthest(self, direction: Vector) -> Reach:
        points = [part.reach(direction)[0] for part in self._measurable]
        if direction.count(0.0) < 2:
            x, y, z = (self.reach(times(AXES[i], direction[i]))[0][i] for i in range(3))
            points.append((x, y, z if self.dimensions == 3 else 0.0))
        return min(points, key=lambda point: dot(point, direction)), False

    @cached_property
    def _measurable(self) -> Sequence[Form]:
        found = []
        for part in self.parts:
            with suppress(Unmeasurable):
                found += [part] * bool(part.box)
        return found or self.parts


class Minkowski(Combination):
    def farthest(self, direction: Vector) -> Reach:
        total, is_exact = (0.0, 0.0, 0.0), True
        for part in self.parts:
            point, is_sure = part.reach(direction)
            # A part that has been cut away altogether is left out of the sum.
            if is_sure or dot(point, direction) > 0 or _is_surely_there(part):
                total = plus(total, point)
            is_exact &= is_sure
        return total, is_exact


def _is_surely_there(form: Form) -> bool:
    return any(form.reach(times(axis, sign))[1] for axis in AXES for sign in (1.0, -1.0))


def union(dimensions: int, children: Sequence[Form]) -> Form:
    return _of_present(Union, dimensions, children)


def _of_present(kind: type[Combination], dimensions: int, children: Sequence[Form]) -> Form:
    parts = [child for child in children if not child.is_empty]
    if not parts:
        return Nothing(dimensions)
    return parts[0] if len(parts) == 1 and kind is not Hull else kind(dimensions, parts)


def _difference(dimensions: int, children: Sequence[Form]) -> Form:
    is_empty = children[0].is_empty
    return Nothing(dimensions) if is_empty else _of_present(Difference, dimensions, children)


def _intersection(dimensions: int, children: Sequence[Form]) -> Form:
    is_empty = any(child.is_empty for child in children)
    return Nothing(dimensions) if is_empty else _of_present(Intersection, dimensions, children)


def _minkowski(dimensions: int, children: Sequence[Form]) -> Form:
    is_empty = dimensions == 2 and children[0].is_empty
    return Nothing(dimensions) if is_empty else _of_present(Minkowski, dimensions, children)


COMBINATIONS: dict[str, Callable[[int, Sequence[Form]], Form]] = {
    "difference": _difference,
    "intersection": _intersection,
    "intersection_for": _intersection,
    "hull": lambda dimensions, children: _of_present(Hull, dimensions, children),
    "minkowski": _minkowski,
}
