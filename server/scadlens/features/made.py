"""Finds the shapes that one statement made, in whichever open model ran it."""

from __future__ import annotations

from typing import NamedTuple

from scadlens.evaluate.evaluation import Evaluation
from scadlens.features.value_lookup import ValueLookup
from scadlens.shapes.measure import whole_model
from scadlens.shapes.placement import Places, places_in
from scadlens.shapes.shape import GROUP, Shape
from scadlens.syntax import tree
from scadlens.values.budget import LimitExceeded, allowance
from scadlens.values.target import Target

_MOST_STEPS = 3_000_000


class Made(NamedTuple):
    """With neither places nor a reason, the statement ran and made nothing."""

    target: Target
    places: Places | None = None
    reason: str | None = None  # why they are unknown
    is_left_out: bool = False  # by a `!` elsewhere
    cuts: int = 0  # how many more runs are cut out of something, beside those in `places`


def made_by(values: ValueLookup, node: tree.Statement) -> Made | None:
    """None if it did not run."""
    evaluation = values.evaluation_that_ran(node)
    if evaluation is None:
        return None
    target = evaluation.program.settings.target
    if reason := evaluation.why_shapes_are_lost(node):
        return Made(target, reason=reason)
    try:
        with allowance(_MOST_STEPS):
            return _search(evaluation, node, target)
    except (LimitExceeded, RecursionError):
        return Made(target, reason="the model has too many parts to search")


def _search(evaluation: Evaluation, node: tree.Statement, target: Target) -> Made:
    model = whole_model(evaluation.shapes)
    places = places_in(model, node, target)
    if places is None and model.kind != GROUP:
        everything = Shape(GROUP, None, None, evaluation.shapes)
        return Made(target, places_in(everything, node, target), is_left_out=True)
    # BOSL2's `diff()` runs a statement once for what stays, and once more for what is cut.
    if places and places.total > 1 and (parts := places_in(model, node, target, with_cuts=False)):
        return Made(target, parts, cuts=places.total - parts.total)
    return Made(target, places)
