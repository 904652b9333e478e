"""An interpreter that keeps notes on the files that someone is looking at."""

from __future__ import annotations

from collections.abc import Sequence
from math import isfinite

from scadlens.evaluate.events import Event, Frame, Kind
from scadlens.evaluate.interpreter import Interpreter
from scadlens.evaluate.machine import Detail
from scadlens.evaluate.samples import Samples
from scadlens.evaluate.scope import FunctionNode, Scope, Signature, Variables
from scadlens.program.program import Program
from scadlens.syntax import tree
from scadlens.values.budget import Budget
from scadlens.values.functions import BuiltinFunction
from scadlens.values.model import FAILED, UNDEF, Range, Undef, Unknown, Value
from scadlens.values.troubles import Trouble, diagnose_binary, diagnose_unary

_ARITHMETIC = frozenset("+-*/%^")
_LONGEST_ECHO_KEPT = 400
_LONGEST_LIST_TRACED = 200


class Observer(Interpreter):
    def __init__(
        self, program: Program, budget: Budget, watched: frozenset[str], detail: Detail
    ) -> None:
        super().__init__(program, budget)
        self.watched = watched
        self.detail = detail
        self.samples: dict[tree.Node, Samples] = {}
        self.echoes: dict[tree.Node, Samples] = {}
        self.made_function = False
        self._main = program.main.path

    def detail_for(self, node: tree.Node) -> Detail:
        return self.detail if node.chunk.path in self.watched else Detail.FAILURES

    def evaluate(self, node: tree.Expression, scope: Scope) -> Value:
        kind = type(node)
        value = self.handlers[kind](node, scope)
        if node.chunk.path in self.watched:
            if type(value) is Undef:
                value = self._traced(node, value)
            if kind is not tree.Constant:
                self.record(node, value, self.frame)
        return value

    def _traced(self, node: tree.Expression, undef: Undef) -> Undef:
        if type(node) is tree.Constant:
            return self.born(Kind.WRITTEN, node)
        origin = undef.origin
        is_born_here = isinstance(origin, Event) and origin.node is node
        if type(node) in (tree.Name, tree.Call) and not is_born_here:
            return self.born(Kind.PASSED_ON, node, undef)
        return undef

    def record(self, node: tree.Node, value: Value, frame: Frame | None = None) -> None:
        samples = self.samples.get(node)
        if samples is None:
            samples = self.samples[node] = Samples()
        samples.add(value, frame)

    def pass_through(self, node: tree.Expression) -> None:
        if node.chunk.path in self.watched:
            (self.samples.get(node) or self.samples.setdefault(node, Samples())).is_partial = True

    def bind(
        self,
        definition: FunctionNode | tree.ModuleDefinition,
        signature: Signature,
        given: Variables,
        home: Scope,
    ) -> Variables:
        variables = super().bind(definition, signature, given, home)
        if definition.chunk.path in self.watched:
            for parameter in definition.parameters:
                name = parameter.target.name
                if name not in given and variables.get(name) is UNDEF:
                    variables[name] = self.born(Kind.OMITTED, parameter)
        return variables

    def entered(self, definition: FunctionNode | tree.ModuleDefinition, scope: Scope) -> None:
        if definition.chunk.path in self.watched:
            for parameter in definition.parameters:
                name = parameter.target.name
                table = self.specials if name[0] == "$" else scope.variables
                self.record(parameter.target, table[name], self.frame)

    def turned(
        self,
        loop: tree.Node,
        bindings: Sequence[tree.Argument],
        values: Variables,
        frame: Frame | None,
    ) -> None:
        if loop.chunk.path in self.watched:
            self.frame = Frame(loop, loop, values, frame)
            for binding in bindings:
                if binding.label and binding.label.name in values:
                    self.record(binding.label, values[binding.label.name], frame)

    def function_literal(self, node: tree.FunctionLiteral, scope: Scope) -> Value:
        self.made_function = True
        return super().function_literal(node, scope)

    def echo(self, node: tree.Effect | tree.ModuleCall, values: Sequence[Value]) -> None:
        line = self.echo_line(node, values)
        self.echo_count += 1
        self.print_echo(line)
        if node.chunk.path in self.watched:
            samples = self.echoes.get(node) or self.echoes.setdefault(node, Samples())
            samples.add(line[:_LONGEST_ECHO_KEPT], self.frame)

    def operate(self, node: tree.Binary, left: Value, right: Value) -> Value:
        result = self.binary_operators[node.operator](left, right)
        if result is FAILED:
            return self.fail(Kind.OPERATION, node, left, right)
        if type(result) is Undef or node.chunk.path != self._main:
            return result
        if type(result) is float and isfinite(result) and node.operator in _ARITHMETIC:
            return result
        trouble = diagnose_binary(node.operator, left, right, result, self.target)
        return result if trouble is None else self._troubled(node, (left, right), result, trouble)

    def operate_unary(self, node: tree.Unary, operand: Value) -> Value:
        result = super().operate_unary(node, operand)
        if type(result) is Undef or node.chunk.path != self._main:
            return result
        trouble = diagnose_unary(node.operator, operand, result, self.target)
        return result if trouble is None else self._troubled(node, (operand,), result, trouble)

    def _troubled(
        self, node: tree.Expression, operands: tuple[Value, ...], result: Value, trouble: Trouble
    ) -> Value:
        event = Event(Kind.OPERATION, node, operands, self.frame, trouble, result)
        self.report(event)
        return _with_origin(result, trouble.path, Undef(event))

    def missed(self, node: tree.Index | tree.Member, container: Value, position: Value) -> Undef:
        return self._told(node, super().missed(node, container, position))

    def make_range(self, node: tree.Range, first: Value, step: Value | None, last: Value) -> Value:
        result = super().make_range(node, first, step, last)
        if type(result) is Undef:
            return self._told(node, result)
        is_own = node.chunk.path == self._main
        if is_own and type(result) is Range and step is not None and _leads_away(result):
            bounds = (first, step, last)
            self.report(Event(Kind.REVERSED_RANGE, node, bounds, self.frame, result=result))
        return result

    def call_builtin(self, node: tree.Call, function: BuiltinFunction, *values: Value) -> Value:
        result = super().call_builtin(node, function, *values)
        if type(result) is float and not isfinite(result) and node.chunk.path == self._main:
            self.report(Event(Kind.BUILTIN_CALL, node, values, self.frame, result=result))
        return self._told(node, result) if type(result) is Undef else result

    def _told(self, node: tree.Node, undef: Undef) -> Undef:
        """Reports an undef that was born in silence at the node, if that is in the main file."""
        origin = undef.origin
        if node.chunk.path == self._main and isinstance(origin, Event) and origin.node is node:
            self.report(origin)
        return undef

    def instantiate(self, node: tree.ModuleCall | tree.If, scope: Scope) -> None:
        if node.chunk.path in self.watched:
            self.record(node, True, self.frame)
        super().instantiate(node, scope)

    def test(self, node: tree.Expression, scope: Scope) -> bool | Unknown:
        value = self.evaluate(node, scope)
        if type(value) is tuple and node.chunk.path == self._main:
            self.report(Event(Kind.LIST_CONDITION, node, (value,), self.frame))
        return value if type(value) is Unknown else bool(value)


def _leads_away(steps: Range) -> bool:
    return (steps.end - steps.start) * steps.step < 0


def _with_origin(result: Value, path: tuple[int, ...], undef: Undef) -> Value:
    """The result, with `undef` in place of the plain one at the end of the path."""
    if not path:
        return undef if result is UNDEF else result
    if type(result) is not tuple or not path[0] < len(result) <= _LONGEST_LIST_TRACED:
        return result
    element = _with_origin(result[path[0]], path[1:], undef)
    return (*result[: path[0]], element, *result[path[0] + 1 :])
