"""Finds the variable, the function or the module behind a name while a program runs."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias, cast

from scadlens.evaluate.context import MODULE_NAMES, Specials, Stack
from scadlens.evaluate.dialect import dialect_of
from scadlens.evaluate.events import BadFunctionCall, NoResult, UnknownFunction, UnknownVariable
from scadlens.evaluate.operations import Operations
from scadlens.evaluate.scope import Closure, Scope
from scadlens.program.program import Program
from scadlens.program.scope_table import Definition, parsed
from scadlens.syntax import tree
from scadlens.syntax.document import Document
from scadlens.values.arithmetic import unknown_or_failed
from scadlens.values.functions import BuiltinFunction
from scadlens.values.predefined import predefined_variables
from scadlens.values.value import FAILED, UNDEF, Undef, Unknown, Value


class UsedFunction(NamedTuple):
    """A function in a file reached through `use`, whose top level is evaluated for the call."""

    document: Document
    node: tree.FunctionDefinition


Callee: TypeAlias = Closure | BuiltinFunction | UsedFunction | Unknown
# A user's module, and the scope or the used file that it is defined in.
FoundModule: TypeAlias = tuple[Definition, Scope | Document]


def _parent_module(names: Any, level: Value = 1.0) -> Value:
    if type(level) is not float or type(names) is Unknown:
        return unknown_or_failed(level, names)
    if not level > -1:
        return FAILED
    try:
        for _ in range(int(level)):
            names = names[1]
        return cast(Value, names[0])
    except (IndexError, TypeError, OverflowError):  # There are not that many.
        return FAILED


# The one built-in function that looks at its callers. `Lookup.parent_module` calls it.
PARENT_MODULE = BuiltinFunction(_parent_module, 0, 1)


class Lookup:
    """The rules for names: `$` variables come from the callers, and all else from the text."""

    def __init__(self, program: Program, operations: Operations) -> None:
        self._program = program
        self._operations = operations
        self._observer = operations.observer
        self._target = program.settings.target
        self._variables_first = dialect_of(self._target).calls_variables_first
        predefined = predefined_variables(self._target) | {"$preview": program.settings.is_preview}
        self.builtin_scope = Scope({k: v for k, v in predefined.items() if k[0] != "$"}, None)
        self.builtin_specials = {k: v for k, v in predefined.items() if k[0] == "$"}
        self.unset_special: Unknown | None = None
        # Whether a name that a missing file might define is undef, as it is to OpenSCAD.
        self.trusts_missing_files = False

    def parent_module(
        self, node: tree.Call, stack: Stack, specials: Specials, *values: Value
    ) -> Value:
        self._observer.log.specials_read.add(MODULE_NAMES)
        names = specials.get(MODULE_NAMES, self.unset_special)
        name = _parent_module(names, *values) if len(values) < 2 else FAILED
        if name is FAILED:
            return self._observer.warned_undef(BadFunctionCall(node, stack, values, UNDEF, ()))
        return name

    def find_variable(self, name: str, scope: Scope, specials: Specials) -> Value | None:
        if name[0] != "$" or name == "$children":
            return scope.find(name)
        self._observer.log.specials_read.add(name)
        return specials.get(name, self.unset_special)

    def variable(self, node: tree.Name, scope: Scope, specials: Specials, stack: Stack) -> Value:
        value = self.find_variable(node.name, scope, specials)
        return self.unknown_variable(node, scope, stack) if value is None else value

    def probe(self, node: tree.Name, scope: Scope, specials: Specials, stack: Stack) -> Value:
        """The argument of `is_undef`, where a variable may be unknown without a warning."""
        value = self.find_variable(node.name, scope, specials)
        if value is None:
            value = self.unknown_if_unsure(node.name, scope)
        return Undef(NoResult(node, stack, ())) if value is None else value

    def unknown_variable(self, node: tree.Name, scope: Scope, stack: Stack) -> Value:
        late = None
        outer: Scope | None = scope
        while outer is not None and late is None:
            late = outer.definitions.table.variables.get(node.name) if outer.definitions else None
            outer = outer.parent
        if late is None and (unknown := self.unknown_if_unsure(node.name, scope)) is not None:
            return unknown
        return self._observer.warned_undef(UnknownVariable(node, stack, late))

    def unknown_if_unsure(self, name: str, scope: Scope | None) -> Unknown | None:
        """Unknown, if a name that is not found might be in a missing file or a broken line."""
        while scope is not None and not self.trusts_missing_files:
            scope = scope.top
            definitions = scope.definitions
            if definitions and (reason := self._program.why_unsure_of(name, definitions.table)):
                return Unknown(reason)
            scope = scope.parent
        return None

    def function(self, name: str, scope: Scope, specials: Specials) -> Callee | None:
        variable = None
        variables_first = self._variables_first
        if variables_first and name[0] != "$":
            variable = scope.find(name)
        elif not variables_first and name[0] == "$":
            variable = self.find_variable(name, scope, specials)
        if type(variable) is Closure:
            return variable
        outer: Scope | None = scope
        while outer is not None:
            definitions = outer.definitions
            if definitions is not None and definitions.may_have_functions:
                found: Callee | None = definitions.closures.get(name)
                if found is None:
                    found = self.function_defined_in(outer, name)
                if found is not None and type(found) is not UsedFunction:
                    return found
            else:
                found = None
            if not variables_first:
                local = outer.variables.get(name)
                if type(local) is Closure:
                    return local
                variable = local if type(local) is Unknown else variable
            if found is not None:
                return found
            outer = outer.parent
        if name == "parent_module":
            return PARENT_MODULE
        return self._operations.builtins.get(name, variable if type(variable) is Unknown else None)

    def function_defined_in(self, scope: Scope, name: str) -> Callee | None:
        """By a file's or a block's own definitions, or else by those of the files that it uses."""
        definitions = scope.definitions
        assert definitions is not None
        if closure := definitions.closures.get(name):
            return closure
        definition, document = definitions.functions.get(name), None
        if definition is None and definitions.table.uses:
            used = self._program.usable_definition(definitions.table, "function", name)
            definition, document = used or (None, None)
        if definition is None:
            return None
        node = parsed(definition)
        if not isinstance(node, tree.FunctionDefinition):
            return Unknown(f"the definition of `{name}` has a syntax error")
        if document is not None:
            return UsedFunction(document, node)
        closure = definitions.closures[name] = Closure(node, scope, self._target)
        return closure

    def unknown_function(self, callee: tree.Name, scope: Scope, stack: Stack) -> Value:
        unknown = self.unknown_if_unsure(callee.name, scope)
        if unknown is not None:
            return unknown
        return self._observer.warned_undef(UnknownFunction(callee, stack))

    def module(self, name: str, scope: Scope | None) -> FoundModule | None:
        while scope is not None:
            if definitions := scope.definitions:
                if definition := definitions.modules.get(name):
                    return definition, scope
                if definitions.table.uses:
                    return self._program.usable_definition(definitions.table, "module", name)
            scope = scope.parent
        return None
