"""Evaluates list comprehensions. A long loop is handed to the linker part of the way through."""

from __future__ import annotations

from typing import TYPE_CHECKING

from scadlens.evaluate.context import Context, Site
from scadlens.evaluate.costs import STEPS_PER_TURN
from scadlens.evaluate.dialect import MOST_TURNS
from scadlens.evaluate.scope import Scope
from scadlens.syntax import tree
from scadlens.values.budget import LimitExceeded
from scadlens.values.value import Undecided, Unknown, Value

if TYPE_CHECKING:
    from scadlens.evaluate.interpreter import Interpreter

# What is left of an `include` inside an expression whose file could not be pasted.
SPLICED = Unknown("it comes from an `include` that is not read")


class Comprehensions:
    """The interpreter's part for `for`, `if`, `each` and `let` inside a list."""

    def __init__(self, interpreter: Interpreter) -> None:
        self._interpreter = interpreter
        self._operations = interpreter.operations
        self._linker = interpreter.linker
        self._shares_scope = interpreter.dialect.shares_loop_scope

    def evaluate(self, node: tree.Comprehension, scope: Scope, context: Context) -> Value:
        built: list[Value] = []
        try:
            for element in node.elements:
                self._generate(element, scope, context, built)
        except Undecided as undecided:
            return undecided.unknown
        return tuple(built)

    def _generate(
        self, node: tree.Expression, scope: Scope, context: Context, built: list[Value]
    ) -> None:
        interpreter = self._interpreter
        if not isinstance(node, tree.Generator):
            built.append(interpreter.evaluate(node, scope, context))
            return
        match node:
            case tree.For():
                self._loop(node, 0, scope, context, built)
            case tree.Filter():
                holds = interpreter.test(node.condition, scope, context)
                if (branch := node.then if holds else node.otherwise) is not None:
                    self._generate(branch, scope, context, built)
            case tree.LetEach():
                scope, context = interpreter.let_scope(node.bindings, scope, context)
                self._generate(node.body, scope, context, built)
            case tree.Each():
                collections: list[Value] = []
                self._generate(node.body, scope, context, collections)
                for collection in collections:
                    self._operations.spread(node, context.stack, collection, built)
            case tree.SteppedFor():
                self._stepped_loop(node, scope, context, built)
            case _:
                raise Undecided(SPLICED)

    def _loop(
        self, node: tree.For, level: int, outer: Scope, context: Context, built: list[Value]
    ) -> None:
        if level == len(node.bindings):
            self._generate(node.body, outer, context, built)
            return
        binding = node.bindings[level]
        collection = self._interpreter.evaluate(binding.value, outer, context)
        items = self._operations.items_of(binding.value, context.stack, collection, built)
        scope = Scope({}, outer)
        scope.pending = (binding.label.name,) if binding.label else ()
        for turn, item in enumerate(items):
            compiled = self._linker.loop(node, level, turn, len(items), outer)
            if compiled is not None:
                compiled(context.specials, context.stack, context.depth, items[turn:], built)
                return
            if not self._shares_scope:
                scope = Scope({}, outer)
            inner = self._interpreter.begin_turn(node, binding, item, scope, context)
            self._loop(node, level + 1, scope, inner, built)

    def _stepped_loop(
        self, node: tree.SteppedFor, outer: Scope, context: Context, built: list[Value]
    ) -> None:
        interpreter = self._interpreter
        scope, context = interpreter.let_scope(node.bindings, outer, context)
        if self._shares_scope:
            scope.pending = set(filter(None, tree.labels_of(node.bindings + node.updates)))
        for turn in range(MOST_TURNS + 1):
            compiled = self._linker.stepped_loop(node, turn, scope)
            if compiled is not None:
                compiled(context.specials, context.stack, context.depth, built)
                return
            interpreter.budget.spend(STEPS_PER_TURN)
            inner = self._in_turn(node, scope, context)
            if not interpreter.test(node.condition, scope, inner):
                return
            self._generate(node.body, scope, inner, built)
            updated, after = interpreter.let_scope(node.updates, scope, inner)
            context = Context(after.specials, context.stack, context.depth)
            if self._shares_scope:
                scope.variables.update(updated.variables)
            else:
                scope = Scope(scope.variables | updated.variables, outer)
        raise LimitExceeded("turns")

    def _in_turn(self, node: tree.SteppedFor, scope: Scope, context: Context) -> Context:
        observer = self._interpreter.observer
        if node.chunk.path not in observer.watched:
            return context
        counters = {}
        for label in (binding.label for binding in node.bindings):
            if label and label.name in scope.variables:
                counters[label.name] = scope.variables[label.name]
                observer.sample(label, counters[label.name], context.stack)
        stack = (context.stack, Site(node, node, tuple(counters)), *counters.values())
        return Context(context.specials, stack, context.depth)
