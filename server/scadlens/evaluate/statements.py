"""Runs statements, and gives the tree of shapes that they make."""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence
from typing import TYPE_CHECKING

from scadlens.evaluate.context import Context, Specials, Stack
from scadlens.evaluate.costs import STEPS_PER_STATEMENT, STEPS_PER_WATCHED_STATEMENT
from scadlens.evaluate.events import UnknownModule
from scadlens.evaluate.scope import Scope, assign
from scadlens.program.scope_table import Instantiation, ScopeTable
from scadlens.shapes.shape import BACKGROUND, GROUP, Shape, marked
from scadlens.syntax import tree
from scadlens.values import ranges
from scadlens.values.predefined import CHILDLESS_MODULES, builtin_module_names
from scadlens.values.value import Unknown, Value

if TYPE_CHECKING:
    from scadlens.evaluate.interpreter import Interpreter

_Control = Callable[[tree.ModuleCall, Scope, Context], Shape | None]


class Statements:
    """The interpreter's part for statements. A block that runs often is handed to the linker.

    A statement gives None where OpenSCAD's tree gets no node, which is not the same as an empty
    one: only a node can be the first child of a `difference`.
    """

    def __init__(self, interpreter: Interpreter) -> None:
        self._interpreter = interpreter
        self._program = interpreter.program
        self._observer = interpreter.observer
        self._linker = interpreter.linker
        self._dialect = interpreter.dialect
        self._builtin_names = builtin_module_names(interpreter.target)
        self._builtins = interpreter.builtin_modules
        self._control_modules: dict[str, _Control] = {
            "for": self._for,
            "intersection_for": self._for,
            "let": self._let,
            "assign": self._assign,
            "echo": self._effect,
            "assert": self._effect,
            "children": self._children,
            "child": self._children,
        }

    def instantiate(self, node: Instantiation, scope: Scope, context: Context) -> Shape | None:
        steps = STEPS_PER_STATEMENT
        if node.chunk.path in self._observer.watched:
            self._observer.sample(node, True, context.stack)
            steps = STEPS_PER_WATCHED_STATEMENT
        self._interpreter.budget.spend(steps)
        if isinstance(node, tree.If):
            return self._if(node, scope, context)
        name, lookup = node.callee.name, self._interpreter.lookup
        if found := lookup.module(name, scope):
            return self._interpreter.user_modules.call(node, found, scope, context)
        if name in self._builtin_names:
            return self._control_modules.get(name, self._geometry_module)(node, scope, context)
        if (unknown := lookup.unknown_if_unsure(name, scope)) is not None:
            return Shape.unknown(node, unknown.reason)
        self._observer.report(UnknownModule(node.callee, context.stack))
        return None

    def run_block(
        self, block: tree.Block, outer: Scope, specials: Specials, stack: Stack, depth: int
    ) -> list[Shape]:
        """Compiled code calls this too, which is why it takes the parts of a context."""
        if not block.statements:
            return []
        if compiled := self._linker.statement(block, outer):
            shapes: list[Shape] = compiled(specials, stack, depth, outer)
            return shapes
        return self._interpret_block(block, outer, Context(specials, stack, depth))

    def group(self, node: tree.Statement, stack: Stack, shapes: list[Shape]) -> Shape | None:
        if not self._interpreter.shapes_left:
            return None
        # Nobody will ask about a library's own statements, and most of those only pass a shape on.
        is_unwatched = node.chunk.path not in self._observer.watched
        if len(shapes) == 1 and is_unwatched and shapes[0].kind != BACKGROUND:
            return shapes[0]
        self._interpreter.shapes_left -= 1
        return Shape(GROUP, node, stack, shapes)

    def loop_shape(self, node: tree.ModuleCall, stack: Stack, shapes: list[Shape]) -> Shape | None:
        if node.callee.name == "for" or not self._interpreter.shapes_left:
            return self.group(node, stack, shapes)
        self._interpreter.shapes_left -= 1
        return Shape(node.callee.name, node, stack, shapes)

    def loop_items(
        self, node: tree.ModuleCall, stack: Stack, level: int, source: Value, shapes: list[Shape]
    ) -> Sequence[Value]:
        """What one of a loop's variables walks. If that is unknown, `shapes` comes to say so."""
        if type(source) is Unknown:
            shapes.append(self.skipped(node, source))
            return ()
        target = self._interpreter.target
        items = ranges.statement_elements(source, target)
        if not items:
            written, too_many = node.arguments[level].value, ranges.statement_limit(target)
            self._interpreter.operations.report_if_huge(written, stack, source, too_many)
        return items

    def skipped(self, node: tree.Statement, unknown: Unknown) -> Shape:
        self._observer.log.skipped_for = unknown
        return Shape.unknown(node, unknown.reason)

    def run_each(
        self, table: ScopeTable, chosen: Sequence[Instantiation], scope: Scope, context: Context
    ) -> list[Shape]:
        """Some or all of the statements of a block whose scope is open."""
        shapes, marks = [], table.modifiers
        for statement in chosen:
            if compiled := self._linker.statement(statement, scope):
                shape = compiled(context.specials, context.stack, context.depth, scope)
            else:
                shape = self.instantiate(statement, scope, context)
            if shape is not None:
                shapes.append(marked(shape, marks[statement]) if statement in marks else shape)
        return shapes + shapes_lost_from(table) if table.is_incomplete else shapes

    def _run(self, block: tree.Block, outer: Scope, context: Context) -> list[Shape]:
        return self.run_block(block, outer, context.specials, context.stack, context.depth)

    def _interpret_block(
        self, block: tree.Block, outer: Scope, context: Context, kept: Container[str] = ()
    ) -> list[Shape]:
        table = self._program.block_scope(block)
        scope, context = self._interpreter.open_scope(table, outer, context, kept)
        shapes = self.run_each(table, table.instantiations, scope, context)
        if table.functions and scope.definitions:
            scope.definitions.release()
        return shapes

    def _if(self, node: tree.If, scope: Scope, context: Context) -> Shape | None:
        holds = self._interpreter.test(node.condition, scope, context)
        if type(holds) is Unknown:
            return self.skipped(node, holds)
        block = node.then if holds else node.otherwise
        return self.group(node, context.stack, self._run(block, scope, context)) if block else None

    def _geometry_module(
        self, node: tree.ModuleCall, scope: Scope, context: Context
    ) -> Shape | None:
        plan = self._builtins.plan(node)
        values = tuple(self._interpreter.calls.arguments(plan, scope, context))
        is_watched = node.chunk.path in self._observer.watched
        self._builtins.take_arguments(node, context.stack, values, is_watched)
        children: Sequence[Shape] = ()
        if node.callee.name not in CHILDLESS_MODULES:
            given = {special: values[slot] for special, slot in plan.specials}
            inner = context.with_specials(given) if given else context
            is_kept = given and self._dialect.assigns_children_at_call
            if is_kept and self._program.block_scope(node.body).assigns_any(given):
                children = self._interpret_block(node.body, scope, inner, kept=given)
            else:
                children = self._run(node.body, scope, inner)
        return self._builtins.shape(node, context.stack, context.specials, values, children)

    def _for(self, node: tree.ModuleCall, scope: Scope, context: Context) -> Shape | None:
        shapes = self._turns(node, 0, scope, context) if node.arguments else []
        return self.loop_shape(node, context.stack, shapes)

    def _turns(
        self, node: tree.ModuleCall, level: int, scope: Scope, context: Context
    ) -> list[Shape]:
        if level == len(node.arguments):
            return self._run(node.body, scope, context)
        binding, interpreter = node.arguments[level], self._interpreter
        source = interpreter.evaluate(binding.value, scope, context)
        shapes: list[Shape] = []
        items = self.loop_items(node, context.stack, level, source, shapes)
        for done, item in enumerate(items):
            if compiled := self._linker.statement(node, scope, level):
                compiled(
                    context.specials, context.stack, context.depth, scope, items[done:], shapes
                )
                break
            inner = Scope({}, scope)
            turn = interpreter.begin_turn(node, binding, item, inner, context)
            shapes += self._turns(node, level + 1, inner, turn)
        return shapes

    def _let(self, node: tree.ModuleCall, scope: Scope, context: Context) -> Shape | None:
        inner, after = self._interpreter.let_scope(node.arguments, scope, context)
        return self.group(node, context.stack, self._run(node.body, inner, after))

    def _assign(self, node: tree.ModuleCall, scope: Scope, context: Context) -> Shape | None:
        inner, after = Scope({}, scope), context
        for argument in node.arguments:
            if argument.label or not self._dialect.binds_arguments_one_by_one:
                value = self._interpreter.evaluate(argument.value, scope, context)
                after = (
                    assign(inner, after, argument.label.name, value) if argument.label else after
                )
        return self.group(node, context.stack, self._run(node.body, inner, after))

    def _effect(self, node: tree.ModuleCall, scope: Scope, context: Context) -> Shape | None:
        self._interpreter.perform(node, node.callee.name, scope, context)
        shapes = self._run(node.body, scope, context)
        return self.group(node, context.stack, shapes) if shapes else None

    def _children(self, node: tree.ModuleCall, scope: Scope, context: Context) -> Shape | None:
        modules = self._interpreter.user_modules
        choice, context = modules.chosen_children(node, scope, context)
        return modules.children(node, choice, scope, context.specials, context.stack, context.depth)


def shapes_lost_from(table: ScopeTable) -> list[Shape]:
    """What a scope's broken statements and missing includes might have made."""
    lost = [
        Shape.unknown(x, "a statement has a syntax error") for x in table.broken if not x.defines
    ]
    includes = [link for link, _, _ in table.missing if link.keyword == "include"]
    return lost + [Shape.unknown(link, f"`{link.path}` is missing") for link in includes]
