"""Translates operators: plain Python where the operands turn out to be numbers."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from functools import reduce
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
# Added to the largest float, anything less is lost in rounding.
_LARGEST_SAFE_TERM = 1e290


class _Paths(NamedTuple):
    """One computation, three times."""

    fast: Expr  # if all its inputs are floats
    quiet: Expr  # for any values. A step that fails makes the whole FAILED
    reporting: Expr  # for any values, through the run's `Operations`


class _Formula:
    """What a tree of operators needs, to run as plain Python."""

    def __init__(self) -> None:
        self.inputs: list[Expr] = []  # They must be floats,
        self.divisors: list[Expr] = []  # and these must not be zero.
        self.may_overflow = False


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
            return self._formula(node, names)
        if isinstance(node, tree.Unary):
            return out.operation("unary", node, names, self._atom(node.operand, names))
        left, right = self._atom(node.left, names), self._atom(node.right, names)
        quiet = py.call(node.operator, left, right)
        reporting = out.operation("binary", node, names, left, right)
        if node.operator == "%":  # Python's differs for negative numbers.
            positive = [py.operation(x, ">", _ZERO) for x in (left, right) if not _is_positive(x)]
            guards = [*self._guards([left, right]), *positive]
        elif node.operator in _COMPARISONS:
            guards = [py.has_type(left, "str")]
        else:
            return self._general(quiet, reporting)
        paths = _Paths(py.operation(left, node.operator, right), quiet, reporting)
        return self._typed(node, [left, right], self._chosen(guards, paths))

    def _formula(self, node: tree.Binary | tree.Unary, names: Locals) -> Expr:
        formula = _Formula()
        paths = self._paths(node, names, formula)
        guards = [*self._guards(formula.inputs), *formula.divisors]
        if self._out.finds_problems and formula.may_overflow:
            guards.append(py.is_finite(_RESULT, paths.fast))
            paths = paths._replace(fast=_RESULT)
        elif self._out.finds_problems and node.operator in _EQUALITIES:
            guards.append(_is_equal_or_far(*formula.inputs))
        return self._typed(node, formula.inputs, self._chosen(guards, paths))

    def _vector_sum(self, node: tree.Binary, size: int, names: Locals) -> Expr:
        """`+` or `-` with a short list written out on one side, element by element."""
        out, result = self._out, self._out.temporary()
        left, right = (out.named(self._atom(side, names)) for side in (node.left, node.right))
        fits: list[Expr] = []
        unpacking: py.Body = []
        columns: list[Sequence[Expr]] = []
        for side in (left, right):
            if (elements := out.elements.get(side)) is None or len(elements) != size:
                elements = targets = [out.temporary() for _ in range(size)]
                unpacking.append(py.unpack(targets, side))
                if out.vector_size(side) == size:
                    out.numbers.update(targets)
                else:
                    length = py.operation(py.call("len", side), "==", py.constant(size))
                    fits += [py.has_type(side, "tuple"), length]
            columns.append(elements)
        sums = [py.operation(a, node.operator, b) for a, b in zip(*columns, strict=True)]
        guards = self._guards([*columns[0], *columns[1]])
        if out.finds_problems:
            parts = [out.temporary() for _ in sums]
            total = reduce(lambda a, b: py.operation(a, "+", b), map(py.assigned, parts, sums))
            guards, sums = [*guards, py.is_finite(_RESULT, total)], list(parts)
        out.emit(py.assign(result, py.constant(None)))
        work = py.guarded(guards, [py.assign(result, py.tuple_of(sums))])
        out.body += py.guarded(fits, unpacking + work)
        reporting = out.operation("binary", node, names, left, right)
        general = self._general(py.call(node.operator, left, right), reporting)
        return py.choice(py.is_set(result), result, general)

    def _typed(self, node: tree.Binary | tree.Unary, inputs: list[Expr], result: Expr) -> Expr:
        """Numbers alone give a number or a truth, which spares what follows its tests."""
        if not self._guards(inputs):
            (self._out.decided if node.operator in _COMPARISONS else self._out.numbers).add(result)
        return result

    def _chosen(self, guards: list[Expr], paths: _Paths) -> Expr:
        if not guards:
            return paths.fast
        return py.choice(py.all_of(guards), paths.fast, self._general(paths.quiet, paths.reporting))

    def _general(self, quiet: Expr, reporting: Expr) -> Expr:
        """Unless silent problems are wanted, it reports only a failure, by working it again."""
        if self._out.finds_problems:
            return reporting
        has_held = py.operation(py.assigned(_RESULT, quiet), "is not", py.name("FAILED"))
        return py.choice(has_held, _RESULT, reporting)

    def _paths(self, node: tree.Binary | tree.Unary, names: Locals, formula: _Formula) -> _Paths:
        """A whole tree of arithmetic, which can then go behind one test of its inputs' types."""
        if isinstance(node, tree.Unary):
            fast, quiet, reporting = self._operand(node, node.operand, names, formula)
            reporting = self._out.operation("unary", node, names, reporting)
            return _Paths(py.negative(fast), py.call("negate", quiet), reporting)
        left = self._operand(node, node.left, names, formula)
        right = self._operand(node, node.right, names, formula)
        if node.operator == "/" and not _is_positive(right.fast):
            formula.divisors.append(right.fast)
        formula.may_overflow |= _may_overflow(left.fast, node.operator, right.fast)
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
        formula: _Formula,
    ) -> _Paths:
        inner = tree.ungrouped(node)
        fuses = _may_fuse(parent, node) and not self._out.samples(node, inner)
        fuses = fuses and not self._invariants.is_worth_keeping(inner, names)
        if fuses and isinstance(inner, tree.Binary | tree.Unary) and _is_scalar(inner):
            self._out.cover(node, inner)
            return self._paths(inner, names, formula)
        if parent.operator in _EQUALITIES and type(node) is tree.Constant and node.value is None:
            atom = self._out.literal(UNDEF)  # It goes no further, and so needs no origin.
        else:
            atom = self._atom(node, names)
        formula.inputs.append(atom)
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
    if (fixed := _number_in(right)) is not None:
        slack = (abs(fixed) + 1.0) * 1e-10
        sides = [(">", fixed + slack), ("<", fixed - slack), ("==", fixed)]
        return py.any_of([py.operation(left, how, py.constant(x)) for how, x in sides])
    difference = py.assigned(_RESULT, py.operation(left, "-", right))
    size = py.operation(py.operation(left, "*", left), "+", py.constant(1.0))
    square, least = py.operation(_RESULT, "*", _RESULT), py.operation(size, "*", py.constant(1e-20))
    return py.any_of([py.operation(difference, "==", _ZERO), py.operation(square, ">", least)])


