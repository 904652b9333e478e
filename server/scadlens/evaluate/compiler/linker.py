"""Decides when code has run often enough to compile, and ties the result to a running program."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from types import FunctionType
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

from scadlens.evaluate.calls import UsedFunction
from scadlens.evaluate.compiler.unit import (
    Assumptions,
    Unit,
    callee_name,
    fits,
    python_defaults,
    tail_calls,
)
from scadlens.evaluate.events import Kind
from scadlens.evaluate.machine import Detail
from scadlens.evaluate.scope import Closure, FunctionNode, Scope
from scadlens.syntax import tree
from scadlens.values.budget import LimitExceeded
from scadlens.values.functions import BuiltinFunction
from scadlens.values.model import FAILED, Unknown, Value

if TYPE_CHECKING:
    from scadlens.evaluate.expressions import Expressions


class Patience(NamedTuple):
    """How long code is left to the interpreter."""

    calls: int
    turns: int
    first_turns: int  # of a loop that is known to be long


# Compiling costs about as much as interpreting this often. Even a long loop starts in the
# interpreter, which knows the turn behind each value that it sees.
FOR_OPEN_FILES = Patience(calls=40, turns=100, first_turns=12)
# A library's code is compiled once and for all, as it is kept on disk.
FOR_LIBRARIES = Patience(calls=2, turns=8, first_turns=0)
# Linking costs about as much as interpreting this many turns.
_FEWEST_TURNS_LINKED = 3

Compiled = Callable[..., Any]


class Linker:
    def __init__(self, machine: Expressions) -> None:
        self.machine = machine
        self.is_enabled = True
        self.heat: Counter[tree.Node] = Counter()
        self._runtime: dict[str, object] = {}

    def function(self, closure: Closure) -> Compiled | None:
        if closure.compiled_for is self.machine.epoch:
            return closure.compiled
        heat = self.heat[closure.node] = self.heat[closure.node] + 1
        if heat <= self._patience(closure.node).calls or not self.is_enabled:
            return None
        closure.compiled_for, closure.compiled = self.machine.epoch, None
        if self.machine.dialect.loops_only_self_calls or not self._may_cycle(closure):
            closure.compiled = self._link(closure.node, 0, closure.scope, closure)
        return closure.compiled

    def loop(
        self, node: tree.For, level: int, turn: int, turns: int, scope: Scope
    ) -> Compiled | None:
        """Asked before each turn. Gives the code for the turns that are left, at most once."""
        binding = node.bindings[level]
        heat = self.heat[binding] = self.heat[binding] + 1
        left, (_, enough, first) = turns - turn, self._patience(node)
        is_due = turn == first or (turn == 0 and heat > first)
        is_worth = left >= _FEWEST_TURNS_LINKED and heat + left > enough
        return self._link(node, level, scope) if is_due and is_worth and self.is_enabled else None

    def stepped_loop(self, node: tree.SteppedFor, turn: int, scope: Scope) -> Compiled | None:
        is_due = turn == self._patience(node).turns and self.is_enabled
        return self._link(node, 0, scope) if is_due else None

    def _patience(self, node: tree.Node) -> Patience:
        return FOR_OPEN_FILES if node.chunk.path in self.machine.watched else FOR_LIBRARIES

    def _may_cycle(self, start: Closure) -> bool:
        """Whether tail calls might lead back here through others. Compiled code would nest them."""
        reached = [start]
        for closure in reached:
            local = _names_bound_in(closure.node)
            for name in map(callee_name, tail_calls(closure.node.body)):
                callee = name and self.machine.find_function(name, closure.scope)
                if callee is None or (name in local and type(callee) is not BuiltinFunction):
                    return True
                if callee is start and closure is not start:
                    return True
                if type(callee) is Closure and callee not in reached:
                    reached.append(callee)
        return False

    def _link(
        self, node: tree.Node, level: int, scope: Scope, closure: Closure | None = None
    ) -> Compiled | None:
        unit = self._unit(node, level, scope, closure)
        if unit is None:
            return None
        names = {**unit.constants, "scope": scope, "__builtins__": self._runtime_names()}
        for name, variable in unit.variables.items():
            names[name] = scope.find(variable)
        for name, builtin in unit.builtins.items():
            function = names[name] = self.machine.builtins[builtin]
            names[f"{name}!"] = function.call
        for name, call in unit.sites.items():
            site = names[name] = CallSite(self.machine, call, scope, names, f"{name}!")
            names[f"{name}!"] = site.call
        defaults = python_defaults(closure.signature) if closure else None
        return FunctionType(unit.code, names, argdefs=defaults)

    def _unit(self, node: tree.Node, level: int, scope: Scope, own: Closure | None) -> Unit | None:
        machine, chunk = self.machine, node.chunk
        called = chunk.lasting(("callees", node), lambda: _names_called_in(node))
        builtins = frozenset(
            name
            for name in called
            if name in machine.builtins
            and type(machine.find_function(name, scope)) is BuiltinFunction
        )
        own_names = frozenset(
            name
            for name in (_own_names(own) & called if own else ())
            if machine.find_function(name, scope) is own
        )
        assumptions = Assumptions(machine.target, machine.detail_for(node), builtins, own_names)
        return chunk.lasting(
            (node, level, assumptions), lambda: _translate(node, level, assumptions)
        )

    def _runtime_names(self) -> dict[str, object]:
        """What all compiled code may use. It has none of Python's built-ins but these."""
        if not self._runtime:
            machine = self.machine
            shared = """
                operate operate_unary index member make_range walk walk_range spread call_builtin
                variable probe echo check record pass_through budget
            """
            self._runtime = {
                **{kind.__name__: kind for kind in (type, float, str, tuple, len)},
                **{name: getattr(machine, name) for name in shared.split()},
                **machine.binary_operators,
                "negate": machine.unary_operators["-"],
                "trunc": float.__trunc__,
                "FAILED": FAILED,
                "refuel": machine.budget.refuel,
                "give_up": _give_up,
                "no_result": lambda node: machine.born(Kind.NO_RESULT, node),
                "close": lambda node, names, values, scope: machine.function_literal(
                    node, Scope(dict(zip(names, values, strict=True)), scope)
                ),
            }
        return self._runtime


