"""Tells where inf and nan first appear. Unlike an undef, a number does not remember."""

from __future__ import annotations

import re
from collections.abc import Iterable
from math import isfinite

from scadlens.evaluate.events import BadFunctionCall, BadOperation, Event
from scadlens.syntax import tree
from scadlens.syntax.index import parent_of
from scadlens.values.operand_problems import ProblemKind
from scadlens.values.value import Value

_MOST_ELEMENTS_SEARCHED = 200


def makes_non_finite(event: Event) -> bool:
    """Whether finite numbers gave inf or nan, other than by the usual spellings of those."""
    if isinstance(event, BadFunctionCall):
        is_lost = type(event.result) is float and not isfinite(event.result)
        is_new = is_lost and not has_non_finite(event.operands)
    else:
        problem = event.problem if isinstance(event, BadOperation) else None
        is_new = problem is not None and problem.kind is ProblemKind.NOT_FINITE
    return is_new and not _is_spelt_out(event.node)


def _is_spelt_out(operation: tree.Node) -> bool:
    """`1 / 0`, `1e200 * 1e200`, or a constant such as `NAN = acos(2)`."""
    nodes = list(operation.walk())
    callee = operation.callee if isinstance(operation, tree.Call) else None
    if any(isinstance(node, tree.Name) and node is not callee for node in nodes):
        return False
    parent = parent_of(operation)
    if isinstance(parent, tree.Assignment) and re.search("inf|nan", parent.target.name, re.I):
        return True
    numbers = [node.value for node in nodes if isinstance(node, tree.Constant)]
    is_plain = callee is None and sum(isinstance(node, tree.Binary) for node in nodes) == 1
    return is_plain and all(type(x) is float and (x in (0, 1) or x >= 1e100) for x in numbers)


def has_non_finite(values: Iterable[Value]) -> bool:
    pending = list(values)
    for _ in range(_MOST_ELEMENTS_SEARCHED):
        if not pending:
            break
        value = pending.pop()
        if type(value) is float and not isfinite(value):
            return True
        if type(value) is tuple:
            pending += value[:_MOST_ELEMENTS_SEARCHED]
    return False
