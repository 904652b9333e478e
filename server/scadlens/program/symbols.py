"""The names that a chunk declares and the names that it uses, resolved as far as the chunk can."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum
from typing import Literal, TypeAlias

from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk

Namespace: TypeAlias = Literal["variable", "function", "module"]
LOOP_MODULES = ("for", "intersection_for")
# The built-in modules whose arguments declare variables.
BINDING_MODULES = (*LOOP_MODULES, "let", "assign")


class Role(Enum):
    """What declares a symbol."""

    VARIABLE = "variable"
    PARAMETER = "parameter"
    LET = "let"
    LOOP = "loop"
    FUNCTION = "function"
    MODULE = "module"
    SPECIAL = "special"  # a `$` variable, which is whatever the nearest caller made it


class Symbol:
    """Something with a name. A built-in has no declarations, and a top-level symbol no owner."""

    __slots__ = ("declarations", "name", "owner", "role", "shadows")

    def __init__(self, name: str, role: Role, owner: tree.Node | None) -> None:
        self.name = name
        self.role = role
        self.owner = owner  # the block, definition, `let` or loop within which it is seen
        # Assignments, parameters, bindings or definitions. Of assignments, the last one counts.
        self.declarations: list[tree.Node] = []
        self.shadows: Symbol | None = None  # a symbol of the same chunk that this one hides

    @property
    def namespace(self) -> Namespace:
        if self.role is Role.FUNCTION:
            return "function"
        return "module" if self.role is Role.MODULE else "variable"

    @property
    def identifiers(self) -> list[tree.Identifier]:
        return [found for node in self.declarations if (found := declared_name(node))]


def declared_name(node: tree.Node) -> tree.Identifier | None:
    """The name in an assignment, a parameter, a binding or a definition."""
    return node.label if isinstance(node, tree.Argument) else getattr(node, "target", None)


class Reference:
    """A use of a name. With no `symbol`, it is for the file's top level to resolve."""

    __slots__ = ("call", "includes", "later", "namespace", "node", "symbol", "variable")

    def __init__(
        self,
        node: tree.Name | tree.Identifier,
        namespace: Namespace,
        call: tree.Call | tree.ModuleCall | None,
    ) -> None:
        self.node = node
        self.namespace = namespace
        self.call = call
        self.symbol: Symbol | None = None
        # For a callee: a local variable of that name, which is called if it holds a function.
        self.variable: Symbol | None = None
        # A local variable of that name that is not yet assigned when this is evaluated.
        self.later: Symbol | None = None
        # The blocks passed on the way out that have an `include`, innermost first.
        self.includes: tuple[tree.Block, ...] = ()


class ChunkNames:
    """A chunk's local symbols, and each use of a name in it."""

    def __init__(self, chunk: Chunk, watched: tree.Node | None = None) -> None:
        self.watched = watched
        self.visible: list[Symbol] = []  # of the watched node
        self.symbols: list[Symbol] = []  # the local ones
        self.declared: dict[tree.Identifier, Symbol] = {}
        self.references: dict[tree.Node, Reference] = {}
        resolver = _Resolver(self)
        for statement in chunk.parsed.statements:
            resolver.visit(statement, None)
        self.free = [each for each in self.references.values() if each.symbol is None]
        self.uses: dict[Symbol, list[Reference]] = {}
        for reference in self.references.values():
            for symbol in filter(None, (reference.symbol, reference.variable)):
                self.uses.setdefault(symbol, []).append(reference)


def names_in(chunk: Chunk) -> ChunkNames:
    return chunk.derived(ChunkNames)


def visible_symbols(node: tree.Name | tree.Identifier) -> list[Symbol]:
    """The local symbols that a name could refer to where this use of one stands, nearest first."""
    return ChunkNames(node.chunk, watched=node).visible


class _Scope:
    def __init__(self, owner: tree.Node, parent: _Scope | None, runs_later: bool = False) -> None:
        self.owner = owner
        self.parent = parent
        # A body that runs when it is called, and so sees what is assigned after it.
        self.runs_later = runs_later
        self.symbols: dict[tuple[Namespace, str], Symbol] = {}
        self.unassigned: set[Symbol] = set()
        self.has_include = False


