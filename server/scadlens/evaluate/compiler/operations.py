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
    """One computation, twice: for when all its inputs are floats, and for any values."""

    fast: Expr
    general: Expr


class Operations(Emitter, ABC):
    @abstractmethod
    def atom(self, node: tree.Expression, names: Locals) -> Expr: ...

    def operation(self, node: tree.Binary | tree.Unary, names: Locals) -> Expr:
        if isinstance(node, tree.Unary):
            if self._is_arithmetic(node):
                return self._fused(node, names)
            return self._general(node, self.atom(node.operand, names))
        if node.operator in _COMPARISONS and _is_text(node.right):
            left, right = self.atom(node.left, names), self.atom(node.right, names)
            fast = py.operation(left, node.operator, right)
            return py.choice(py.has_type(left, "str"), fast, self._general(node, left, right))
        if node.operator in _COMPARISONS or self._is_arithmetic(node):
            return self._fused(node, names)
        left, right = self.atom(node.left, names), self.atom(node.right, names)
        general = self._general(node, left, right)
        if node.operator not in "/%":
            return general
        # Python refuses to divide by zero, and its remainder differs for negative numbers.
        zero = py.constant(0.0)
        safe = (
            [right] if node.operator == "/" else [py.operation(x, ">", zero) for x in (left, right)]
        )
        guard = py.all_of([*self._guards([left, right]), *safe])
        return py.choice(guard, py.operation(left, node.operator, right), general)

    def _is_arithmetic(self, node: tree.Expression) -> bool:
        """Whether Python's own operator gives OpenSCAD's answer for any floats."""
        if type(node) is tree.Unary:
            return node.operator == "-"
        if type(node) is not tree.Binary:
            return False
        divisor = node.right.value if type(node.right) is tree.Constant else None
        return node.operator in "+-*" or (node.operator == "/" and bool(divisor))

    def _fused(self, node: tree.Binary | tree.Unary, names: Locals) -> Expr:
        """A whole tree of arithmetic, behind one test of its inputs' types."""
        inputs: list[Expr] = []
        paths = self._paths(node, names, inputs)
        guards = self._guards(inputs)
        return py.choice(py.all_of(guards), *paths) if guards else paths.fast

    def _paths(self, node: tree.Binary | tree.Unary, names: Locals, inputs: list[Expr]) -> _Paths:
        if isinstance(node, tree.Unary):
            operand = self._operand(node.operand, names, inputs)
            return _Paths(py.negative(operand.fast), self._general(node, operand.general))
        left = self._operand(node.left, names, inputs)
        right = self._operand(node.right, names, inputs)
        fast = py.operation(left.fast, node.operator, right.fast)
        return _Paths(fast, self._general(node, left.general, right.general))

    def _operand(self, node: tree.Expression, names: Locals, inputs: list[Expr]) -> _Paths:
        inner = tree.ungrouped(node)
        fuses = not self.records_values and self._is_arithmetic(inner)
        if fuses and isinstance(inner, tree.Binary | tree.Unary):
            return self._paths(inner, names, inputs)
        atom = self.atom(node, names)
        inputs.append(atom)
        return _Paths(atom, atom)

    def _guards(self, atoms: list[Expr]) -> list[Expr]:
        return [
            py.has_type(atom, "float") for atom in dict.fromkeys(atoms) if not self.is_number(atom)
        ]

    def _general(self, node: tree.Binary | tree.Unary, *operands: Expr) -> Expr:
        if isinstance(node, tree.Unary):
            return py.call("operate_unary", self.held(node), *operands)
        is_watched = self.assumptions.detail > Detail.FAILURES
        return py.call("operate" if is_watched else node.operator, self.held(node), *operands)

    def element(self, node: tree.Index | tree.Member, names: Locals) -> Expr:
        container, site = self.atom(node.container, names), self.held(node)
        if isinstance(node, tree.Member):
            general, fixed = py.call("member", site, container), _AXES.get(node.name)
        else:
            position = self.atom(node.position, names)
            general, fixed = py.call("index", site, container, position), _small_whole(position)
        if fixed is None:
            return general
        is_long_enough = py.operation(py.call("len", container), ">", py.constant(fixed))
        guard = py.all_of([py.has_type(container, "tuple"), is_long_enough])
        return py.choice(guard, py.item(container, py.constant(fixed)), general)


def _is_text(node: tree.Expression) -> bool:
    return type(node) is tree.Constant and type(node.value) is str


def _small_whole(atom: Expr) -> int | None:
    if isinstance(atom, ast.Constant) and type(atom.value) is float and 0 <= atom.value < 1e6:
        return int(atom.value)
    return None
