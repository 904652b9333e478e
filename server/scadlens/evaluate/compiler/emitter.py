"""The state of one translation: the statements so far, and the names that they use."""

from __future__ import annotations

import ast
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TypeAlias

from scadlens.evaluate.compiler import python as py
from scadlens.evaluate.compiler.python import Body, Expr
from scadlens.evaluate.compiler.unit import Assumptions, Unit
from scadlens.evaluate.machine import Detail
from scadlens.syntax import tree
from scadlens.values.model import Value

# The Python name or constant that holds each OpenSCAD variable bound within the unit.
Locals: TypeAlias = dict[str, Expr]


class Declined(Exception):
    """The code does something too rare to be worth translating."""


class Emitter:
    def __init__(self, assumptions: Assumptions) -> None:
        self.assumptions = assumptions
        self.records_values = assumptions.detail is Detail.VALUES
        self.body: Body = []
        self.constants: dict[str, object] = {}
        self.variables: dict[str, str] = {}
        self.builtins: dict[str, str] = {}
        self.sites: dict[str, tree.Call] = {}
        self.numbers: set[Expr] = set()  # names that are sure to hold a float
        self.maybe_unset: set[Expr] = set()  # names that hold None until they are assigned
        self._temporaries = 0

    def finish(self, parameters: Sequence[ast.Name]) -> Unit:
        code = py.function_code(parameters, self.body)
        return Unit(code, self.constants, self.variables, self.builtins, self.sites)

    def emit(self, statement: ast.stmt) -> None:
        self.body.append(statement)

    @contextmanager
    def block(self) -> Iterator[Body]:
        """Collects what is emitted within it."""
        outer, self.body = self.body, []
        try:
            yield self.body
        finally:
            self.body = outer

    def temporary(self) -> ast.Name:
        self._temporaries += 1
        return py.name(f"t{self._temporaries}")

    def stored(self, expression: Expr) -> Expr:
        """A name or a constant, which can be used twice and in any order."""
        if isinstance(expression, ast.Name | ast.Constant):
            return expression
        temporary = self.temporary()
        self.emit(py.assign(temporary, expression))
        return temporary

    def named(self, atom: Expr) -> Expr:
        """A name in any case. Python warns of `1[0]` and `1 is True`, even behind a guard."""
        return self.held(atom.value) if isinstance(atom, ast.Constant) else atom

    def held(self, thing: object) -> Expr:
        """A name for an object that exists already, such as a node."""
        name = f"k{len(self.constants)}"
        self.constants[name] = thing
        return py.name(name)

    def literal(self, value: Value) -> Expr:
        return py.constant(value) if isinstance(value, float | str | bool) else self.held(value)

    def is_number(self, atom: Expr) -> bool:
        return atom in self.numbers or (
            isinstance(atom, ast.Constant) and type(atom.value) is float
        )

    def unless(self, attempt: Expr, refusal: Expr, fallback: Expr) -> Expr:
        """`attempt`, or `fallback` if that gives `refusal`."""
        result = self.temporary()
        self.emit(py.assign(result, attempt))
        self.emit(py.if_(py.operation(result, "is", refusal), [py.assign(result, fallback)]))
        return result

    def record(self, node: tree.Node, value: Expr) -> None:
        if self.records_values:
            self.emit(py.do(py.call("record", self.held(node), value)))

    def spend_step(self) -> None:
        budget = py.name("budget")
        self.emit(py.decrement(budget, "fuel", 1))
        is_dry = py.operation(py.attribute(budget, "fuel"), "<", py.constant(0))
        self.emit(py.if_(is_dry, [py.do(py.call("refuel"))]))
