"""What a file or a block holds once its includes are spliced in, in the order that it runs."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Protocol, TypeAlias

from scadlens.program.files import Missing
from scadlens.syntax import tree
from scadlens.syntax.document import Document

Variable: TypeAlias = tree.Assignment | tree.Broken
Instantiation: TypeAlias = tree.ModuleCall | tree.If
Definition: TypeAlias = (
    tree.FunctionDefinition | tree.ModuleDefinition | tree.Deferred | tree.Broken
)

MAX_INCLUDES = 5_000
# The paths of assignments that come from outside the model, in the order that they are made.
OVERRIDES, PRESET, SWEEP = _OUTSIDE = "<command line>", "<preset>", "<sweep>"
_FONT_ENDINGS = (".ttf", ".otf")


class Sources(Protocol):
    """The files that links lead to."""

    def follow(self, link: tree.FileLink) -> Document | Missing: ...

    def outline(self, document: Document) -> Sequence[tree.Statement]: ...


class ScopeTable:
    """The variables, definitions and module calls of a file or a block, includes and all.

    A name's last assignment wins, at the place of its first.
    """

    def __init__(
        self,
        statements: Sequence[tree.Statement],
        sources: Sources,
        block: tree.Block | None = None,
    ) -> None:
        self.block = block  # None for a file
        self.variables: dict[str, Variable] = {}
        self.functions: dict[str, Definition] = {}
        self.modules: dict[str, Definition] = {}
        self.instantiations: list[Instantiation] = []
        self.modifiers: dict[tree.Statement, str] = {}  # of the instantiations that have any
        self.uses: list[Document] = []  # in the order that they are searched
        # The assignments that lost, earliest first.
        self.overwritten: dict[str, list[Variable]] = {}
        self.replaced: list[Definition] = []  # the definitions that lost
        # For each file reached, the link among this scope's own statements that first led to it.
        self.entries: dict[str, tree.FileLink] = {}
        # Each link that leads nowhere, why, and the scope's own link that led to it.
        self.missing: list[tuple[tree.FileLink, Missing, tree.FileLink]] = []
        self.broken: list[tree.Broken] = []
        self.has_links = False
        self._includes_left = MAX_INCLUDES
        # OpenSCAD ends a cycle at a file that is being included, and the first file is not one.
        self._add(statements, sources, (), None)

    @property
    def is_incomplete(self) -> bool:
        """Whether a missing file or a broken statement may have defined more."""
        return bool(self.missing or self.broken)

    @property
    def is_plain(self) -> bool:
        """Whether it is a block whose own text shows all that it holds."""
        return not (self.block is None or self.has_links or self.broken)

    @property
    def needs_scope(self) -> bool:
        return bool(self.variables or self.functions or self.modules or self.is_incomplete)

    def assigns_any(self, names: Iterable[str]) -> bool:
        return not self.variables.keys().isdisjoint(names)

    def why_unsure_of(self, name: str) -> str | None:
        """Why a name that nothing here defines might have been defined after all."""
        if self.missing:
            return f"`{self.missing[0][0].path}`, which may define `{name}`, is missing"
        for broken in self.broken:
            if re.search(rf"(?<![\w$]){re.escape(name)}\b\s*[=(]", broken.text):
                return f"a statement that may define `{name}` has a syntax error"
        return None

    def override(self, statements: Sequence[tree.Statement], sources: Sources) -> None:
        self._add(statements, sources, (), None)

    def _add(
        self,
        statements: Sequence[tree.Statement],
        sources: Sources,
        including: tuple[str, ...],
        entry: tree.FileLink | None,
    ) -> None:
        for statement in statements:
            marks = ""
            while type(statement) is tree.Modified and statement.modifier != "*":
                marks, statement = marks + statement.modifier, statement.statement
            match statement:
                case tree.Deferred():
                    named = self.functions if statement.defines == "function" else self.modules
                    self._define(named, statement.target.name, statement)
                case tree.Assignment():
                    self._assign(statement.target.name, statement)
                case tree.ModuleCall() | tree.If():
                    self.instantiations.append(statement)
                    if marks:
                        self.modifiers[statement] = marks
                case tree.FunctionDefinition():
                    self._define(self.functions, statement.target.name, statement)
                case tree.ModuleDefinition():
                    self._define(self.modules, statement.target.name, statement)
                case tree.Block():
                    self._add(statement.statements, sources, including, entry)
                case tree.FileLink():
                    self._link(statement, sources, including, entry or statement)
                case tree.Broken():
                    self._add_broken(statement)

    def _assign(self, name: str, statement: Variable) -> None:
        if name in self.variables:
            self.overwritten.setdefault(name, []).append(self.variables[name])
        self.variables[name] = statement

    def _define(self, named: dict[str, Definition], name: str, definition: Definition) -> None:
        earlier = named.setdefault(name, definition)
        if earlier is not definition:
            self.replaced.append(earlier)
            named[name] = definition

    def _add_broken(self, statement: tree.Broken) -> None:
        self.broken.append(statement)
        if statement.target is None:
            return
        if statement.defines == "variable":
            self._assign(statement.target.name, statement)
        else:
            named = self.functions if statement.defines == "function" else self.modules
            named[statement.target.name] = statement

    def _link(
        self,
        link: tree.FileLink,
        sources: Sources,
        including: tuple[str, ...],
        entry: tree.FileLink,
    ) -> None:
        self.has_links = True
        if is_font(link.keyword, link.path):
            return
        found = sources.follow(link)
        if isinstance(found, Missing):
            self.missing.append((link, found, entry))
            return
        self.entries.setdefault(found.path, entry)
        if link.keyword == "use":
            self.uses = [found, *[used for used in self.uses if used is not found]]
        elif found.path not in including:
            self._includes_left -= 1
            if self._includes_left >= 0:
                self._add(sources.outline(found), sources, (*including, found.path), entry)
            elif self._includes_left == -1:
                reason = f"over {MAX_INCLUDES:,} files are included already"
                self.missing.append((link, Missing(reason, is_too_large=True), entry))


def is_override(statement: tree.Node) -> bool:
    return statement.chunk.path in _OUTSIDE


def is_font(keyword: str, path: str) -> bool:
    return keyword == "use" and path.lower().endswith(_FONT_ENDINGS)


def parsed(definition: Definition) -> tree.Statement:
    """The definition in full, which is `Broken` if it turns out to have a syntax error."""
    if type(definition) is tree.Deferred:
        return definition.chunk.definition(definition)
    return definition
