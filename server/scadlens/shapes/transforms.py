"""The forms of the built-in modules that move, turn and stretch their children."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from scadlens.shapes.arguments import Arguments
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
    plus,
)
from scadlens.values.functions.degrees import cos, sin
from scadlens.values.value import Value


class Matrix(NamedTuple):
    """An affine map: three rows, and then a shift."""

    rows: Sequence[Vector] = AXES
    shift: Vector = (0.0, 0.0, 0.0)

    def apply(self, point: Vector) -> Vector:
        a, b, c = self.rows
        return plus((dot(a, point), dot(b, point), dot(c, point)), self.shift)

    def pull_back(self, direction: Vector) -> Vector:
        """The direction that has the same farthest point before the map."""
        (a, b, c), (x, y, z) = self.rows, direction
        return (
            a[0] * x + b[0] * y + c[0] * z,
            a[1] * x + b[1] * y + c[1] * z,
            a[2] * x + b[2] * y + c[2] * z,
        )

    @property
    def is_flattening(self) -> bool:
        (a, b, c), (d, e, f), (g, h, i) = self.rows
        return a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g) == 0

    def in_plane(self) -> Matrix:
        """A flat shape stays in its plane, however it is turned."""
        (a, b, _), (c, d, _), _ = self.rows
        return Matrix(((a, b, 0.0), (c, d, 0.0), AXES[2]), (*self.shift[:2], 0.0))


class Moved(Form):
    """A form under a matrix."""

    def __init__(self, child: Form, find_matrix: Callable[[], Matrix]) -> None:
        """The matrix is found late, since that of `resize` needs the child's box."""
        super().__init__(child.dimensions)
        self._child = child
        self._find_matrix = find_matrix

    @cached_property
    def _matrix(self) -> Matrix:
        return self._find_matrix().in_plane() if self.dimensions == 2 else self._find_matrix()

    @cached_property
    def _keeps_volume(self) -> bool:
        return not self._matrix.is_flattening

    def farthest(self, direction: Vector) -> Reach:
        point, is_exact = self._child.reach(self._matrix.pull_back(direction))
        return self._matrix.apply(point), is_exact and self._keeps_volume

    def may_hold(self, point: Vector) -> bool:
        if not super().may_hold(point):
            return False
        try:
            rows, (x, y, z) = self._matrix
        except Unmeasurable:
            return True
        return tuple(rows) != AXES or self._child.may_hold(plus(point, (-x, -y, -z)))

    def outlines(self) -> list[Outline] | None:
        paths = self._child.outlines()
        return paths and [[self._matrix.apply(point) for point in path] for path in paths]

    def flat_parts(self, direction: Vector) -> list[Form]:
        parts = self._child.flat_parts(self._matrix.pull_back(direction))
        return [self.carried(part) for part in parts]

    def carried(self, part: Form) -> Form:
        return Moved(part, lambda: self._matrix)


def moved(child: Form, matrix: Matrix) -> Form:
    is_gone = child.dimensions == 2 and matrix.in_plane().is_flattening
    return Nothing(2) if is_gone else Moved(child, lambda: matrix)


def _vector(numbers: Sequence[float], filler: float) -> Vector:
    x, y, z, *_ = *numbers, filler, filler, filler
    return x, y, z


def _scaling(factors: Sequence[float]) -> Matrix:
    x, y, z = _vector(factors, 1.0)
    return Matrix(((x, 0.0, 0.0), (0.0, y, 0.0), (0.0, 0.0, z)))


def _translate(arguments: Arguments, child: Form) -> Form:
    return moved(child, Matrix(shift=_vector(arguments.numbers("v", 2, 3) or (), 0.0)))


def _scale(arguments: Arguments, child: Form) -> Form:
    return moved(child, _scaling(arguments.numbers("v", 2, 3) or [arguments.number("v", 1.0)] * 3))


def _rotate(arguments: Arguments, child: Form) -> Form:
    if (angles := arguments.numbers("a", 0, 1, 2, 3)) is not None:
        (sx, sy, sz), (cx, cy, cz) = (map(f, _vector(angles, 0.0)) for f in (sin, cos))
        rows = (
            (cy * cz, cz * sx * sy - cx * sz, cx * cz * sy + sx * sz),
            (cy * sz, cx * cz + sx * sy * sz, cx * sy * sz - cz * sx),
            (-sy, cy * sx, cx * cy),
        )
        return moved(child, Matrix(rows))
    axis, angle = _vector(arguments.numbers("v", 2, 3) or AXES[2], 0.0), arguments.number("a", 0.0)
    if not (length := math.hypot(*axis)):
        return child
    (x, y, z), s, c = (each / length for each in axis), sin(angle), cos(angle)
    rows = (
        (x * x * (1 - c) + c, x * y * (1 - c) - z * s, x * z * (1 - c) + y * s),
        (x * y * (1 - c) + z * s, y * y * (1 - c) + c, y * z * (1 - c) - x * s),
        (x * z * (1 - c) - y * s, y * z * (1 - c) + x * s, z * z * (1 - c) + c),
    )
    return moved(child, Matrix(rows))


def _mirror(arguments: Arguments, child: Form) -> Form:
    normal = _vector(arguments.numbers("v", 2, 3) or AXES[0], 0.0)
    square = dot(normal, normal) or 1.0
    rows = [
        _vector([axis[column] - 2 * part * normal[column] / square for column in range(3)], 0.0)
        for axis, part in zip(AXES, normal, strict=True)
    ]
    return moved(child, Matrix(rows))


def _multmatrix(arguments: Arguments, child: Form) -> Form:
    cells = [[float(row == column) for column in range(4)] for row in range(4)]
    for row, given in zip(cells, _items(arguments["m"]), strict=False):
        numbers = [arguments.finite(each, "m") for each in _items(given)[:4]]
        row[: len(numbers)] = numbers
    if not (weight := cells[3][3]) or any(cells[3][:3]):
        raise arguments.unusable("m")
    rows = [_vector([each / weight for each in row], 0.0) for row in cells[:3]]
    return moved(child, Matrix(rows, _vector([row[3] / weight for row in cells], 0.0)))


def _items(value: Value) -> tuple[Value, ...]:
    return value if type(value) is tuple else ()


def _resize(arguments: Arguments, child: Form) -> Form:
    wanted = _vector(arguments.numbers("newsize", 0, 1, 2, 3) or (), 0.0)[: child.dimensions or 3]
    auto = arguments["auto"]
    flags = auto if type(auto) is tuple else (auto is True,) * 3
    follows = [type(flag) in (bool, float) and bool(flag) for flag in (*flags, False, False, False)]

    def factor(axis: int) -> float:
        if wanted[axis] <= 0:
            longest = wanted.index(max(wanted))
            return factor(longest) if follows[axis] and wanted[longest] > 0 else 1.0
        low, high, is_exact = child.extent(axis)
        if not is_exact or high - low < TOLERANCE:
            raise Unmeasurable("`resize` stretches a shape whose own size is not known exactly")
        return wanted[axis] / (high - low)

    return Moved(child, lambda: _scaling([factor(axis) for axis in range(len(wanted))]))


TRANSFORMS: dict[str, Callable[[Arguments, Form], Form]] = {
    "translate": _translate,
    "rotate": _rotate,
    "scale": _scale,
    "mirror": _mirror,
    "multmatrix": _multmatrix,
    "resize": _resize,
}
