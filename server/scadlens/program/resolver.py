"""What a name means in a program: a local, a top-level or used definition, or a built-in."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from scadlens.program.program import Program
from scadlens.program.scope_table import ScopeTable, parsed
from scadlens.program.symbols import Namespace, Reference, Role, Symbol, names_in
from scadlens.syntax import tree
from scadlens.values.functions import builtin_functions
from scadlens.values.predefined import builtin_module_names, predefined_variables
from scadlens.values.target import Target

UserCode = tree.FunctionDefinition | tree.FunctionLiteral | tree.ModuleDefinition


class Resolver:
    """Resolves the names of a main file and of what it includes. One meaning is one `Symbol`."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self._target = program.settings.target
        self._symbols: dict[tuple[ScopeTable | None, Namespace, str], Symbol] = {}
        self.builtins: dict[Namespace, frozenset[str]] = {
            "variable": frozenset(predefined_variables(self._target)),
            "function": frozenset(builtin_functions(self._target)) | {"parent_module"},
            "module": builtin_module_names(self._target),
        }

    def symbol_of(self, node: tree.Node) -> Symbol | None:
        """What a `Name`, or the `Identifier` of a module call, refers to."""
        reference = names_in(node.chunk).references.get(node)
        return self.resolve(reference) if reference else None

    def resolve(self, reference: Reference) -> Symbol | None:
        name = reference.node.name
        if reference.namespace == "variable" and name[0] == "$":
            return self._shared(None, "variable", name)
        named = reference.symbol or self._outer(reference, reference.namespace)
        if reference.namespace != "function":
            return named
        variable = reference.variable or self._outer(reference, "variable")
        if variable is None or named is None:
            return named or (variable if variable and variable.declarations else None)
        # Which of the two is called depends on the variable's value. A literal settles it.
        if function_in(variable) is None:
            return named
        if self._target is Target.SNAPSHOT and named.declarations:
            return variable if _depth(variable) > _depth(named) else named
        return variable

    def _outer(self, reference: Reference, namespace: Namespace) -> Symbol | None:
        name = reference.node.name
        for block in reference.includes:
            table = self.program.block_scope(block)
            if name in table_of(table, namespace):
                return self._shared(table, namespace, name)
        return self.top_level(namespace, name)

    def top_level(self, namespace: Namespace, name: str) -> Symbol | None:
        """What a name means at the main file's top level."""
        table = self.program.main_scope
        if name in table_of(table, namespace):
            return self._shared(table, namespace, name)
        if namespace != "variable" and (
            used := self.program.used_definition(table, namespace, name)
        ):
            return self._shared(self.program.file_scope(used[1]), namespace, name)
        return self._shared(None, namespace, name) if name in self.builtins[namespace] else None

    def _shared(self, table: ScopeTable | None, namespace: Namespace, name: str) -> Symbol:
        key = (table, namespace, name)
        if key not in self._symbols:
            is_special = table is None and namespace == "variable" and name[0] == "$"
            symbol = Symbol(name, Role.SPECIAL if is_special else Role(namespace), None)
            if table is not None:
                lost = table.overwritten.get(name, []) if namespace == "variable" else []
                symbol.declarations = [*lost, table_of(table, namespace)[name]]
            self._symbols.setdefault(key, symbol)
        return self._symbols[key]

    def top_level_names(self, namespace: Namespace) -> Iterator[str]:
        """The names that `top_level` knows, some more than once."""
        yield from table_of(self.program.main_scope, namespace)
        if namespace != "variable":
            for document in self.program.main_scope.uses:
                yield from table_of(self.program.file_scope(document), namespace)
        yield from self.builtins[namespace]

    def why_unsure_of(self, reference: Reference) -> str | None:
        """Why a name without a meaning might have one once a file is found or a line is fixed."""
        tables = [self.program.main_scope, *map(self.program.block_scope, reference.includes)]
        reasons = (table.why_unsure_of(reference.node.name) for table in tables)
        return next(filter(None, reasons), None)

    def inputs_of(self, expression: tree.Node) -> list[Symbol]:
        """The parameters, loop variables and `$` variables that an expression's value rests on."""
        found: dict[Symbol, None] = {}
        seen: set[Symbol] = set()
        pending = [expression]
        while pending:
            root = pending.pop()
            for node in root.walk():
                symbol = self.symbol_of(node) if isinstance(node, tree.Name) else None
                if symbol is None or symbol in seen:
                    continue
                seen.add(symbol)
                if symbol.role in (Role.VARIABLE, Role.LET) and symbol.owner is not None:
                    pending += symbol.declarations[-1:]
                elif symbol.role is Role.SPECIAL:
                    found[symbol] = None
                elif symbol.role in (Role.PARAMETER, Role.LOOP):
                    declaration = symbol.declarations[0]
                    if not root.start <= declaration.start < root.end:
                        found[symbol] = None
                    if symbol.role is Role.LOOP:
                        pending += symbol.declarations
        return list(found)


def table_of(table: ScopeTable, namespace: Namespace) -> Mapping[str, tree.Statement]:
    if namespace == "variable":
        return table.variables
    return table.functions if namespace == "function" else table.modules


def function_in(symbol: Symbol) -> tree.FunctionLiteral | None:
    """The function literal that a variable is assigned, if it is one."""
    for declaration in symbol.declarations[-1:]:
        if isinstance(declaration, tree.Assignment | tree.Argument):
            value = tree.ungrouped(declaration.value)
            if isinstance(value, tree.FunctionLiteral) and symbol.role is not Role.LOOP:
                return value
    return None


def callable_of(symbol: Symbol | None) -> UserCode | None:
    """The user's code that runs when the symbol is called, where the text shows it."""
    if symbol is None or not symbol.declarations:
        return None
    definition = symbol.declarations[-1]
    if isinstance(definition, tree.Deferred):
        definition = parsed(definition)
    if isinstance(definition, tree.FunctionDefinition | tree.ModuleDefinition):
        return definition
    return function_in(symbol)


def _depth(symbol: Symbol) -> int:
    """Of two symbols that are both in sight, the one whose owner starts later is the inner one."""
    return -1 if symbol.owner is None else symbol.owner.start
