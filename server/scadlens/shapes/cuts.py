"""How a cut lies against what it is cut from."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from scadlens.shapes.form import AXES, TOLERANCE, Box, Form, Vector, plus, times

_MOST_FLAT_PARTS = 24
# How far outside a face to look for whatever else is there.
_STEP_OUT = 1e-4


class Gap(NamedTuple):
    """An axis along which two forms lie apart, and the stretch of it that each has."""

    axis: int
    base: tuple[float, float]
    cut: tuple[float, float]


class Face(NamedTuple):
    axis: int
    level: float


def gap_between(base: Form, cut: Form) -> Gap | None:
    if base.is_empty or cut.is_empty or base.dimensions != cut.dimensions:
        return None
    for axis in range(base.dimensions):
        ours, theirs = base.extent(axis)[:2], cut.extent(axis)[:2]
        is_real = ours[0] < ours[1] and theirs[0] < theirs[1]
        if is_real and min(ours[1], theirs[1]) - max(ours[0], theirs[0]) < TOLERANCE:
            return None if _is_trim(base, cut, axis) else Gap(axis, ours, theirs)
    return None


def _is_trim(base: Form, cut: Form, axis: int) -> bool:
    """A slab across the whole of the base is there for whatever might stick out."""
    shares = zip(base.box.overlaps(cut.box), base.box.size, strict=True)
    return all(shared >= 0.99 * size for at, (shared, size) in enumerate(shares) if at != axis)


def flush_face(base: Form, cut: Form, other_cuts: Sequence[Form]) -> Face | None:
    """An outer face of the base on which the cut ends from within."""
    if base.is_empty or cut.is_empty or not base.dimensions == cut.dimensions == 3:
        return None
    for axis in (2, 0, 1):
        for side in (1, 0):
            outwards = times(AXES[axis], 1.0 if side else -1.0)
            level, is_exact = base.reach(outwards)[0][axis], cut.reach(outwards)[1]
            if not is_exact or abs(cut.reach(outwards)[0][axis] - level) > TOLERANCE:
                continue
            faces, ends = (_boxes_at(form, outwards, axis, side, level) for form in (base, cut))
            for end, face in ((end, face) for end in ends for face in faces):
                if min(end.overlaps(face)) > TOLERANCE:
                    outside = plus(_middle(end, face, axis, level), times(outwards, _STEP_OUT))
                    if not any(other.may_hold(outside) for other in other_cuts):
                        return Face(axis, level)
    return None


def _boxes_at(form: Form, outwards: Vector, axis: int, side: int, level: float) -> list[Box]:
    boxes = [part.box for part in form.flat_parts(outwards)[:_MOST_FLAT_PARTS]]
    return [box for box in boxes if abs((box.low, box.high)[side][axis] - level) <= TOLERANCE]


def _middle(one: Box, other: Box, axis: int, level: float) -> Vector:
    sides = zip(one.low, other.low, one.high, other.high, strict=True)
    middle = [(max(a, b) + min(c, d)) / 2 for a, b, c, d in sides]
    middle[axis] = level
    return middle[0], middle[1], middle[2]
