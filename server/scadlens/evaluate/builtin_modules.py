"""Evaluates and checks the arguments of the built-in modules that make or change a shape."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from scadlens.evaluate.call_plans import CallPlan, Parameters, plan_call
from scadlens.evaluate.context import Context, Specials
from scadlens.evaluate.events import BadModuleCall, UnknownArgument
from scadlens.evaluate.scope import Scope, Variables, literal_value
from scadlens.syntax import tree
from scadlens.values.value import Unknown, Value

if TYPE_CHECKING:
    from scadlens.evaluate.interpreter import Interpreter

_DROPPED = Unknown("OpenSCAD drops this argument")


class BuiltinModules:
    """The catalog that this needs is slow to import, so that waits for the first shape."""

    def __init__(self, interpreter: Interpreter) -> None:
        self._interpreter = interpreter
        self._observer = interpreter.observer
        self._plans: dict[tree.ModuleCall, CallPlan] = {}

    def evaluate_arguments(
        self, node: tree.ModuleCall, scope: Scope, context: Context
    ) -> tuple[Variables, Specials]:
        """Gives them by name, and the `$` variables among them."""
        if node.callee.name in self._interpreter.dialect.ignore_arguments:
            return {}, {}
        plan = self._plans.get(node) or self._plan(node)
        given = values = self._interpreter.calls.arguments(plan, scope, context)
        if len(given) < len(node.arguments):
            kept = dict(zip(plan.places, given, strict=True))
            values = [kept.get(i, _dropped(each)) for i, each in enumerate(node.arguments)]
        self.check(node, context, values)
        if node.chunk.path in self._observer.watched:
            self._observer.sample(node.callee, tuple(values), context.stack)
        specials = {name: given[slot] for name, slot in plan.specials}
        return dict(zip(plan.names, given, strict=True)), specials

    def check(self, node: tree.ModuleCall, context: Context, values: Sequence[Value]) -> None:
        """`values` has one for each argument."""
        from scadlens.values.arguments import bind_to_module, check_module_arguments

        name, labels = node.callee.name, tree.labels_of(node.arguments)
        target = self._interpreter.target
        if problems := check_module_arguments(name, list(zip(labels, values, strict=True)), target):
            self._observer.report(BadModuleCall(node, context.stack, tuple(values), problems))
        if node.chunk.path != self._observer.main and bind_to_module(name, labels, target).unknown:
            self._observer.report(UnknownArgument(node, context.stack, None))

    def _plan(self, node: tree.ModuleCall) -> CallPlan:
        from scadlens.values.arguments import positional_names

        target = self._interpreter.target
        parameters = Parameters(positional_names(node.callee.name, target))
        plan = self._plans[node] = plan_call(node, parameters, target)
        return plan


def _dropped(argument: tree.Argument) -> Value:
    literal = literal_value(argument.value)
    return _DROPPED if literal is None else literal