class CallSite:
    """A call in compiled code. It goes through the interpreter until the callee is compiled too."""

    __slots__ = (
        "_callee",
        "_global",
        "_machine",
        "_names",
        "_node",
        "_scope",
        "_seen",
        "_shortcut",
    )

    def __init__(
        self, machine: Expressions, node: tree.Call, scope: Scope, names: dict[str, Any], name: str
    ) -> None:
        self._machine = machine
        self._node = node
        self._scope = scope
        self._names = names
        self._global = name
        self._callee: Any = None
        self._seen: Value | None = None
        self._shortcut: Compiled | None = None

    def call(self, *unnamed: Value, **named: Value) -> Value:
        machine, callee = self._machine, self._callee
        if callee is None:
            callee = self._callee = self._resolve()
        if (direct := self._direct(callee)) is not None:
            self._names[self._global] = direct
            return direct(*unnamed, **named)  # type: ignore[no-any-return]
        return machine.apply(self._node, callee, [*unnamed, *named.values()])

    def through(self, value: Value) -> Compiled:
        """What to call, where the callee is a value or a local variable of the callee's name."""
        if value is self._seen and self._shortcut is not None:
            return self._shortcut
        machine, node = self._machine, self._node
        callee: Any = value
        if type(value) is not Closure:
            name = callee_name(node)
            if name is None:
                callee = machine.as_callee(node, value)
            elif type(value) is Unknown or self._scope.find(name) is not None:
                callee = machine.callee_of(node, Scope({name: value}, self._scope))
            else:
                # A parameter such as `len` that is no function has no say in `len(v)`.
                by_name: Compiled = self._names[self._global]
                return by_name
        self._seen, self._shortcut = value, self._direct(callee)
        return self._shortcut or (
            lambda *unnamed, **named: machine.apply(node, callee, [*unnamed, *named.values()])
        )

    def _resolve(self) -> Any:
        callee = self._machine.callee_of(self._node, self._scope)
        if type(callee) is UsedFunction:
            used = self._machine.used_files.get(callee.document)
            if used and used.is_constant:
                return self._machine.defined_in(used, callee.name)
        return callee

    def _direct(self, callee: object) -> Compiled | None:
        machine, node = self._machine, self._node
        if type(callee) is not Closure or callee.compiled_for is not machine.epoch:
            return None
        # A failure in a library is reported at the user's call, so that call needs its frame.
        leaves_file = node.chunk.path != callee.node.chunk.path
        if leaves_file and machine.detail_for(node) > Detail.FAILURES:
            return None
        return callee.compiled if fits(node, callee.signature.names) else None


def _own_names(closure: Closure) -> frozenset[str]:
    """The names by which a function might call itself last."""
    if type(closure.node) is tree.FunctionDefinition:
        return frozenset([closure.node.target.name])
    return frozenset(filter(None, map(callee_name, tail_calls(closure.node.body))))


def _translate(node: tree.Node, level: int, assumptions: Assumptions) -> Unit | None:
    # A run that finds all its code in the cache is spared this import.
    from scadlens.evaluate.compiler.translator import translate

    return translate(node, level, assumptions)


def _names_called_in(node: tree.Node) -> frozenset[str]:
    calls = [part for part in node.walk() if type(part) is tree.Call]
    return frozenset(filter(None, map(callee_name, calls)))


def _names_bound_in(function: FunctionNode) -> set[str]:
    lets = [part for part in function.walk() if type(part) is tree.Let]
    labels = [binding.label for let in lets for binding in let.bindings]
    return {name.name for name in [*labels, *[each.target for each in function.parameters]] if name}


def _give_up() -> NoReturn:
    raise LimitExceeded("turns")
