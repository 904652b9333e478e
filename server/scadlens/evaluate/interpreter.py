"""Evaluates expressions by walking the tree. This defines the language for both tiers."""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence
from typing import Any

from scadlens.evaluate.builtin_modules import BuiltinModules
from scadlens.evaluate.calls import Calls
from scadlens.evaluate.compiler.linker import Linker
from scadlens.evaluate.comprehensions import SPLICED, Comprehensions
from scadlens.evaluate.context import Context, Site, is_special
from scadlens.evaluate.costs import STEPS_PER_ASSIGNMENT, STEPS_PER_TURN
from scadlens.evaluate.dialect import dialect_of
from scadlens.evaluate.events import FailedAssertion, NoResult, Stop
from scadlens.evaluate.lookup import Lookup
from scadlens.evaluate.memo import Memo
from scadlens.evaluate.observer import Observer
from scadlens.evaluate.operations import Operations
from scadlens.evaluate.scope import Closure, Definitions, Scope, assign
from scadlens.evaluate.statements import Statements
from scadlens.evaluate.used_files import UsedFiles
from scadlens.evaluate.user_modules import UserModules
from scadlens.program.program import Program
from scadlens.program.scope_table import ScopeTable, Variable
from scadlens.program.symbols import names_in
from scadlens.syntax import tree
from scadlens.syntax.index import encloses
from scadlens.values.budget import Budget
from scadlens.values.target import Target
from scadlens.values.value import UNDEF, Undef, Unknown, Value