def _is_arithmetic(node: tree.Binary | tree.Unary) -> bool:
    """Whether Python's own operator gives OpenSCAD's answer for any floats, or else refuses."""
    return node.operator in (("-",) if isinstance(node, tree.Unary) else ("+", "-", "*", "/"))


def _may_fuse(parent: tree.Binary | tree.Unary, operand: tree.Expression) -> bool:
    """A comparison would hide FAILED, and a division would hide an overflow in its divisor.

    The divisor is thus worked out first, so it must be too plain to fail before the dividend.
    """
    if isinstance(parent, tree.Binary) and parent.operator == "/":
        return operand is parent.left and type(parent.right) in (tree.Constant, tree.Name)
    return parent.operator not in _COMPARISONS


def _may_overflow(left: Expr, operator: str, right: Expr) -> bool:
    """Whether finite operands may give a result that is not."""
    if operator == "/":
        return not abs(_number_in(right) or 0.0) >= 1.0
    most = 1.0 if operator == "*" else _LARGEST_SAFE_TERM
    fixed = [x for x in map(_number_in, (left, right)) if x is not None]
    return operator not in _COMPARISONS and not any(abs(x) <= most for x in fixed)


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


def _number_in(atom: Expr) -> float | None:
    return atom.value if isinstance(atom, ast.Constant) and type(atom.value) is float else None


def _is_positive(atom: Expr) -> bool:
    return (_number_in(atom) or 0.0) > 0


def _small_whole(atom: Expr) -> int | None:
    number = _number_in(atom)
    return int(number) if number is not None and 0 <= number < 1e6 else None
