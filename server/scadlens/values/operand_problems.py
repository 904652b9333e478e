"""Explains what went wrong in an operation, for the rules and the hovers.

This runs after every operation in an open file, so it charges no budget and looks at a bounded
part of any value. An unknown is never a problem.
"""

from __future__ import annotations

from enum import Enum, auto
from itertools import repeat
from math import isclose, isfinite
from typing import NamedTuple

from scadlens.values.comparison import order
from scadlens.values.operators import binary_operators
from scadlens.values.target import Target
from scadlens.values.value import Function, Range, Undef, Unknown, Value, Vector

_MOST_VISITS = 20_000
_DEEPEST = 100
# Up to here a float holds every whole number.
_EXACT_INTEGERS = 2.0**53
# A few hundred roundings, on numbers of the size that models have.
_ROUNDING_ERROR = 1e-13

_ARITHMETIC = frozenset("+-*/%^")
ORDERINGS = frozenset({"<", "<=", ">", ">="})
EQUALITIES = frozenset({"==", "!="})


class ProblemKind(Enum):
    SIZE_MISMATCH = auto()
    TRUNCATED = auto()
    INVALID_OPERANDS = auto()
    MISMATCHED_ORDER = auto()
    MISMATCHED_EQUALITY = auto()
    NEAR_EQUALITY = auto()
    NOT_FINITE = auto()
    IMPRECISE_BITWISE = auto()
    VERSION_DEPENDENT = auto()


class OperandProblem(NamedTuple):
    """`left` and `right` met at `path`. Under a unary operator, both are the operand.

    In a matrix product the path leads into the operand at fault, and the other stays whole.
    """

    kind: ProblemKind
    path: tuple[int, ...]
    left: Value
    right: Value

    @property
    def path_text(self) -> str:
        return "".join(f"[{index}]" for index in self.path[:8])

    def inside(self, position: int) -> OperandProblem:
        return self._replace(path=(position, *self.path))


def diagnose_binary(
    operator: str, left: Value, right: Value, result: Value, target: Target
) -> OperandProblem | None:
    if type(left) is Unknown or type(right) is Unknown or type(result) is Unknown:
        return None
    if operator in _ARITHMETIC:
        return _arithmetic_problem(operator, left, right, result)
    if operator in EQUALITIES:
        return _equality_problem(left, right, equal=result is (operator == "=="))
    if operator in ORDERINGS:
        return _ordering_problem(operator, left, right, result, target)
    if operator in ("|", "&", "<<", ">>"):
        return _bitwise_problem(operator, left, right, result)
    return None


def diagnose_unary(
    operator: str, operand: Value, result: Value, target: Target
) -> OperandProblem | None:
    if operator == "-":
        if type(result) is float:
            return None
        problem = _Walk().elementwise(operand, -1.0, result)
        return problem and problem._replace(right=problem.left)
    if operator == "~" and type(operand) is not Unknown:
        return _bitwise_problem(operator, operand, operand, result)
    return None


def _arithmetic_problem(
    operator: str, left: Value, right: Value, result: Value
) -> OperandProblem | None:
    if type(result) is float and isfinite(result):
        return None
    if type(left) is tuple and type(right) is tuple:
        if operator == "*":
            return _product_problem(left, right, result)
        may_be_cut = len(left) != len(right)
    else:
        may_be_cut = False
    if type(result) is tuple and not may_be_cut and len(result) <= _MOST_VISITS:
        for x in result:
            if type(x) is not float or not isfinite(x):
                break
        else:
            return None
    return _Walk().elementwise(left, right, result)


