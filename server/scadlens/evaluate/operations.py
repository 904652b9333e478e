"""Operators, indexing, ranges and built-in functions as a run applies them.

Both tiers come here, so each event is noticed in one place. Compiled code skips this for plain
numbers that give a finite result: an event about those needs a guard in `compiler/operators.py`.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from math import isfinite
from typing import Any

from scadlens.evaluate.context import Stack
from scadlens.evaluate.costs import STEPS_PER_CHECK, STEPS_PER_OPERATION
from scadlens.evaluate.events import (
    BadFunctionCall,
    BadOperation,
    BadRange,
    HugeRange,
    ListCondition,
    MissedIndex,
    NoResult,
    ReversedRange,
)
from scadlens.evaluate.observer import Detail, Observer
from scadlens.syntax import tree
from scadlens.values import indexing, operators, ranges
from scadlens.values.budget import Budget, LimitExceeded
from scadlens.values.functions import BuiltinFunction, builtin_functions
from scadlens.values.functions.rands import Stream
from scadlens.values.operand_problems import OperandProblem, diagnose_binary, diagnose_unary
from scadlens.values.printing import echo_text
from scadlens.values.target import Target
from scadlens.values.value import FAILED, UNDEF, Range, Undecided, Undef, Unknown, Value

_ARITHMETIC = frozenset("+-*/%^")
_LONGEST_LIST_TRACED = 200


class Operations:
    """Each method takes the node that asks and the stack, for the event that it may report."""

    def __init__(self, target: Target, budget: Budget, observer: Observer) -> None:
        self.target = target
        self.budget = budget
        self.observer = observer
        self.binary_operators = operators.binary_operators(target)
        self.unary_operators = operators.unary_operators(target)
        self.builtins: Mapping[str, BuiltinFunction] = builtin_functions(target)
        self.print_echo: Callable[[str], None] = lambda text: None
        self._main = observer.main

    def draw_random_numbers(self) -> None:
        """Lets `rands` without a seed give numbers, as it does in OpenSCAD."""
        rands = self.builtins["rands"]
        draw = partial(rands.call, stream=Stream())

        def call(*values: Value) -> Value:
            self.observer.log.has_effects |= len(values) < rands.most
            return draw(*values)

        self.builtins = {**self.builtins, "rands": rands._replace(call=call)}

    def binary(self, node: tree.Binary, stack: Stack, left: Value, right: Value) -> Value:
        self.budget.fuel -= STEPS_PER_OPERATION
        result = self.binary_operators[node.operator](left, right)
        if result is FAILED:
            return self.observer.warned_undef(BadOperation(node, stack, (left, right), UNDEF, None))
        # What OpenSCAD passes over is looked for only in the main file, and not in the usual case.
        if node.chunk.path != self._main or type(result) is Undef:
            return result
        if type(result) is tuple:
            if _is_plain_vector(result, left, right):
                return result
        elif type(result) is float and node.operator in _ARITHMETIC:
            key = (node, BadOperation, None, (type(left), type(right)))
            if isfinite(result) or key in self.observer.log.events:
                return result
        problem = diagnose_binary(node.operator, left, right, result, self.target)
        return (
            self._report_problem(node, stack, (left, right), result, problem) if problem else result
        )

    def unary(self, node: tree.Unary, stack: Stack, operand: Value) -> Value:
        result = self.unary_operators[node.operator](operand)
        if result is FAILED:
            return self.observer.warned_undef(BadOperation(node, stack, (operand,), UNDEF, None))
        if node.chunk.path != self._main or type(result) is Undef:
            return result
        problem = diagnose_unary(node.operator, operand, result, self.target)
        return self._report_problem(node, stack, (operand,), result, problem) if problem else result

    def _report_problem(
        self,
        node: tree.Binary | tree.Unary,
        stack: Stack,
        operands: tuple[Value, ...],
        result: Value,
        problem: OperandProblem,
    ) -> Value:
        """Gives the result, in which an undef at the problem's place now remembers the event."""
        event = BadOperation(node, stack, operands, result, problem)
        return _with_origin(result, problem.path, self.observer.silent_undef(event))

    def tested_list(self, node: tree.Expression, stack: Stack, items: tuple[Value, ...]) -> None:
        if node.chunk.path == self._main:
            self.observer.report(ListCondition(node, stack, items))

    def index(
        self, node: tree.Index | tree.Member, stack: Stack, container: Value, position: Value
    ) -> Value:
        if (
            type(container) is tuple
            and type(position) is float
            and 0.0 <= position < len(container)
        ):
            return container[position.__trunc__()]
        element = indexing.index(container, position)
        if type(element) is Undef:
            return self.observer.silent_undef(MissedIndex(node, stack, container, position))
        return element

    def member(self, node: tree.Member, stack: Stack, container: Value) -> Value:
        element = indexing.member(container, node.name, self.target)
        if type(element) is not Undef:
            return element
        if type(container) is tuple and node.name in ("x", "y", "z"):
            return self.index(node, stack, container, float("xyz".index(node.name)))
        return self.observer.silent_undef(MissedIndex(node, stack, container, node.name))

    def make_range(
        self, node: tree.Range, stack: Stack, first: Value, step: Value | None, last: Value
    ) -> Value:
        result = ranges.make_range(first, step, last, self.target)
        bounds = (first, last) if step is None else (first, step, last)
        if type(result) is Undef:
            return self.observer.silent_undef(BadRange(node, stack, bounds))
        if type(result) is Range and type(first) is float and type(last) is float:
            if step is None and first > last:
                self.observer.report(ReversedRange(node, stack, bounds))
            elif (last - first) * result.step < 0:
                self.observer.report_if_main(ReversedRange(node, stack, bounds))
        return result

    def items_of(
        self, node: tree.Node, stack: Stack, collection: Value, built: list[Value]
    ) -> Sequence[Value]:
        """The items for a list's `for` or `each`. Charges one step for each.

        `built` is the list so far, which must stay within the size limit.
        """
        if type(collection) is tuple:
            items: Sequence[Value] = collection
        elif type(collection) is Unknown:
            raise Undecided(collection)
        else:
            items = ranges.elements(collection, self.target)
            if not items:
                self.report_if_huge(node, stack, collection, ranges.TOO_MANY)
        self.budget.spend(len(items))
        if len(built) + len(items) > self.budget.limits.size:
            raise LimitExceeded("size")
        return items

    def items_between(
        self,
        node: tree.Range,
        stack: Stack,
        first: Value,
        step: Value | None,
        last: Value,
        built: list[Value],
    ) -> Sequence[Value]:
        """`items_of` a range, which need not be made if it only counts."""
        items = ranges.indexes(first, step, last)
        if items is None or len(built) + len(items) > self.budget.limits.size:
            steps = self.make_range(node, stack, first, step, last)
            return self.items_of(node, stack, steps, built)
        self.budget.spend(len(items))
        return items

    def report_if_huge(self, node: tree.Node, stack: Stack, steps: Value, too_many: int) -> None:
        if type(steps) is Range and ranges.count(steps) >= too_many:
            self.observer.report(HugeRange(node, stack, steps, too_many))

    def spread(self, node: tree.Each, stack: Stack, collection: Value, built: list[Value]) -> None:
        built += self.items_of(node, stack, collection, built)

    def call_builtin(
        self, node: tree.Call, stack: Stack, function: BuiltinFunction, *values: Value
    ) -> Value:
        self.budget.fuel -= STEPS_PER_OPERATION
        fits = function.least <= len(values) <= function.most
        result = function.call(*values) if fits else FAILED
        if result is FAILED:
            return self.observer.warned_undef(BadFunctionCall(node, stack, values, UNDEF, ()))
        if result is UNDEF:
            return self.observer.silent_undef(NoResult(node, stack, values))
        if node.chunk.path == self._main:
            if type(result) is float and not isfinite(result):
                self.observer.report(BadFunctionCall(node, stack, values, result, ()))
            elif function.is_forgiving and self.observer.detail >= Detail.PROBLEMS:
                self._check_forgiven(node, stack, values, result)
        return result

    def _check_forgiven(
        self, node: tree.Call, stack: Stack, values: tuple[Value, ...], result: Value
    ) -> None:
        if type(result) is float and all(type(value) is float for value in values):
            return
        # The catalog behind this is slow to import, and most runs have no use for it.
        from scadlens.values.arguments import check_forgiven_arguments

        self.budget.fuel -= STEPS_PER_CHECK
        name = tree.ungrouped(node.callee).text
        if problems := check_forgiven_arguments(name, values, result, self.target):
            self.observer.report(BadFunctionCall(node, stack, values, result, problems))

    def echo(
        self, node: tree.Effect | tree.ModuleCall, stack: Stack, values: Sequence[Value]
    ) -> None:
        line = ", ".join([
            (f"{argument.label.name} = " if argument.label else "") + echo_text(value)
            for argument, value in zip(node.arguments, values, strict=True)
        ])  # fmt: skip
        self.print_echo(line)
        self.observer.echoed(node, line, stack)


def _is_plain_vector(result: Any, left: Value, right: Value) -> bool:
    """Whether it has only finite numbers, and no operand was cut to make it."""
    if type(left) is tuple and type(right) is tuple and not len(left) == len(right) == len(result):
        return False
    try:
        return isfinite(sum(result))
    except TypeError:
        return False


def _with_origin(result: Value, path: tuple[int, ...], undef: Undef) -> Value:
    """The result, with `undef` in place of the plain one at the end of the path."""
    if not path:
        return undef if result is UNDEF else result
    if type(result) is not tuple or not path[0] < len(result) <= _LONGEST_LIST_TRACED:
        return result
    element = _with_origin(result[path[0]], path[1:], undef)
    return (*result[: path[0]], element, *result[path[0] + 1 :])
