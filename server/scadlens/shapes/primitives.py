"""The forms of the built-in modules that make a shape."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from functools import cached_property
from itertools import chain
from operator import itemgetter

from scadlens.shapes.arguments import Arguments
from scadlens.shapes.form import (
    Form,
    Nothing,
    Outline,
    Reach,
    Unmeasured,
    Vector,
    dot,
    farthest_of,
    turn,
)
from scadlens.shapes.mesh import Mesh, read_points, read_rows
from scadlens.values.budget import charge, charge_work
from scadlens.values.functions.degrees import cos, sin

_IMPORTED_DIMENSIONS = {".svg": 2, ".dxf": 2, ".stl": 3, ".off": 3, ".obj": 3, ".3mf": 3, ".amf": 3}


class Cuboid(Form):
    """A cube or a square."""

    def __init__(self, size: tuple[float, ...], is_centred: bool) -> None:
        super().__init__(len(size))
        self._sides = [(-x / 2, x / 2) if is_centred else (0.0, x) for x in (*size, 0.0)]

    def farthest(self, direction: Vector) -> Reach:
        (x, y, z), sides = direction, self._sides
        return (sides[0][x > 0], sides[1][y > 0], sides[2][z > 0]), True

    def outlines(self) -> list[Outline]:
        (left, right), (near, far), _ = self._sides
        return [[(left, near, 0.0), (right, near, 0.0), (right, far, 0.0), (left, far, 0.0)]]

    def flat_parts(self, direction: Vector) -> list[Form]:
        return [self] if direction.count(0.0) == 2 else []


class Cylinder(Form):
    """A prism, a cone or a circle, with a corner on the X axis."""

    def __init__(self, sides: int, *ends: tuple[float, float]) -> None:
        """Each end is a radius and a height."""
        super().__init__(len(ends) + 1)
        self._sides = sides
        self._ends = ends

    def farthest(self, direction: Vector) -> Reach:
        x, y = _corner_towards(direction, self._sides)
        return farthest_of([((r * x, r * y, z), True) for r, z in self._ends], direction)

    def may_hold(self, point: Vector) -> bool:
        widest = max(radius for radius, _ in self._ends)
        return math.hypot(*point[:2]) <= widest * 1.000001 and super().may_hold(point)

    def outlines(self) -> list[Outline]:
        charge(self._sides * 16)
        radius, angles = self._ends[0][0], (360 * i / self._sides for i in range(self._sides))
        return [[(radius * cos(angle), radius * sin(angle), 0.0) for angle in angles]]

    def flat_parts(self, direction: Vector) -> list[Form]:
        is_upright = direction[0] == direction[1] == 0
        return [self] if is_upright and self._ends[-1 if direction[2] > 0 else 0][0] else []


class Sphere(Form):
    """Rings of equal steps of latitude, with none at a pole."""

    def __init__(self, radius: float, sides: int) -> None:
        super().__init__(3)
        self._radius = radius
        self._sides = sides

    def farthest(self, direction: Vector) -> Reach:
        x, y = _corner_towards(direction, self._sides)
        wanted = math.degrees(math.atan2(x * direction[0] + y * direction[1], direction[2]))
        rings = (self._sides + 1) // 2
        angle = 180 * (min(max(int(wanted * rings / 180), 0), rings - 1) + 0.5) / rings
        across = self._radius * sin(angle)
        return (across * x, across * y, self._radius * cos(angle)), True

    def may_hold(self, point: Vector) -> bool:
        return math.hypot(*point) <= self._radius * 1.000001


def _corner_towards(direction: Vector, sides: int) -> tuple[float, float]:
    nearest = round(math.atan2(direction[1], direction[0]) / math.tau * sides) % sides
    return cos(360 * nearest / sides), sin(360 * nearest / sides)


class Polygon(Form):
    """Its points are read when it is first measured."""

    def __init__(self, arguments: Arguments) -> None:
        super().__init__(2)
        self._arguments = arguments

    @cached_property
    def _paths(self) -> list[Outline]:
        points = read_points(self._arguments, (2,))
        rows = read_rows(self._arguments, "paths", len(points))
        paths = [[points[index] for index in row] for row in rows] or [list(points)]
        paths = [[p for i, p in enumerate(path) if p != path[i - 1]] for path in paths]
        if not any(len(path) > 2 for path in paths):
            raise self._arguments.unusable("points")
        return [path for path in paths if len(path) > 2]

    def farthest(self, direction: Vector) -> Reach:
        points = list(chain.from_iterable(self._paths))
        charge_work(len(points))
        point = max(points, key=lambda each: (dot(each, direction), each))
        path = next(path for path in self._paths if point in path)
        at = path.index(point)
        # A spike has no area, and an outline that is drawn twice cancels itself.
        is_corner = turn(path[at - 1], point, path[(at + 1) % len(path)]) != 0
        return point, is_corner and points.count(point) == 1

    def outlines(self) -> list[Outline]:
        return self._paths


class Polyhedron(Form):
    """Its points are read when it is first measured."""

    def __init__(self, arguments: Arguments) -> None:
        super().__init__(3)
        self._arguments = arguments

    @cached_property
    def mesh(self) -> Mesh:
        return Mesh.of(self._arguments)

    def farthest_point(self, direction: Vector) -> Vector:
        x, y, z = direction
        charge_work(len(self.mesh.corners))
        if direction.count(0.0) == 2:
            axis = next(axis for axis in range(3) if direction[axis])
            return (max if direction[axis] > 0 else min)(self.mesh.corners, key=itemgetter(axis))
        return max(self.mesh.corners, key=lambda p: p[0] * x + p[1] * y + p[2] * z)

    def farthest(self, direction: Vector) -> Reach:
        # OpenSCAD drops a mesh that is not closed, once it has to be combined with another.
        return self.farthest_point(direction), self.mesh.is_closed


def _cuboid(arguments: Arguments, dimensions: int) -> Form:
    size = arguments.numbers("size", dimensions) or (arguments.number("size", 1.0),) * dimensions
    return Cuboid(size, arguments.flag("center")) if min(size) > 0 else Nothing(dimensions)


def _circle(arguments: Arguments) -> Form:
    radius = arguments.radius()
    return Cylinder(arguments.fragments(radius), (radius, 0.0)) if radius > 0 else Nothing(2)


def _sphere(arguments: Arguments) -> Form:
    radius = arguments.radius()
    return Sphere(radius, arguments.fragments(radius)) if radius > 0 else Nothing(3)


def _cylinder(arguments: Arguments) -> Form:
    height = arguments.number("h", 1.0)
    lower, upper = radii = [arguments.radius(end, arguments.radius()) for end in "12"]
    if height <= 0 or min(radii) < 0 or max(radii) == 0:
        return Nothing(3)
    bottom = -height / 2 if arguments.flag("center") else 0.0
    return Cylinder(arguments.fragments(max(radii)), (lower, bottom), (upper, bottom + height))


def _imported(arguments: Arguments) -> Form:
    file = arguments["file"]
    extension = os.path.splitext(file)[1].lower() if type(file) is str else ""
    return Unmeasured(_IMPORTED_DIMENSIONS.get(extension, 0), "it has an imported shape")


PRIMITIVES: dict[str, Callable[[Arguments], Form]] = {
    "cube": lambda arguments: _cuboid(arguments, 3),
    "square": lambda arguments: _cuboid(arguments, 2),
    "circle": _circle,
    "sphere": _sphere,
    "cylinder": _cylinder,
    "polygon": lambda arguments: Polygon(arguments) if arguments["points"] else Nothing(2),
    "polyhedron": lambda arguments: Polyhedron(arguments) if arguments["points"] else Nothing(3),
    "text": lambda arguments: Unmeasured(2, "it has text, whose size depends on the font"),
    "surface": lambda arguments: Unmeasured(3, "it has a surface from a file"),
    **dict.fromkeys(["import", "import_stl", "import_off", "import_dxf"], _imported),
}
