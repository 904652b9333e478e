"""Translates expressions. Each gives a Python expression, after emitting what must come first."""

from __future__ import annotations

from collections.abc import Sequence

from scadlens.evaluate.compiler import python as py
from scadlens.evaluate.compiler.calls import Calls
from scadlens.evaluate.compiler.comprehensions import Comprehensions
from scadlens.evaluate.compiler.emitter import Declined, Emitter, Locals
from scadlens.evaluate.compiler.invariants import Invariants
from scadlens.evaluate.compiler.operators import Operators
from scadlens.evaluate.compiler.python import Expr
from scadlens.evaluate.context import is_special
from scadlens.evaluate.scope import literal_value
from scadlens.syntax import tree

_TRUE, _FALSE = py.constant(True), py.constant(False)
_LASTING = frozenset([float, bool, str])
_LASTING_ELEMENTS = _LASTING | {tuple}
_GIVE_BOOLEANS = frozenset(["<", "<=", ">", ">=", "==", "!=", "&&", "||", "!"])


class Expressions:
    """Mirrors the interpreter, and has the same parts for calls and comprehensions."""

    def __init__(self, out: Emitter) -> None:
        self.out = out
        self.calls = Calls(out, self.atom)
        self.comprehensions = Comprehensions(self)
        self.invariants = Invariants(out)
        self._operators = Operators(out, self.atom, self.invariants)

    def atom(self, node: tree.Expression, names: Locals) -> Expr:
        return self.out.stored(self.value(node, names))

    def value(self, node: tree.Expression, names: Locals) -> Expr:
        """The caller must use the result before it emits anything else."""
        if self.invariants.is_worth_keeping(node, names):
            return self._kept(node, names)
        out, expression = self.out, self._translate(node, names)
        out.cover(node)
        if type(node) is tree.Constant:
            is_observed = out.is_watched and node.value is None
        else:
            is_observed = out.samples(node)
        return out.observed(node, expression, names) if is_observed else expression

    def _kept(self, node: tree.Expression, names: Locals) -> Expr:
        """It runs in the first turn that needs it, so it goes wrong only where it would have."""
        out, level = self.out, self.invariants.level_of(node, names)
        kept, result = out.kept_from(level), out.temporary()
        with out.block() as first:
            value = self.value(node, names._replace(level=level))
            out.emit(py.assign(result, value))
            # An undef remembers the turn that made it, and may lie within a list that is made.
            lasting = _LASTING_ELEMENTS if isinstance(node, tree.Index | tree.Member) else _LASTING
            is_lasting = py.operation(py.type_of(result), "in", out.held(lasting))
            out.emit(py.if_(is_lasting, [py.assign(kept, result)]))
        out.emit(py.if_(py.is_set(py.assigned(result, kept)), [], first))
        if value in out.decided:
            out.decided.add(result)
        return out.number_if(out.is_number(value), result)

    def _translate(self, node: tree.Expression, names: Locals) -> Expr:
        out = self.out
        if (known := literal_value(node)) is not None and not self._has_observed_parts(node):
            out.cover(*node.walk())
            return out.literal(known)
        match node:
            case tree.HexName():
                raise Declined
            case tree.Name():
                return self.calls.variable(node, names)
            case tree.Call():
                return self.calls.call(node, names)
            case tree.Logical() | tree.Unary(operator="!"):
                result = out.temporary()
                with out.unknown_into(result):
                    out.emit(py.assign(result, py.choice(self._logic(node, names), _TRUE, _FALSE)))
                return result
            case tree.Binary() | tree.Unary():
                return self._operators.operation(node, names)
            case tree.Index() | tree.Member():
                return self._operators.element(node, names)
            case tree.Group():
                return self.value(node.inner, names)
            case tree.Conditional():
                return self._conditional(node, names)
            case tree.Comprehension():
                return self.comprehensions.translate(node, names)
            case tree.List():
                return py.tuple_of([self.atom(element, names) for element in node.elements])
            case tree.Range():
                return out.operation("make_range", node, names, *self.bounds(node, names))
            case tree.Let():
                return self.value(node.body, self.bind(node.bindings, names))
            case tree.Effect():
                self.calls.perform(node, node.keyword, names)
                if node.body is None:
                    return py.call("no_result", out.held(node), names.stack)
                return self.value(node.body, names)
            case tree.FunctionLiteral():
                scope = out.scope_for(node, names)
                return py.call("function_literal", out.held(node), scope, py.constant(None))
        raise Declined

    def _has_observed_parts(self, literal: tree.Expression) -> bool:
        if type(literal) is not tree.List or not self.out.is_watched:
            return False
        has_undef = any(type(x) is tree.Constant and x.value is None for x in literal.walk())
        return has_undef or self.out.samples(*literal.walk())

    def bounds(self, node: tree.Range, names: Locals) -> list[Expr]:
        parts = (node.first, node.step, node.last)
        return [self.atom(part, names) if part else py.constant(None) for part in parts]

    def test(self, node: tree.Expression, names: Locals) -> Expr:
        """Like `value`, where only the truth of it matters. Testing an unknown one raises."""
        out, inner = self.out, tree.ungrouped(node)
        operator = inner.operator if isinstance(inner, tree.Binary | tree.Unary) else None
        if operator in ("&&", "||", "!") and not out.samples(node, inner):
            out.cover(node, inner)
            return self._logic(inner, names)
        if operator in _GIVE_BOOLEANS or not out.finds_problems:
            return self.value(node, names)
        value = self.atom(node, names)
        report = py.do(out.operation("tested_list", node, names, value))
        out.emit(py.if_(py.has_type(value, "tuple"), [report]))
        return value

    def _logic(self, node: tree.Expression, names: Locals) -> Expr:
        """`&&`, `||` or `!`, as a test."""
        if isinstance(node, tree.Unary):
            return py.negation(self.test(node.operand, names))
        assert isinstance(node, tree.Logical)
        out, left = self.out, self.test(node.left, names)
        with out.branch() as preparation:
            right = self.test(node.right, names)
        if not preparation:
            return (py.all_of if node.operator == "&&" else py.any_of)([left, right])
        result = out.temporary()
        out.emit(py.assign(result, left))
        goes_on = result if node.operator == "&&" else py.negation(result)
        out.emit(py.if_(goes_on, [*preparation, py.assign(result, right)]))
        return result

    def _conditional(self, node: tree.Conditional, names: Locals) -> Expr:
        out, branches, values = self.out, [], []
        result, holds = out.temporary(), out.temporary()
        for branch in (node.then, node.otherwise):
            with out.branch() as body:
                values.append(self.value(branch, names))
                out.emit(py.assign(result, values[-1]))
            branches.append(body)
        with out.block() as preparation:
            test = self.test(node.condition, names)
        if test in out.decided:
            out.body += [*preparation, py.if_(test, *branches)]
            if (size := out.vector_size(values[0])) and size == out.vector_size(values[1]):
                out.vectors[result] = size
            return out.number_if(all(map(out.is_number, values)), result)
        with out.unknown_into(result, otherwise=[py.if_(holds, *branches)]):
            out.body += [*preparation, py.assign(holds, py.choice(test, _TRUE, _FALSE))]
        return result

    def bind(self, bindings: Sequence[tree.Argument], names: Locals) -> Locals:
        """A `let`."""
        unsettled, unbound = names.unsettled, set(filter(None, tree.labels_of(bindings)))
        for binding in bindings:
            value = self.atom(binding.value, names._replace(unsettled=unsettled | unbound))
            if binding.label and binding.label.name in unbound:
                unbound.remove(binding.label.name)
                level = self.invariants.level_of(binding.value, names)
                names = self.assign(names, binding.label.name, value, level)
        return names

    def assign(self, names: Locals, name: str, value: Expr, level: int) -> Locals:
        if is_special(name):
            return self.out.with_specials(names, {name: value})
        return names.with_variables({name: value}, level)
