"""Whether an arm of a `match` is taken. None stands for "perhaps"."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from scadlens.yasl import tree
from scadlens.yasl.operators import equal
from scadlens.yasl.values import Unknown, Value, kind_of

_DEEPEST = 50


def variables_of(arm: tree.Arm) -> Iterator[tree.Declaration]:
    pending = list(arm.patterns)
    while pending:
        pattern = pending.pop()
        pending += pattern.parts
        if pattern.variable:
            yield pattern.variable


def arm_fits(arm: tree.Arm, subjects: Sequence[Value] | None) -> bool | None:
    """`subjects` is None where even their number is not known."""
    if subjects is None:
        return None
    if len(subjects) > len(arm.patterns) and not arm.takes_more:
        return False
    verdicts = set(map(_fits, arm.patterns, subjects))
    if False in verdicts:
        return False
    return None if None in verdicts or len(subjects) < len(arm.patterns) else True


def _fits(pattern: tree.Pattern, value: Value, depth: int = 0) -> bool | None:
    if pattern.form == "any":
        return True
    if isinstance(value, Unknown) or depth > _DEEPEST:
        return None
    match pattern.form:
        case "literal":
            return equal(pattern.value, value)
        case "type":
            return kind_of(value) == pattern.kind
        case "shape":
            return None if kind_of(value) == pattern.kind else False
    verdicts = {_fits(part, value, depth + 1) for part in pattern.parts}
    if True not in verdicts and None in verdicts:
        return None
    return (True in verdicts) != (pattern.form == "not")
