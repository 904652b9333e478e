"""Translates operators: plain Python where the operands turn out to be numbers."""

from __future__ import annotations

import ast
from abc import ABC, abstractmethod
from typing import NamedTuple

from scadlens.evaluate.compiler import python as py
from scadlens.evaluate.compiler.emitter import Emitter, Locals
from scadlens.evaluate.compiler.python import Expr
from scadlens.evaluate.machine import Detail
from scadlens.syntax import tree

_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_AXES = {"x": 0, "y": 1, "z": 2}


class _Paths(NamedTuple):
    """One computation, three times."""

    fast: Expr  # if all its inputs are floats
    quiet: Expr  # for any values. A step that fails makes the whole FAILED
    reporting: Expr  # for any values, telling the machine of each step


class Operations(Emitter, ABC):
    @abstractmethod
    def atom(self, node: tree.Expression, names: Locals) -> Expr: ...

    def operation(self, node: tree.Binary | tree.Unary, names: Locals) -> Expr:
        if _is_arithmetic(node) or (node.operator in _COMPARISONS and not _has_text(node)):
            inputs: list[Expr] = []
            paths = self._paths(node, names, inputs)
            return self._chosen(self._guards(inputs), paths)
        if isinstance(node, tree.Unary):
            return py.call("operate_unary", self.held(node), self.atom(node.operand, names))
        left, right = self.atom(node.left, names), self.atom(node.right, names)
        quiet = py.call(node.operator, left, right)
        reporting = py.call("operate", self.held(node), left, right)
        # Python refuses to divide by zero, and its remainder differs for negative numbers.
        if node.operator == "/":
            guards = [*self._guards([left, right]), right]
        elif node.operator == "%":
            positive = [py.operation(x, ">", py.constant(0.0)) for x in (left, right)]
            guards = [*self._guards([left, right]), *positive]
        elif node.operator in _COMPARISONS:
            guards = [py.has_type(left, "str")]
        else:
            return self._general(quiet, reporting)
        fast = py.operation(left, node.operator, right)
        return self._chosen(guards, _Paths(fast, quiet, reporting))

    def _chosen(self, guards: list[Expr], paths: _Paths) -> Expr:
        if not guards:
            return paths.fast
        return py.choice(py.all_of(guards), paths.fast, self._general(paths.quiet, paths.reporting))

    def _general(self, quiet: Expr, reporting: Expr) -> Expr:
        """Unwatched code pays for reporting only when it fails, by doing the work again."""
        if self.assumptions.detail > Detail.FAILURES:
            return reporting
        result = py.name("result")
        has_held = py.operation(py.assigned(result, quiet), "is not", py.name("FAILED"))
        return py.choice(has_held, result, reporting)

    def _paths(self, node: tree.Binary | tree.Unary, names: Locals, inputs: list[Expr]) -> _Paths:
        """A whole tree of arithmetic, which can then go behind one test of its inputs' types."""
        site = self.held(node)
        if isinstance(node, tree.Unary):
            fast, quiet, reporting = self._operand(node.operand, names, inputs, fuses=True)
            reporting = py.call("operate_unary", site, reporting)
            return _Paths(py.negative(fast), py.call("negate", quiet), reporting)
        # A comparison may not pass FAILED on, and so would hide it.
        fuses = node.operator not in _COMPARISONS
        left = self._operand(node.left, names, inputs, fuses)
        right = self._operand(node.right, names, inputs, fuses)
        return _Paths(
            py.operation(left.fast, node.operator, right.fast),
            py.call(node.operator, left.quiet, right.quiet),
            py.call("operate", site, left.reporting, right.reporting),
        )

    def _operand(
        self, node: tree.Expression, names: Locals, inputs: list[Expr], fuses: bool
    ) -> _Paths:
        inner = tree.ungrouped(node)
        is_operation = isinstance(inner, tree.Binary | tree.Unary) and _is_arithmetic(inner)
        if fuses and is_operation and not self.records_values:
            assert isinstance(inner, tree.Binary | tree.Unary)
            return self._paths(inner, names, inputs)
        atom = self.atom(node, names)
        inputs.append(atom)
        return _Paths(atom, atom, atom)

    def _guards(self, atoms: list[Expr]) -> list[Expr]:
        unsure = [atom for atom in dict.fromkeys(atoms) if not self.is_number(atom)]
        return [py.has_type(atom, "float") for atom in unsure]

    def element(self, node: tree.Index | tree.Member, names: Locals) -> Expr:
        container, site = self.named(self.atom(node.container, names)), self.held(node)
        is_list, length = py.has_type(container, "tuple"), py.call("len", container)
        if isinstance(node, tree.Member):
            general, fixed = py.call("member", site, container), _AXES.get(node.name)
            if fixed is None:
                return general
        else:
            position = self.atom(node.position, names)
            general, fixed = py.call("index", site, container, position), _small_whole(position)
        if fixed is None:
            is_inside = [
                py.operation(py.constant(0.0), "<=", position),
                py.operation(position, "<", length),
            ]
            guard = py.all_of([is_list, *self._guards([position]), *is_inside])
            return py.choice(guard, py.item(container, py.call("trunc", position)), general)
        guard = py.all_of([is_list, py.operation(length, ">", py.constant(fixed))])
        return py.choice(guard, py.item(container, py.constant(fixed)), general)


def _is_arithmetic(node: tree.Binary | tree.Unary) -> bool:
    """Whether Python's own operator gives OpenSCAD's answer for any floats."""
    if isinstance(node, tree.Unary):
        return node.operator == "-"
    divisor = node.right.value if type(node.right) is tree.Constant else None
    return node.operator in ("+", "-", "*") or (node.operator == "/" and bool(divisor))


def _has_text(node: tree.Binary | tree.Unary) -> bool:
    right = node.right if isinstance(node, tree.Binary) else None
    return type(right) is tree.Constant and type(right.value) is str


def _small_whole(atom: Expr) -> int | None:
    if isinstance(atom, ast.Constant) and type(atom.value) is float and 0 <= atom.value < 1e6:
        return int(atom.value)
    return None
