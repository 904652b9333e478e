"""Finds what expressions come to without running the model, also in code that never runs."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from scadlens.evaluate.events import Event, Stop
from scadlens.evaluate.interpreter import Interpreter
from scadlens.evaluate.machine import Detail
from scadlens.evaluate.observer import Observer
from scadlens.evaluate.scope import Definitions, FunctionNode, Scope
from scadlens.program.program import Program
from scadlens.program.symbols import LOOP_MODULES
from scadlens.syntax import tree
from scadlens.values.budget import Budget, LimitExceeded
from scadlens.values.functions import BuiltinFunction
from scadlens.values.model import Undecided, Unknown, Value

_STEPS_PER_ATTEMPT = 1_500
_FROM_CALLER = Unknown("it depends on the caller")
_TOO_LONG = Unknown("it takes too long to work out without running the model")
_FAILS = Unknown("an assertion fails in it")


class Folder(Observer):
    """Visits each expression once: every branch, and each body with its parameters unknown."""

    def __init__(self, program: Program, budget: Budget) -> None:
        super().__init__(program, budget, frozenset([program.main.path]), Detail.VALUES)
        # Calls and comprehensions are tried by a plain interpreter, whose failures are not told.
        self._runner = Interpreter(program, budget)
        for machine in (self, self._runner):
            machine.specials, machine.unset_special = {}, _FROM_CALLER
            machine.linker.is_enabled = False
            machine.builtins["parent_module"] = BuiltinFunction(lambda *_: _FROM_CALLER, 0, 1)
        # Events that rest on variables. They are true only if the code is meant to run as it is.
        self.presumed: list[Event] = []
        self._fresh: list[Event] = []
        self._values_borrowed = 0
        self._is_guarded = False

    def fold(self, statement: tree.Statement, scope: Scope) -> None:
        specials = self.specials
        match statement:
            case tree.Assignment():
                self.evaluate(statement.value, scope)
            case tree.FunctionDefinition():
                self.evaluate(statement.body, self._unknown_parameters(statement, scope))
            case tree.ModuleDefinition():
                inner = self._unknown_parameters(statement, scope)
                inner.variables["$children"] = _FROM_CALLER
                self.run_block(statement.body, inner)
            case tree.ModuleCall():
                self._module_call(statement, scope)
            case tree.If():
                self.test(statement.condition, scope)
                with self._guarded():
                    for block in filter(None, (statement.then, statement.otherwise)):
                        self.run_block(block, scope)
            case tree.Modified():
                with self._guarded(statement.modifier == "*"):
                    self.fold(statement.statement, scope)
        self.specials = specials

    def run_block(self, block: tree.Block, outer: Scope) -> None:
        if not block.statements:
            return
        scope, layout = Scope({}, outer), self.program.block_layout(block)
        scope.definitions = Definitions(layout)
        for name, assignment in layout.variables.items():
            self.assign(scope, name, self.assigned_value(assignment, scope))
        for statement in tree.flattened(block.statements):
            if not isinstance(statement, tree.Assignment) or statement.value not in self.samples:
                self.fold(statement, scope)

    def _module_call(self, node: tree.ModuleCall, scope: Scope) -> None:
        name, before = node.callee.name, self._values_borrowed
        if name in LOOP_MODULES:
            scope = self._unknown_loop(node.arguments, scope)
        elif name in ("let", "assign"):
            scope = self.let_scope(node.arguments, scope)
        else:
            arguments = self.named_values(node, scope)
            if name not in self.control_modules and self.find_module(name, scope) is None:
                self.check_arguments(node, arguments)
                self._sort_fresh_events(before)
            # The module may set any `$` variable for its children.
            self.specials = {}
        self.run_block(node.body, scope)

    def _unknown_parameters(
        self, definition: FunctionNode | tree.ModuleDefinition, outer: Scope
    ) -> Scope:
        scope, self.specials = Scope({}, outer), {}
        for parameter in definition.parameters:
            if parameter.default is not None:
                self.evaluate(parameter.default, outer)
            self._bind_unknown(parameter.target, "parameter", scope)
        return scope

    def _unknown_loop(self, bindings: Sequence[tree.Argument], scope: Scope) -> Scope:
        for binding in bindings:
            self.evaluate(binding.value, scope)
            scope = Scope({}, scope)
            if binding.label is not None:
                self._bind_unknown(binding.label, "loop variable", scope)
        return scope

    def _bind_unknown(self, target: tree.Identifier, role: str, scope: Scope) -> None:
        unknown = Unknown(f"it depends on the {role} `{target.name}`")
        self.assign(scope, target.name, unknown)
        self.record(target, unknown)

    def report(self, event: Event) -> None:
        self._fresh.append(event)

    def evaluate(self, node: tree.Expression, scope: Scope) -> Value:
        before = self._values_borrowed
        try:
            value = super().evaluate(node, scope)
        except LimitExceeded:
            value = _TOO_LONG
        if isinstance(node, tree.Name) and type(value) is not Unknown:
            self._values_borrowed += 1
        if self._fresh:
            self._sort_fresh_events(before)
        return value

    def _sort_fresh_events(self, borrowed_before: int) -> None:
        """What literals alone bring about is certain. The rest counts only outside any branch."""
        fresh, self._fresh = self._fresh, []
        for event in fresh:
            if self._values_borrowed == borrowed_before:
                super().report(event)
            elif not self._is_guarded:
                self.presumed.append(event)

    @contextmanager
    def _guarded(self, is_guarded: bool = True) -> Iterator[None]:
        before = self._is_guarded
        self._is_guarded |= is_guarded
        try:
            yield
        finally:
            self._is_guarded = before

    def test(self, node: tree.Expression, scope: Scope) -> bool | Unknown:
        before = self._values_borrowed
        holds = super().test(node, scope)
        self._sort_fresh_events(before)
        return holds

    def conditional(self, node: tree.Conditional, scope: Scope) -> Value:
        holds = self.test(node.condition, scope)
        with self._guarded():
            then, otherwise = self.evaluate(node.then, scope), self.evaluate(node.otherwise, scope)
        self._values_borrowed += 1
        return holds if type(holds) is Unknown else then if holds else otherwise

    def logical(self, node: tree.Logical, scope: Scope) -> Value:
        left = self.test(node.left, scope)
        with self._guarded():
            right = self.test(node.right, scope)
        return right if left is (node.operator == "&&") else left

    def function_literal(self, node: tree.FunctionLiteral, scope: Scope) -> Value:
        specials = self.specials
        with self._guarded():
            self.evaluate(node.body, self._unknown_parameters(node, scope))
        self.specials = specials
        return super().function_literal(node, scope)

    def perform(self, node: tree.Effect | tree.ModuleCall, keyword: str, scope: Scope) -> None:
        for argument in node.arguments:
            self.evaluate(argument.value, scope)

    def call(self, node: tree.Call, scope: Scope) -> Value:
        callee = self.callee_of(node, scope)
        self._fresh.clear()
        if type(callee) is BuiltinFunction:
            return self.call_builtin(node, callee, *self.arguments_for(node, callee, scope))
        values = [self.evaluate(argument.value, scope) for argument in node.arguments]
        for value in values:
            if type(value) is Unknown:
                return value
        return self._attempt(lambda: self._runner.apply(node, callee, values))

    def unknown_variable(self, node: tree.Name, scope: Scope) -> Value:
        return Unknown(f"`{node.name}` is not defined here")

    def probe(self, node: tree.Expression, scope: Scope) -> Value:
        return self.evaluate(node, scope)

    def unknown_function(self, callee: tree.Name, scope: Scope) -> Value:
        return Unknown(f"the function `{callee.name}` is not defined here")

    def comprehension(self, node: tree.Comprehension, scope: Scope) -> Value:
        for element in node.elements:
            self._explore(element, scope)
        return self._attempt(lambda: self._runner.comprehension(node, scope))

    def _explore(self, node: tree.Expression, scope: Scope) -> None:
        specials = self.specials
        match node:
            case tree.For():
                self._explore(node.body, self._unknown_loop(node.bindings, scope))
            case tree.SteppedFor():
                inner = self._unknown_loop(node.bindings, scope)
                self.test(node.condition, inner)
                with self._guarded():
                    self._explore(node.body, self._unknown_loop(node.updates, inner))
            case tree.Filter():
                self.test(node.condition, scope)
                with self._guarded():
                    for branch in filter(None, (node.then, node.otherwise)):
                        self._explore(branch, scope)
            case tree.LetEach():
                self._explore(node.body, self.let_scope(node.bindings, scope))
            case tree.Each():
                self._explore(node.body, scope)
            case _:
                self.evaluate(node, scope)
        self.specials = specials

    def _attempt(self, compute: Callable[[], Any]) -> Value:
        self._values_borrowed += 1
        runner, left = self._runner, self.budget.steps_left
        allowed = min(left, _STEPS_PER_ATTEMPT)
        runner.specials = self.specials
        runner.events.clear()
        self.budget.restart(allowed)
        try:
            result: Value = compute()
        except (LimitExceeded, RecursionError):
            return _TOO_LONG
        except Stop:
            return _FAILS
        except Undecided as undecided:
            return undecided.unknown
        finally:
            self.budget.restart(left - allowed + max(self.budget.steps_left, 0))
        lacking = next((event for event in runner.events.values() if event.is_about_name), None)
        return Unknown(f"`{lacking.node.text}` is not defined here") if lacking else result
