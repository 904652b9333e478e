"""Runs statements, and gives the tree of shapes that they make."""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence

from scadlens.evaluate.builtin_modules import BuiltinModules
from scadlens.evaluate.call_plans import CallPlan, Parameters, plan_call, plan_condition
from scadlens.evaluate.context import MODULE_NAMES, Context
from scadlens.evaluate.events import BadModuleCall, UnknownModule
from scadlens.evaluate.interpreter import Interpreter, assign
from scadlens.evaluate.scope import Children, ModuleScope, Scope
from scadlens.program.scope_table import Definition, ScopeTable, parsed
from scadlens.shapes.shape import BACKGROUND, FACETED, GROUP, RESOLUTIONS, Shape, marked
from scadlens.syntax import tree
from scadlens.syntax.document import Document
from scadlens.values import ranges
from scadlens.values.predefined import CHILDLESS_MODULES, builtin_module_names
from scadlens.values.printing import find_unknown
from scadlens.values.value import Range, Undef, Unknown, Value

_STEPS_PER_STATEMENT, _STEPS_PER_WATCHED_STATEMENT = 25, 45
_CHILDREN_PARAMETERS = Parameters(("index",))
_DATA = frozenset([float, bool, str, tuple, Range, Undef])
_MODULE_COUNT = "$<module count>"  # as `$parent_modules`, but out of a model's reach
_Control = Callable[[tree.ModuleCall, Scope, Context], Shape | None]


