"""Ties code to a running program: finds what its names mean, and has it translated for that."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from importlib import import_module
from types import FunctionType
from typing import TYPE_CHECKING, Any, Literal, cast

from scadlens.evaluate.compiler.extent import Extent, extent_of
from scadlens.evaluate.compiler.runtime import DynamicCall, lazy_entry, loader, runtime_names
from scadlens.evaluate.compiler.unit import (
    Assumptions,
    KnownCallee,
    KnownModule,
    Surroundings,
    Unit,
    tail_calls,
)
from scadlens.evaluate.context import Site
from scadlens.evaluate.lookup import FoundModule, UsedFunction
from scadlens.evaluate.observer import Read
from scadlens.evaluate.scope import Closure, Definitions, Entry, FunctionNode, Scope, signature_of
from scadlens.evaluate.user_modules import PreparedCall
from scadlens.program.scope_table import Instantiation, parsed
from scadlens.syntax import tree
from scadlens.syntax.document import Document
from scadlens.syntax.index import encloses
from scadlens.values.functions import BuiltinFunction
from scadlens.values.value import UNDEF, Value

if TYPE_CHECKING:
    from scadlens.evaluate.interpreter import Interpreter

Code = Callable[..., Any]
# Nothing can interrupt a translation, so a larger block is left to be linked in its parts.
_MOST_NODES = 4_000


class Linkage:
    """Each public method gives None for what the interpreter has to keep."""

    def __init__(self, interpreter: Interpreter) -> None:
        self._interpreter = interpreter
        self._watched = interpreter.observer.watched
        self._tables = interpreter.program.block_scope

    def function(self, closure: Closure) -> Entry | None:
        if not self._interpreter.dialect.loops_only_self_calls and self._may_cycle(closure):
            return None
        return self._link(closure.node, 0, closure.scope, closure)

    def loop(self, node: tree.For | tree.SteppedFor, level: int, scope: Scope) -> Code | None:
        return self._link(node, level, scope)

    def statement(
        self, node: tree.Block | Instantiation, level: int | None, scope: Scope, reads: set[Read]
    ) -> Code | None:
        """The code runs in many scopes, so it holds only what it finds in their `top`.

        It adds `reads` to the log each time, since it does not look those names up again.
        """
        interpreter, inner = self._interpreter, scope
        if isinstance(node, tree.Block):
            if not self._tables(node).is_plain:
                return None
            inner = Scope({}, scope, Definitions(self._tables(node)))
        used = self._extent_of(node)
        if used.size > _MOST_NODES:
            return None
        variables, functions = _local_names(inner)
        called = used.functions - variables - functions
        callees = {name: self._callee(name, scope.top, lasts=True) for name in called}
        modules = {x: found for x in used.modules if (found := interpreter.lookup.module(x, inner))}
        local = used.variables & variables
        nearest = local.intersection(scope.variables)
        known = frozenset([(name, _known_module(found)) for name, found in modules.items()])
        assumptions = self._assumptions(node, callees, None)._replace(
            numbers=_numbers(used.variables - used.bound - local, scope.top, lasts=True),
            surroundings=Surroundings(known, nearest, local - nearest),
        )
        unit = node.chunk.disk_cached(
            (node, "statement", level, assumptions),
            lambda: _translator().translate_statement(node, level, assumptions, self._tables),
        )
        if unit is None:
            return None
        names = self._globals(node, unit, callees, scope.top, lasts=True)
        names["reads"] = reads
        for name, call in unit.dynamic_calls.items():
            names[name] = DynamicCall(interpreter, call, None).find
        for name, block in unit.blocks.items():
            names[name] = Definitions(self._tables(block))
        for name, module_call in unit.module_calls.items():
            entry, names[f"{name}@"] = modules[module_call.callee.name]
            definition = cast(tree.ModuleDefinition, parsed(entry))
            names[name] = PreparedCall(interpreter, module_call, definition, is_compiled=True)
        return FunctionType(unit.code, names)

    def _extent_of(self, node: tree.Node) -> Extent:
        return node.chunk.disk_cached((node, "extent"), lambda: extent_of(node, self._tables))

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
        used = self._extent_of(node)
        callees = {name: self._callee(name, scope, lasts) for name in used.functions}
        numbers = _numbers(used.variables - used.bound, scope, lasts)
        assumptions = self._assumptions(node, callees, own)._replace(numbers=numbers)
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

    def _globals(
        self, node: tree.Node, unit: Unit, callees: dict[str, Any], scope: Scope, lasts: bool
    ) -> dict[str, Any]:
        interpreter = self._interpreter
        names = {**unit.constants, "scope": scope, "__builtins__": self._runtime}
        for name, variable in unit.variables.items():
            names[name] = _held(variable, scope, lasts)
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


def _held(variable: str, scope: Scope, lasts: bool) -> Value | None:
    """The value for code to hold, or None if it has to look the variable up."""
    return None if lasts and not scope.is_settled(variable) else scope.find(variable)


def _numbers(variables: frozenset[str], scope: Scope, lasts: bool) -> frozenset[str]:
    return frozenset(
        [x for x in variables if x[0] != "$" and type(_held(x, scope, lasts)) is float]
    )


def _local_names(scope: Scope) -> tuple[set[str], set[str]]:
    """The variables and the functions of the scopes below `top`."""
    variables: set[str] = set()
    functions: set[str] = set()
    while scope is not scope.top and scope.parent:
        variables.update(scope.variables)
        functions.update(scope.definitions.functions if scope.definitions else ())
        scope = scope.parent
    return variables, functions


def _known_module(found: FoundModule) -> KnownModule:
    definition, home = parsed(found[0]), found[1]
    where: Literal["top", "local", "used"] = (
        "used" if isinstance(home, Document) else "top" if home is home.top else "local"
    )
    if not isinstance(definition, tree.ModuleDefinition):
        return KnownModule(None, where)
    return KnownModule(signature_of(definition).parameters, where)


def _names_bound_in(function: FunctionNode) -> set[str]:
    lets = [part for part in function.walk() if type(part) is tree.Let]
    labels = [binding.label for let in lets for binding in let.bindings]
    return {name.name for name in [*labels, *[each.target for each in function.parameters]] if name}
