"""Calls of the user's own modules, and of their children."""

from __future__ import annotations

from collections.abc import Container, Sequence
from typing import TYPE_CHECKING, Any

from scadlens.evaluate.call_plans import Parameters, plan_call
from scadlens.evaluate.context import MODULE_NAMES, Context, Specials, Stack
from scadlens.evaluate.events import BadModuleCall
from scadlens.evaluate.lookup import FoundModule
from scadlens.evaluate.observer import Region
from scadlens.evaluate.scope import ModuleScope, Scope, Variables, signature_of
from scadlens.program.scope_table import Instantiation, parsed
from scadlens.shapes.shape import BACKGROUND, Shape
from scadlens.syntax import tree
from scadlens.syntax.document import Document
from scadlens.values import ranges
from scadlens.values.budget import LimitExceeded
from scadlens.values.predefined import builtin_module_names
from scadlens.values.printing import find_unknown
from scadlens.values.value import UNDEF, Range, Undef, Value

if TYPE_CHECKING:
    from scadlens.evaluate.interpreter import Interpreter

_CHILDREN_PARAMETERS = Parameters(("index",))
_DATA = frozenset([float, bool, str, tuple, Range, Undef])
_MODULE_COUNT = "$<module count>"  # as `$parent_modules`, but out of a model's reach


class PreparedCall:
    """A call in the text and its module. Both tiers `enter`, evaluate the arguments, and `run`."""

    def __init__(
        self,
        interpreter: Interpreter,
        node: tree.ModuleCall,
        definition: tree.ModuleDefinition,
        is_compiled: bool = False,
    ) -> None:
        self._interpreter = interpreter
        self._node = node
        self._definition = definition
        self.plan, self._site = interpreter.calls.plan(node, definition)
        self.children = interpreter.program.block_scope(node.body)
        self._child_count = float(len(self.children.instantiations))
        self._counts_early = interpreter.dialect.binds_arguments_one_by_one
        signature = signature_of(definition)
        names, slots = signature.parameters.names, self.plan.slots
        self._given = [(x, at) for x, at in zip(names, slots, strict=True) if at is not None]
        self._unsampled: list[Region] = []
        # The rules read what a stand-in for a built-in was given.
        is_stand_in = node.callee.name in builtin_module_names(interpreter.target)
        self._samples_call = self._plan_samples([node.callee], is_compiled and not is_stand_in)
        targets = [each.target for each in definition.parameters]
        self._samples_parameters = self._plan_samples(targets, is_compiled)
        omitted = [x for x, at in zip(signature.defaults, slots, strict=True) if at is None]
        is_traced = UNDEF in omitted and definition.chunk.path in interpreter.observer.watched
        # Where no default needs evaluating or watching, the variables start as a copy of these.
        self._literals: dict[str, Any] | None = dict(zip(names, signature.defaults, strict=True))
        if None in signature.defaults or is_traced or self._samples_parameters:
            self._literals = None

    def _plan_samples(self, nodes: Sequence[tree.Node], is_sparse: bool) -> bool:
        """Whether a run keeps their values. If sparse, it may only note that they took some."""
        observer = self._interpreter.observer
        if not nodes or nodes[0].chunk.path not in observer.watched:
            return False
        if is_sparse and not observer.keeps_all_values(*nodes):
            self._unsampled.append(Region(*nodes))
            return False
        return True

    def enter(self, specials: Specials) -> Specials:
        """`parent_module` counts the module from its arguments on.

        So does `$parent_modules` in 2021.01, but in the snapshot only from its body on.
        """
        outer, entered = specials.get(_MODULE_COUNT), {**specials}
        entered[_MODULE_COUNT] = count = outer + 1.0 if type(outer) is float else 1.0
        entered[MODULE_NAMES] = (self._node.callee.name, specials.get(MODULE_NAMES, ()))
        if self._counts_early:
            entered["$parent_modules"] = count
        return entered

    def run(
        self,
        values: tuple[Value, ...],
        scope: Scope,
        home: Scope,
        specials: Specials,
        caller: Stack,
        depth: int,
    ) -> Shape | None:
        """For a simple plan, with a value for each of its names."""
        plan, stack, calls = self.plan, (caller, self._site, *values), self._interpreter.calls
        if plan.specials:
            specials = {**specials, **{name: values[slot] for name, slot in plan.specials}}
        if self._literals is None:
            given = [None if slot is None else values[slot] for slot in plan.slots]
            context = Context(specials, stack, depth + 1)
            variables = calls.with_defaults(
                self._definition, given, home, context, samples=self._samples_parameters
            )
        elif depth >= calls.deepest:
            raise LimitExceeded("depth")
        else:
            variables = self._literals.copy()
            for name, slot in self._given:
                variables[name] = values[slot]
        return self.run_body(variables, scope, home, specials, stack, depth + 1)

    def run_body(
        self,
        variables: Variables,
        scope: Scope,
        home: Scope,
        specials: Specials,
        stack: Any,
        depth: int,
    ) -> Shape | None:
        """`scope` is the caller's, and `stack` has the call on top."""
        interpreter, node, definition = self._interpreter, self._node, self._definition
        if self._unsampled:
            interpreter.observer.log.regions.update(self._unsampled)
        if self._samples_call:
            taken = {**specials, **variables}
            values = tuple([taken[each.target.name] for each in definition.parameters])
            interpreter.observer.sample(node.callee, values, stack[0])
        if not self._counts_early:
            specials = {**specials, "$parent_modules": specials[_MODULE_COUNT]}
        variables.setdefault("$children", self._child_count)
        inner = ModuleScope(variables, home, self.children, scope)
        if self.plan.has_unknown_names and self._hides_something(variables, home):
            inner.top = inner
        statements, memo = interpreter.statements, interpreter.memo
        if node.body.statements or not memo.is_worth_trying(definition, home):
            shapes = statements.run_block(definition.body, inner, specials, stack, depth)
        else:
            shapes = self._remembered(inner, home, specials, stack, depth)
        return statements.group(node, stack[0], shapes)

    def _remembered(
        self, inner: Scope, home: Scope, specials: Specials, stack: Stack, depth: int
    ) -> list[Shape]:
        interpreter, body = self._interpreter, self._definition.body

        def run() -> list[Shape]:
            return interpreter.statements.run_block(body, inner, specials, stack, depth)

        return interpreter.memo.call(self._site, home, inner.variables, specials, run)

    def _hides_something(self, variables: Variables, home: Scope) -> bool:
        """An argument that is no parameter still makes a variable, which the text does not show."""
        declared = signature_of(self._definition).parameters.names
        return any(
            type(variables[name]) not in _DATA or home.find(name) is not None
            for name in self.plan.names
            if name in variables and name not in declared
        )


