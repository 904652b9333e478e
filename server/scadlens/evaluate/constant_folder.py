"""Finds what expressions come to without running the model, also in code that never runs."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from scadlens.evaluate.context import Context
from scadlens.evaluate.events import Event, Stop, UnknownName
from scadlens.evaluate.interpreter import Interpreter
from scadlens.evaluate.lookup import PARENT_MODULE
from scadlens.evaluate.observer import Detail, Log, Observer
from scadlens.evaluate.scope import Definitions, FunctionNode, Scope, assign
from scadlens.program.program import Program
from scadlens.program.symbols import LOOP_MODULES
from scadlens.syntax import tree
from scadlens.values.budget import Budget, LimitExceeded
from scadlens.values.functions import BuiltinFunction
from scadlens.values.predefined import CONTROL_MODULES, builtin_module_names
from scadlens.values.value import Unknown, Value

_STEPS_PER_ATTEMPT = 1_500
_FROM_CALLER = Unknown("it depends on the caller")
_TOO_LONG = Unknown("it takes too long to work out without running the model")
_FAILS = Unknown("an assertion fails in it")
# Any `$` variable may be set by whoever runs the code.
_ANY_CALLER = Context({})


class _FoldObserver(Observer):
    """Holds events back until it is known whether literals alone brought them about."""

    def __init__(self, main: str) -> None:
        super().__init__(main, frozenset([main]), Detail.VALUES)
        self.fresh: list[Event] = []

    def report(self, event: Event) -> None:
        self.fresh.append(event)

    def confirm(self, event: Event) -> None:
        super().report(event)


class ConstantFolder(Interpreter):
    """Visits each expression once: every branch, and each body with its parameters unknown."""

    observer: _FoldObserver

    def __init__(self, program: Program, budget: Budget) -> None:
        super().__init__(program, budget, _FoldObserver(program.main.path))
        # Calls and comprehensions are tried by a plain interpreter, whose events are dropped.
        self._runner = Interpreter(program, budget, Observer("", frozenset(), Detail.UNWATCHED))
        for interpreter in (self, self._runner):
            interpreter.lookup.unset_special = _FROM_CALLER
            interpreter.linker.is_enabled = False
        self._shape_modules = builtin_module_names(self.target) - CONTROL_MODULES
        # Events that rest on variables. They are true only if the code is meant to run as it is.
        self.presumed: list[Event] = []
        self._variables_read = 0
        self._is_guarded = False

    def fold(self, statement: tree.Statement, scope: Scope, context: Context = _ANY_CALLER) -> None:
        match statement:
            case tree.Assignment():
                self.evaluate(statement.value, scope, context)
            case tree.FunctionDefinition():
                self.evaluate(statement.body, *self._unknown_parameters(statement, scope))
            case tree.ModuleDefinition():
                inner, context = self._unknown_parameters(statement, scope)
                inner.variables["$children"] = _FROM_CALLER
                self._fold_block(statement.body, inner, context)
            case tree.ModuleCall():
                self._fold_module_call(statement, scope, context)
            case tree.If():
                self.test(statement.condition, scope, context)
                with self._guarded():
                    for block in filter(None, (statement.then, statement.otherwise)):
                        self._fold_block(block, scope, context)
            case tree.Modified():
                with self._guarded(statement.modifier == "*"):
                    self.fold(statement.statement, scope, context)

    def _fold_block(self, block: tree.Block, outer: Scope, context: Context) -> None:
        if not block.statements:
            return
        table = self.program.block_scope(block)
        scope = Scope({}, outer, Definitions(table))
        scope.top = scope
        for name, assignment in table.variables.items():
            context = assign(scope, context, name, self.assigned_value(assignment, scope, context))
        for statement in tree.flattened(block.statements):
            is_done = isinstance(statement, tree.Assignment) and (
                statement.value in self.observer.log.samples
            )
            if not is_done:
                self.fold(statement, scope, context)

    def _fold_module_call(self, node: tree.ModuleCall, scope: Scope, context: Context) -> None:
        name, before = node.callee.name, self._variables_read
        if name in LOOP_MODULES:
            scope, context = self._unknown_loop(node.arguments, scope, context)
        elif name in ("let", "assign"):
            scope, context = self.let_scope(node.arguments, scope, context)
        else:
            values = [self.evaluate(each.value, scope, context) for each in node.arguments]
            if name in self._shape_modules and self.lookup.module(name, scope) is None:
                self.builtin_modules.check(node, context.stack, values)
                self._sort_fresh_events(before)
            context = _ANY_CALLER
        self._fold_block(node.body, scope, context)

    def _unknown_parameters(
        self, definition: FunctionNode | tree.ModuleDefinition, outer: Scope
    ) -> tuple[Scope, Context]:
        scope, context = Scope({}, outer), _ANY_CALLER
        for parameter in definition.parameters:
            if parameter.default is not None:
                self.evaluate(parameter.default, outer, context)
            context = self._bind_unknown(parameter.target, "parameter", scope, context)
        return scope, context

    def _unknown_loop(
        self, bindings: Sequence[tree.Argument], scope: Scope, context: Context
    ) -> tuple[Scope, Context]:
        for binding in bindings:
            self.evaluate(binding.value, scope, context)
            scope = Scope({}, scope)
            if binding.label is not None:
                context = self._bind_unknown(binding.label, "loop variable", scope, context)
        return scope, context

    def _bind_unknown(
        self, target: tree.Identifier, role: str, scope: Scope, context: Context
    ) -> Context:
        unknown = Unknown(f"it depends on the {role} `{target.name}`")
        self.observer.sample(target, unknown, None)
        return assign(scope, context, target.name, unknown)

    def evaluate(self, node: tree.Expression, scope: Scope, context: Context) -> Value:
        before = self._variables_read
        try:
            value = super().evaluate(node, scope, context)
        except LimitExceeded:
            value = _TOO_LONG
        if isinstance(node, tree.Name) and type(value) is not Unknown:
            self._variables_read += 1
        if self.observer.fresh:
            self._sort_fresh_events(before)
        return value

    def _sort_fresh_events(self, read_before: int) -> None:
        """What literals alone bring about is certain. The rest counts only outside any branch."""
        fresh, self.observer.fresh = self.observer.fresh, []
        for event in fresh:
            if self._variables_read == read_before:
                self.observer.confirm(event)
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

    def test(self, node: tree.Expression, scope: Scope, context: Context) -> bool | Unknown:
        before = self._variables_read
        holds = super().test(node, scope, context)
        self._sort_fresh_events(before)
        return holds

    def variable(self, node: tree.Name, scope: Scope, context: Context) -> Value:
        value = self.lookup.find_variable(node.name, scope, context.specials)
        return Unknown(f"`{node.name}` is not defined here") if value is None else value

    def conditional(self, node: tree.Conditional, scope: Scope, context: Context) -> Value:
        holds = self.test(node.condition, scope, context)
        with self._guarded():
            then = self.evaluate(node.then, scope, context)
            otherwise = self.evaluate(node.otherwise, scope, context)
        self._variables_read += 1
        return holds if type(holds) is Unknown else then if holds else otherwise

    def logical(self, node: tree.Logical, scope: Scope, context: Context) -> Value:
        left = self.test(node.left, scope, context)
        with self._guarded():
            right = self.test(node.right, scope, context)
        return right if left is (node.operator == "&&") else left

    def function_literal(self, node: tree.FunctionLiteral, scope: Scope, context: Context) -> Value:
        with self._guarded():
            self.evaluate(node.body, *self._unknown_parameters(node, scope))
        return super().function_literal(node, scope, context)

    def perform(
        self, node: tree.Effect | tree.ModuleCall, keyword: str, scope: Scope, context: Context
    ) -> None:
        for argument in node.arguments:
            self.evaluate(argument.value, scope, context)

    def call(self, node: tree.Call, scope: Scope, context: Context) -> Value:
        name = tree.callee_name(node)
        if name is None:
            callee: object = self.evaluate(tree.ungrouped(node.callee), scope, context)
            self.observer.fresh.clear()
        else:
            callee = self.lookup.function(name, scope, context.specials)
        values = [self.evaluate(argument.value, scope, context) for argument in node.arguments]
        if callee is PARENT_MODULE:
            return _FROM_CALLER
        if type(callee) is BuiltinFunction:
            return self.operations.call_builtin(node, None, callee, *values)
        for value in values:
            if type(value) is Unknown:
                return value
        if callee is None:
            return Unknown(f"the function `{name}` is not defined here")
        return self._attempt(lambda: self._runner.call(node, scope, context))

    def comprehension(self, node: tree.Comprehension, scope: Scope, context: Context) -> Value:
        for element in node.elements:
            self._explore(element, scope, context)
        return self._attempt(lambda: self._runner.comprehension(node, scope, context))

    def _explore(self, node: tree.Expression, scope: Scope, context: Context) -> None:
        match node:
            case tree.For():
                self._explore(node.body, *self._unknown_loop(node.bindings, scope, context))
            case tree.SteppedFor():
                scope, context = self._unknown_loop(node.bindings, scope, context)
                self.test(node.condition, scope, context)
                with self._guarded():
                    self._explore(node.body, *self._unknown_loop(node.updates, scope, context))
            case tree.Filter():
                self.test(node.condition, scope, context)
                with self._guarded():
                    for branch in filter(None, (node.then, node.otherwise)):
                        self._explore(branch, scope, context)
            case tree.LetEach():
                self._explore(node.body, *self.let_scope(node.bindings, scope, context))
            case tree.Each():
                self._explore(node.body, scope, context)
            case _:
                self.evaluate(node, scope, context)

    def _attempt(self, compute: Callable[[], Value]) -> Value:
        self._variables_read += 1
        left = self.budget.steps_left
        allowed = min(left, _STEPS_PER_ATTEMPT)
        log = self._runner.observer.log = Log()
        self.budget.restart(allowed)
        try:
            result = compute()
        except (LimitExceeded, RecursionError):
            return _TOO_LONG
        except Stop:
            return _FAILS
        finally:
            self.budget.restart(left - allowed + max(self.budget.steps_left, 0))
        lacking = next(
            (each for each in log.events.values() if isinstance(each, UnknownName)), None
        )
        return Unknown(f"`{lacking.node.name}` is not defined here") if lacking else result
