"""Works out a shape's form from its children's, and measures it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import isfinite
from typing import NamedTuple

from scadlens.shapes.arguments import Arguments
from scadlens.shapes.combinations import COMBINATIONS, union
from scadlens.shapes.extrusions import Projection, linear_extrusion, reads_drawing, revolution
from scadlens.shapes.form import (
    TOLERANCE,
    Box,
    Form,
    Nothing,
    Unmeasurable,
    Unmeasured,
    Unplaced,
)
from scadlens.shapes.offset import Offset
from scadlens.shapes.primitives import PRIMITIVES
from scadlens.shapes.shape import BACKGROUND, GROUP, ROOT, UNKNOWN, Shape
from scadlens.shapes.transforms import TRANSFORMS
from scadlens.values.budget import LimitExceeded, allowance
from scadlens.values.target import Target

_MOST_STEPS = 5_000_000


class _Conversion(NamedTuple):
    takes: int  # dimensions
    gives: int
    make: Callable[[Arguments, Form], Form]


CONVERSIONS = {
    "linear_extrude": _Conversion(2, 3, linear_extrusion),
    "rotate_extrude": _Conversion(2, 3, revolution),
    "dxf_linear_extrude": _Conversion(2, 3, linear_extrusion),
    "dxf_rotate_extrude": _Conversion(2, 3, revolution),
    "projection": _Conversion(3, 2, Projection),
    "offset": _Conversion(2, 2, Offset),
    "fill": _Conversion(2, 2, lambda arguments, child: child),
    "roof": _Conversion(2, 3, lambda arguments, child: Unplaced(3, "it has a `roof`")),
}
_FLAT_PRIMITIVES = ("square", "circle", "polygon", "text")
# What a shape may turn out to be, as bits.
_FLAT, _SOLID = 1, 2
_FLAVOURS = {2: _FLAT, 3: _SOLID, 0: _FLAT | _SOLID}


class Measurement(NamedTuple):
    """With neither a box nor a reason, there is nothing."""

    dimensions: int  # 0 if that is unknown
    box: Box | None = None
    reason: str | None = None  # why the box is unknown


def measure(find_form: Callable[[], Form], steps: int = _MOST_STEPS) -> Measurement:
    """Finding the form counts as a part of the work, which is bounded."""
    dimensions = 0
    try:
        with allowance(steps):
            form = find_form()
            if form.is_empty:
                return Measurement(0)
            dimensions = form.dimensions
            box = form.box
    except Unmeasurable as error:
        return Measurement(dimensions, reason=error.reason)
    except (LimitExceeded, RecursionError):
        return Measurement(dimensions, reason="it has too many parts to measure")
    if not all(map(isfinite, box.size)):
        return Measurement(dimensions, reason="its numbers are too large")
    return Measurement(dimensions, box) if min(box.size) > -TOLERANCE else Measurement(0)


def whole_model(shapes: Sequence[Shape]) -> Shape:
    """What an export holds: all the top-level shapes, or else the first that has a `!`."""
    model = Shape(GROUP, None, None, shapes)
    return next((shape for shape in model.walk() if shape.kind == ROOT), model)


def form_of(shape: Shape, target: Target) -> Form:
    if shape.form is None:
        shape.form = _new_form(shape, target)
    return shape.form


def operands(shape: Shape) -> list[Shape]:
    """The children that count. One behind `%` is not even the first of a difference."""
    return [child for child in shape.children if child.kind != BACKGROUND]


def dimensions_taken(shape: Shape, target: Target) -> int | None:
    """Of an operation's children. The first shape decides, if the operation does not.

    0 if there is none, and None if that is unknown.
    """
    if conversion := CONVERSIONS.get(shape.kind):
        return conversion.takes
    for form in (form_of(child, target) for child in operands(shape)):
        if form.dimensions or not form.is_empty:
            return form.dimensions or None
    return 0


def misfits(shape: Shape, target: Target) -> Iterator[Shape]:
    """The children that OpenSCAD leaves out for being 2D among 3D, or the reverse."""
    if may_mix(shape) and (wanted := dimensions_taken(shape, target)):
        for child in operands(shape):
            form = form_of(child, target)
            if form.dimensions not in (0, wanted) and not form.is_empty:
                yield child


def may_mix(shape: Shape) -> bool:
    """Whether its children may have the wrong dimensions. This needs no forms."""
    conversion = CONVERSIONS.get(shape.kind)
    found = _FLAVOURS[conversion.takes] if conversion else 0
    for child in shape.children:
        found |= _flavours_of(child)
    return found == _FLAT | _SOLID


def _flavours_of(shape: Shape) -> int:
    if shape.flavours is None:
        kind, found = shape.kind, 0
        if kind in CONVERSIONS:
            found = _FLAVOURS[CONVERSIONS[kind].gives]
        elif kind in PRIMITIVES:
            found = _FLAVOURS[_dimensions_of_primitive(kind)]
        elif kind != BACKGROUND:
            for child in shape.children:
                found |= _flavours_of(child)
        shape.flavours = found
    return shape.flavours


def _dimensions_of_primitive(kind: str) -> int:
    return 2 if kind in _FLAT_PRIMITIVES else 0 if "import" in kind else 3


def _new_form(shape: Shape, target: Target) -> Form:
    kind, arguments = shape.kind, Arguments(shape, target)
    conversion = CONVERSIONS.get(kind)
    dimensions = conversion.gives if conversion else 0
    try:
        if kind == UNKNOWN:
            return Unmeasured(0, str(arguments["reason"]))
        if kind in PRIMITIVES:
            dimensions = _dimensions_of_primitive(kind)
            return PRIMITIVES[kind](arguments)
        if conversion and reads_drawing(kind, arguments):
            raise Unmeasurable(f"`{kind}` takes an argument for a file to be imported")
        combined = _combined(shape, target)
        if combined.is_empty:
            return Nothing(0) if conversion else combined
        if conversion:
            return conversion.make(arguments, combined)
        dimensions = combined.dimensions
        return TRANSFORMS[kind](arguments, combined) if kind in TRANSFORMS else combined
    except Unmeasurable as error:
        return Unplaced(dimensions, error.reason)


def _combined(shape: Shape, target: Target) -> Form:
    forms = [form_of(child, target) for child in operands(shape)]
    wanted = dimensions_taken(shape, target)
    if wanted is None:
        undecided = next(form for form in forms if not form.is_empty)
        return Unmeasured(0, measure(lambda: undecided).reason or "a part of it is unknown")
    if not wanted:
        return Nothing(0)
    forms = [form if form.dimensions in (0, wanted) else Nothing(wanted) for form in forms]
    return COMBINATIONS.get(shape.kind, union)(wanted, forms)
