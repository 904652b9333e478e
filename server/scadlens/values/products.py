"""A list times a list: dot and matrix products.

Each sum starts from zero and runs left to right, so the last bit and the sign of a zero are
OpenSCAD's. Python's own `sum` rounds differently from 3.12 on.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias, TypeGuard

from scadlens.values.budget import charge, charge_work
from scadlens.values.model import FAILED, Unknown, Value, Vector

Numbers: TypeAlias = "tuple[float, ...]"
Matrix: TypeAlias = "tuple[Numbers, ...]"

# No side of a matrix that is cheap enough to go uncharged is longer than this.
_SMALL = 4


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
            rows = _matrix_product((left,), right, len(right_head))
            return rows[0] if type(rows) is tuple else rows
    elif type(left_head) is tuple:
        if type(right_head) is float:
            if _is_matrix(left, len(right)) and _is_matrix((right,), len(right)):
                return tuple(_dots(left, right))  # type: ignore[arg-type]
            return _spoiled([*left, right], len(right))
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
        if type(a) is float and type(b) is float and type(c) is float:  # noqa: SIM102
            if type(x) is float and type(y) is float and type(z) is float:
                return 0.0 + a * x + b * y + c * z
    elif size == 2:
        a, b = left
        x, y = right
        if type(a) is float and type(b) is float and type(x) is float and type(y) is float:
            return 0.0 + a * x + b * y
    elif size > _SMALL:
        charge_work(size)
    total = 0.0
    for a, x in zip(left, right, strict=True):
        if type(a) is not float or type(x) is not float:
            return _spoiled([left, right], size)
        total += a * x
    return total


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
    columns = tuple(zip(*right, strict=True))
    # Dot products commute, so the longer side can always be the one in the inner loop.
    if len(left) <= width:
        return tuple([tuple(_dots(columns, row)) for row in left])
    return tuple(zip(*[_dots(left, column) for column in columns], strict=True))


def _is_matrix(rows: Vector, width: int) -> TypeGuard[Matrix]:
    if width > _SMALL or len(rows) > _SMALL:
        charge_work(len(rows) * width)
    for row in rows:
        if type(row) is not tuple or len(row) != width:
            return False
        for cell in row:
            if type(cell) is not float:
                return False
    return True


def _dots(rows: Matrix, vector: Numbers) -> list[float]:
    """The dot product of each row with `vector`."""
    width = len(vector)
    if width > _SMALL or len(rows) > _SMALL:
        charge_work(len(rows) * width)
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
