"""Translates operators: plain Python where the operands turn out to be numbers."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from typing import NamedTuple

from scadlens.evaluate.compiler import python as py
from scadlens.evaluate.compiler.emitter import Emitter, Locals
from scadlens.evaluate.compiler.invariants import Invariants
from scadlens.evaluate.compiler.python import Expr
from scadlens.syntax import tree
from scadlens.values.value import UNDEF

_EQUALITIES = ("==", "!=")
_COMPARISONS = ("<", "<=", ">", ">=", *_EQUALITIES)
_AXES = {"x": 0, "y": 1, "z": 2}
_RESULT, _ZERO = py.name("result"), py.constant(0.0)


class _Paths(NamedTuple):
    """One computation, three times."""

    fast: Expr  # if all its inputs are floats
    quiet: Expr  # for any values. A step that fails makes the whole FAILED
    reporting: Expr  # for any values, through the run's `Operations`


class Operators:
    """The translator's part for operators and indexing. `atom` translates an operand."""

    def __init__(
        self, out: Emitter, atom: Callable[[tree.Expression, Locals], Expr], invariants: Invariants
    ) -> None:
        self._invariants = invariants
        self._out = out
        self._atom = atom

    def operation(self, node: tree.Binary | tree.Unary, names: Locals) -> Expr:
        out = self._out
        if isinstance(node, tree.Binary) and (size := _vector_size(node)):
            return self._vector_sum(node, size, names)
        if _is_arithmetic(node) or (node.operator in _COMPARISONS and not _has_text(node)):
            inputs: list[Expr] = []
            paths = self._paths(node, names, inputs)
            return self._typed(
                node, inputs, self._chosen(node, self._guards(inputs), paths, inputs)
            )
        if isinstance(node, tree.Unary):
            return out.operation("unary", node, names, self._atom(node.operand, names))
        left, right = self._atom(node.left, names), self._atom(node.right, names)
        quiet = py.call(node.operator, left, right)
        reporting = out.operation("binary", node, names, left, right)
        # Python refuses to divide by zero, and its remainder differs for negative numbers.
        if node.operator == "/":
            guards = [*self._guards([left, right]), right]
        elif node.operator == "%":
            positive = [py.operation(x, ">", _ZERO) for x in (left, right) if not _is_positive(x)]
            guards = [*self._guards([left, right]), *positive]
        elif node.operator in _COMPARISONS:
            guards = [py.has_type(left, "str")]
        else:
            return self._general(quiet, reporting)
        paths = _Paths(py.operation(left, node.operator, right), quiet, reporting)
        return self._typed(node, [left, right], self._chosen(node, guards, paths, []))

    def _vector_sum(self, node: tree.Binary, size: int, names: Locals) -> Expr:
        """`+` or `-` with a short list written out on one side, element by element."""
        out, result = self._out, self._out.temporary()
        left, right = (out.named(self._atom(side, names)) for side in (node.left, node.right))
        fits: list[Expr] = []
        unpacking: py.Body = []
        columns: list[Sequence[Expr]] = []
        for side in (left, right):
            if (elements := out.elements.get(side)) is None or len(elements) != size:
                length = py.operation(py.call("len", side), "==", py.constant(size))
                fits += [py.has_type(side, "tuple"), length]
                elements = targets = [out.temporary() for _ in range(size)]
                unpacking.append(py.unpack(targets, side))
            columns.append(elements)
        sums = py.tuple_of(
            [py.operation(a, node.operator, b) for a, b in zip(*columns, strict=True)]
        )
        work = [py.assign(result, sums)]
        if out.finds_problems:
            is_finite = py.is_finite(_RESULT, py.call("sum", result))
            work.append(py.if_(py.negation(is_finite), [py.assign(result, py.constant(None))]))
        out.emit(py.assign(result, py.constant(None)))
        out.body += py.guarded(
            fits, unpacking + py.guarded(self._guards([*columns[0], *columns[1]]), work)
        )
        reporting = out.operation("binary", node, names, left, right)
        general = self._general(py.call(node.operator, left, right), reporting)
        return py.choice(py.is_set(result), result, general)

    def _typed(self, node: tree.Binary | tree.Unary, inputs: list[Expr], result: Expr) -> Expr:
        """Numbers alone give a number or a truth, which spares what follows its tests."""
        if not self._guards(inputs):
            (self._out.decided if node.operator in _COMPARISONS else self._out.numbers).add(result)
        return result

    def _chosen(
        self, node: tree.Binary | tree.Unary, guards: list[Expr], paths: _Paths, inputs: list[Expr]
    ) -> Expr:
        fast = paths.fast
        if self._out.finds_problems and node.operator not in _COMPARISONS:
            guards, fast = [*guards, py.is_finite(_RESULT, fast)], _RESULT
        elif self._out.finds_problems and node.operator in _EQUALITIES and inputs:
            guards = [*guards, _is_equal_or_far(*inputs)]
        if not guards:
            return fast
        return py.choice(py.all_of(guards), fast, self._general(paths.quiet, paths.reporting))

    def _general(self, quiet: Expr, reporting: Expr) -> Expr:
        """Unless silent problems are wanted, it reports only a failure, by working it again."""
        if self._out.finds_problems:
            return reporting
        has_held = py.operation(py.assigned(_RESULT, quiet), "is not", py.name("FAILED"))
        return py.choice(has_held, _RESULT, reporting)

    def _paths(self, node: tree.Binary | tree.Unary, names: Locals, inputs: list[Expr]) -> _Paths:
        """A whole tree of arithmetic, which can then go behind one test of its inputs' types."""
        if isinstance(node, tree.Unary):
            fast, quiet, reporting = self._operand(node, node.operand, names, inputs)
            reporting = self._out.operation("unary", node, names, reporting)
            return _Paths(py.negative(fast), py.call("negate", quiet), reporting)
        left = self._operand(node, node.left, names, inputs)
        right = self._operand(node, node.right, names, inputs)
        return _Paths(
            py.operation(left.fast, node.operator, right.fast),
            py.call(node.operator, left.quiet, right.quiet),
            self._out.operation("binary", node, names, left.reporting, right.reporting),
        )

    def _operand(
        self,
        parent: tree.Binary | tree.Unary,
        node: tree.Expression,
        names: Locals,
        inputs: list[Expr],
    ) -> _Paths:
        inner = tree.ungrouped(node)
        # A comparison may not pass FAILED on, and so would hide it.
        fuses = parent.operator not in _COMPARISONS and not self._out.samples(node, inner)
        fuses = fuses and not self._invariants.is_worth_keeping(inner, names)
        if fuses and isinstance(inner, tree.Binary | tree.Unary) and _is_scalar(inner):
            self._out.cover(node, inner)
            return self._paths(inner, names, inputs)
        if parent.operator in _EQUALITIES and type(node) is tree.Constant and node.value is None:
            atom = self._out.literal(UNDEF)  # It goes no further, and so needs no origin.
        else:
            atom = self._atom(node, names)
        inputs.append(atom)
        return _Paths(atom, atom, atom)

    def _guards(self, atoms: list[Expr]) -> list[Expr]:
        unsure = [atom for atom in dict.fromkeys(atoms) if not self._out.is_number(atom)]
        return [py.has_type(atom, "float") for atom in unsure]

    def element(self, node: tree.Index | tree.Member, names: Locals) -> Expr:
        out = self._out
        container = out.named(self._atom(node.container, names))
        is_list, length = py.has_type(container, "tuple"), py.call("len", container)
        if isinstance(node, tree.Member):
            general, fixed = out.operation("member", node, names, container), _AXES.get(node.name)
            if fixed is None:
                return general
        else:
            position = self._atom(node.position, names)
            general = out.operation("index", node, names, container, position)
            fixed = _small_whole(position)
        if fixed is None:
            is_inside = [py.operation(_ZERO, "<=", position), py.operation(position, "<", length)]
            guard = py.all_of([is_list, *self._guards([position]), *is_inside])
            return py.choice(guard, py.item(container, py.call("trunc", position)), general)
        guard = py.all_of([is_list, py.operation(length, ">", py.constant(fixed))])
        return py.choice(guard, py.item(container, py.constant(fixed)), general)