class _Resolver:
    def __init__(self, names: ChunkNames) -> None:
        self._names = names

    def visit(self, node: tree.Node, scope: _Scope | None) -> None:
        match node:
            case tree.Name():
                self._refer(node, "variable", None, scope)
            case tree.Constant() | tree.Identifier():
                pass
            case tree.Call() if isinstance(callee := tree.ungrouped(node.callee), tree.Name):
                self._refer(callee, "function", node, scope)
                self._visit_all(node.arguments, scope)
            case tree.ModuleCall():
                self._module_call(node, scope)
            case tree.If():
                self.visit(node.condition, scope)
                for branch in filter(None, (node.then, node.otherwise)):
                    self._block(branch, scope)
            case tree.FunctionDefinition() | tree.FunctionLiteral():
                self.visit(node.body, self._parameters(node, scope))
            case tree.ModuleDefinition():
                self._block(node.body, self._parameters(node, scope))
            case tree.Let() | tree.LetEach():
                self.visit(node.body, self._let(node, node.bindings, Role.LET, scope))
            case tree.For():
                self.visit(node.body, self._loop(node, node.bindings, scope))
            case tree.SteppedFor():
                inner = self._let(node, node.bindings, Role.LOOP, scope)
                for update in node.updates:
                    self._declare(update, Role.LOOP, inner)
                self._visit_all([node.condition, *node.updates, node.body], inner)
            case _:
                self._visit_all(node.children(), scope)

    def _visit_all(self, nodes: Sequence[tree.Node], scope: _Scope | None) -> None:
        for node in nodes:
            self.visit(node, scope)

    def _module_call(self, node: tree.ModuleCall, scope: _Scope | None) -> None:
        self._refer(node.callee, "module", node, scope)
        if node.callee.name == "let":
            scope = self._let(node, node.arguments, Role.LET, scope)
        elif node.callee.name in LOOP_MODULES:
            scope = self._loop(node, node.arguments, scope)
        else:
            self._visit_all(node.arguments, scope)
            if node.callee.name == "assign":
                scope = _Scope(node, scope)
                for binding in node.arguments:
                    self._declare(binding, Role.LET, scope)
        self._block(node.body, scope)

    def _block(self, block: tree.Block, outer: _Scope | None) -> None:
        scope = _Scope(block, outer)
        assignments: dict[Symbol, list[tree.Node]] = {}
        others: list[tree.Node] = []
        for statement in tree.flattened(block.statements):
            role = _role_of(statement)
            symbol = role and self._declare(statement, role, scope)
            if symbol and role is Role.VARIABLE:
                assignments[symbol] = symbol.declarations
            else:
                others.append(statement)
                scope.has_include |= isinstance(statement, tree.FileLink)
        scope.unassigned = set(assignments)
        for symbol, declarations in assignments.items():
            self._visit_all(declarations, scope)
            scope.unassigned.remove(symbol)
        self._visit_all(others, scope)

    def _parameters(
        self,
        definition: tree.FunctionDefinition | tree.FunctionLiteral | tree.ModuleDefinition,
        outer: _Scope | None,
    ) -> _Scope:
        # A default sees what is around the definition, and not the other parameters.
        self._visit_all(definition.parameters, _Scope(definition, outer, runs_later=True))
        scope = _Scope(definition, outer, runs_later=True)
        for parameter in definition.parameters:
            self._declare(parameter, Role.PARAMETER, scope)
        return scope

    def _let(
        self, owner: tree.Node, bindings: Sequence[tree.Argument], role: Role, outer: _Scope | None
    ) -> _Scope:
        scope = _Scope(owner, outer)
        symbols = [self._declare(binding, role, scope) for binding in bindings]
        scope.unassigned = set(filter(None, symbols))
        for binding, symbol in zip(bindings, symbols, strict=True):
            self.visit(binding.value, scope)
            scope.unassigned.discard(symbol)
        return scope

    def _loop(
        self, owner: tree.Node, bindings: Sequence[tree.Argument], scope: _Scope | None
    ) -> _Scope | None:
        for binding in bindings:
            self.visit(binding.value, scope)
            scope = _Scope(owner, scope)
            self._declare(binding, Role.LOOP, scope)
        return scope

    def _declare(self, node: tree.Node, role: Role, scope: _Scope) -> Symbol | None:
        identifier = declared_name(node)
        if identifier is None:
            return None
        fresh = Symbol(identifier.name, role, scope.owner)
        key = (fresh.namespace, fresh.name)
        symbol = scope.symbols.setdefault(key, fresh)
        if symbol is fresh:
            self._names.symbols.append(symbol)
            outer = scope.parent
            while outer is not None and key not in outer.symbols:
                outer = outer.parent
            symbol.shadows = outer.symbols[key] if outer else None
        symbol.declarations.append(node)
        self._names.declared[identifier] = symbol
        return symbol

    def _refer(
        self,
        node: tree.Name | tree.Identifier,
        namespace: Namespace,
        call: tree.Call | tree.ModuleCall | None,
        scope: _Scope | None,
    ) -> None:
        reference = self._names.references[node] = Reference(node, namespace, call)
        reference.symbol = _look_up(reference, namespace, scope)
        if namespace == "function":
            reference.variable = _look_up(reference, "variable", scope)
        if node is self._names.watched:
            self._names.visible = _visible(scope)


def _look_up(reference: Reference, namespace: Namespace, scope: _Scope | None) -> Symbol | None:
    key, runs_later = (namespace, reference.node.name), False
    while scope is not None:
        if symbol := scope.symbols.get(key):
            if runs_later or symbol not in scope.unassigned:
                return symbol
            reference.later = reference.later or symbol
        if scope.has_include and isinstance(scope.owner, tree.Block):
            reference.includes += (scope.owner,)
        runs_later |= scope.runs_later
        scope = scope.parent
    return None


def _visible(scope: _Scope | None) -> list[Symbol]:
    found: dict[tuple[Namespace, str], Symbol] = {}
    runs_later = False
    while scope is not None:
        for key, symbol in scope.symbols.items():
            if runs_later or symbol not in scope.unassigned:
                found.setdefault(key, symbol)
        runs_later |= scope.runs_later
        scope = scope.parent
    return list(found.values())


def _role_of(statement: tree.Statement) -> Role | None:
    match statement:
        case tree.Assignment():
            return Role.VARIABLE
        case tree.FunctionDefinition():
            return Role.FUNCTION
        case tree.ModuleDefinition():
            return Role.MODULE
        case tree.Broken() if statement.defines:
            return Role(statement.defines)
    return None
