"""Decides when code has run often enough to compile, and ties the result to a running program."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import cached_property
from types import FunctionType
from typing import TYPE_CHECKING, Any, NamedTuple

from scadlens.evaluate.compiler.runtime import DynamicCall, lazy_entry, loader, runtime_names
from scadlens.evaluate.compiler.unit import Assumptions, KnownCallee, Unit, tail_calls
from scadlens.evaluate.context import Site
from scadlens.evaluate.lookup import PARENT_MODULE, UsedFunction
from scadlens.evaluate.scope import Closure, Entry, FunctionNode, Scope, signature_of
from scadlens.syntax import tree
from scadlens.values.functions import BuiltinFunction
from scadlens.values.value import UNDEF

if TYPE_CHECKING:
    from scadlens.evaluate.interpreter import Interpreter


class Thresholds(NamedTuple):
    """How long code is left to the interpreter."""

    calls: int
    turns: int
    first_turns: int  # of a loop that is known to be long


# Compiling costs about as much as interpreting this often. The first turns leave samples.
FOR_OPEN_FILES = Thresholds(calls=40, turns=100, first_turns=12)
# A library's code is compiled once and for all, as it is kept on disk.
FOR_LIBRARIES = Thresholds(calls=2, turns=8, first_turns=0)
# Linking costs about as much as interpreting this many turns.
_FEWEST_TURNS_LINKED = 3

_Loop = Callable[..., object]


class Linker:
    """Asked before each call and each turn of a loop whether there is compiled code for it."""

    def __init__(self, interpreter: Interpreter) -> None:
        self._interpreter = interpreter
        self.is_enabled = True
        self._counts: Counter[tree.Node] = Counter()
        # Compiled code holds the values and callees that it looked up, for one epoch.
        self._epoch = object()

    def forget(self) -> None:
        """Lets go of all linked code, so that names are looked up again, and counts afresh."""
        self._epoch = object()
        self._counts.clear()

    def function(self, closure: Closure) -> Entry | None:
        if closure.compiled_for is self._epoch:
            return closure.compiled
        runs = self._counts[closure.node] = self._counts[closure.node] + 1
        if runs <= self._thresholds(closure.node).calls or not self.is_enabled:
            return None
        closure.compiled_for, closure.compiled = self._epoch, None
        if self._interpreter.dialect.loops_only_self_calls or not self._may_cycle(closure):
            closure.compiled = self._link(closure.node, 0, closure.scope, closure)
        return closure.compiled

    def loop(self, node: tree.For, level: int, turn: int, turns: int, scope: Scope) -> _Loop | None:
        """Gives the code for the turns that are left, at most once."""
        binding = node.bindings[level]
        runs = self._counts[binding] = self._counts[binding] + 1
        left, (_, enough, first) = turns - turn, self._thresholds(node)
        is_due = turn == first or (turn == 0 and runs > first)
        is_worth = left >= _FEWEST_TURNS_LINKED and runs + left > enough
        return self._link(node, level, scope) if is_due and is_worth and self.is_enabled else None

    def stepped_loop(self, node: tree.SteppedFor, turn: int, scope: Scope) -> _Loop | None:
        is_due = turn == self._thresholds(node).turns and self.is_enabled
        return self._link(node, 0, scope) if is_due else None

    def _thresholds(self, node: tree.Node) -> Thresholds:
        is_watched = node.chunk.path in self._interpreter.observer.watched
        return FOR_OPEN_FILES if is_watched else FOR_LIBRARIES

    def _callee(self, name: str | None, scope: Scope, lasts: bool) -> object:
        """What the name is sure to call. With `lasts`, also once more variables are assigned."""
        if name is None or name[0] == "$" or (lasts and not scope.is_settled(name)):
            return None
        return self._interpreter.lookup.function(name, scope, {})

    def _may_cycle(self, start: Closure) -> bool:
        """Whether tail calls might lead back here through others. Compiled code would nest them."""
        reached = [start]
        for closure in reached:
            local = _names_bound_in(closure.node)
            for name in map(tree.callee_name, tail_calls(closure.node.body)):
                callee = self._callee(name, closure.scope, lasts=True)
                if callee is None or (name in local and type(callee) is not BuiltinFunction):
                    return True
                if callee is start and closure is not start:
                    return True
                if type(callee) is Closure and callee not in reached:
                    reached.append(callee)
        return False

    def _link(
        self, node: tree.Node, level: int, scope: Scope, own: Closure | None = None
    ) -> Entry | None:
        """A loop's code ends before the scopes around it can change. A function's lasts."""
        interpreter, lasts = self._interpreter, own is not None
        called = node.chunk.disk_cached(("callees", node), lambda: _names_called_in(node))
        callees: dict[Any, Any] = {name: self._callee(name, scope, lasts) for name in called}
        unit = self._unit(node, level, callees, own)
        if unit is None:
            return None
        names = {**unit.constants, "scope": scope, "__builtins__": self._runtime}
        for name, variable in unit.variables.items():
            names[name] = None if lasts and not scope.is_settled(variable) else scope.find(variable)
        for name, builtin in unit.builtins.items():
            names[name], names[f"{name}!"] = callees[builtin], callees[builtin].call
        for name, function in unit.functions.items():
            callee = callees[function]
            if type(callee) is UsedFunction:
                names[name] = loader(interpreter, callee)
            else:
                names[name] = lazy_entry(interpreter, callee, names, name)
        for name, (call, given) in unit.sites.items():
            names[name] = Site(call, callees[tree.callee_name(call)].node, given)
        for name, call in unit.dynamic_calls.items():
            local = tree.callee_name(call)
            fallback = local and self._callee(local, Scope({local: UNDEF}, scope), lasts)
            names[name] = DynamicCall(interpreter, call, fallback).find
        omitted = (None,) * len(own.node.parameters) if own else None
        return FunctionType(unit.code, names, argdefs=omitted)

    def _unit(
        self, node: tree.Node, level: int, callees: dict[str, Any], own: Closure | None
    ) -> Unit | None:
        builtins, functions = [], []
        for name, callee in callees.items():
            if type(callee) is Closure or type(callee) is UsedFunction:
                parameters, is_used = (
                    signature_of(callee.node).parameters,
                    type(callee) is UsedFunction,
                )
                functions.append((name, KnownCallee(parameters, callee is own, is_used)))
            elif type(callee) is BuiltinFunction and callee is not PARENT_MODULE:
                builtins.append(name)
        target, detail = self._interpreter.target, self._interpreter.observer.detail_for(node)
        assumptions = Assumptions(target, detail, frozenset(builtins), frozenset(functions))
        return node.chunk.disk_cached(
            (node, level, assumptions), lambda: _translate(node, level, assumptions)
        )

    @cached_property
    def _runtime(self) -> dict[str, object]:
        return runtime_names(self._interpreter)


def _translate(node: tree.Node, level: int, assumptions: Assumptions) -> Unit | None:
    # A run that finds all its code in the cache is spared this import.
    from scadlens.evaluate.compiler.translator import translate

    return translate(node, level, assumptions)


def _names_called_in(node: tree.Node) -> frozenset[str]:
    calls = [part for part in node.walk() if type(part) is tree.Call]
    return frozenset(filter(None, map(tree.callee_name, calls)))


def _names_bound_in(function: FunctionNode) -> set[str]:
    lets = [part for part in function.walk() if type(part) is tree.Let]
    labels = [binding.label for let in lets for binding in let.bindings]
    return {name.name for name in [*labels, *[each.target for each in function.parameters]] if name}
