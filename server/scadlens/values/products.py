"""A list times a list: dot and matrix products.

Each sum starts from zero and runs left to right, so the last bit and the sign of a zero are
OpenSCAD's. Python's own `sum` rounds differently from 3.12 on.
"""

# Nested tests keep the checks of each operand together.
# ruff: noqa: SIM102

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias, TypeGuard

from scadlens.values.budget import charge, charge_work
from scadlens.values.value import FAILED, Unknown, Value, Vector

Numbers: TypeAlias = "tuple[float, ...]"
Matrix: TypeAlias = "tuple[Numbers, ...]"

# No side of a matrix that is cheap enough to go uncharged is longer than this.
_SMALL = 4

_last_square: Matrix = ()


def product(left: Vector, right: Vector) -> Value:
    """The first element of each operand decides whether it is a vector or a matrix."""
    if not left or not right:
        return FAILED
    left_head = left[0]
    right_head = right[0]
    if type(left_head) is float:
        if type(right_head) is float:
            return _dot(left, right)
        if type(right_head) is tuple:
            one_row = _matrix_product((left,), right, len(right_head))
            return one_row[0] if type(one_row) is tuple else one_row
    elif type(left_head) is tuple:
        if type(right_head) is float:
            return _transform_point(left, right) or _matrix_times_vector(left, right)
        if type(right_head) is tuple:
            return _matrix_product(left, right, len(right_head))
    if type(left_head) is Unknown:
        return left_head
    return right_head if type(right_head) is Unknown else FAILED


