"""The operators of each target, by their spelling.

`&&`, `||` and `?:` are not here: they choose what to evaluate, by Python's truthiness.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from operator import ge, gt, le, lt
from typing import TypeAlias

from scadlens.values import arithmetic, bitwise
from scadlens.values.comparison import equal, lenient_ordering, not_equal, strict_ordering
from scadlens.values.target import Target
from scadlens.values.value import Unknown, Value

BinaryOperator: TypeAlias = "Callable[[Value, Value], Value]"
UnaryOperator: TypeAlias = "Callable[[Value], Value]"


def binary_operators(target: Target) -> Mapping[str, BinaryOperator]:
    """Includes what the target lacks, so that such an expression still shows a value."""
    return _BINARY[target]


def unary_operators(target: Target) -> Mapping[str, UnaryOperator]:
    return _UNARY


def _binary_table(target: Target) -> dict[str, BinaryOperator]:
    ordering = strict_ordering if target.has(Target.V2021_01) else lenient_ordering
    return {
        "+": arithmetic.add,
        "-": arithmetic.subtract,
        "*": arithmetic.multiply,
        "/": arithmetic.divide,
        "%": arithmetic.modulo,
        "^": arithmetic.power,
        "<": ordering(lt),
        "<=": ordering(le),
        ">": ordering(gt),
        ">=": ordering(ge),
        "==": equal,
        "!=": not_equal,
        "|": bitwise.bit_or,
        "&": bitwise.bit_and,
        "<<": bitwise.shift_left,
        ">>": bitwise.shift_right,
    }


def _logical_not(operand: Value) -> Value:
    return operand if type(operand) is Unknown else not operand


_BINARY = {target: _binary_table(target) for target in Target}
_UNARY: dict[str, UnaryOperator] = {
    "-": arithmetic.negate,
    "+": lambda operand: operand,
    "!": _logical_not,
    "~": bitwise.invert,
}