def _is_equal_or_far(left: Expr, right: Expr) -> Expr:
    """Of two floats: whether rounding surely has no say in their being equal."""
    difference = py.assigned(_RESULT, py.operation(left, "-", right))
    size = py.operation(py.operation(left, "*", left), "+", py.constant(1.0))
    square, least = py.operation(_RESULT, "*", _RESULT), py.operation(size, "*", py.constant(1e-20))
    return py.any_of([py.operation(difference, "==", _ZERO), py.operation(square, ">", least)])


def _is_arithmetic(node: tree.Binary | tree.Unary) -> bool:
    """Whether Python's own operator gives OpenSCAD's answer for any floats."""
    if isinstance(node, tree.Unary):
        return node.operator == "-"
    divisor = node.right.value if type(node.right) is tree.Constant else None
    return node.operator in ("+", "-", "*") or (node.operator == "/" and bool(divisor))


def _is_scalar(node: tree.Binary | tree.Unary) -> bool:
    return _is_arithmetic(node) and not (isinstance(node, tree.Binary) and _vector_size(node))


def _vector_size(node: tree.Binary) -> int | None:
    for side in (node.left, node.right) if node.operator in ("+", "-") else ():
        if type(side) is tree.List and 2 <= len(side.elements) <= 3:
            return len(side.elements)
    return None


def _has_text(node: tree.Binary | tree.Unary) -> bool:
    right = node.right if isinstance(node, tree.Binary) else None
    return type(right) is tree.Constant and type(right.value) is str


def _is_positive(atom: Expr) -> bool:
    return isinstance(atom, ast.Constant) and type(atom.value) is float and atom.value > 0


def _small_whole(atom: Expr) -> int | None:
    if isinstance(atom, ast.Constant) and type(atom.value) is float and 0 <= atom.value < 1e6:
        return int(atom.value)
    return None
