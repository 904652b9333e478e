"""The built-in modules that make or change a shape: their arguments, checked, and the shape."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from scadlens.evaluate.call_plans import CallPlan, Parameters, plan_call
from scadlens.evaluate.context import Specials, Stack
from scadlens.evaluate.dialect import dialect_of
from scadlens.evaluate.events import BadModuleCall, UnknownArgument
from scadlens.evaluate.scope import literal_value
from scadlens.shapes.shape import FACETED, RESOLUTIONS, Shape
from scadlens.syntax import tree
from scadlens.values.target import Target
from scadlens.values.value import Undef, Unknown, Value, Vector

if TYPE_CHECKING:
    from scadlens.evaluate.interpreter import Interpreter
    from scadlens.values.arguments import ArgumentProblem, ModuleCheck

    _Prepared = tuple[CallPlan, ModuleCheck]

_DROPPED = Unknown("OpenSCAD drops this argument")
_NO_PLAN = CallPlan((), (), (), (), (), is_simple=True, has_unknown_names=False)


def plan_builtin(node: tree.ModuleCall, target: Target) -> CallPlan:
    name = node.callee.name
    if name in dialect_of(target).ignore_arguments:
        return _NO_PLAN
    from scadlens.values.arguments import positional_names

    return plan_call(node, Parameters(positional_names(name, target)), target)


class BuiltinModules:
    """Serves both tiers. The catalog is slow to import, so that waits for the first shape."""

    def __init__(self, interpreter: Interpreter) -> None:
        self._observer = interpreter.observer
        self._target = interpreter.target
        self._interpreter = interpreter
        self._ignoring = interpreter.dialect.ignore_arguments
        self._key = ("built-in", interpreter.target.value)
        self._prepared: dict[tree.ModuleCall, _Prepared] = {}

    def plan(self, node: tree.ModuleCall) -> CallPlan:
        return (self._prepared.get(node) or self._prepare(node))[0]

    def take_arguments(
        self, node: tree.ModuleCall, stack: Stack, given: Vector, is_sampled: bool
    ) -> None:
        """`given` has a value for each of the plan's names."""
        plan, check = self._prepared.get(node) or self._prepare(node)
        values = given
        if len(given) < len(node.arguments):
            if node.callee.name in self._ignoring:
                return
            kept = dict(zip(plan.places, given, strict=True))
            values = tuple([kept.get(i, _dropped(each)) for i, each in enumerate(node.arguments)])
        problems = check.problems(values)
        if problems or check.has_unknown_names:
            self._report(node, stack, values, check, problems)
        if is_sampled and node.callee.name not in self._ignoring:
            self._observer.sample(node.callee, values, stack)

    def shape(
        self,
        node: tree.ModuleCall,
        stack: Stack,
        specials: Specials,
        given: Vector,
        children: Sequence[Shape],
    ) -> Shape | None:
        if not self._interpreter.shapes_left:
            return None
        self._interpreter.shapes_left -= 1
        name = node.callee.name
        arguments = {}
        if name in FACETED:
            self._observer.log.specials_read.update(RESOLUTIONS)
            arguments = {"$fn": specials["$fn"], "$fa": specials["$fa"], "$fs": specials["$fs"]}
        arguments.update(zip(self._prepared[node][0].names, given))  # noqa: B905  Keywords are slow.
        return Shape(name, node, stack, children, arguments)

    def check(self, node: tree.ModuleCall, stack: Stack, values: Sequence[Value]) -> None:
        """`values` has one for each argument."""
        _, check = self._prepared.get(node) or self._prepare(node)
        self._report(node, stack, values, check, check.problems(values))

    def _report(
        self,
        node: tree.ModuleCall,
        stack: Stack,
        values: Sequence[Value],
        check: ModuleCheck,
        problems: list[ArgumentProblem],
    ) -> None:
        observer = self._observer
        if problems:
            # Libraries hand on their own undefs all the time, and mean it.
            is_meant = node.chunk.path != observer.main and all(
                x.silent and x.index is not None and self._is_librarys_undef(values[x.index])
                for x in problems
            )
            if not is_meant:
                observer.report(BadModuleCall(node, stack, tuple(values), problems))
        if check.has_unknown_names and node.chunk.path != observer.main:
            observer.report(UnknownArgument(node, stack, None))

    def _is_librarys_undef(self, value: Value) -> bool:
        return type(value) is Undef and not self._observer.has_watched(value)

    def _prepare(self, node: tree.ModuleCall) -> _Prepared:
        from scadlens.values.arguments import module_check

        target = self._target
        plan = node.chunk.disk_cached((node, self._key), lambda: plan_builtin(node, target))
        check = module_check(node.callee.name, tree.labels_of(node.arguments), target)
        self._prepared[node] = plan, check
        return plan, check


def _dropped(argument: tree.Argument) -> Value:
    literal = literal_value(argument.value)
    return _DROPPED if literal is None else literal
