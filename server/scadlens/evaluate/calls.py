"""Finding and calling functions."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias, cast

from scadlens.evaluate.dialect import MOST_TURNS, reads
from scadlens.evaluate.events import Event, Frame, Kind
from scadlens.evaluate.machine import Machine
from scadlens.evaluate.scope import Closure, FunctionNode, Scope, Signature, UsedFile, Variables
from scadlens.program.layout import Definition, parsed
from scadlens.syntax import tree
from scadlens.syntax.document import Document
from scadlens.syntax.problems import Feature
from scadlens.values.budget import LimitExceeded
from scadlens.values.functions import BuiltinFunction
from scadlens.values.model import Undecided, Unknown, Value

# An interpreted call takes about as long as this many compiled ones.
_STEPS_PER_CALL = 15
# Shallower calls simply nest, which lets an observer see the value of each expression in them.
_DEPTH_FOR_TAIL_CALLS = 100


class UsedFunction(NamedTuple):
    """A function in a file reached through `use`, whose top level is evaluated for the call."""

    document: Document
    name: str


Callee: TypeAlias = Closure | BuiltinFunction | UsedFunction | Unknown


class TailCall(NamedTuple):
    node: tree.Call
    closure: Closure
    values: list[Value]


class Calls(Machine, ABC):
    @abstractmethod
    def evaluate(self, node: tree.Expression, scope: Scope) -> Value: ...

    @abstractmethod
    def evaluate_to_tail(self, node: tree.Expression, scope: Scope) -> Value | TailCall: ...

    @abstractmethod
    def load_used(self, document: Document) -> UsedFile: ...

    @abstractmethod
    def compiled_function(self, closure: Closure) -> Callable[..., Value] | None: ...

    def find_function(self, name: str, scope: Scope) -> Callee | None:
        variable = None
        variables_first = self.dialect.calls_variables_first
        if variables_first and name[0] != "$":
            variable = scope.find(name)
        elif not variables_first and name[0] == "$":
            variable = self.find_variable(name, scope)
        if type(variable) is Closure:
            return variable
        outer: Scope | None = scope
        while outer is not None:
            definitions = outer.definitions
            if definitions is not None and definitions.may_have_functions:
                found: Callee | None = definitions.closures.get(name)
                if found is not None or (found := self._defined(name, outer)) is not None:
                    return found
            if not variables_first:
                local = outer.variables.get(name)
                if type(local) is Closure:
                    return local
                variable = local if type(local) is Unknown else variable
            outer = outer.parent
        return self.builtins.get(name, variable if type(variable) is Unknown else None)

    def _defined(self, name: str, scope: Scope) -> Callee | None:
        definitions: Any = scope.definitions
        definition = definitions.functions.get(name)
        if definition is not None:
            node = self.readable(definition)
            if not isinstance(node, tree.FunctionDefinition):
                return Unknown(f"the definition of `{name}` has a syntax error")
            closure = definitions.closures[name] = Closure(node, scope, self.target)
            return closure
        layout = definitions.layout
        if layout.uses and (used := self.program.used_definition(layout, "function", name)):
            return UsedFunction(used[1], name)
        return None

    def defined_in(self, used: UsedFile, name: str) -> Callee | None:
        """A used file's function, which no variable of that file can hide."""
        assert used.scope.definitions is not None
        return used.scope.definitions.closures.get(name) or self._defined(name, used.scope)

    def readable(self, definition: Definition) -> tree.Statement:
        """The definition, parsed. A library's is reported if the target cannot read it."""
        if type(definition) is tree.Deferred:
            _, errors, features = definition.chunk.parsed
            if errors or any(
                not reads(self.target, use.feature) and use.feature is not Feature.HEXADECIMAL
                for use in features
            ):
                self.report(Event(Kind.UNREADABLE, definition, (), self.frame))
        return parsed(definition)

    def callee_of(self, node: tree.Call, scope: Scope) -> Callee | Value:
        """What is called, or if nothing can be, the value of the call."""
        callee = node.callee
        if type(callee) is not tree.Name:
            callee = tree.ungrouped(callee)
            if type(callee) is not tree.Name:
                return self.as_callee(node, self.evaluate(callee, scope))
        found = self.find_function(callee.name, scope)
        return self.unknown_function(callee, scope) if found is None else found

    def unknown_function(self, callee: tree.Name, scope: Scope) -> Value:
        doubt = self.doubt_about(callee.name, scope)
        return self.fail(Kind.UNKNOWN_FUNCTION, callee) if doubt is None else doubt

    def as_callee(self, node: tree.Call, value: Value) -> Value:
        if type(value) is Closure or type(value) is Unknown:
            return value
        return self.fail(Kind.NOT_CALLABLE, node, value)

    def call(self, node: tree.Call, scope: Scope) -> Value:
        callee = self.callee_of(node, scope)
        return self.apply(node, callee, self.arguments_for(node, callee, scope))

    def arguments_for(self, node: tree.Call, callee: Callee | Value, scope: Scope) -> list[Value]:
        if type(callee) is BuiltinFunction:
            if callee is self.builtins["is_undef"] and len(node.arguments) == 1:
                return [self.probe(node.arguments[0].value, scope)]
        elif type(callee) is not Closure and type(callee) is not UsedFunction:
            return []
        evaluate = self.evaluate
        return [evaluate(argument.value, scope) for argument in node.arguments]

    def probe(self, node: tree.Expression, scope: Scope) -> Value:
        """The argument of `is_undef`, where a variable may be unknown without a warning."""
        name = tree.ungrouped(node)
        if type(name) is tree.Name and self.find_variable(name.name, scope) is None:
            doubt = self.doubt_about(name.name, scope)
            return self.born(Kind.NO_RESULT, name) if doubt is None else doubt
        return self.evaluate(node, scope)

    def apply(self, node: tree.Call, callee: Any, values: Sequence[Value]) -> Value:
        if type(callee) is BuiltinFunction:
            return self.call_builtin(node, callee, *values)
        if type(callee) is Closure:
            return self.invoke(node, callee, values)
        if type(callee) is not UsedFunction:
            return cast(Value, callee)
        specials = self.specials
        try:
            used = self.load_used(callee.document)
            if used.specials:
                self.specials = {**specials, **used.specials}
            return self.apply(node, self.defined_in(used, callee.name), values)
        finally:
            self.specials = specials

    def invoke(self, node: tree.Call, closure: Closure, values: Sequence[Value]) -> Value:
        caller, specials = self.frame, self.specials
        is_deep = caller is not None and caller.depth > _DEPTH_FOR_TAIL_CALLS
        if is_deep and caller and caller.depth > self.budget.limits.depth:
            raise LimitExceeded("depth")
        try:
            for _ in range(MOST_TURNS):
                self.budget.spend(_STEPS_PER_CALL)
                signature = closure.signature
                given = self.match_arguments(signature.names, node.arguments, values)
                self.frame = Frame(node, closure.node, given, caller)
                variables = self.bind(closure.node, signature, given, closure.scope)
                compiled = self.compiled_function(closure)
                if compiled is not None and len(variables) == len(signature.names):
                    return compiled(*variables.values())
                scope = Scope(variables, closure.scope)
                self.entered(closure.node, scope)
                if not is_deep:
                    return self.evaluate(closure.node.body, scope)
                outcome = self.evaluate_to_tail(closure.node.body, scope)
                if type(outcome) is not TailCall:
                    return cast(Value, outcome)
                node, closure, values = outcome
            raise LimitExceeded("turns")
        except Undecided as undecided:
            return undecided.unknown
        finally:
            self.frame, self.specials = caller, specials

    def entered(self, definition: FunctionNode | tree.ModuleDefinition, scope: Scope) -> None:
        """A call's parameters have their values, and the interpreter is about to run its body."""

    def bind(
        self,
        definition: FunctionNode | tree.ModuleDefinition,
        signature: Signature,
        given: Variables,
        home: Scope,
    ) -> Variables:
        """A call's variables, with defaults from `home`. The `$` ones go to `specials` instead."""
        variables = {**signature.plain_defaults, **given}
        for name, default in signature.computed_defaults.items():
            if name not in given:
                variables[name] = self.evaluate(default, home)
            elif self.dialect.evaluates_every_default and type(default) is not tree.Name:
                self.evaluate(default, home)
        if signature.has_special or len(variables) != len(signature.names):
            dynamic = {name: variables.pop(name) for name in list(variables) if name[0] == "$"}
            self.specials = {**self.specials, **dynamic}
        return variables
