"""The shapes of a run, as the rules about them need them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple, TypeVar

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.context import frames_of
from scadlens.evaluate.records import Record
from scadlens.rules.finding import Finding, Fix, Related
from scadlens.shapes.form import Unmeasurable
from scadlens.shapes.shape import BACKGROUND, Shape
from scadlens.syntax import tree
from scadlens.values.budget import LimitExceeded, allowance

_T = TypeVar("_T")
_STEPS_PER_SHAPE = 5_000_000
# These work out their children's mesh, so the preview does not draw those one by one.
_SOLIDIFYING = frozenset(["render", "hull", "minkowski", "projection", "resize"])


class Seen(NamedTuple):
    """A shape, and what the operations around it make of it."""

    shape: Shape
    is_in_hull: bool
    is_previewed: bool
    is_background: bool


def by_kind(record: Record) -> dict[str, list[Seen]]:
    """Give this to `Record.derived`, so that an edit elsewhere does not walk the tree again."""
    found: dict[str, list[Seen]] = {}
    pending, visited = [Seen(record.shape, False, True, False)] if record.shape else [], set()
    while pending:
        seen = pending.pop()
        if seen in visited:
            continue
        visited.add(seen)
        shape, is_in_hull, is_previewed, is_background = seen
        found.setdefault(shape.kind, []).append(seen)
        if shape.children:
            is_in_hull |= shape.kind == "hull"
            is_previewed &= shape.kind not in _SOLIDIFYING
            is_background |= shape.kind == BACKGROUND
            flags = (is_in_hull, is_previewed, is_background)
            pending += [Seen(child, *flags) for child in reversed(shape.children)]
    return found


def shapes_of(record: Record, *kinds: str) -> list[Seen]:
    return [seen for kind in kinds for seen in record.derived(by_kind).get(kind, ())]


def collect_per_record(analysis: FileAnalysis, find: Callable[[Record], list[_T]]) -> Iterator[_T]:
    """`find` is asked once for each record that has a shape."""
    records = analysis.derived(_records_with_shapes)
    for record in [record for record in records if record.answers.get(find, True)]:
        yield from record.derived(find)


def _records_with_shapes(analysis: FileAnalysis) -> list[Record]:
    return [record for record in analysis.evaluation.runs if record.shape]


def if_measurable(work: Callable[[], _T]) -> _T | None:
    with suppress(Unmeasurable, LimitExceeded, RecursionError), allowance(_STEPS_PER_SHAPE):
        return work()
    return None


def is_written_in(path: str, shape: Shape) -> bool:
    return shape.statement is not None and shape.statement.chunk.path == path


def own_statement(path: str, shape: Shape) -> Shape | None:
    """The shape, or the first within it, that a statement in the file made."""
    return next((each for each in shape.walk() if is_written_in(path, each)), None)


def shape_finding(
    analysis: FileAnalysis, shape: Shape, node: tree.Node, message: str, *fixes: Fix
) -> Finding:
    """With a note on the call or the turn that the shape was made in."""
    frames = (x for x in frames_of(shape.stack) if analysis.is_own(x.node) and x.node is not node)
    related = [
        Related(analysis.place(x.node), f"{'In the call' if x.is_call else 'When'} {x.text()}.")
        for x in filter(None, [next(frames, None)])
    ]
    return Finding(analysis.place(node), message, tuple(related), fixes, needs_run=True)
