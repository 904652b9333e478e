"""Translates list comprehensions into Python loops."""

from __future__ import annotations

import ast
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, cast

from scadlens.evaluate.compiler import python as py
from scadlens.evaluate.compiler.emitter import Declined, Emitter, Locals
from scadlens.evaluate.compiler.python import Expr
from scadlens.evaluate.context import is_special
from scadlens.evaluate.dialect import MOST_TURNS, dialect_of
from scadlens.syntax import tree
from scadlens.values.ranges import indexes
from scadlens.values.value import Value

if TYPE_CHECKING:
    from scadlens.evaluate.compiler.expressions import Expressions

_FEWEST_TURNS_KEEPING = 3


class Comprehensions:
    """The translator's part for generators. Each appends to the Python list `built`."""

    def __init__(self, expressions: Expressions) -> None:
        self._expressions = expressions
        self._out = expressions.out
        self._shares_scope = dialect_of(self._out.assumptions.target).shares_loop_scope

    def translate(self, node: tree.Comprehension, names: Locals) -> Expr:
        out, result = self._out, self._out.temporary()
        with out.unknown_into(result):
            built = out.stored(py.list_of())
            for element in node.elements:
                self._generate(element, names, built)
            out.emit(py.assign(result, py.call("tuple", built)))
        return result

    def _generate(self, node: tree.Expression, names: Locals, built: Expr) -> None:
        out, expressions = self._out, self._expressions
        match node:
            case tree.For():
                self._loops_from(node, 0, names, built)
            case tree.SteppedFor():
                self.stepped_loop(node, expressions.bind(node.bindings, names), built)
            case tree.Filter():
                test, branches = expressions.test(node.condition, names), []
                for branch in filter(None, (node.then, node.otherwise)):
                    with out.branch() as body:
                        self._generate(branch, names, built)
                    branches.append(body)
                out.emit(py.if_(test, *branches))
            case tree.LetEach():
                self._generate(node.body, expressions.bind(node.bindings, names), built)
            case tree.Each(body=tree.Generator()):
                collections, collection = out.stored(py.list_of()), out.temporary()
                self._generate(node.body, names, collections)
                spread = py.do(out.operation("spread", node, names, collection, built))
                out.emit(py.for_(collection, collections, [spread]))
            case tree.Each():
                whole = expressions.value(node.body, names)
                out.emit(py.do(out.operation("spread", node, names, whole, built)))
            case _:
                out.emit(py.append(built, expressions.value(node, names)))

    def _loops_from(self, node: tree.For, level: int, names: Locals, built: Expr) -> None:
        if level == len(node.bindings):
            self._generate(node.body, names, built)
            return
        out, source = self._out, node.bindings[level].value
        if type(source) is tree.Range and not out.samples(source):
            out.cover(source)
            bounds = self._expressions.bounds(source, names)
            first, step, last = [x.value if isinstance(x, ast.Constant) else x for x in bounds]
            if fixed := indexes(cast(Value, first), cast(Value, step), cast(Value, last)):
                self._fixed_loop(node, level, fixed, names, built)
                return
            items = out.operation("items_between", source, names, *bounds, built)
        else:
            collection = self._expressions.value(source, names)
            items = out.operation("items_of", source, names, collection, built)
        self.loop(node, level, items, names, built)

    def _fixed_loop(
        self, node: tree.For, level: int, items: Sequence[float], names: Locals, built: Expr
    ) -> None:
        """It does in line what `items_of` would."""
        out = self._out
        out.spend(len(items))
        size = py.operation(py.call("len", built), "+", py.constant(len(items)))
        is_too_long = py.operation(size, ">", py.name("longest"))
        out.emit(py.if_(is_too_long, [py.do(py.call("give_up", py.constant("size")))]))
        self.loop(node, level, out.held(items), names, built, len(items) < _FEWEST_TURNS_KEEPING)

    def loop(
        self,
        node: tree.For,
        level: int,
        items: Expr,
        names: Locals,
        built: Expr,
        is_short: bool = False,
    ) -> None:
        """A short one is no level of its own, so nothing is kept for its turns alone."""
        out, binding, variable = self._out, node.bindings[level], self._out.temporary()
        if type(binding.value) is tree.Range:
            out.numbers.add(variable)
        names = names if is_short else names._replace(level=names.level + 1)
        with out.branch() if is_short else out.turn() as body:
            if level == len(node.bindings) - 1:
                out.spend_steps(node.body, extra=-1)  # One was charged with the items.
            if label := binding.label:
                names = self._expressions.assign(names, label.name, variable, names.level)
                names = self._in_turn(node, {label: variable}, names)
            self._loops_from(node, level + 1, names, built)
        out.emit(py.for_(variable, items, body))

    def stepped_loop(self, node: tree.SteppedFor, names: Locals, built: Expr) -> None:
        """`names` has the counters' first values."""
        out, expressions = self._out, self._expressions
        counters = {each.label.name: each.label for each in node.bindings if each.label}
        updated = list(dict.fromkeys(filter(None, tree.labels_of(node.updates))))
        variables = {name: out.temporary() for name in [*counters, *updated]}
        if any(map(is_special, variables)):
            raise Declined
        out.maybe_unset.update(variables[name] for name in updated if name not in counters)
        starts = [names.variables.get(name, py.constant(None)) for name in variables]
        out.emit(py.assign_all(list(variables.values()), starts))
        names = names._replace(level=names.level + 1).with_variables(variables)
        if self._shares_scope:
            names = names._replace(unsettled=names.unsettled | variables.keys())
        with out.turn() as turn:
            out.spend_steps(node.body)
            names = self._in_turn(node, {x: variables[x.name] for x in counters.values()}, names)
            test = expressions.test(node.condition, names)
            with out.branch() as body:
                self._generate(node.body, names, built)
                after = expressions.bind(node.updates, names).variables
                out.emit(
                    py.assign_all([variables[k] for k in updated], [after[k] for k in updated])
                )
            out.emit(py.if_(test, body, [py.break_()]))
        out.emit(at_most_so_many_turns(out, turn, "turns"))

    def _in_turn(
        self, loop: tree.Node, values: Mapping[tree.Identifier, Expr], names: Locals
    ) -> Locals:
        if self._shares_scope:
            names = names._replace(unsettled=names.unsettled | {label.name for label in values})
        return self._out.in_turn(loop, values, names)


def at_most_so_many_turns(out: Emitter, body: py.Body, limit: str) -> ast.stmt:
    turns = out.held(range(MOST_TURNS + 1))
    return py.for_(
        out.temporary(), turns, body, exhausted=[py.do(py.call("give_up", py.constant(limit)))]
    )
