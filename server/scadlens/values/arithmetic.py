"""`+ - * / % ^` and negation.

Vectors of two to four numbers are most of a model's work, so they have unrolled paths, which
cost too little to charge. Everything else takes the general path below them.
"""

# Nested tests keep the checks of each operand together.
# ruff: noqa: SIM102

from __future__ import annotations

from collections.abc import Callable

from scadlens.values import floats
from scadlens.values.budget import charge_work
from scadlens.values.products import product
from scadlens.values.value import FAILED, UNDEF, Unknown, Value, Vector

_WORK_PER_ROW = 14  # A row takes a call of its own, and memory.


def unknown_or_failed(left: Value, right: Value) -> Value:
    """The result of an operator that has no rule for these operands."""
    if type(left) is Unknown:
        return left
    return right if type(right) is Unknown else FAILED


def add(left: Value, right: Value) -> Value:
    if type(left) is tuple and type(right) is tuple:
        size = len(left)
        if size == len(right):
            if size == 3:
                a, b, c = left
                x, y, z = right
                if type(a) is float and type(b) is float and type(c) is float:
                    if type(x) is float and type(y) is float and type(z) is float:
                        return (a + x, b + y, c + z)
            elif size == 2:
                a, b = left
                x, y = right
                if type(a) is float and type(b) is float and type(x) is float and type(y) is float:
                    return (a + x, b + y)
            elif size == 4:
                a, b, c, d = left
                x, y, z, w = right
                if type(a) is float and type(b) is float and type(c) is float and type(d) is float:
                    if type(x) is float and type(y) is float:
                        if type(z) is float and type(w) is float:
                            return (a + x, b + y, c + z, d + w)
        return _pairwise(add, left, right)
    if type(left) is float and type(right) is float:
        return left + right
    return unknown_or_failed(left, right)


def subtract(left: Value, right: Value) -> Value:
    if type(left) is tuple and type(right) is tuple:
        size = len(left)
        if size == len(right):
            if size == 3:
                a, b, c = left
                x, y, z = right
                if type(a) is float and type(b) is float and type(c) is float:
                    if type(x) is float and type(y) is float and type(z) is float:
                        return (a - x, b - y, c - z)
            elif size == 2:
                a, b = left
                x, y = right
                if type(a) is float and type(b) is float and type(x) is float and type(y) is float:
                    return (a - x, b - y)
            elif size == 4:
                a, b, c, d = left
                x, y, z, w = right
                if type(a) is float and type(b) is float and type(c) is float and type(d) is float:
                    if type(x) is float and type(y) is float:
                        if type(z) is float and type(w) is float:
                            return (a - x, b - y, c - z, d - w)
        return _pairwise(subtract, left, right)
    if type(left) is float and type(right) is float:
        return left - right
    return unknown_or_failed(left, right)


def multiply(left: Value, right: Value) -> Value:
    if type(left) is tuple:
        if type(right) is tuple:
            return product(left, right)
        if type(right) is float:
            return _scale(left, right)
    elif type(left) is float:
        if type(right) is tuple:
            return _scale(right, left)
        if type(right) is float:
            return left * right
    return unknown_or_failed(left, right)


def divide(left: Value, right: Value) -> Value:
    if type(right) is float:
        if type(left) is tuple:
            return _shrink(left, right) if right else _scale(left, floats.divide(1.0, right))
        if type(left) is float:
            return floats.divide(left, right)
    elif type(left) is float and type(right) is tuple:
        return _pairwise(divide, (left,) * len(right), right)
    return unknown_or_failed(left, right)


def modulo(left: Value, right: Value) -> Value:
    if type(left) is float and type(right) is float:
        return floats.modulo(left, right)
    return unknown_or_failed(left, right)


def power(left: Value, right: Value) -> Value:
    if type(left) is float and type(right) is float:
        return floats.power(left, right)
    return unknown_or_failed(left, right)


def negate(operand: Value) -> Value:
    if type(operand) is float:
        return -operand
    if type(operand) is tuple:
        return _scale(operand, -1.0)
    return operand if type(operand) is Unknown else FAILED


def _pairwise(operate: Callable[[Value, Value], Value], left: Vector, right: Vector) -> Vector:
    """Stops at the end of the shorter list, as OpenSCAD does."""
    charge_work(len(left) + len(right))
    return tuple(
        [
            UNDEF if (result := operate(a, b)) is FAILED else result
            for a, b in zip(left, right, strict=False)
        ]
    )


def _scale(vector: Vector, factor: float) -> Vector:
    size = len(vector)
    if size == 3:
        a, b, c = vector
        if type(a) is float and type(b) is float and type(c) is float:
            return (a * factor, b * factor, c * factor)
    elif size == 2:
        a, b = vector
        if type(a) is float and type(b) is float:
            return (a * factor, b * factor)
    elif size == 4:
        a, b, c, d = vector
        if type(a) is float and type(b) is float and type(c) is float and type(d) is float:
            return (a * factor, b * factor, c * factor, d * factor)
    charge_work(size * (_WORK_PER_ROW if size and type(vector[0]) is tuple else 2))
    scaled: list[Value] = []
    for item in vector:
        if type(item) is float:
            scaled.append(item * factor)
        elif type(item) is tuple:
            scaled.append(_scale(item, factor))
        else:
            scaled.append(item if type(item) is Unknown else UNDEF)
    return tuple(scaled)


def _shrink(vector: Vector, divisor: float) -> Vector:
    """Divide by a number other than zero. Scaling by its inverse would round differently."""
    size = len(vector)
    if size == 3:
        a, b, c = vector
        if type(a) is float and type(b) is float and type(c) is float:
            return (a / divisor, b / divisor, c / divisor)
    elif size == 2:
        a, b = vector
        if type(a) is float and type(b) is float:
            return (a / divisor, b / divisor)
    return _pairwise(divide, vector, (divisor,) * size)
