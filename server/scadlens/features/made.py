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
from scadlens.values.value import Unknown

_MOST_STEPS = 3_000_000


class Made(NamedTuple):
    """With neither places nor a reason, the statement ran and made nothing."""

    target: Target
    places: Places | None = None
    reason: str | None = None  # why they are unknown
    is_left_out: bool = False  # by a `!` elsewhere


def made_by(values: ValueLookup, node: tree.Statement) -> Made | None:
    """None if it did not run."""
    evaluation = values.evaluation_that_ran(node)
    if evaluation is None:
        return None
    target = evaluation.program.settings.target
    for record in evaluation.runs_of(node.chunk):
        if type(record.value) is Unknown and record.ran(node):
            return Made(target, reason=record.value.reason)
    try:
        with allowance(_MOST_STEPS):
            return _search(evaluation, node, target)
    except (LimitExceeded, RecursionError):
        return Made(target, reason="the model has too many parts to search")


def _search(evaluation: Evaluation, node: tree.Statement, target: Target) -> Made:
    def is_wanted(shape: Shape) -> bool:
        return shape.statement is node

    model = whole_model(evaluation.shapes)
    if model.kind != GROUP and (places := places_in(model, is_wanted, target)):
        return Made(target, places)
    everything = Shape(GROUP, None, None, evaluation.shapes)
    places = places_in(everything, is_wanted, target)
    return Made(target, places, is_left_out=model.kind != GROUP)
