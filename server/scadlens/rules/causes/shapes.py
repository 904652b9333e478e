"""The shapes of a run, as the rules about them need them."""

from __future__ import annotations

from collections import defaultdict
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


class Setting(NamedTuple):
    """What the operations around a shape make of it."""

    is_in_hull: bool = False
    is_previewed: bool = True
    is_background: bool = False

    def within(self, kind: str) -> Setting:
        return Setting(
            self.is_in_hull or kind == "hull",
            self.is_previewed and kind not in _SOLIDIFYING,
            self.is_background or kind == BACKGROUND,
        )


Seen = tuple[Shape, Setting]


def by_kind(record: Record) -> dict[str, list[Seen]]:
    """Give this to `Record.derived`, so that an edit elsewhere does not walk the tree again."""
    found: dict[str, list[Seen]] = defaultdict(list)
    visited: dict[Setting, set[Shape]] = defaultdict(set)
    pending = [(iter([record.shape] if record.shape else []), Setting(), visited[Setting()])]
    while pending:
        shapes, setting, known = pending[-1]
        for shape in shapes:
            if shape not in known:
                known.add(shape)
                found[shape.kind].append((shape, setting))
                if shape.children:
                    if shape.kind in _SOLIDIFYING or shape.kind == BACKGROUND:
                        setting = setting.within(shape.kind)
                        known = visited[setting]
                    pending.append((iter(shape.children), setting, known))
                    break
        else:
            pending.pop()
    return found


def shapes_of(record: Record, *kinds: str) -> list[Seen]:
    found = record.derived(by_kind)
    return [seen for kind in kinds for seen in found.get(kind, ())]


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
