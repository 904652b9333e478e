"""Reads a model as the development snapshot does, if no target is set and 2021.01 cannot run it."""

from __future__ import annotations

from collections.abc import Container
from typing import NamedTuple

from scadlens.evaluate.evaluation import Evaluation, Options
from scadlens.evaluate.events import Event, FailedAssertion
from scadlens.evaluate.records import RecordCache
from scadlens.evaluate.snapshot_only import Use, use_in, uses_in_text
from scadlens.program.program import Program
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.problems import Feature
from scadlens.values.target import Target


class Need(NamedTuple):
    """Why a model needs the snapshot."""

    uses: tuple[Use, ...] = ()  # what 2021.01 lacks, the first first
    event: Event | None = None  # what went wrong under 2021.01, if the text does not show it


class Reading(NamedTuple):
    """A model, evaluated as the release that fits it."""

    evaluation: Evaluation
    need: Need | None = None
    is_final: bool = True  # False if statements that are pending may change any of this


def read_model(
    program: Program,
    options: Options,
    cache: RecordCache | None = None,
    earlier: Need | None = None,
    edited: Container[Chunk] = (),
) -> Reading:
    """`earlier` is the need before the latest edit, which changed the `edited` chunks.

    It holds for as long as there is no telling, so that typing does not flip the release.
    """

    def as_snapshot(need: Need, is_certain: bool = True) -> Reading:
        evaluation = Evaluation(program.retargeted(Target.SNAPSHOT), options, cache)
        return Reading(evaluation, need, is_certain and evaluation.is_complete)

    may_fall_back = program.settings.may_fall_back and not _has_spare_comma(program)
    uses = tuple(uses_in_text(program)) if may_fall_back else ()
    if uses and (earlier or not _is_half_typed(program, uses, edited)):
        return as_snapshot(Need(uses))
    if (
        may_fall_back
        and earlier
        and any(x.parsed.errors for x in program.main.chunks_with_problems)
    ):
        return as_snapshot(earlier)
    evaluation = Evaluation(program, options, cache)
    release = Reading(evaluation, None, evaluation.is_complete)
    if not may_fall_back:
        return release
    for event in (event for record in evaluation.eventful_runs for event in record.events):
        if what := use_in(event):
            return as_snapshot(Need((Use(event.node, what),), event))
    if failures := _failed_assertions(evaluation):
        snapshot = as_snapshot(Need(event=next(iter(failures.values()))))
        remaining = _failed_assertions(snapshot.evaluation)
        if remaining.keys() < failures.keys():
            if not (earlier or snapshot.is_final):
                return release._replace(is_final=False)
            avoided = next(event for node, event in failures.items() if node not in remaining)
            return snapshot._replace(need=Need(event=avoided))
    return as_snapshot(earlier, is_certain=False) if earlier and not release.is_final else release


def _has_spare_comma(program: Program) -> bool:
    """The one syntax that the snapshot has dropped, in the model or in what it includes."""
    included = program.with_included(program.main)[1:]
    own = (
        use.feature for chunk in program.main.chunks_with_problems for use in chunk.parsed.features
    )
    return Feature.SPARE_COMMA in own or any(
        Feature.SPARE_COMMA.name in document.summary.features for document in included
    )


def _is_half_typed(program: Program, uses: tuple[Use, ...], edited: Container[Chunk]) -> bool:
    """An editor closes the bracket, so a call reads `f(a, )` until its next argument is typed."""
    return all(
        feature is Feature.TRAILING_COMMA
        and node.chunk.path == program.main.path
        and (
            node.chunk in edited or (len(uses) == 1 and node.chunk.text.startswith(" )", node.end))
        )
        for node, _, feature in uses
    )


def _failed_assertions(evaluation: Evaluation) -> dict[tree.Node, Event]:
    stops = [x.stop for x in evaluation.eventful_runs if isinstance(x.stop, FailedAssertion)]
    failures: dict[tree.Node, Event] = {}
    for stop in stops:
        failures.setdefault(stop.node, stop)
    return failures
