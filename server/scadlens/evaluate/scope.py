"""Where names are looked up while a program runs."""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Mapping
from typing import Any, TypeAlias

from scadlens.evaluate.call_plans import Parameters
from scadlens.evaluate.context import Context, is_special
from scadlens.program.scope_table import Definition, ScopeTable
from scadlens.syntax import tree
from scadlens.values.target import Target
from scadlens.values.value import UNDEF, Function, Value

FunctionNode: TypeAlias = tree.FunctionDefinition | tree.FunctionLiteral
Variables: TypeAlias = dict[str, Value]
# A function's body, in either tier. It takes a context's `specials`, `stack` and `depth`, and
# then a value for each parameter, or None for its default.
Entry: TypeAlias = Callable[..., Value]


class Scope:
    """The variables of one run of a block, a call, a `let` or a turn of a loop."""

    __slots__ = ("definitions", "parent", "pending", "top", "variables")

    def __init__(
        self, variables: Variables, parent: Scope | None, definitions: Definitions | None = None
    ) -> None:
        self.variables = variables
        self.parent = parent
        # The nearest around it, or itself, that may define more than the chunk's text shows.
        self.top: Scope = parent.top if parent else self
        self.definitions = definitions
        self.pending: Container[str] = ()  # of a `let` or a loop: the names still to get a value

    def find(self, name: str) -> Value | None:
        scope: Scope | None = self
        while scope is not None:
            value = scope.variables.get(name)
            if value is not None:
                return value
            scope = scope.parent
        return None

    def is_settled(self, name: str) -> bool:
        """Whether `find` will always give what it gives now."""
        scope: Scope | None = self
        while scope is not None:
            is_assigned = scope.definitions and name in scope.definitions.table.variables
            if name in scope.pending or (is_assigned and name not in scope.variables):
                return False
            scope = scope.parent
        return True


class Definitions:
    """What the scope of a file or a block has beside its variables."""

    __slots__ = (
        "closures",
        "functions",
        "home",
        "linked",
        "may_have_functions",
        "modules",
        "table",
    )

    def __init__(self, table: ScopeTable) -> None:
        self.table = table
        self.functions: Mapping[str, Definition] = table.functions
        self.modules: Mapping[str, Definition] = table.modules
        self.may_have_functions = bool(table.functions or table.uses)
        self.closures: dict[str, Closure] = {}
        # For a top level whose variables are all set: what stands for it among remembered calls.
        self.home: Hashable = None
        self.linked: dict[Hashable, Any] = {}  # for a `top`: the linker's account of what is in it

    def release(self) -> None:
        """Its closures make a cycle with the scope, whose values would wait for a collection."""
        self.closures.clear()


class ModuleScope(Scope):
    """The arguments of one call of a user's module, and what its `children()` runs."""

    __slots__ = ("caller", "children")

    def __init__(
        self, variables: Variables, parent: Scope, children: ScopeTable, caller: Scope
    ) -> None:
        # As `Scope.__init__`, whose call would cost as much as all of this.
        self.variables, self.parent, self.top = variables, parent, parent.top
        self.definitions, self.pending = None, ()
        self.children = children
        self.caller = caller  # with the children's own assignments, if they are made at the call


def assign(scope: Scope, context: Context, name: str, value: Value) -> Context:
    """Gives the context for what comes after: a `$` variable goes there, and not in the scope."""
    if name[0] == "$" and is_special(name):
        return context.with_specials({name: value})
    scope.variables[name] = value
    return context


class Signature:
    """A definition's parameters, prepared for binding."""

    __slots__ = ("defaults", "parameters")

    def __init__(self, parameters: tuple[tree.Parameter, ...]) -> None:
        self.parameters = Parameters.of(parameters)
        # The value of each default that is a literal, or None for one that must be evaluated.
        self.defaults = [
            UNDEF if each.default is None else literal_value(each.default) for each in parameters
        ]


def signature_of(definition: FunctionNode | tree.ModuleDefinition) -> Signature:
    key = (Signature, definition)
    signature: Signature | None = definition.chunk.memo.get(key)
    if signature is None:
        signature = definition.chunk.memo[key] = Signature(definition.parameters)
    return signature


def literal_value(node: tree.Expression) -> Value | None:
    """The value of a constant, a negative number, or a list of such."""
    if type(node) is tree.Constant:
        return UNDEF if node.value is None else node.value
    if type(node) is tree.Unary and node.operator == "-":
        number = literal_value(node.operand)
        return -number if type(number) is float else None
    if type(node) is tree.List:
        values = []
        for element in node.elements:
            if (value := literal_value(element)) is None:
                return None
            values.append(value)
        return tuple(values)
    return None


class Closure(Function):
    """A function with the scope that it was made in."""

    __slots__ = ("compiled", "compiled_for", "node", "scope", "signature", "target")

    def __init__(self, node: FunctionNode, scope: Scope, target: Target) -> None:
        self.node = node
        self.scope = scope
        self.target = target
        self.signature = signature_of(node)
        self.compiled: Entry | None = None
        self.compiled_for: object = None  # the linker's epoch in which `compiled` holds

    def source(self) -> str:
        from scadlens.evaluate.unparse import function_source

        return function_source(self.node, self.target)