def _product_problem(left: Vector, right: Vector, result: Value) -> OperandProblem | None:
    if type(result) is not Undef:
        if _Walk().all_finite(result) or not _Walk().all_finite((left, right), surely=True):
            return None
        return OperandProblem(ProblemKind.NOT_FINITE, (), left, right)
    width = len(left[0]) if left and type(left[0]) is tuple else len(left)
    numeric = all(type(side[0]) in (float, tuple) for side in (left, right) if side)
    if numeric and width != len(right):
        return OperandProblem(ProblemKind.SIZE_MISMATCH, (), left, right)
    is_dot = len(left) == len(right) and not any(type(x) is tuple for x in left[:1] + right[:1])
    if flaw := _flaw(left):
        kind, path, culprit = flaw
        return OperandProblem(kind, path, culprit, right[path[0]] if is_dot else right)
    if flaw := _flaw(right):
        kind, path, culprit = flaw
        return OperandProblem(kind, path, left[path[0]] if is_dot else left, culprit)
    return OperandProblem(ProblemKind.INVALID_OPERANDS, (), left, right)


def _flaw(operand: Vector) -> tuple[ProblemKind, tuple[int, ...], Value] | None:
    """Where a list first fails to be the vector or the matrix that its first element promises."""
    if not operand or type(operand[0]) is not tuple:
        for position, cell in enumerate(operand[:_MOST_VISITS]):
            if type(cell) is not float and type(cell) is not Unknown:
                return ProblemKind.INVALID_OPERANDS, (position,), cell
        return None
    width = len(operand[0])
    for position, row in enumerate(operand[: _MOST_VISITS // (width + 1) + 2]):
        if type(row) is Unknown:
            continue
        if type(row) is not tuple:
            return ProblemKind.INVALID_OPERANDS, (position,), row
        if len(row) != width:
            return ProblemKind.SIZE_MISMATCH, (position,), row
        for column, cell in enumerate(row[:_MOST_VISITS]):
            if type(cell) is not float and type(cell) is not Unknown:
                return ProblemKind.INVALID_OPERANDS, (position, column), cell
    return None


def _equality_problem(left: Value, right: Value, *, equal: bool) -> OperandProblem | None:
    if equal or type(left) is Undef or type(right) is Undef:
        return None
    if type(left) is not type(right):
        if isinstance(left, Function) and isinstance(right, Function):
            return None
        return OperandProblem(ProblemKind.MISMATCHED_EQUALITY, (), left, right)
    if type(left) is float and type(right) is float:
        near = _nearly_equal(left, right)
    else:
        near = type(left) is tuple and _Walk().nearly_equal(left, right)
    return OperandProblem(ProblemKind.NEAR_EQUALITY, (), left, right) if near else None


def _nearly_equal(a: float, b: float) -> bool:
    if a.is_integer() and b.is_integer():
        return a == b
    # What should cancel leaves an error as large as that of its terms.
    slack = _ROUNDING_ERROR if a == 0 or b == 0 else 0.0
    return isclose(a, b, rel_tol=_ROUNDING_ERROR, abs_tol=slack)


def _ordering_problem(
    operator: str, left: Value, right: Value, result: Value, target: Target
) -> OperandProblem | None:
    kind: type = type(left)
    if kind is not type(right) or kind not in (float, str, bool, tuple, Range):
        return OperandProblem(ProblemKind.MISMATCHED_ORDER, (), left, right)
    if kind is not tuple and kind is not Range:
        return None
    # 2019.05 answers false for all lists and ranges.
    if result is True:
        return OperandProblem(ProblemKind.VERSION_DEPENDENT, (), left, right)
    if result is False and target.has(Target.V2021_01):
        return None
    outcome = _Walk().order(left, right)
    if isinstance(outcome, OperandProblem):
        return outcome
    if type(result) is Undef:
        return OperandProblem(ProblemKind.MISMATCHED_ORDER, (), left, right)
    if outcome is not None and binary_operators(Target.V2021_01)[operator](float(outcome), 0.0):
        return OperandProblem(ProblemKind.VERSION_DEPENDENT, (), left, right)
    return None


def _bitwise_problem(
    operator: str, left: Value, right: Value, result: Value
) -> OperandProblem | None:
    if type(left) is not float or type(right) is not float or type(result) is not float:
        return OperandProblem(ProblemKind.INVALID_OPERANDS, (), left, right)
    if all(x.is_integer() and abs(x) <= _EXACT_INTEGERS for x in (left, right)):
        a, b = int(left), int(right)
        exact = a << b if operator == "<<" else {"|": a | b, "&": a & b, "~": ~a}.get(operator)
        if exact is None or abs(exact) <= _EXACT_INTEGERS:
            return None
    return OperandProblem(ProblemKind.IMPRECISE_BITWISE, (), left, right)


class _Walk:
    """Searches nested lists, and gives up on what is too large or too deep."""

    __slots__ = ("_visits_left",)

    def __init__(self) -> None:
        self._visits_left = _MOST_VISITS

    def _may_visit(self, items: Vector, depth: int) -> Vector:
        """As much of `items` as there is time for."""
        allowed = items[: self._visits_left] if depth < _DEEPEST else ()
        self._visits_left -= len(allowed)
        return allowed

    def elementwise(
        self, left: Value, right: Value, result: Value, depth: int = 0
    ) -> OperandProblem | None:
        if type(result) is Undef:
            return OperandProblem(ProblemKind.INVALID_OPERANDS, (), left, right)
        if type(result) is float and type(left) is float and type(right) is float:
            is_new = not isfinite(result) and isfinite(left) and isfinite(right)
            return OperandProblem(ProblemKind.NOT_FINITE, (), left, right) if is_new else None
        if type(result) is not tuple:
            return None
        if type(left) is tuple and type(right) is tuple and len(left) != len(right):
            return OperandProblem(ProblemKind.TRUNCATED, (), left, right)
        triples = zip(
            left if type(left) is tuple else repeat(left),
            right if type(right) is tuple else repeat(right),
            self._may_visit(result, depth),
            strict=False,
        )
        for position, (a, b, outcome) in enumerate(triples):
            if type(outcome) is float and isfinite(outcome):
                continue
            if problem := self.elementwise(a, b, outcome, depth + 1):
                return problem.inside(position)
        return None

    def all_finite(self, value: Value, *, surely: bool = False, depth: int = 0) -> bool:
        """What goes unvisited counts as finite, unless the caller must be sure."""
        if type(value) is not tuple:
            return type(value) is float and isfinite(value)
        visited = self._may_visit(value, depth)
        for item in visited:
            if type(item) is float:
                if not isfinite(item):
                    return False
            elif not self.all_finite(item, surely=surely, depth=depth + 1):
                return False
        return not surely or len(visited) == len(value)

    def nearly_equal(self, left: Value, right: Value, depth: int = 0) -> bool:
        if type(left) is float and type(right) is float:
            return _nearly_equal(left, right)
        if type(left) is not tuple or type(right) is not tuple or len(left) != len(right):
            return False
        visited = self._may_visit(left, depth)
        for a, b in zip(visited, right, strict=False):
            if not self.nearly_equal(a, b, depth + 1):
                return False
        return len(visited) == len(left)

    def order(self, left: Value, right: Value, depth: int = 0) -> int | OperandProblem | None:
        """As `comparison.order`, with a problem where there is no order, and None for unknown."""
        if type(left) is not tuple or type(right) is not tuple:
            outcome = order(left, right)
            if outcome is None:
                return OperandProblem(ProblemKind.MISMATCHED_ORDER, (), left, right)
            return outcome if type(outcome) is int else None
        visited = self._may_visit(left, depth)
        for position, (a, b) in enumerate(zip(visited, right, strict=False)):
            inner = self.order(a, b, depth + 1)
            if isinstance(inner, OperandProblem):
                return inner.inside(position)
            if inner != 0:
                return inner
        if len(visited) < min(len(left), len(right)):
            return None
        return (len(left) > len(right)) - (len(left) < len(right))
