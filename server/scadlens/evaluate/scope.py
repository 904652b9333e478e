"""Where names are looked up while a program runs."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

from scadlens.program.layout import Definition, Layout
from scadlens.syntax import tree
from scadlens.values.model import UNDEF, Function, Value
from scadlens.values.target import Target

FunctionNode: TypeAlias = tree.FunctionDefinition | tree.FunctionLiteral
Variables: TypeAlias = dict[str, Value]


class Scope:
    __slots__ = ("definitions", "parent", "variables")

    def __init__(self, variables: Variables, parent: Scope | None) -> None:
        self.variables = variables
        self.parent = parent
        self.definitions: Definitions | None = None

    def find(self, name: str) -> Value | None:
        scope: Scope | None = self
        while scope is not None:
            value = scope.variables.get(name)
            if value is not None:
                return value
            scope = scope.parent
        return None


class Definitions:
    """What the scope of a file or a block has beside its variables."""

    __slots__ = ("closures", "functions", "layout", "may_have_functions", "modules")

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.functions: Mapping[str, Definition] = layout.functions
        self.modules: Mapping[str, Definition] = layout.modules
        self.may_have_functions = bool(layout.functions or layout.uses)
        self.closures: dict[str, Closure] = {}


class Children(NamedTuple):
    """What `children()` runs."""

    layout: Layout
    scope: Scope  # the caller's, with the block's own assignments if they are made at the call


class ModuleScope(Scope):
    """The arguments of one call of a user's module."""

    __slots__ = ("children",)

    def __init__(self, variables: Variables, parent: Scope, children: Children) -> None:
        super().__init__(variables, parent)
        self.children = children


class Signature:
    """A definition's parameters, prepared for binding."""

    __slots__ = ("computed_defaults", "has_special", "names", "plain_defaults")

    def __init__(self, parameters: tuple[tree.Parameter, ...]) -> None:
        self.names = [parameter.target.name for parameter in parameters]
        self.has_special = any(name[0] == "$" for name in self.names)
        self.plain_defaults: Variables = {}
        self.computed_defaults: dict[str, tree.Expression] = {}
        for name, parameter in zip(self.names, parameters, strict=True):
            value = UNDEF if parameter.default is None else literal_value(parameter.default)
            self.plain_defaults[name] = UNDEF if value is None else value
            if value is None and parameter.default is not None:
                self.computed_defaults[name] = parameter.default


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
        self.compiled: Callable[..., Value] | None = None
        self.compiled_for: object = None  # the `Machine.epoch` in which `compiled` holds

    def source(self) -> str:
        from scadlens.evaluate.unparse import function_source

        return function_source(self.node, self.target)


class UsedFile(NamedTuple):
    """The top level of a file reached through `use`, evaluated."""

    scope: Scope
    specials: Variables  # its own `$` variables, which hold during a call into it
    inputs: Mapping[str, Value | None]  # the caller's `$` variables that it read
    echoes: bool

    @property
    def is_constant(self) -> bool:
        return not (self.specials or self.inputs or self.echoes)