def _dot(left: Vector, right: Vector) -> Value:
    size = len(left)
    if size != len(right):
        return FAILED
    if size == 3:
        a, b, c = left
        x, y, z = right
        if type(a) is float and type(b) is float and type(c) is float:
            if type(x) is float and type(y) is float and type(z) is float:
                return 0.0 + a * x + b * y + c * z
    elif size == 2:
        a, b = left
        x, y = right
        if type(a) is float and type(b) is float and type(x) is float and type(y) is float:
            return 0.0 + a * x + b * y
    elif size > _SMALL:
        charge_work(size // 2)
    total = 0.0
    for a, x in zip(left, right, strict=True):
        if type(a) is not float or type(x) is not float:
            return _spoiled([left, right], size)
        total += a * x
    return total


def _transform_point(matrix: Vector, point: Vector) -> Numbers | None:
    """A 3×3 or 4×4 matrix times a vector of that size. None for all else."""
    global _last_square
    size = len(point)
    # One matrix usually moves many points in a row, so its cells are checked only once.
    square = _last_square
    if matrix is not square:
        if size != len(matrix) or not 3 <= size <= _SMALL or not _is_matrix(matrix, size):
            return None
        square = _last_square = matrix
    if size == 3 == len(square):
        x, y, z = point
        if type(x) is float and type(y) is float and type(z) is float:
            (a, b, c), (d, e, f), (g, h, i) = square
            return (
                0.0 + a * x + b * y + c * z,
                0.0 + d * x + e * y + f * z,
                0.0 + g * x + h * y + i * z,
            )
    elif size == 4 == len(square):
        x, y, z, w = point
        if type(x) is float and type(y) is float and type(z) is float and type(w) is float:
            return tuple([0.0 + a * x + b * y + c * z + d * w for a, b, c, d in square])
    return None


def _matrix_times_vector(matrix: Vector, vector: Vector) -> Value:
    rows = (*matrix, vector)
    if _is_matrix(rows, len(vector)):
        return tuple(_dots(rows[:-1], rows[-1]))
    return _spoiled(rows, len(vector))


def _matrix_product(left: Vector, right: Vector, width: int) -> Value:
    inner = len(right)
    if not width:
        # With no column to fill, OpenSCAD looks at nothing but the lengths of the left rows.
        return _spoiled(left, inner, cells=False, otherwise=((),) * len(left))
    if not (_is_matrix(left, inner) and _is_matrix(right, width)):
        verdict = _spoiled(left, inner, otherwise=())
        return verdict if verdict is FAILED else _spoiled(right, width, otherwise=verdict)
    if len(left) > _SMALL or width > _SMALL:
        charge(len(left) * width)
    if inner == width == 4:
        return _times_4x4(left, right)
    if inner == width == 3:
        return _times_3x3(left, right)
    columns = tuple(zip(*right, strict=True))
    # Dot products commute, so the longer side can always be the one in the inner loop.
    if len(left) <= width:
        return tuple([tuple(_dots(columns, row)) for row in left])
    return tuple(zip(*[_dots(left, column) for column in columns], strict=True))


def _times_4x4(rows: Matrix, matrix: Matrix) -> Matrix:
    (a1, a2, a3, a4), (b1, b2, b3, b4), (c1, c2, c3, c4), (d1, d2, d3, d4) = matrix
    products = []
    for a, b, c, d in rows:
        x = 0.0 + a * a1 + b * b1 + c * c1 + d * d1
        y = 0.0 + a * a2 + b * b2 + c * c2 + d * d2
        z = 0.0 + a * a3 + b * b3 + c * c3 + d * d3
        w = 0.0 + a * a4 + b * b4 + c * c4 + d * d4
        products.append((x, y, z, w))
    return tuple(products)


def _times_3x3(rows: Matrix, matrix: Matrix) -> Matrix:
    (a1, a2, a3), (b1, b2, b3), (c1, c2, c3) = matrix
    products = []
    for a, b, c in rows:
        x = 0.0 + a * a1 + b * b1 + c * c1
        y = 0.0 + a * a2 + b * b2 + c * c2
        z = 0.0 + a * a3 + b * b3 + c * c3
        products.append((x, y, z))
    return tuple(products)


def _is_matrix(rows: Vector, width: int) -> TypeGuard[Matrix]:
    if width > _SMALL or len(rows) > _SMALL:
        charge_work(len(rows) * width)
    for row in rows:
        if type(row) is not tuple or len(row) != width:
            return False
        if width == 4:
            a, b, c, d = row
            if type(a) is float and type(b) is float and type(c) is float and type(d) is float:
                continue
        elif width == 3:
            a, b, c = row
            if type(a) is float and type(b) is float and type(c) is float:
                continue
        for cell in row:
            if type(cell) is not float:
                return False
    return True


def _dots(rows: Matrix, vector: Numbers) -> list[float]:
    """The dot product of each row with `vector`."""
    width = len(vector)
    if width > _SMALL or len(rows) > _SMALL:
        charge_work(len(rows) * (2 + width // 3))
    if width == 4:
        x, y, z, w = vector
        return [0.0 + a * x + b * y + c * z + d * w for a, b, c, d in rows]
    if width == 3:
        x, y, z = vector
        return [0.0 + a * x + b * y + c * z for a, b, c in rows]
    if width == 2:
        x, y = vector
        return [0.0 + a * x + b * y for a, b in rows]
    totals = []
    for row in rows:
        total = 0.0
        for a, x in zip(row, vector, strict=True):
            total += a * x
        totals.append(total)
    return totals


def _spoiled(
    rows: Sequence[Value], width: int, *, cells: bool = True, otherwise: Value = FAILED
) -> Value:
    """FAILED if no value of an unknown could make a matrix of `rows`, or else that unknown.

    One bad cell fails a whole product, so one unknown cell leaves all of it unknown.
    """
    charge_work(len(rows) * width)
    verdict = otherwise
    for row in rows:
        if type(row) is Unknown:
            verdict = row
        elif type(row) is not tuple or len(row) != width:
            return FAILED
        elif cells:
            for cell in row:
                if type(cell) is Unknown:
                    verdict = cell
                elif type(cell) is not float:
                    return FAILED
    return verdict