class Statements:
    """Instantiates modules, with an interpreter for the expressions in them.

    A statement gives None where OpenSCAD's tree gets no node, which is not the same as an empty
    one: only a node can be the first child of a `difference`.
    """

    def __init__(self, interpreter: Interpreter, keeps_shapes: bool) -> None:
        self._interpreter = interpreter
        self._keeps_shapes = keeps_shapes
        self._program = interpreter.program
        self._observer = interpreter.observer
        self._dialect = interpreter.dialect
        self._builtin_names = builtin_module_names(interpreter.target)
        self._builtins = BuiltinModules(interpreter)
        self._conditions: dict[tree.If, CallPlan] = {}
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

    def instantiate(
        self, node: tree.ModuleCall | tree.If, scope: Scope, context: Context
    ) -> Shape | None:
        steps = _STEPS_PER_STATEMENT
        if node.chunk.path in self._observer.watched:
            self._observer.sample(node, True, context.stack)
            steps = _STEPS_PER_WATCHED_STATEMENT
        self._interpreter.budget.spend(steps)
        if isinstance(node, tree.If):
            return self._if(node, scope, context)
        name, lookup = node.callee.name, self._interpreter.lookup
        if found := lookup.module(name, scope):
            return self._user_module(node, scope, context, found[0], found[1])
        if name in self._builtin_names:
            return self._control_modules.get(name, self._geometry_module)(node, scope, context)
        if (unknown := lookup.unknown_if_unsure(name, scope)) is not None:
            return Shape.unknown(node, unknown.reason)
        self._observer.report(UnknownModule(node.callee, context.stack))
        return None

    def _run_block(
        self, block: tree.Block, outer: Scope, context: Context, kept: Container[str] = ()
    ) -> list[Shape]:
        if not block.statements:
            return []
        table = self._program.block_scope(block)
        scope, context = self._interpreter.open_scope(table, outer, context, kept)
        return self._run_all(table, table.instantiations, scope, context)

    def _run_all(
        self,
        table: ScopeTable,
        statements: Sequence[tree.ModuleCall | tree.If],
        scope: Scope,
        context: Context,
    ) -> list[Shape]:
        shapes, modifiers = [], table.modifiers
        for statement in statements:
            shape = self.instantiate(statement, scope, context)
            if shape is not None:
                shapes.append(
                    marked(shape, modifiers[statement]) if statement in modifiers else shape
                )
        if table.broken or table.missing:
            shapes += shapes_lost_from(table)
        return shapes

    def _group(self, node: tree.Statement, context: Context, shapes: list[Shape]) -> Shape | None:
        if not self._keeps_shapes:
            return None
        # Nobody will ask about a library's own statements, and most of those only pass a shape on.
        is_unwatched = node.chunk.path not in self._observer.watched
        if len(shapes) == 1 and is_unwatched and shapes[0].kind != BACKGROUND:
            return shapes[0]
        return Shape(GROUP, node, context.stack, shapes)

    def _skipped(self, node: tree.Statement, unknown: Unknown) -> Shape:
        self._observer.log.skipped_for = unknown
        return Shape.unknown(node, unknown.reason)

    def _if(self, node: tree.If, scope: Scope, context: Context) -> Shape | None:
        plan = self._conditions.get(node) or self._conditions.setdefault(node, plan_condition(node))
        (holds,) = self._interpreter.calls.arguments(plan, scope, context)
        if type(holds) is tuple:
            self._interpreter.operations.tested_list(node.condition, context.stack, holds)
        if type(holds) is Unknown:
            return self._skipped(node, holds)
        block = node.then if holds else node.otherwise
        return self._group(node, context, self._run_block(block, scope, context)) if block else None

    def _user_module(
        self,
        node: tree.ModuleCall,
        scope: Scope,
        context: Context,
        entry: Definition,
        home: Scope | Document,
    ) -> Shape | None:
        definition, interpreter, caller = parsed(entry), self._interpreter, context
        if not isinstance(definition, tree.ModuleDefinition):
            return Shape.unknown(node, f"the definition of `{node.callee.name}` has a syntax error")
        kept: Container[str] = ()
        if isinstance(home, Document):
            used = interpreter.used_files.load(home, context.specials, context.depth)
            home, kept = used.scope, used.specials
            context = context.with_specials(used.specials) if used.specials else context
        table = self._program.block_scope(node.body)
        if self._dialect.assigns_children_at_call:
            scope, context = interpreter.open_scope(table, scope, context, kept)
        # `parent_module` counts the module from its arguments on. So does `$parent_modules` in
        # 2021.01, but in the snapshot only from its body on.
        outer = context.specials.get(_MODULE_COUNT)
        count = outer + 1 if type(outer) is float else 1.0
        names = (node.callee.name, context.specials.get(MODULE_NAMES, ()))
        entered: dict[str, Value] = {MODULE_NAMES: names, _MODULE_COUNT: count}
        if self._dialect.binds_arguments_one_by_one:
            entered["$parent_modules"] = count
        context = context.with_specials(entered)
        variables, context = interpreter.calls.bind(node, definition, scope, home, context)
        if node.chunk.path in self._observer.watched:
            taken = {**context.specials, **variables}
            values = tuple([taken[each.target.name] for each in definition.parameters])
            self._observer.sample(node.callee, values, caller.stack)
        if "$parent_modules" not in entered:
            context = context.with_specials({"$parent_modules": count})
        variables.setdefault("$children", float(len(table.instantiations)))
        inner = ModuleScope(variables, home, Children(table, scope))
        plan, site = interpreter.calls.plan(node, definition)
        # An argument that is no parameter still makes a variable, which may hide a function.
        if plan.has_unknown_names and not _DATA.issuperset(map(type, variables.values())):
            inner.top = inner
        if node.body.statements or not interpreter.memo.is_worth_trying(definition, home):
            return self._group(node, caller, self._run_block(definition.body, inner, context))

        def run() -> list[Shape]:
            return self._run_block(definition.body, inner, context)

        return self._group(
            node, caller, interpreter.memo.call(site, home, variables, context.specials, run)
        )

    def _geometry_module(
        self, node: tree.ModuleCall, scope: Scope, context: Context
    ) -> Shape | None:
        name = node.callee.name
        plan, values = self._builtins.evaluate_arguments(node, scope, context)
        children: Sequence[Shape] = ()
        if name not in CHILDLESS_MODULES and plan.specials:
            specials = {special: values[slot] for special, slot in plan.specials}
            kept = specials if self._dialect.assigns_children_at_call else ()
            children = self._run_block(node.body, scope, context.with_specials(specials), kept)
        elif name not in CHILDLESS_MODULES:
            children = self._run_block(node.body, scope, context)
        if not self._keeps_shapes:
            return None
        arguments = dict(zip(plan.names, values, strict=False))
        if name in FACETED:
            self._observer.log.specials_read.update(RESOLUTIONS)
            arguments = {each: context.specials[each] for each in RESOLUTIONS} | arguments
        return Shape(name, node, context.stack, children, arguments)

    def _for(self, node: tree.ModuleCall, scope: Scope, context: Context) -> Shape | None:
        shapes = self._turns(node, 0, scope, context) if node.arguments else []
        if node.callee.name == "for" or not self._keeps_shapes:
            return self._group(node, context, shapes)
        return Shape(node.callee.name, node, context.stack, shapes)

    def _turns(
        self, node: tree.ModuleCall, level: int, scope: Scope, context: Context
    ) -> list[Shape]:
        if level == len(node.arguments):
            return self._run_block(node.body, scope, context)
        binding, interpreter = node.arguments[level], self._interpreter
        collection = interpreter.evaluate(binding.value, scope, context)
        if type(collection) is Unknown:
            return [self._skipped(node, collection)]
        too_many = ranges.statement_limit(interpreter.target)
        interpreter.operations.report_if_huge(binding.value, context.stack, collection, too_many)
        shapes = []
        for item in ranges.statement_elements(collection, interpreter.target):
            inner = Scope({}, scope)
            turn = interpreter.begin_turn(node, binding, item, inner, context)
            shapes += self._turns(node, level + 1, inner, turn)
        return shapes

    def _let(self, node: tree.ModuleCall, scope: Scope, context: Context) -> Shape | None:
        inner, after = self._interpreter.let_scope(node.arguments, scope, context)
        return self._group(node, context, self._run_block(node.body, inner, after))

    def _assign(self, node: tree.ModuleCall, scope: Scope, context: Context) -> Shape | None:
        inner, after = Scope({}, scope), context
        for argument in node.arguments:
            if argument.label or not self._dialect.binds_arguments_one_by_one:
                value = self._interpreter.evaluate(argument.value, scope, context)
                after = (
                    assign(inner, after, argument.label.name, value) if argument.label else after
                )
        return self._group(node, context, self._run_block(node.body, inner, after))

    def _effect(self, node: tree.ModuleCall, scope: Scope, context: Context) -> Shape | None:
        self._interpreter.perform(node, node.callee.name, scope, context)
        shapes = self._run_block(node.body, scope, context)
        return self._group(node, context, shapes) if shapes else None

    def _children(self, node: tree.ModuleCall, scope: Scope, context: Context) -> Shape | None:
        choice, context = self._chosen_children(node, scope, context)
        owner: Scope | None = scope
        while owner is not None and type(owner) is not ModuleScope:
            owner = owner.parent
        if not isinstance(owner, ModuleScope):
            return None
        if choice is not None and (unknown := find_unknown(choice)) is not None:
            return self._skipped(node, unknown)
        table, scope = owner.children
        statements = table.instantiations
        is_single = choice is not None and type(choice) not in (tuple, Range)
        if choice is not None:
            positions = self._child_positions(node, context, choice, len(statements))
            if is_single and not positions:
                return None
            statements = [statements[position] for position in positions]
        if not self._dialect.assigns_children_at_call:
            scope, context = self._interpreter.open_scope(table, scope, context)
        shapes = self._run_all(table, statements, scope, context)
        # In 2021.01, the one child's node stands in for that of `children`.
        stands_in = is_single and self._dialect.assigns_children_at_call
        if stands_in and (not shapes or shapes[0].kind == BACKGROUND):
            return shapes[0] if shapes else None
        return self._group(node, context, shapes)

    def _chosen_children(
        self, node: tree.ModuleCall, scope: Scope, context: Context
    ) -> tuple[Value | None, Context]:
        """The index, or None for all children, and the context to run them in."""
        default = 0.0 if node.callee.name == "child" else None
        if not node.arguments:
            return default, context
        if self._dialect.assigns_children_at_call:
            # 2021.01 takes the first argument for the index, whatever its name, and no other.
            return self._interpreter.evaluate(node.arguments[0].value, scope, context), context
        plan = plan_call(node, _CHILDREN_PARAMETERS, self._interpreter.target)
        values = self._interpreter.calls.arguments(plan, scope, context)
        context = context.with_specials({name: values[slot] for name, slot in plan.specials})
        return (default if plan.slots[0] is None else values[plan.slots[0]]), context

    def _child_positions(
        self, node: tree.ModuleCall, context: Context, choice: Value, count: int
    ) -> list[int]:
        positions, target = [], self._interpreter.target
        several = type(choice) is tuple or type(choice) is Range
        for item in ranges.statement_elements(choice, target) if several else [choice]:
            if type(item) is float and -1 < item < count:
                positions.append(int(item))
            else:
                from scadlens.values.arguments import ArgumentProblem

                expected = f"a number below $children, which is {count}"
                problem = ArgumentProblem(0, "index", expected, False)
                self._observer.report(BadModuleCall(node, context.stack, (item,), [problem]))
        return positions


def shapes_lost_from(table: ScopeTable) -> list[Shape]:
    """What a scope's broken statements and missing includes might have made."""
    lost = [
        Shape.unknown(x, "a statement has a syntax error") for x in table.broken if not x.defines
    ]
    includes = [link for link, _, _ in table.missing if link.keyword == "include"]
    return lost + [Shape.unknown(link, f"`{link.path}` is missing") for link in includes]
