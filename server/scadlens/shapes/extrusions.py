"""The forms of the built-in modules that go between two dimensions and three."""

from __future__ import annotations

import math
from functools import cached_property

from scadlens.shapes.arguments import Arguments
from scadlens.shapes.form import (
    AXES,
    Form,
    Nothing,
    Reach,
    Unmeasurable,
    Vector,
    dot,
    farthest_of,
    plus,
    times,
)
from scadlens.values.functions.degrees import cos, sin
from scadlens.values.value import Undef

# A twisted shape lies in a circle, which is found to half a per cent from this many directions.
_DIRECTIONS_TRIED = 32
# OpenSCAD rounds flat shapes to about this.
_AXIS_TOLERANCE = 1e-4


class LinearExtrusion(Form):
    def __init__(self, arguments: Arguments, child: Form) -> None:
        super().__init__(3)
        self._arguments = arguments
        self._child = child
        self.rise = _rise(arguments)
        self._bottom = times(self.rise, -0.5 if arguments.flag("center") else 0.0)
        scale = arguments.numbers("scale", 2) or [arguments.number("scale", 1.0)] * 2
        self._scale = [max(factor, 0.0) for factor in scale]
        self._is_twisted = arguments.number("twist", 0.0) != 0

    def farthest(self, direction: Vector) -> Reach:
        ends = [(self._bottom, [1.0, 1.0]), (plus(self._bottom, self.rise), self._scale)]
        reaches = []
        for origin, (x, y) in ends:
            point, is_exact = self._reach_of_slice((direction[0] * x, direction[1] * y, 0.0))
            reaches.append((plus(origin, (point[0] * x, point[1] * y, 0.0)), is_exact))
        return farthest_of(reaches, direction)

    def _reach_of_slice(self, direction: Vector) -> Reach:
        length = math.hypot(*direction)
        if self._is_twisted and length:
            return times(direction, self._radius / length), False
        point, is_exact = self._child.reach(direction)
        return point, is_exact and not self._is_twisted

    @cached_property
    def _radius(self) -> float:
        angles = [360 * i / _DIRECTIONS_TRIED for i in range(_DIRECTIONS_TRIED)]
        directions = [(cos(angle), sin(angle), 0.0) for angle in angles]
        farthest = max(dot(self._child.reach(each)[0], each) for each in directions)
        return farthest / cos(180 / _DIRECTIONS_TRIED)

    def flat_parts(self, direction: Vector) -> list[Form]:
        is_upright = direction[0] == direction[1] == 0
        return [self] if is_upright and (direction[2] < 0 or all(self._scale)) else []

    def carried(self, part: Form) -> Form:
        return LinearExtrusion(self._arguments, part)


def _rise(arguments: Arguments) -> Vector:
    names = ["height", "h"] if arguments.is_snapshot else ["height"]
    name = next(filter(arguments.has_number, names), None)
    slant = arguments.numbers("v", 3) if arguments.is_snapshot else None
    if slant is None:
        return times(AXES[2], arguments.number(name or "height", 100.0))
    factor = arguments.number(name, 0.0) / (math.hypot(*slant) or 1.0) if name else 1.0
    return times((slant[0], slant[1], slant[2]), factor)


def linear_extrusion(arguments: Arguments, child: Form) -> Form:
    form = LinearExtrusion(arguments, child)
    return form if form.rise[2] > 0 else Nothing(3)


class Revolution(Form):
    """Copies of a flat shape at equal steps around the Z axis, joined by flat faces."""

    def __init__(self, arguments: Arguments, child: Form, whole: Form | None = None) -> None:
        """`child` may be a part of the `whole`, whose width sets the number of steps."""
        super().__init__(3)
        self._arguments = arguments
        self._child = child
        self._whole = whole or child
        names = ["angle", "a"] if arguments.is_snapshot else ["angle"]
        name = next(filter(arguments.has_number, names), None)
        angle = arguments.number(name or "angle", 360.0)
        self.angle = angle if -360 < angle <= 360 else 360.0
        if arguments.is_snapshot:
            self._start = arguments.number("start", 0.0 if name else 180.0)
        else:
            self._start = 180.0 if self.angle == 360 else 0.0

    @property
    def crossing(self) -> tuple[float, float] | None:
        """The flat shape's least and greatest X, if it is sure to lie on both sides of the axis."""
        low, high, is_exact = self._whole.extent(0)
        return (low, high) if is_exact and min(-low, high) > _AXIS_TOLERANCE else None

    @cached_property
    def _steps(self) -> int | None:
        """None if they follow from a width that is not known exactly."""
        if self.crossing:
            raise Unmeasurable("`rotate_extrude` refuses a shape on both sides of its axis")
        low, high, is_exact = self._whole.extent(0)
        if not is_exact and self._arguments.number("$fn", 0.0) <= 0:
            return None
        steps = self._arguments.fragments(max(high, 0) - min(low, 0)) * abs(self.angle) / 360
        return max(math.ceil(steps) if self._arguments.is_snapshot else int(steps), 1)

    def farthest(self, direction: Vector) -> Reach:
        towards = math.degrees(math.atan2(direction[1], direction[0]))
        low, high, _ = self._whole.extent(0)
        is_sure = self._steps is not None and (low >= 0 or high <= 0)
        reaches = []
        for angle in (self._nearest_angle(towards), self._nearest_angle(towards + 180)):
            x, y = cos(angle), sin(angle)
            outwards = x * direction[0] + y * direction[1]
            (radius, z, _), is_exact = self._child.reach((outwards, direction[2], 0.0))
            reaches.append(((radius * x, radius * y, z), is_exact and is_sure))
        return farthest_of(reaches, direction)

    def _nearest_angle(self, wanted: float) -> float:
        share = (wanted - self._start) * math.copysign(1, self.angle) % 360 / abs(self.angle)
        if self._steps:
            share = round(share * self._steps) / self._steps
        angles = [self._start + self.angle * each for each in (0.0, 1.0, min(share, 1.0))]
        return max(angles, key=lambda angle: cos(angle - wanted))

    def carried(self, part: Form) -> Form:
        return Revolution(self._arguments, part, self._whole)


def revolution(arguments: Arguments, child: Form) -> Form:
    form = Revolution(arguments, child)
    return form if form.angle else Nothing(3)


def reads_drawing(kind: str, arguments: Arguments) -> bool:
    """Whether an extrusion takes its shape from a file, and so leaves its children out.

    Before the snapshot, the first unnamed argument is that file. `linear_extrude` takes only a
    string for one, and `rotate_extrude` any value.
    """
    if arguments.is_snapshot or not kind.endswith("_extrude"):
        return False
    if kind.endswith("rotate_extrude"):
        file = arguments["file"]
        return arguments.has_unnamed or (type(file) is not Undef and file != "")
    names = ["file", "height"] if arguments.has_unnamed else ["file"]
    return any(type(arguments[name]) is str and arguments[name] for name in names)


class Projection(Form):
    """A shadow, or a slice, which is no larger."""

    def __init__(self, arguments: Arguments, child: Form) -> None:
        super().__init__(2)
        self._arguments = arguments
        self._child = child
        self._is_slice = arguments.flag("cut")

    def farthest(self, direction: Vector) -> Reach:
        (x, y, _), is_exact = self._child.reach(direction)
        return (x, y, 0.0), is_exact and not self._is_slice

    def carried(self, part: Form) -> Form:
        return Projection(self._arguments, part)
