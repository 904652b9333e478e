"""Suggests the names that are in sight, without parsing any library's definitions."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterator
from functools import partial

from scadlens.features.completion.items import Kind, Rank, Suggestion, snippet_text
from scadlens.features.completion.unincluded import from_other_files
from scadlens.features.docs.comments import comment_after
from scadlens.features.docs.documentation import describe_in
from scadlens.features.docs.signatures import builtin_of
from scadlens.features.markup import Block, Paragraph, prose
from scadlens.features.references.mentions import Mention
from scadlens.features.references.project import Project
from scadlens.features.value_lookup import ValueLookup
from scadlens.program.resolver import Resolver, function_in, table_of
from scadlens.program.scope_table import ScopeTable, parsed
from scadlens.program.symbols import (
    LOOP_MODULES,
    Namespace,
    Role,
    Symbol,
    names_in,
    visible_symbols,
)
from scadlens.rules.causes.children import may_use_children
from scadlens.syntax import tree
from scadlens.syntax.repair import HOLE, nodes_around
from scadlens.syntax.tokens import KEYWORDS
from scadlens.values.catalog import VARIABLES, Builtin
from scadlens.values.printing import brief
from scadlens.values.value import Unknown, Value

_VALUE_WIDTH = 40
_SPECIAL = re.compile(r"\$[A-Za-z0-9_]++(?!\()")
# Where the parameters' names alone would not show how a built-in is usually called.
_USUAL_ARGUMENTS = {
    "cube": "[${1:x}, ${2:y}, ${3:z}]",
    "square": "[${1:x}, ${2:y}]",
    "sphere": "r = ${1:radius}",
    "circle": "r = ${1:radius}",
    "cylinder": "h = ${1:height}, r = ${2:radius}",
    "polyhedron": "${1:points}, ${2:faces}",
    "text": '"$1"',
    "import": '"$1"',
    "color": '"$1"',
    "translate": "[${1:0}, ${2:0}, ${3:0}]",
    "rotate": "[${1:0}, ${2:0}, ${3:0}]",
    "scale": "[${1:1}, ${2:1}, ${3:1}]",
    "mirror": "[${1:1}, ${2:0}, ${3:0}]",
    "resize": "[${1:x}, ${2:y}, ${3:z}]",
    "linear_extrude": "height = ${1:height}",
    "offset": "r = ${1:radius}",
    **dict.fromkeys(LOOP_MODULES, "${1:i} = [${2:0} : ${3:n}]"),
}
_COMBINERS = ("union", "difference", "intersection", "hull", "minkowski")


class NameSuggester:
    """For one name that is being typed."""

    def __init__(
        self, project: Project, values: ValueLookup, typed: Mention, is_called: bool
    ) -> None:
        """`is_called`: the text goes on with a `(`, so a suggestion brings none of its own."""
        self._project = project
        self._values = values
        self._typed = typed
        self._is_called = is_called
        self._shelves = tuple([os.path.join(x, "") for x in project.program.library_folders])

    def names(self, namespaces: Collection[Namespace]) -> list[Suggestion]:
        """Of several with one name in one namespace, only the one that the name means."""
        found: dict[tuple[Namespace, str], Suggestion] = {}
        for symbol in visible_symbols(self._typed):
            if symbol.namespace in namespaces and symbol.name != HOLE:
                found[symbol.namespace, symbol.name] = self._local(symbol)
        for resolver, table, is_used in self._scope_tables():
            for namespace in namespaces:
                if is_used and namespace == "variable":
                    continue
                for name, statement in table_of(table, namespace).items():
                    if (namespace, name) not in found:
                        found[namespace, name] = self._defined(resolver, namespace, name, statement)
        for namespace in namespaces:
            for name in sorted(self._project.resolver.builtins[namespace] - KEYWORDS):
                if (namespace, name) not in found:
                    found[namespace, name] = self._builtin(namespace, name)
        if "variable" in namespaces:
            for special in self.specials():
                found.setdefault(("variable", special.label), special)
        known, word = {name for _, name in found}, self._typed.name.replace(HOLE, "")
        others = from_other_files(self._values.analysis, namespaces, word, known, self._is_called)
        return [*found.values(), *others]

    def specials(self) -> list[Suggestion]:
        """Any `$` variable of the program may have been set by a caller."""
        program = self._project.program
        names = {
            name for name, known in VARIABLES.items() if known.exists_in(program.settings.target)
        }
        names |= program.main_scope.variables.keys()
        written = _SPECIAL.findall(program.main.text)
        if self._typed.name in written:
            written.remove(self._typed.name)
        if self._typed.name[0] == "$":
            for document in self._values.analysis.other_documents:
                written += _SPECIAL.findall(document.text)
        specials = sorted(name for name in {*names, *written} if name[0] == "$")
        return [self._builtin("variable", name) for name in specials]

    def _scope_tables(self) -> Iterator[tuple[Resolver, ScopeTable, bool]]:
        """In the order that they are searched, each with whether it is only used."""
        own = self._project.resolver
        reference = names_in(self._typed.chunk).references.get(self._typed)
        for block in dict.fromkeys(reference.includes if reference else ()):
            yield own, own.program.block_scope(block), False
        for resolver in self._project.includer_resolvers():
            program = resolver.program
            yield resolver, program.main_scope, False
            for document in program.main_scope.uses:
                yield resolver, program.file_scope(document), True

    def _local(self, symbol: Symbol) -> Suggestion:
        explain = partial(self._explain, self._project.resolver, symbol)
        if symbol.namespace != "variable" or function_in(symbol):
            kind: Kind = "module" if symbol.role is Role.MODULE else "function"
            return Suggestion(
                symbol.name,
                kind,
                Rank.LOCAL,
                "",
                None,
                self._call(symbol.name, symbol.declarations[-1]),
                explain,
            )
        source = self._source_of(symbol)
        value = self._values.value(source) if source else None
        detail = _shown(value) or self._only_value_seen(source)
        detail = detail or "parameter" * (symbol.role is Role.PARAMETER)
        return Suggestion(symbol.name, "variable", Rank.LOCAL, detail, explain=explain, value=value)

    def _only_value_seen(self, source: tree.Node | None) -> str:
        """Compiled code may have had others, and a list of names is not worth another run."""
        samples = source and self._values.samples(source)
        shown = _shown(samples.first[0].value) if samples and len(samples.first) == 1 else ""
        return shown and f"{shown}, …"

    def _source_of(self, symbol: Symbol) -> tree.Node | None:
        """The values are of the chunk as written, which has the same nodes at the same offsets."""
        source = self._values.source_of(symbol)
        if source is None:
            return None
        for node in nodes_around(source.chunk.original, source.start):
            if (type(node), node.start, node.end) == (type(source), source.start, source.end):
                return node
        return None

    def _defined(
        self, resolver: Resolver, namespace: Namespace, name: str, statement: tree.Statement
    ) -> Suggestion:
        def explain() -> list[Block]:
            symbol = Symbol(name, Role(namespace), None)
            symbol.declarations = [statement]
            return self._explain(resolver, symbol)

        path = statement.chunk.path
        is_own = path == self._project.document.path
        rank = Rank.FILE if is_own else Rank.UNLIKELY if name[0] == "_" else Rank.LIBRARY
        source = "" if is_own else os.path.basename(path)
        if namespace != "variable":
            is_users = is_own or not path.startswith(self._shelves)
            call = self._call(name, statement if is_users else None)
            return Suggestion(name, namespace, rank, source, None, call, explain)
        value = self._values.analysis.evaluation.values.get(name)
        is_alias = isinstance(statement, tree.Assignment) and type(statement.value) is tree.Name
        detail = _shown(value) or source
        return Suggestion(
            name, "variable", rank, detail, explain=explain, value=value, is_alias=is_alias
        )

    def _builtin(self, namespace: Namespace, name: str) -> Suggestion:
        symbol = Symbol(name, Role(namespace), None)
        explain = partial(self._explain, self._project.resolver, symbol)
        builtin = builtin_of(symbol)
        if builtin is None:
            rank = Rank.BUILTIN if name in VARIABLES else Rank.LIBRARY
            return Suggestion(
                name, "constant" if name == "PI" else "variable", rank, explain=explain
            )
        rank = Rank.UNLIKELY if builtin.deprecated or builtin.experimental else Rank.BUILTIN
        snippet = None if self._is_called else _builtin_snippet(builtin, namespace)
        return Suggestion(
            name, namespace, rank, "", None, snippet, explain, bool(builtin.deprecated)
        )

    def _call(self, name: str, definition: tree.Node | None) -> str | None:
        """With a tab stop for each parameter that has no default, if the definition is given."""
        if self._is_called:
            return None
        code = parsed(definition) if isinstance(definition, tree.Deferred) else definition
        if not isinstance(code, tree.FunctionDefinition | tree.ModuleDefinition):
            return f"{snippet_text(name)}($1)"
        stops: list[str] = []
        for place, parameter in enumerate(code.parameters):
            if parameter.default is None:
                text = snippet_text(parameter.target.name)
                label = "" if place == len(stops) else f"{text} = "
                stops.append(f"{label}${{{len(stops) + 1}:{text}}}")
        ending = (
            ""
            if isinstance(code, tree.FunctionDefinition)
            else " $0"
            if may_use_children(code)
            else ";"
        )
        return f"{snippet_text(name)}({', '.join(stops) or '$1' * bool(code.parameters)}){ending}"

    def _explain(self, resolver: Resolver, symbol: Symbol) -> list[Block]:
        declaration = symbol.declarations[-1] if symbol.declarations else None
        location = isinstance(declaration, tree.Assignment) and resolver.program.locate(declaration)
        if location and (comment := comment_after(location)) and not function_in(symbol):
            return [Paragraph(prose(comment))]
        return describe_in(resolver.program, symbol, self._project.document.path, is_narrow=True)


def _shown(value: Value | None) -> str:
    return "" if value is None or type(value) is Unknown else f"= {brief(value, _VALUE_WIDTH)}"


def _builtin_snippet(builtin: Builtin, namespace: Namespace) -> str:
    if builtin.name in _COMBINERS:
        return f"{builtin.name}() {{\n\t$0\n}}"
    if namespace == "function":
        return f"{builtin.name}($1)"
    arguments = _USUAL_ARGUMENTS.get(builtin.name, "$1")
    return f"{builtin.name}({arguments}){' $0' if builtin.takes_children else ';'}"
