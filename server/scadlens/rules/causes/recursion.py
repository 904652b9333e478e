"""Finds the cycle of calls behind a statement that reached a limit."""

from __future__ import annotations

from collections import Counter
from itertools import islice
from typing import NamedTuple

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.context import Frame, frames_of
from scadlens.evaluate.events import LimitReached
from scadlens.evaluate.samples import is_same
from scadlens.syntax import tree
from scadlens.syntax.index import ancestors_of, encloses
from scadlens.values.value import Value

# OpenSCAD's stack ends a recursion before it is this deep.
OPENSCAD_DEPTH = 9_000
_MOST_FRAMES_SEARCHED = 400
_FEWEST_ROUNDS = 10


class Cycle(NamedTuple):
    """Definitions that call each other round and round."""

    closing: Frame  # the latest call that leads back to the first of them
    owners: list[tree.Node]  # in the order that they were entered
    is_endless: bool  # as opposed to being on its way to an end that is too far off


def cycle_behind(analysis: FileAnalysis, event: LimitReached) -> Cycle | None:
    calls = [frame for frame in frames_of(event.stack) if frame.is_call]
    latest = calls[:_MOST_FRAMES_SEARCHED]
    counts = Counter(frame.node for frame in latest)
    sites = {node for node, count in counts.items() if count >= _FEWEST_ROUNDS}
    is_deep = event.limit == "depth" and len(calls) >= OPENSCAD_DEPTH
    if not sites:
        # Tail calls leave only their first frame and their latest.
        is_tail = event.limit == "tail calls"
        tails = (x for x in islice(calls, 3) if is_tail or encloses(x.owner, x.node))
        if (tail := next(tails, None)) is None or event.limit not in ("tail calls", "steps"):
            return None
        caller = next((x for x in ancestors_of(tail.node) if hasattr(x, "parameters")), tail.owner)
        is_endless = is_tail or (caller is tail.owner and _is_unconditional(analysis, tail.node))
        return Cycle(tail, list(dict.fromkeys([tail.owner, caller])), True) if is_endless else None
    members = {frame.owner for frame in latest if frame.node in sites}
    owners = list(dict.fromkeys(x.owner for x in reversed(calls) if x.owner in members))
    in_cycle = [frame for frame in latest if frame.node in sites]
    closing = min(in_cycle, key=lambda x: (not analysis.is_own(x.node), x.owner is not owners[0]))
    now, before = islice((frame for frame in in_cycle if frame.node is closing.node), 2)
    # Where a recursion branches, a round also has calls that are too rare to be among the sites.
    start, end = islice((at for at, frame in enumerate(latest) if frame.node is closing.node), 2)
    needed = sites | {frame.node for frame in latest[start:end]}
    if event.limit == "tail calls" or all(_is_unconditional(analysis, x) for x in needed):
        return Cycle(closing, owners, True)
    if event.limit != "depth":
        return None
    repeats = bool(now.bindings) and is_same(
        tuple(now.bindings.values()), tuple(before.bindings.values()), True
    )
    return Cycle(closing, owners, repeats or (is_deep and not _may_end(analysis, now, before)))


def _is_unconditional(analysis: FileAnalysis, call: tree.Node) -> bool:
    """Whether it is made whenever the definition around it runs."""
    inner = call
    for outer in ancestors_of(call):
        if hasattr(outer, "parameters"):
            return True
        is_branch = isinstance(outer, tree.Conditional | tree.If) and inner is not outer.condition
        is_loop = isinstance(outer, tree.ModuleCall) and outer.callee.name.endswith("for")
        # A user's module decides whether its children run, as a caller does for a default.
        is_child = (
            isinstance(outer, tree.ModuleCall)
            and inner is outer.body
            and not analysis.is_builtin(outer.callee)
        )
        is_optional = isinstance(outer, tree.Logical | tree.Generator | tree.Parameter)
        if is_branch or is_loop or is_child or is_optional:
            return False
        inner = outer
    return False


def _may_end(analysis: FileAnalysis, now: Frame, before: Frame) -> bool:
    """Whether an argument is drawing nearer to a number that the definition could stop at."""
    known = analysis.evaluation.values
    written = [x.value for x in now.owner.walk() if type(x) is tree.Constant]
    named = [known.get(x.name) for x in now.owner.walk() if type(x) is tree.Name]
    sizes = {name: (_size(before.bindings.get(name)), _size(x)) for name, x in now.bindings.items()}
    bounds = [
        0.0,
        *map(_size, written + named),
        *[new for old, new in sizes.values() if old == new],
    ]
    return any(
        old is not None
        and new is not None
        and bound is not None
        and (bound - new) * (new - old) > 0
        for old, new in sizes.values()
        for bound in bounds
    )


def _size(value: Value | None) -> float | None:
    if type(value) is tuple or type(value) is str:
        return float(len(value))
    return value if type(value) is float else None