class Interpreter:
    """Gives an expression's value in a scope and a context, and owns the parts of one run.

    Calls, comprehensions and statements have their own parts, which give hot code to the linker.
    """

    def __init__(self, program: Program, budget: Budget, observer: Observer) -> None:
        self.program = program
        self.budget = budget
        self.observer = observer
        self.shapes_left = 0  # Once there are none, statements give None.
        self.target = program.settings.target
        self.dialect = dialect_of(self.target)
        self.operations = Operations(self.target, budget, observer)
        self.lookup = Lookup(program, self.operations)
        self.used_files = UsedFiles(self)
        self.linker = Linker(self)
        self.memo = Memo(self)
        self.calls = Calls(self)
        self.comprehensions = Comprehensions(self)
        self.builtin_modules = BuiltinModules(self)
        self.statements = Statements(self)
        self.user_modules = UserModules(self)
        self._watched = observer.watched
        self._handlers: dict[type, Callable[[Any, Scope, Context], Value]] = {
            tree.Constant: self.constant,
            tree.Name: self.variable,
            tree.HexName: self.hexadecimal,
            tree.Group: self.group,
            tree.Unary: self.unary,
            tree.Binary: self.binary,
            tree.Logical: self.logical,
            tree.Conditional: self.conditional,
            tree.Index: self.index,
            tree.Member: self.member,
            tree.Call: self.call,
            tree.List: self.list_display,
            tree.Comprehension: self.comprehension,
            tree.Range: self.range_display,
            tree.FunctionLiteral: self.function_literal,
            tree.Let: self.let,
            tree.Effect: self.effect,
            tree.Splice: lambda node, scope, context: SPLICED,
        }

    def evaluate(self, node: tree.Expression, scope: Scope, context: Context) -> Value:
        value = self._handlers[type(node)](node, scope, context)
        if node.chunk.path in self._watched:
            return self.observer.observe(node, value, context.stack)
        return value

    def test(self, node: tree.Expression, scope: Scope, context: Context) -> bool | Unknown:
        value = self.evaluate(node, scope, context)
        if type(value) is tuple:
            self.operations.tested_list(node, context.stack, value)
        return value if type(value) is Unknown else bool(value)

    def constant(self, node: tree.Constant, scope: Scope, context: Context) -> Value:
        return UNDEF if node.value is None else node.value

    def variable(self, node: tree.Name, scope: Scope, context: Context) -> Value:
        value = None if node.name[0] == "$" else scope.find(node.name)
        if value is None:
            return self.lookup.variable(node, scope, context.specials, context.stack)
        return value

    def hexadecimal(self, node: tree.HexName, scope: Scope, context: Context) -> Value:
        variable = None if self.target is Target.SNAPSHOT else scope.find(node.name)
        return float(min(int(node.name, 16), 2**64 - 1)) if variable is None else variable

    def group(self, node: tree.Group, scope: Scope, context: Context) -> Value:
        return self.evaluate(node.inner, scope, context)

    def unary(self, node: tree.Unary, scope: Scope, context: Context) -> Value:
        evaluate = self.test if node.operator == "!" else self.evaluate
        return self.operations.unary(node, context.stack, evaluate(node.operand, scope, context))

    def binary(self, node: tree.Binary, scope: Scope, context: Context) -> Value:
        left = self.evaluate(node.left, scope, context)
        right = self.evaluate(node.right, scope, context)
        return self.operations.binary(node, context.stack, left, right)

    def logical(self, node: tree.Logical, scope: Scope, context: Context) -> Value:
        left = self.test(node.left, scope, context)
        return self.test(node.right, scope, context) if left is (node.operator == "&&") else left

    def conditional(self, node: tree.Conditional, scope: Scope, context: Context) -> Value:
        holds = self.test(node.condition, scope, context)
        if type(holds) is Unknown:
            return holds
        return self.evaluate(node.then if holds else node.otherwise, scope, context)

    def index(self, node: tree.Index, scope: Scope, context: Context) -> Value:
        container = self.evaluate(node.container, scope, context)
        position = self.evaluate(node.position, scope, context)
        return self.operations.index(node, context.stack, container, position)

    def member(self, node: tree.Member, scope: Scope, context: Context) -> Value:
        container = self.evaluate(node.container, scope, context)
        return self.operations.member(node, context.stack, container)

    def call(self, node: tree.Call, scope: Scope, context: Context) -> Value:
        return self.calls.call(node, self.calls.callee_of(node, scope, context), scope, context)

    def list_display(self, node: tree.List, scope: Scope, context: Context) -> Value:
        evaluate = self.evaluate
        return tuple([evaluate(element, scope, context) for element in node.elements])

    def comprehension(self, node: tree.Comprehension, scope: Scope, context: Context) -> Value:
        return self.comprehensions.evaluate(node, scope, context)

    def range_display(self, node: tree.Range, scope: Scope, context: Context) -> Value:
        first = self.evaluate(node.first, scope, context)
        step = None if node.step is None else self.evaluate(node.step, scope, context)
        last = self.evaluate(node.last, scope, context)
        return self.operations.make_range(node, context.stack, first, step, last)

    def function_literal(self, node: tree.FunctionLiteral, scope: Scope, context: Context) -> Value:
        self.observer.log.made_function = True
        return Closure(node, scope, self.target)

    def let(self, node: tree.Let, scope: Scope, context: Context) -> Value:
        scope, context = self.let_scope(node.bindings, scope, context)
        return self.evaluate(node.body, scope, context)

    def effect(self, node: tree.Effect, scope: Scope, context: Context) -> Value:
        self.perform(node, node.keyword, scope, context)
        if node.body is None:
            return Undef(NoResult(node, context.stack, ()))
        return self.evaluate(node.body, scope, context)

    def perform(
        self, node: tree.Effect | tree.ModuleCall, keyword: str, scope: Scope, context: Context
    ) -> None:
        """`echo` or `assert`."""
        if keyword == "echo":
            values = [self.evaluate(argument.value, scope, context) for argument in node.arguments]
            self.operations.echo(node, context.stack, values)
            return
        plan = self.calls.assertion_plan(node)
        values = self.calls.arguments(plan, scope, context)
        condition, message = [None if slot is None else values[slot] for slot in plan.slots]
        self.check(node, scope, context, UNDEF if condition is None else condition, message)

    def check(
        self,
        node: tree.Effect | tree.ModuleCall,
        scope: Scope,
        context: Context,
        condition: Value,
        message: Value | None,
    ) -> None:
        """Stops the statement unless an assertion's condition holds, or might."""
        if type(condition) is Unknown or condition:
            return
        variables = {}
        for name in _outer_variables(node):
            is_dynamic = is_special(name.name)
            value = context.specials.get(name.name) if is_dynamic else scope.find(name.name)
            if value is not None:
                variables[name] = value
        raise Stop(FailedAssertion(node, context.stack, condition, message, variables))

    # Each of the rest makes a scope, and gives it with the context for the code within it.

    def let_scope(
        self, bindings: Sequence[tree.Argument], outer: Scope, context: Context
    ) -> tuple[Scope, Context]:
        """Each binding sees those before it. A name's first binding wins."""
        scope = Scope({}, outer)
        scope.pending = pending = {binding.label.name for binding in bindings if binding.label}
        for binding in bindings:
            value = self.evaluate(binding.value, scope, context)
            if binding.label is not None and binding.label.name in pending:
                pending.remove(binding.label.name)
                context = assign(scope, context, binding.label.name, value)
        return scope, context

    def open_scope(
        self, table: ScopeTable, outer: Scope, context: Context, kept: Container[str] = ()
    ) -> tuple[Scope, Context]:
        """Makes a block's assignments. Those to the `kept` `$` variables have no effect."""
        if not table.needs_scope:
            return outer, context
        self.budget.spend(len(table.variables) * STEPS_PER_ASSIGNMENT)
        scope = Scope({}, outer, Definitions(table))
        if not table.is_plain:
            scope.top = scope
        for name, statement in table.variables.items():
            value = self.assigned_value(statement, scope, context)
            if name not in kept:
                context = assign(scope, context, name, value)
        return scope, context

    def assigned_value(self, statement: Variable, scope: Scope, context: Context) -> Value:
        if isinstance(statement, tree.Broken):
            return Unknown("its assignment has a syntax error")
        return self.evaluate(statement.value, scope, context)

    def begin_turn(
        self, loop: tree.Node, binding: tree.Argument, item: Value, scope: Scope, context: Context
    ) -> Context:
        """Gives a loop's variable its next value in `scope`."""
        self.budget.spend(STEPS_PER_TURN)
        label = binding.label
        if label is None:
            return context
        context = assign(scope, context, label.name, item)
        if loop.chunk.path not in self._watched:
            return context
        self.observer.sample(label, item, context.stack)
        stack = (context.stack, Site(loop, loop, (label.name,)), item)
        return Context(context.specials, stack, context.depth)


def _outer_variables(assertion: tree.Effect | tree.ModuleCall) -> list[tree.Name]:
    """The variables that an assertion's arguments read, and do not bind themselves."""
    return [
        use.node
        for use in names_in(assertion.chunk).references.values()
        if type(use.node) is tree.Name
        and use.namespace == "variable"
        and any(encloses(argument, use.node) for argument in assertion.arguments)
        and not (use.symbol and use.symbol.owner and encloses(assertion, use.symbol.owner))
    ]
