"""Finds where the shapes of one statement end up in the model."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

from scadlens.shapes.combinations import union
from scadlens.shapes.form import Form
from scadlens.shapes.measure import form_of, misfits, operands
from scadlens.shapes.shape import BACKGROUND, Shape
from scadlens.shapes.transforms import TRANSFORMS
from scadlens.values.budget import charge_work
from scadlens.values.target import Target

MOST_PLACES = 4

Role: TypeAlias = Literal["part", "cut", "background", "misfit"]

_PLACING = {*TRANSFORMS, "linear_extrude", "rotate_extrude", "projection", "roof"}


class Place(NamedTuple):
    """One run of a statement."""

    shape: Shape
    form: Form  # as it lies in the model
    role: Role = "part"


class Places(NamedTuple):
    """The runs of a statement that made something."""

    first: list[Place]
    total: int
    form: Form  # around them all


def places_in(
    model: Shape, statement: object, target: Target, with_cuts: bool = True
) -> Places | None:
    """Only the outermost runs count: a recursion's inner calls are a part of the first."""
    known: dict[Shape, Places | None] = {}

    def search(shape: Shape) -> Places | None:
        if shape not in known:
            charge_work(0)
            if shape.statement is statement:
                form = form_of(shape, target)
                known[shape] = None if form.is_empty else Places([Place(shape, form)], 1, form)
            else:
                is_whole = with_cuts or shape.kind != "difference"
                children = shape.children if is_whole else operands(shape)[:1]
                found = [(child, places) for child in children if (places := search(child))]
                known[shape] = _joined(shape, found, target) if found else None
        return known[shape]

    return search(model)


def _joined(parent: Shape, found: list[tuple[Shape, Places]], target: Target) -> Places:
    left_out = set(misfits(parent, target))
    base = operands(parent)[:1] if parent.kind == "difference" else None
    is_placing = parent.kind in _PLACING and bool(operands(parent))

    def carried(form: Form) -> Form:
        return form_of(parent, target).carried(form) if is_placing else form

    first: list[Place] = []
    for child, places in found[:MOST_PLACES]:
        for shape, form, role in places.first:
            if child.kind == BACKGROUND:
                role = "background"
            elif child in left_out:
                role = "misfit"
            elif base and child not in base and role == "part":
                role = "cut"
            first.append(Place(shape, carried(form), role))
    forms = [places.form for _, places in found]
    whole = union(max(form.dimensions for form in forms), forms)
    return Places(first[:MOST_PLACES], sum(places.total for _, places in found), carried(whole))
