"""What compiled code calls: the run's own parts, and the ways from one function into another."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NoReturn

from scadlens.evaluate.context import Context, Site, Specials, Stack
from scadlens.evaluate.events import NoResult
from scadlens.evaluate.lookup import PARENT_MODULE, UsedFunction
from scadlens.evaluate.scope import Closure, Definitions, Entry, Scope
from scadlens.shapes.shape import marked
from scadlens.syntax import tree
from scadlens.values.budget import LimitExceeded
from scadlens.values.functions import BuiltinFunction
from scadlens.values.value import FAILED, Undecided, Undef, Unknown, Value

if TYPE_CHECKING:
    from scadlens.evaluate.interpreter import Interpreter

_OPERATIONS = """
    binary unary index member make_range items_of items_between spread call_builtin echo tested_list
"""
_OBSERVATIONS = "observe sample omitted pass_through"
_STATEMENTS = "instantiate run_block group loop_shape loop_items skipped"


def runtime_names(interpreter: Interpreter) -> dict[str, object]:
    """All that compiled code may use. It has none of Python's built-ins but these."""
    operations, calls = interpreter.operations, interpreter.calls

    def interpret_call(
        node: tree.Call, value: Value | None, scope: Scope, context: Context
    ) -> Value:
        if value is None:
            return interpreter.call(node, scope, context)
        return calls.call(node, calls.as_callee(node, value, context.stack), scope, context)

    pythons = (float, str, tuple, len)
    ours = (marked, Context, Definitions, Scope, Undef, Undecided, Unknown)
    return {
        **{each.__name__: each for each in (*pythons, *ours)},
        **{name: getattr(operations, name) for name in _OPERATIONS.split()},
        **{name: getattr(interpreter.observer, name) for name in _OBSERVATIONS.split()},
        **{name: getattr(interpreter.statements, name) for name in _STATEMENTS.split()},
        **operations.binary_operators,
        "negate": operations.unary_operators["-"],
        "trunc": float.__trunc__,
        "FAILED": FAILED,
        "variable": interpreter.lookup.variable,
        "parent_module": interpreter.lookup.parent_module,
        "probe": interpreter.lookup.probe,
        "find_function": interpreter.lookup.function,
        "find_module": interpreter.lookup.module,
        "enter_file": interpreter.used_files.enter,
        "children": interpreter.user_modules.children,
        "take_arguments": interpreter.builtin_modules.take_arguments,
        "builtin_shape": interpreter.builtin_modules.shape,
        "evaluate": interpreter.evaluate,
        "check": interpreter.check,
        "is_false": lambda value: type(value) is not Unknown and not value,
        "function_literal": interpreter.function_literal,
        "interpret_call": interpret_call,
        "no_result": lambda node, stack: Undef(NoResult(node, stack, ())),
        "observer": interpreter.observer,
        "budget": interpreter.budget,
        "refuel": interpreter.budget.refuel,
        "deepest": calls.deepest,
        "longest": interpreter.budget.limits.size,
        "give_up": _give_up,
    }


def _give_up(limit: Any) -> NoReturn:
    raise LimitExceeded(limit)


def entry_of(interpreter: Interpreter, closure: Closure) -> Entry:
    """For one call, in whichever tier the function is by now."""
    calls = interpreter.calls

    def interpreted(*arguments: Any) -> Value:
        # Unlike a `partial` or a method, a function calls on without using the C stack.
        return type(calls).enter(calls, closure, *arguments)

    entry = interpreter.linker.function(closure) or interpreted
    if not interpreter.memo.is_worth_trying(closure.node, closure.scope):
        return entry

    def remembered(specials: Specials, stack: Any, depth: int, *given: Value | None) -> Value:
        if not interpreter.memo.is_worth_trying(closure.node, closure.scope):
            return entry(specials, stack, depth, *given)
        return interpreter.memo.call(
            stack[1],
            closure.scope,
            [*given],
            specials,
            lambda: entry(specials, stack, depth, *given),
        )

    return remembered


def lazy_entry(
    interpreter: Interpreter, closure: Closure, names: dict[str, Any], name: str
) -> Entry:
    """Gives up its name to the compiled function, once that is all there is to call."""

    def enter(*arguments: Any) -> Value:
        entry = entry_of(interpreter, closure)
        if entry is closure.compiled:
            names[name] = entry
        return entry(*arguments)

    return enter


def loader(
    interpreter: Interpreter, function: UsedFunction
) -> Callable[[Specials, int], tuple[Entry, Specials]]:
    """Evaluates the function's file if need be, and gives the entry and the call's `specials`."""

    def load(specials: Specials, depth: int) -> tuple[Entry, Specials]:
        closure, specials = interpreter.calls.load(function, specials, depth)
        return entry_of(interpreter, closure), specials

    return load


class DynamicCall:
    """A call of a value, or by the name of a local variable, which may or may not be a function."""

    __slots__ = ("_fallback", "_found", "_interpreter", "_node", "_seen")

    def __init__(self, interpreter: Interpreter, node: tree.Call, fallback: object) -> None:
        """`fallback` is what the name calls if the variable holds no function."""
        self._interpreter = interpreter
        self._node = node
        self._fallback = fallback
        self._seen: object = None
        self._found: tuple[Entry, Site] | None = None

    def find(self, value: object) -> tuple[Entry, Site] | None:
        """An entry that takes the arguments as they are written. None if the interpreter must."""
        callee = value if type(value) in (Closure, BuiltinFunction) else self._fallback
        if callee is self._seen:
            return self._found
        found, lasts = None, True
        if type(callee) is Closure:
            watched = self._interpreter.observer.watched
            outlasts = callee.node.chunk.path in watched and self._node.chunk.path not in watched
            found, lasts = self._of_closure(callee), callee.compiled is not None and not outlasts
        elif type(callee) is BuiltinFunction:
            found = self._of_builtin(callee)
        if lasts:
            self._seen, self._found = callee, found
        return found

    def _of_builtin(self, function: BuiltinFunction) -> tuple[Entry, Site] | None:
        node, operations = self._node, self._interpreter.operations
        if function is PARENT_MODULE or function is operations.builtins["is_undef"]:
            return None

        def enter(specials: Specials, stack: Any, depth: int, *values: Value) -> Value:
            return operations.call_builtin(node, stack[0], function, *values)

        return enter, Site(node, node, ())

    def _of_closure(self, closure: Closure) -> tuple[Entry, Site] | None:
        plan, site = self._interpreter.calls.plan(self._node, closure.node)
        is_whole = len(plan.names) == len(self._node.arguments)
        if not (plan.is_simple and is_whole and plan.is_in_written_order) or plan.specials:
            return None
        entry, slots = entry_of(self._interpreter, closure), plan.slots
        if slots[: len(plan.names)] == tuple(range(len(plan.names))):
            return entry, site

        def enter(specials: Specials, stack: Stack, depth: int, *values: Value) -> Value:
            return entry(specials, stack, depth, *[None if s is None else values[s] for s in slots])

        return enter, site
