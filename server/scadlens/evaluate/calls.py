"""Binds arguments for functions and modules, and calls functions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from scadlens.evaluate.call_plans import CallPlan, Invocation, plan_assertion, plan_call
from scadlens.evaluate.context import Context, Site, Specials, Stack, is_special
from scadlens.evaluate.costs import STEPS_PER_CALL
from scadlens.evaluate.dialect import MOST_TURNS
from scadlens.evaluate.events import NotCallable, UnknownArgument
from scadlens.evaluate.lookup import PARENT_MODULE, Callee, UsedFunction
from scadlens.evaluate.scope import Closure, FunctionNode, Scope, Variables, signature_of
from scadlens.syntax import tree
from scadlens.values.budget import LimitExceeded
from scadlens.values.functions import BuiltinFunction
from scadlens.values.value import UNDEF, Undecided, Unknown, Value

if TYPE_CHECKING:
    from scadlens.evaluate.interpreter import Interpreter

# Shallower tail calls simply nest, which lets the observer see the value of each expression.
_DEPTH_FOR_TAIL_CALLS = 100

_Definition = FunctionNode | tree.ModuleDefinition


class _TailCall(NamedTuple):
    node: tree.Call
    closure: Closure
    scope: Scope
    context: Context


class Calls:
    """The interpreter's part for calls. A hot function's body is handed to the linker."""

    def __init__(self, interpreter: Interpreter) -> None:
        self._interpreter = interpreter
        self._evaluate = interpreter.evaluate
        self._lookup = interpreter.lookup
        self._observer = interpreter.observer
        self._dialect = interpreter.dialect
        self._linker = interpreter.linker
        self._memo = interpreter.memo
        self._budget = interpreter.budget
        self.deepest = max(self._budget.limits.depth, _DEPTH_FOR_TAIL_CALLS + 2)
        self._plans: dict[tuple[Invocation, _Definition], tuple[CallPlan, Site]] = {}
        self._release = interpreter.target.value  # An enum is slow to hash.

    def plan(self, node: Invocation, definition: _Definition) -> tuple[CallPlan, Site]:
        found = self._plans.get((node, definition))
        if found is None:
            parameters, target = signature_of(definition).parameters, self._interpreter.target
            plan = node.chunk.disk_cached(
                (node, parameters, self._release), lambda: plan_call(node, parameters, target)
            )
            found = self._plans[node, definition] = plan, Site(node, definition, plan.names)
        return found

    def assertion_plan(self, node: Invocation) -> CallPlan:
        target = self._interpreter.target
        return node.chunk.disk_cached((node, self._release), lambda: plan_assertion(node, target))

    def arguments(self, plan: CallPlan, scope: Scope, context: Context) -> list[Value]:
        """A value for each of the plan's names."""
        evaluate = self._evaluate
        values: list[Value] = [UNDEF] * len(plan.names)
        for expression, slot, special in plan.steps:
            value = evaluate(expression, scope, context)
            if slot is not None:
                values[slot] = value
            if special is not None:
                context = context.with_specials({special: value})
        return values

    def bind(
        self,
        node: tree.Call | tree.ModuleCall,
        definition: _Definition,
        scope: Scope,
        home: Scope,
        context: Context,
    ) -> tuple[Variables, Context]:
        """The variables and the context for a body. Arguments see `scope`, and defaults `home`."""
        plan, site = self.plan(node, definition)
        if plan.is_simple:
            given, inner = self._simple_arguments(plan, site, scope, context)
            return self.with_defaults(definition, given, home, inner), inner
        if plan.has_unknown_names and node.chunk.path != self._observer.main:
            self._observer.report(UnknownArgument(node, context.stack, definition))
        early: list[Value | None] = [None] * len(plan.slots)
        if self._dialect.binds_arguments_one_by_one:
            early, context = self._early_defaults(definition, home, context)
        values = self.arguments(plan, scope, context)
        inner = Context(context.specials, (context.stack, site, *values), context.depth + 1)
        given = [x if at is None else values[at] for at, x in zip(plan.slots, early, strict=True)]
        variables = self.with_defaults(definition, given, home, inner, evaluates_all=False)
        variables.update(zip(plan.names, values, strict=True))
        specials = {name: variables.pop(name) for name in list(variables) if is_special(name)}
        return variables, inner.with_specials(specials) if specials else inner

    def _simple_arguments(
        self, plan: CallPlan, site: Site, scope: Scope, context: Context
    ) -> tuple[list[Value | None], Context]:
        values, specials = self.arguments(plan, scope, context), context.specials
        if plan.specials:
            specials = {**specials, **{name: values[slot] for name, slot in plan.specials}}
        inner = Context(specials, (context.stack, site, *values), context.depth + 1)
        return [None if slot is None else values[slot] for slot in plan.slots], inner

    def _early_defaults(
        self, definition: _Definition, home: Scope, context: Context
    ) -> tuple[list[Value | None], Context]:
        """As 2021.01 evaluates them, before any argument."""
        defaults: list[Value | None] = []
        literals = signature_of(definition).defaults
        for parameter, literal in zip(definition.parameters, literals, strict=True):
            value = literal
            if literal is None and parameter.default is not None:
                value = self._evaluate(parameter.default, home, context)
            defaults.append(value if literal is None else None)
            if value is not None and is_special(parameter.target.name):
                context = context.with_specials({parameter.target.name: value})
        return defaults, context

    def with_defaults(
        self,
        definition: _Definition,
        given: Sequence[Value | None],
        home: Scope,
        context: Context,
        evaluates_all: bool = True,
        samples: bool = True,
    ) -> Variables:
        """The parameters by name, from a value or None for each."""
        if context.depth > self.deepest:
            raise LimitExceeded("depth")
        evaluates_all &= self._dialect.binds_arguments_one_by_one
        observer, variables = self._observer, {}
        is_watched = definition.chunk.path in observer.watched
        literals = signature_of(definition).defaults
        for parameter, literal, value in zip(definition.parameters, literals, given, strict=False):
            default: Any = parameter.default
            if value is None:
                if literal is None:
                    value = self._evaluate(default, home, context)
                elif literal is UNDEF and is_watched:
                    value = observer.omitted(parameter, context.stack)
                else:
                    value = literal
            elif literal is None and evaluates_all and type(default) is not tree.Name:
                self._evaluate(default, home, context)
            variables[parameter.target.name] = value
            if is_watched and samples:
                observer.sample(parameter.target, value, context.stack)
        return variables

    def callee_of(self, node: tree.Call, scope: Scope, context: Context) -> Callee | Value:
        """What is called, or if nothing can be, the value of the call."""
        callee = node.callee
        if type(callee) is not tree.Name:
            callee = tree.ungrouped(callee)
            if type(callee) is not tree.Name:
                return self.as_callee(node, self._evaluate(callee, scope, context), context.stack)
        found = self._lookup.function(callee.name, scope, context.specials)
        if found is None:
            return self._lookup.unknown_function(callee, scope, context.stack)
        return found

    def as_callee(self, node: tree.Call, value: Value, stack: Stack) -> Value:
        if type(value) is Closure or type(value) is Unknown:
            return value
        return self._observer.warned_undef(NotCallable(node, stack, value))

    def call(self, node: tree.Call, callee: Any, scope: Scope, context: Context) -> Value:
        """`callee` is what `callee_of` gave."""
        if type(callee) is BuiltinFunction:
            return self._call_builtin(node, callee, scope, context)
        if type(callee) is UsedFunction:
            callee, specials = self.load(callee, context.specials, context.depth)
            context = Context(specials, context.stack, context.depth)
        if type(callee) is not Closure:
            return cast(Value, callee)
        plan, site = self.plan(node, callee.node)
        if not plan.is_simple:
            variables, inner = self.bind(node, callee.node, scope, callee.scope, context)
            return self._run(callee, variables, inner)
        given, inner = self._simple_arguments(plan, site, scope, context)
        if self._memo.is_worth_trying(callee.node, callee.scope):
            return self._memo.call(
                site,
                callee.scope,
                given,
                inner.specials,
                lambda: self._call_with(callee, given, inner),
            )
        return self._call_with(callee, given, inner)

    def _call_with(self, closure: Closure, given: list[Value | None], context: Context) -> Value:
        compiled = self._linker.function(closure)
        if compiled is not None:
            return compiled(context.specials, context.stack, context.depth, *given)
        variables = self.with_defaults(closure.node, given, closure.scope, context)
        return self._run(closure, variables, context)

    def load(self, function: UsedFunction, specials: Specials, depth: int) -> tuple[Any, Specials]:
        """A used function's closure, and the `$` variables for the call."""
        scope, specials = self._interpreter.used_files.enter(function.document, specials, depth)
        return self._lookup.function_defined_in(scope, function.node.target.name), specials

    def enter(
        self, closure: Closure, specials: Specials, stack: Stack, depth: int, *given: Value | None
    ) -> Value:
        """The `Entry` of a function that the interpreter runs."""
        context = Context(specials, stack, depth)
        given += (None,) * (len(closure.node.parameters) - len(given))
        variables = self.with_defaults(closure.node, given, closure.scope, context)
        return self._run(closure, variables, context)

    def _call_builtin(
        self, node: tree.Call, function: BuiltinFunction, scope: Scope, context: Context
    ) -> Value:
        operations, evaluate, stack = self._interpreter.operations, self._evaluate, context.stack
        if function is operations.builtins["is_undef"] and (name := probed_name(node)):
            value = self._lookup.probe(name, scope, context.specials, stack)
            if name.chunk.path in self._observer.watched:
                value = self._observer.observe(name, value, stack)
            return operations.call_builtin(node, stack, function, value)
        values = [evaluate(argument.value, scope, context) for argument in node.arguments]
        if function is PARENT_MODULE:
            return self._lookup.parent_module(node, stack, context.specials, *values)
        return operations.call_builtin(node, stack, function, *values)

    def _run(self, closure: Closure, variables: Variables, first: Context) -> Value:
        """Evaluates a function's body. Deep down, tail calls become turns of a loop."""
        self._budget.spend(STEPS_PER_CALL)
        # In 2021.01, an argument that is no parameter lasts through the function's tail calls.
        lasts = (
            len(variables) > len(closure.node.parameters) and self._dialect.loops_only_self_calls
        )
        if first.depth <= _DEPTH_FOR_TAIL_CALLS and not lasts:
            return self._evaluate(closure.node.body, Scope(variables, closure.scope), first)
        context = first
        for _ in range(MOST_TURNS):
            try:
                outcome = self._evaluate_to_tail(closure, Scope(variables, closure.scope), context)
            except Undecided as undecided:
                return undecided.unknown
            if type(outcome) is not _TailCall:
                return cast(Value, outcome)
            self._budget.spend(STEPS_PER_CALL)
            node, closure, scope, context = outcome
            plan, site = self.plan(node, closure.node)
            compiled = self._linker.function(closure) if plan.is_simple and not lasts else None
            if compiled is not None:
                given, context = self._simple_arguments(plan, site, scope, context)
                return compiled(
                    context.specials, _in_turn(first, context).stack, first.depth, *given
                )
            bound, context = self.bind(node, closure.node, scope, closure.scope, context)
            variables, context = variables | bound if lasts else bound, _in_turn(first, context)
        raise LimitExceeded("tail calls")

    def _evaluate_to_tail(self, own: Closure, scope: Scope, context: Context) -> Value | _TailCall:
        """A function's value, or the call that is all there is left to do."""
        interpreter, node = self._interpreter, own.node.body
        while True:
            match node:
                case tree.Conditional():
                    holds = interpreter.test(node.condition, scope, context)
                    taken = node.then if holds else node.otherwise
                case tree.Group():
                    taken = node.inner
                case tree.Let():
                    taken = node.body
                    scope, context = interpreter.let_scope(node.bindings, scope, context)
                case tree.Effect() if node.body is not None:
                    interpreter.perform(node, node.keyword, scope, context)
                    taken = node.body
                case tree.Call():
                    self._observer.pass_through(node)
                    callee = self.callee_of(node, scope, context)
                    if type(callee) is Closure and (
                        callee.node is own.node or not self._dialect.loops_only_self_calls
                    ):
                        return _TailCall(node, callee, scope, context)
                    return self.call(node, callee, scope, context)
                case _:
                    return self._evaluate(node, scope, context)
            self._observer.pass_through(node)
            node = taken


def _in_turn(first: Context, latest: Context) -> Context:
    """Of a row of tail calls, only the first and the latest stay on the stack."""
    assert latest.stack is not None
    return Context(latest.specials, (first.stack, *latest.stack[1:]), first.depth)


def probed_name(call: tree.Call) -> tree.Name | None:
    """The variable that a call of `is_undef` asks about, if that is all that it is given."""
    inner = tree.ungrouped(call.arguments[0].value) if len(call.arguments) == 1 else None
    return inner if type(inner) is tree.Name else None