class UserModules:
    """The interpreter's part for those calls."""

    def __init__(self, interpreter: Interpreter) -> None:
        self._interpreter = interpreter
        self._statements = interpreter.statements
        self._assigns_at_call = interpreter.dialect.assigns_children_at_call
        self._prepared: dict[tuple[tree.ModuleCall, tree.ModuleDefinition], PreparedCall] = {}

    def call(
        self, node: tree.ModuleCall, found: FoundModule, scope: Scope, context: Context
    ) -> Shape | None:
        definition, home, interpreter = parsed(found[0]), found[1], self._interpreter
        if not isinstance(definition, tree.ModuleDefinition):
            return Shape.unknown(node, f"the definition of `{node.callee.name}` has a syntax error")
        if (call := self._prepared.get((node, definition))) is None:
            call = self._prepared[node, definition] = PreparedCall(interpreter, node, definition)
        kept: Container[str] = ()
        if isinstance(home, Document):
            used = interpreter.used_files.load(home, context.specials, context.depth)
            home, kept = used.scope, used.specials
            context = context.with_specials(used.specials) if used.specials else context
        if self._assigns_at_call:
            scope, context = interpreter.open_scope(call.children, scope, context, kept)
        context = Context(call.enter(context.specials), context.stack, context.depth)
        if call.plan.is_simple:
            values = tuple(interpreter.calls.arguments(call.plan, scope, context))
            return call.run(values, scope, home, context.specials, context.stack, context.depth)
        variables, context = interpreter.calls.bind(node, definition, scope, home, context)
        return call.run_body(variables, scope, home, context.specials, context.stack, context.depth)

    def chosen_children(
        self, node: tree.ModuleCall, scope: Scope, context: Context
    ) -> tuple[Value | None, Context]:
        """The index, or None for all children, and the context to run them in."""
        default = 0.0 if node.callee.name == "child" else None
        if not node.arguments:
            return default, context
        if self._assigns_at_call:
            # 2021.01 takes the first argument for the index, whatever its name, and no other.
            return self._interpreter.evaluate(node.arguments[0].value, scope, context), context
        plan = plan_call(node, _CHILDREN_PARAMETERS, self._interpreter.target)
        values = self._interpreter.calls.arguments(plan, scope, context)
        context = context.with_specials({name: values[slot] for name, slot in plan.specials})
        return (default if plan.slots[0] is None else values[plan.slots[0]]), context

    def children(
        self,
        node: tree.ModuleCall,
        choice: Value | None,
        scope: Scope | None,
        specials: Specials,
        stack: Stack,
        depth: int,
    ) -> Shape | None:
        while type(scope) is not ModuleScope:
            if scope is None:
                return None
            scope = scope.parent
        table, scope, statements = scope.children, scope.caller, self._statements
        chosen: Sequence[Instantiation] = table.instantiations
        is_single = choice is not None and type(choice) not in (tuple, Range)
        if choice is not None:
            if (unknown := find_unknown(choice)) is not None:
                return statements.skipped(node, unknown)
            chosen = [chosen[at] for at in self._positions(node, stack, choice, len(chosen))]
            if is_single and not chosen:
                return None
        context = Context(specials, stack, depth)
        if not self._assigns_at_call:
            scope, context = self._interpreter.open_scope(table, scope, context)
        shapes = statements.run_each(table, chosen, scope, context)
        # In 2021.01, the one child's node stands in for that of `children`.
        if is_single and self._assigns_at_call and (not shapes or shapes[0].kind == BACKGROUND):
            return shapes[0] if shapes else None
        return statements.group(node, stack, shapes)

    def _positions(
        self, node: tree.ModuleCall, stack: Stack, choice: Value, count: int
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
                self._interpreter.observer.report(BadModuleCall(node, stack, (item,), [problem]))
        return positions
