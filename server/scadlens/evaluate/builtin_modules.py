"""Evaluates and checks the arguments of the built-in modules that make or change a shape."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from scadlens.evaluate.call_plans import CallPlan, Parameters, plan_call
from scadlens.evaluate.context import Context
from scadlens.evaluate.events import BadModuleCall, UnknownArgument
from scadlens.evaluate.scope import Scope, literal_value
from scadlens.syntax import tree
from scadlens.values.value import Undef, Unknown, Value

if TYPE_CHECKING:
    from scadlens.evaluate.interpreter import Interpreter
    from scadlens.values.arguments import ModuleCheck

_DROPPED = Unknown("OpenSCAD drops this argument")
_NO_PLAN = CallPlan((), (), (), (), (), is_simple=True, has_unknown_names=False)


class BuiltinModules:
    """The catalog that this needs is slow to import, so that waits for the first shape."""

    def __init__(self, interpreter: Interpreter) -> None:
        self._interpreter = interpreter
        self._observer = interpreter.observer
        self._ignoring = interpreter.dialect.ignore_arguments
        self._key = (BuiltinModules, interpreter.target.value)

    def evaluate_arguments(
        self, node: tree.ModuleCall, scope: Scope, context: Context
    ) -> tuple[CallPlan, list[Value]]:
        """A value for each of the plan's names."""
        if node.callee.name in self._ignoring:
            return _NO_PLAN, []
        plan, check = node.chunk.memo.get((node, self._key)) or self._prepare(node)
        given = values = self._interpreter.calls.arguments(plan, scope, context)
        if len(given) < len(node.arguments):
            kept = dict(zip(plan.places, given, strict=True))
            values = [kept.get(i, _dropped(each)) for i, each in enumerate(node.arguments)]
        self._report(node, context, values, check)
        if node.chunk.path in self._observer.watched:
            self._observer.sample(node.callee, tuple(values), context.stack)
        return plan, given

    def check(self, node: tree.ModuleCall, context: Context, values: Sequence[Value]) -> None:
        """`values` has one for each argument."""
        _, check = node.chunk.memo.get((node, self._key)) or self._prepare(node)
        self._report(node, context, values, check)

    def _report(
        self, node: tree.ModuleCall, context: Context, values: Sequence[Value], check: ModuleCheck
    ) -> None:
        observer = self._observer
        if problems := check.problems(values):
            # Libraries hand on their own undefs all the time, and mean it.
            is_meant = node.chunk.path != observer.main and all(
                x.silent and x.index is not None and self._is_librarys_undef(values[x.index])
                for x in problems
            )
            if not is_meant:
                observer.report(BadModuleCall(node, context.stack, tuple(values), problems))
        if check.has_unknown_names and node.chunk.path != observer.main:
            observer.report(UnknownArgument(node, context.stack, None))

    def _is_librarys_undef(self, value: Value) -> bool:
        return type(value) is Undef and not self._observer.has_watched(value)

    def _prepare(self, node: tree.ModuleCall) -> tuple[CallPlan, ModuleCheck]:
        from scadlens.values.arguments import module_check, positional_names

        name, target = node.callee.name, self._interpreter.target
        plan = plan_call(node, Parameters(positional_names(name, target)), target)
        prepared = plan, module_check(name, tree.labels_of(node.arguments), target)
        node.chunk.memo[node, self._key] = prepared
        return prepared


def _dropped(argument: tree.Argument) -> Value:
    literal = literal_value(argument.value)
    return _DROPPED if literal is None else literal
