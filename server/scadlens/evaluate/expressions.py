"""Evaluates expressions by walking the tree. What runs often is handed to the compiler."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from scadlens.evaluate.calls import Calls, TailCall
from scadlens.evaluate.compiler.linker import Linker
from scadlens.evaluate.dialect import MOST_TURNS
from scadlens.evaluate.events import Frame, Kind
from scadlens.evaluate.scope import Closure, Scope, Variables
from scadlens.program.program import Program
from scadlens.syntax import tree
from scadlens.values.budget import Budget, LimitExceeded
from scadlens.values.model import UNDEF, Undecided, Unknown, Value
from scadlens.values.target import Target

# An interpreted turn of a loop takes about as long as this many compiled ones.
_STEPS_PER_TURN = 8
_SPLICED = Unknown("scadlens does not follow an `include` inside an expression")


class Expressions(Calls):
    def __init__(self, program: Program, budget: Budget) -> None:
        super().__init__(program, budget)
        self.linker = Linker(self)
        self.handlers: dict[type, Callable[[Any, Scope], Value]] = {
            tree.Constant: self.constant,
            tree.Name: self.variable,
            tree.HexName: self.hexadecimal,
            tree.Group: self.group,
            tree.Unary: self.unary,
            tree.Binary: self.binary,
            tree.Logical: self.logical,
            tree.Conditional: self.conditional,
            tree.Index: self.indexing,
            tree.Member: self.member_access,
            tree.Call: self.call,
            tree.List: self.list_display,
            tree.Comprehension: self.comprehension,
            tree.Range: self.range_display,
            tree.FunctionLiteral: self.function_literal,
            tree.Let: self.let,
            tree.Effect: self.effect,
            tree.Splice: lambda node, scope: _SPLICED,
        }

    def evaluate(self, node: tree.Expression, scope: Scope) -> Value:
        return self.handlers[type(node)](node, scope)

    def compiled_function(self, closure: Closure) -> Callable[..., Value] | None:
        return self.linker.function(closure)

    def constant(self, node: tree.Constant, scope: Scope) -> Value:
        return UNDEF if node.value is None else node.value

    def hexadecimal(self, node: tree.HexName, scope: Scope) -> Value:
        variable = None if self.target is Target.SNAPSHOT else scope.find(node.name)
        return float(min(int(node.name, 16), 2**64 - 1)) if variable is None else variable

    def group(self, node: tree.Group, scope: Scope) -> Value:
        return self.evaluate(node.inner, scope)

    def unary(self, node: tree.Unary, scope: Scope) -> Value:
        operand = (self.test if node.operator == "!" else self.evaluate)(node.operand, scope)
        return self.operate_unary(node, operand)

    def binary(self, node: tree.Binary, scope: Scope) -> Value:
        return self.operate(node, self.evaluate(node.left, scope), self.evaluate(node.right, scope))

    def test(self, node: tree.Expression, scope: Scope) -> bool | Unknown:
        value = self.evaluate(node, scope)
        return value if type(value) is Unknown else bool(value)

    def logical(self, node: tree.Logical, scope: Scope) -> Value:
        left = self.test(node.left, scope)
        return self.test(node.right, scope) if left is (node.operator == "&&") else left

    def conditional(self, node: tree.Conditional, scope: Scope) -> Value:
        holds = self.test(node.condition, scope)
        if type(holds) is Unknown:
            return holds
        return self.evaluate(node.then if holds else node.otherwise, scope)

    def indexing(self, node: tree.Index, scope: Scope) -> Value:
        container = self.evaluate(node.container, scope)
        return self.index(node, container, self.evaluate(node.position, scope))

    def member_access(self, node: tree.Member, scope: Scope) -> Value:
        return self.member(node, self.evaluate(node.container, scope))

    def list_display(self, node: tree.List, scope: Scope) -> Value:
        evaluate = self.evaluate
        return tuple([evaluate(element, scope) for element in node.elements])

    def range_display(self, node: tree.Range, scope: Scope) -> Value:
        first = self.evaluate(node.first, scope)
        step = None if node.step is None else self.evaluate(node.step, scope)
        return self.make_range(node, first, step, self.evaluate(node.last, scope))

    def function_literal(self, node: tree.FunctionLiteral, scope: Scope) -> Value:
        return Closure(node, scope, self.target)

    def let(self, node: tree.Let, scope: Scope) -> Value:
        specials = self.specials
        try:
            return self.evaluate(node.body, self.let_scope(node.bindings, scope))
        finally:
            self.specials = specials

    def let_scope(self, bindings: Sequence[tree.Argument], outer: Scope) -> Scope:
        """Each binding sees those before it. A name's first binding wins."""
        scope, bound = Scope({}, outer), set()
        for binding in bindings:
            value = self.evaluate(binding.value, scope)
            if binding.label is not None and binding.label.name not in bound:
                bound.add(binding.label.name)
                self.assign(scope, binding.label.name, value)
        return scope

    def effect(self, node: tree.Effect, scope: Scope) -> Value:
        self.perform(node, node.keyword, scope)
        if node.body is None:
            return self.born(Kind.NO_RESULT, node)
        return self.evaluate(node.body, scope)

    def perform(self, node: tree.Effect | tree.ModuleCall, keyword: str, scope: Scope) -> None:
        values = [self.evaluate(argument.value, scope) for argument in node.arguments]
        (self.echo if keyword == "echo" else self.check)(node, values)

    def evaluate_to_tail(self, node: tree.Expression, scope: Scope) -> Value | TailCall:
        """Like `evaluate`, but a call that is all there is left to do is handed back."""
        while True:
            match node:
                case tree.Conditional():
                    taken = node.then if self.test(node.condition, scope) else node.otherwise
                case tree.Group():
                    taken = node.inner
                case tree.Let():
                    taken, scope = node.body, self.let_scope(node.bindings, scope)
                case tree.Effect() if node.body is not None:
                    self.perform(node, node.keyword, scope)
                    taken = node.body
                case tree.Call():
                    self.pass_through(node)
                    callee = self.callee_of(node, scope)
                    values = self.arguments_for(node, callee, scope)
                    if type(callee) is Closure:
                        return TailCall(node, callee, values)
                    return self.apply(node, callee, values)
                case _:
                    return self.evaluate(node, scope)
            self.pass_through(node)
            node = taken

    def record(self, node: tree.Node, value: Value) -> None:
        """Compiled code found the node to have this value."""

    def pass_through(self, node: tree.Expression) -> None:
        """The node is evaluated, but control never returns to it with its value."""

    def comprehension(self, node: tree.Comprehension, scope: Scope) -> Value:
        gathered: list[Value] = []
        try:
            for element in node.elements:
                self.generate(element, scope, gathered)
        except Undecided as undecided:
            return undecided.unknown
        return tuple(gathered)

    def generate(self, node: tree.Expression, scope: Scope, gathered: list[Value]) -> None:
        if not isinstance(node, tree.Generator):
            gathered.append(self.evaluate(node, scope))
            return
        frame, specials = self.frame, self.specials
        try:
            match node:
                case tree.For():
                    self._loop(node, 0, scope, gathered)
                case tree.Filter():
                    branch = node.then if self.test(node.condition, scope) else node.otherwise
                    if branch is not None:
                        self.generate(branch, scope, gathered)
                case tree.LetEach():
                    self.generate(node.body, self.let_scope(node.bindings, scope), gathered)
                case tree.Each():
                    collections: list[Value] = []
                    self.generate(node.body, scope, collections)
                    for collection in collections:
                        self.spread(node, collection, gathered)
                case tree.SteppedFor():
                    self._stepped_loop(node, scope, gathered)
                case _:
                    raise Undecided(_SPLICED)
        finally:
            self.frame, self.specials = frame, specials

    def _loop(self, node: tree.For, level: int, outer: Scope, gathered: list[Value]) -> None:
        if level == len(node.bindings):
            self.generate(node.body, outer, gathered)
            return
        binding = node.bindings[level]
        items = self.walk(binding.value, self.evaluate(binding.value, outer), gathered)
        frame, specials, scope = self.frame, self.specials, Scope({}, outer)
        for turn, item in enumerate(items):
            compiled = self.linker.loop(node, level, turn, len(items), outer)
            if compiled is not None:
                compiled(items[turn:], gathered)
                break
            if not self.dialect.shares_loop_scope:
                scope = Scope({}, outer)
            self.begin_turn(node, binding, item, scope, frame)
            self._loop(node, level + 1, scope, gathered)
        self.frame, self.specials = frame, specials

    def begin_turn(
        self,
        loop: tree.Node,
        binding: tree.Argument,
        item: Value,
        scope: Scope,
        frame: Frame | None,
    ) -> None:
        self.budget.spend(_STEPS_PER_TURN)
        if binding.label is not None:
            self.assign(scope, binding.label.name, item)
            self.turned(loop, (binding,), {binding.label.name: item}, frame)

    def turned(
        self,
        loop: tree.Node,
        bindings: Sequence[tree.Argument],
        values: Variables,
        frame: Frame | None,
    ) -> None:
        """A loop's variables have their next values. `frame` is the one around the loop."""

    def _stepped_loop(self, node: tree.SteppedFor, outer: Scope, gathered: list[Value]) -> None:
        frame = self.frame
        scope = self.let_scope(node.bindings, outer)
        for turn in range(MOST_TURNS + 1):
            compiled = self.linker.stepped_loop(node, turn, scope)
            if compiled is not None:
                compiled(gathered)
                return
            self.budget.spend(_STEPS_PER_TURN)
            self.turned(node, node.bindings, scope.variables, frame)
            if not self.test(node.condition, scope):
                return
            self.generate(node.body, scope, gathered)
            scope = Scope(scope.variables | self.let_scope(node.updates, scope).variables, outer)
        raise LimitExceeded("turns")
