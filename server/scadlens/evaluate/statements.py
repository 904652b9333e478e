"""Runs statements. Built-in modules evaluate their arguments and children, and build nothing."""

from __future__ import annotations

from collections.abc import Callable, Container

from scadlens.evaluate.builtin_modules import BuiltinModules
from scadlens.evaluate.call_plans import Parameters, plan_call
from scadlens.evaluate.context import MODULE_NAMES, Context
from scadlens.evaluate.events import BadModuleCall, UnknownModule
from scadlens.evaluate.interpreter import Interpreter, assign
from scadlens.evaluate.scope import Children, ModuleScope, Scope
from scadlens.program.scope_table import Definition, parsed
from scadlens.syntax import tree
from scadlens.syntax.document import Document
from scadlens.values import ranges
from scadlens.values.predefined import CHILDLESS_MODULES, builtin_module_names
from scadlens.values.value import Range, Unknown, Value

_STEPS_PER_STATEMENT = 25
_CHILDREN_PARAMETERS = Parameters(("index",))
_MODULE_COUNT = "$<module count>"  # as `$parent_modules`, but out of a model's reach


class Statements:
    """Instantiates modules, with an interpreter for the expressions in them."""

    def __init__(self, interpreter: Interpreter) -> None:
        self._interpreter = interpreter
        self._program = interpreter.program
        self._observer = interpreter.observer
        self._dialect = interpreter.dialect
        self._builtin_names = builtin_module_names(interpreter.target)
        self._builtins = BuiltinModules(interpreter)
        self._control_modules: dict[str, Callable[[tree.ModuleCall, Scope, Context], None]] = {
            "for": self._for,
            "intersection_for": self._for,
            "let": self._let,
            "assign": self._assign,
            "echo": self._effect,
            "assert": self._effect,
            "children": self._children,
            "child": self._children,
        }

    def instantiate(self, node: tree.ModuleCall | tree.If, scope: Scope, context: Context) -> None:
        self._interpreter.budget.spend(_STEPS_PER_STATEMENT)
        if node.chunk.path in self._observer.watched:
            self._observer.sample(node, True, context.stack)
        if isinstance(node, tree.If):
            self._if(node, scope, context)
            return
        name, lookup = node.callee.name, self._interpreter.lookup
        if found := lookup.module(name, scope):
            self._user_module(node, scope, context, *found)
        elif name in self._builtin_names:
            self._control_modules.get(name, self._geometry_module)(node, scope, context)
        elif lookup.unknown_if_unsure(name, scope) is None:
            self._observer.report(UnknownModule(node.callee, context.stack))

    def _run_block(
        self, block: tree.Block, outer: Scope, context: Context, kept: Container[str] = ()
    ) -> None:
        if block.statements:
            table = self._program.block_scope(block)
            scope, context = self._interpreter.open_scope(table, outer, context, kept)
            for statement in table.instantiations:
                self.instantiate(statement, scope, context)

    def _if(self, node: tree.If, scope: Scope, context: Context) -> None:
        holds = self._interpreter.test(node.condition, scope, context)
        if type(holds) is Unknown:
            self._observer.log.skipped_for = holds
        elif block := node.then if holds else node.otherwise:
            self._run_block(block, scope, context)

    def _user_module(
        self,
        node: tree.ModuleCall,
        scope: Scope,
        context: Context,
        entry: Definition,
        home: Scope | Document,
    ) -> None:
        definition, interpreter = parsed(entry), self._interpreter
        if not isinstance(definition, tree.ModuleDefinition):
            return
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
        if "$parent_modules" not in entered:
            context = context.with_specials({"$parent_modules": count})
        variables.setdefault("$children", float(len(table.instantiations)))
        inner = ModuleScope(variables, home, Children(table, scope))
        self._run_block(definition.body, inner, context)

    def _geometry_module(self, node: tree.ModuleCall, scope: Scope, context: Context) -> None:
        specials = self._builtins.evaluate_arguments(node, scope, context)
        if node.callee.name not in CHILDLESS_MODULES:
            kept = specials if self._dialect.assigns_children_at_call else ()
            inner = context.with_specials(specials) if specials else context
            self._run_block(node.body, scope, inner, kept)

    def _for(self, node: tree.ModuleCall, scope: Scope, context: Context, level: int = 0) -> None:
        if level == len(node.arguments):
            if level > 0:
                self._run_block(node.body, scope, context)
            return
        binding, interpreter = node.arguments[level], self._interpreter
        collection = interpreter.evaluate(binding.value, scope, context)
        if type(collection) is Unknown:
            self._observer.log.skipped_for = collection
            return
        too_many = ranges.statement_limit(interpreter.target)
        interpreter.operations.report_if_huge(binding.value, context.stack, collection, too_many)
        for item in ranges.statement_elements(collection, interpreter.target):
            inner = Scope({}, scope)
            turn = interpreter.begin_turn(node, binding, item, inner, context)
            self._for(node, inner, turn, level + 1)

    def _let(self, node: tree.ModuleCall, scope: Scope, context: Context) -> None:
        self._run_block(node.body, *self._interpreter.let_scope(node.arguments, scope, context))

    def _assign(self, node: tree.ModuleCall, scope: Scope, context: Context) -> None:
        inner, after = Scope({}, scope), context
        for argument in node.arguments:
            if argument.label or not self._dialect.binds_arguments_one_by_one:
                value = self._interpreter.evaluate(argument.value, scope, context)
                after = (
                    assign(inner, after, argument.label.name, value) if argument.label else after
                )
        self._run_block(node.body, inner, after)

    def _effect(self, node: tree.ModuleCall, scope: Scope, context: Context) -> None:
        self._interpreter.perform(node, node.callee.name, scope, context)
        self._run_block(node.body, scope, context)

    def _children(self, node: tree.ModuleCall, scope: Scope, context: Context) -> None:
        choice, context = self._chosen_children(node, scope, context)
        owner: Scope | None = scope
        while owner is not None and type(owner) is not ModuleScope:
            owner = owner.parent
        if not isinstance(owner, ModuleScope):
            return
        table, scope = owner.children
        statements = table.instantiations
        if choice is not None:
            positions = self._child_positions(node, context, choice, len(statements))
            if not positions and type(choice) not in (tuple, Range):
                return
            statements = [statements[position] for position in positions]
        if not self._dialect.assigns_children_at_call:
            scope, context = self._interpreter.open_scope(table, scope, context)
        for statement in statements:
            self.instantiate(statement, scope, context)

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
            if type(item) is Unknown:
                self._observer.log.skipped_for = item
            elif type(item) is float and -1 < item < count:
                positions.append(int(item))
            else:
                from scadlens.values.arguments import ArgumentProblem

                expected = f"a number below $children, which is {count}"
                problem = ArgumentProblem(0, "index", expected, False)
                self._observer.report(BadModuleCall(node, context.stack, (item,), [problem]))
        return positions
