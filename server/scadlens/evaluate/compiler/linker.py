"""Decides when code has run often enough to compile, and ties the result to a running program."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from importlib import import_module
from types import FunctionType
from typing import TYPE_CHECKING, Any, NamedTuple

from scadlens.evaluate.call_plans import CallPlan
from scadlens.evaluate.compiler.runtime import DynamicCall, lazy_entry, loader, runtime_names
from scadlens.evaluate.compiler.unit import (
    Assumptions,
    KnownCallee,
    Unit,
    expressions_of,
    tail_calls,
)
from scadlens.evaluate.context import Site
from scadlens.evaluate.lookup import UsedFunction
from scadlens.evaluate.observer import Read
from scadlens.evaluate.scope import Closure, Entry, FunctionNode, Scope, signature_of
from scadlens.program.scope_table import ScopeTable
from scadlens.program.symbols import names_in
from scadlens.syntax import tree
from scadlens.syntax.index import encloses
from scadlens.values.functions import BuiltinFunction
from scadlens.values.value import UNDEF

if TYPE_CHECKING:
    from scadlens.evaluate.interpreter import Interpreter


class Thresholds(NamedTuple):
    """How long code is left to the interpreter."""

    calls: int
    turns: int
    first_turns: int  # of a loop that is known to be long
    statements: int


# Compiling costs about as much as interpreting this often. The first turns leave samples.
FOR_OPEN_FILES = Thresholds(calls=40, turns=100, first_turns=12, statements=40)
# A library's code is compiled once and for all, as it is kept on disk.
FOR_LIBRARIES = Thresholds(calls=2, turns=8, first_turns=0, statements=6)
# Linking costs about as much as interpreting this many turns.
_FEWEST_TURNS_LINKED = 3

_Code = Callable[..., Any]


class _Statement:
    __slots__ = ("code", "runs_left", "top", "work")

    def __init__(self, work: object, top: Scope, runs_left: int) -> None:
        self.work = work
        self.top = top
        self.runs_left = runs_left  # for the interpreter
        self.code: _Code | None = None


class Linker:
    """Asked before each call and each turn of a loop whether there is compiled code for it."""

    def __init__(self, interpreter: Interpreter) -> None:
        self._interpreter = interpreter
        self.is_enabled = True
        self._watched = interpreter.observer.watched
        self._watched_counts: dict[tree.Node, int] = {}
        self._library_counts: dict[tree.Node, int] = {}
        self._statements: dict[tree.Node, _Statement] = {}
        self._watched_statements: list[tree.Node] = []
        # Compiled code holds the values and callees that it looked up, for one epoch.
        self._watched_epoch = self._library_epoch = object()
        # Those lookups are not made again when the code runs, so no later log has them.
        self.watched_reads: set[Read] = set()
        self.library_reads: set[Read] = set()

    def forget(self, libraries: bool) -> None:
        """Lets go of linked code, so that names are looked up again, and counts afresh."""
        self._watched_epoch = object()
        self.watched_reads = set()
        self._watched_counts.clear()
        while self._watched_statements:
            self._statements.pop(self._watched_statements.pop(), None)
        if libraries:
            self._statements.clear()
            self._library_epoch = object()
            self.library_reads = set()
            self._library_counts.clear()

    def function(self, closure: Closure) -> Entry | None:
        node = closure.node
        is_watched = node.chunk.path in self._watched
        epoch = self._watched_epoch if is_watched else self._library_epoch
        if closure.compiled_for is epoch:
            return closure.compiled
        if self._count(node) <= self._thresholds(node).calls or not self.is_enabled:
            return None
        closure.compiled_for, closure.compiled = epoch, None
        with self._noting_reads(node):
            if self._interpreter.dialect.loops_only_self_calls or not self._may_cycle(closure):
                closure.compiled = self._link(node, 0, closure.scope, closure)
        return closure.compiled

    def statement(self, node: tree.Node, work: CallPlan | ScopeTable, scope: Scope) -> _Code | None:
        """The code for a statement's arguments, or for a block's assignments."""
        known = self._statements.get(node)
        if known is None or known.work is not work or known.top is not scope.top:
            known = self._statements[node] = _Statement(
                work, scope.top, self._thresholds(node).statements
            )
            if node.chunk.path in self._watched:
                self._watched_statements.append(node)
        if known.runs_left >= 0:
            known.runs_left -= 1
            definitions = scope.top.definitions
            if known.runs_left < 0 and self.is_enabled and definitions and definitions.home:
                with self._noting_reads(node):
                    known.code = self._link_statement(node, work, scope.top)
        return known.code

    @contextmanager
    def _noting_reads(self, node: tree.Node) -> Iterator[None]:
        log = self._interpreter.observer.log
        earlier, log.names_read = log.names_read, set()
        try:
            yield
        finally:
            is_watched = node.chunk.path in self._watched
            (self.watched_reads if is_watched else self.library_reads).update(log.names_read)
            earlier |= log.names_read
            log.names_read = earlier

    def _count(self, node: tree.Node) -> int:
        counts = self._watched_counts if node.chunk.path in self._watched else self._library_counts
        runs = counts[node] = counts.get(node, 0) + 1
        return runs

    def loop(self, node: tree.For, level: int, turn: int, turns: int, scope: Scope) -> _Code | None:
        """Gives the code for the turns that are left, at most once."""
        binding = node.bindings[level]
        runs = self._count(binding)
        left, (_, enough, first, _) = turns - turn, self._thresholds(node)
        is_due = turn == first or (turn == 0 and runs > first)
        is_worth = left >= _FEWEST_TURNS_LINKED and runs + left > enough
        return self._link(node, level, scope) if is_due and is_worth and self.is_enabled else None

    def stepped_loop(self, node: tree.SteppedFor, turn: int, scope: Scope) -> _Code | None:
        is_due = turn == self._thresholds(node).turns and self.is_enabled
        return self._link(node, 0, scope) if is_due else None

    def _thresholds(self, node: tree.Node) -> Thresholds:
        return FOR_OPEN_FILES if node.chunk.path in self._watched else FOR_LIBRARIES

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
        lasts = own is not None
        called = node.chunk.disk_cached(("callees", node), lambda: _names_called_in([node]))
        callees = {name: self._callee(name, scope, lasts) for name in called}
        assumptions = self._assumptions(node, callees, own)
        unit = node.chunk.disk_cached(
            (node, level, assumptions), lambda: _translator().translate(node, level, assumptions)
        )
        if unit is None:
            return None
        names = self._globals(node, unit, callees, scope, lasts)
        for name, call in unit.dynamic_calls.items():
            local = tree.callee_name(call)
            fallback = local and self._callee(local, Scope({local: UNDEF}, scope), lasts)
            names[name] = DynamicCall(self._interpreter, call, fallback).find
        omitted = (None,) * len(own.node.parameters) if own else None
        return FunctionType(unit.code, names, argdefs=omitted)

    def _link_statement(
        self, node: tree.Node, work: CallPlan | ScopeTable, top: Scope
    ) -> _Code | None:
        """It runs in many scopes, so it only knows the callees that its chunk leaves to `top`."""
        chunk, plan = node.chunk, work if isinstance(work, CallPlan) else None
        called = chunk.disk_cached(
            ("callees", node),
            lambda: _names_called_in(expressions_of(work)) - _local_names(node),
        )
        callees = {name: self._callee(name, top, lasts=True) for name in called}
        assumptions = self._assumptions(node, callees, None)
        unit = chunk.disk_cached(
            (node, plan, assumptions), lambda: _translator().translate_statement(work, assumptions)
        )
        if unit is None:
            return None
        names = self._globals(node, unit, callees, top, lasts=True)
        for name, call in unit.dynamic_calls.items():
            names[name] = DynamicCall(self._interpreter, call, None).find
        return FunctionType(unit.code, names)

    def _globals(
        self, node: tree.Node, unit: Unit, callees: dict[str, Any], scope: Scope, lasts: bool
    ) -> dict[str, Any]:
        interpreter = self._interpreter
        names = {**unit.constants, "scope": scope, "__builtins__": self._runtime}
        for name, variable in unit.variables.items():
            names[name] = None if lasts and not scope.is_settled(variable) else scope.find(variable)
        for name, builtin in unit.builtins.items():
            names[name], names[f"{name}!"] = callees[builtin], callees[builtin].call
            names[f"{name}#"] = callees[builtin].on_floats
        for name, function in unit.functions.items():
            callee = callees[function]
            if type(callee) is UsedFunction:
                names[name] = loader(interpreter, callee)
            else:
                # A library's code outlasts that of a watched file, and must not hold on to it.
                outlasts = (
                    callee.node.chunk.path in self._watched and node.chunk.path not in self._watched
                )
                names[name] = lazy_entry(interpreter, callee, {} if outlasts else names, name)
        for name, (call, given) in unit.sites.items():
            names[name] = Site(call, callees[tree.callee_name(call) or ""].node, given)
        return names

    def _assumptions(
        self, node: tree.Node, callees: dict[str, Any], own: Closure | None
    ) -> Assumptions:
        builtins, functions = [], []
        for name, callee in callees.items():
            if type(callee) is Closure or type(callee) is UsedFunction:
                parameters, is_used = (
                    signature_of(callee.node).parameters,
                    type(callee) is UsedFunction,
                )
                functions.append((name, KnownCallee(parameters, callee is own, is_used)))
            elif type(callee) is BuiltinFunction:
                builtins.append(name)
        target, observer = self._interpreter.target, self._interpreter.observer
        sampled = frozenset([each for each in observer.sampled if encloses(node, each)])
        return Assumptions(
            target, observer.detail_for(node), frozenset(builtins), frozenset(functions), sampled
        )

    @cached_property
    def _runtime(self) -> dict[str, object]:
        return runtime_names(self._interpreter)


def _translator() -> Any:
    # A run that finds all its code in the cache is spared this import.
    return import_module("scadlens.evaluate.compiler.translator")


def _names_called_in(nodes: Sequence[tree.Node]) -> frozenset[str]:
    calls = [part for node in nodes for part in node.walk() if type(part) is tree.Call]
    return frozenset(filter(None, map(tree.callee_name, calls)))


def _local_names(node: tree.Node) -> set[str]:
    """The variables and functions of the scopes around the node."""
    symbols = (each for each in names_in(node.chunk).symbols if each.namespace != "module")
    return {each.name for each in symbols if each.owner and encloses(each.owner, node)}


def _names_bound_in(function: FunctionNode) -> set[str]:
    lets = [part for part in function.walk() if type(part) is tree.Let]
    labels = [binding.label for let in lets for binding in let.bindings]
    return {name.name for name in [*labels, *[each.target for each in function.parameters]] if name}
