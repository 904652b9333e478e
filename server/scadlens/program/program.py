"""A file together with everything that it includes and uses."""

from __future__ import annotations

import copy
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from scadlens.program.files import Files, Missing
from scadlens.program.links import Links
from scadlens.program.releases import refuses
from scadlens.program.scope_table import OVERRIDES, PRESET, SWEEP, Definition, ScopeTable, is_font
from scadlens.program.search_path import library_folders
from scadlens.program.settings import Settings
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Document, Span
from scadlens.syntax.index import nodes_in
from scadlens.syntax.pasting import inner_includes
from scadlens.syntax.problems import Feature
from scadlens.syntax.tokens import link_path
from scadlens.values.target import Target

_Namespace = Literal["function", "module"]


class Location(NamedTuple):
    """A stretch of one version of a file."""

    document: Document
    span: Span

    @property
    def line(self) -> int:
        """Counted from 1, as people count."""
        return self.document.lines.line_of(self.span.start) + 1


class Refusal(NamedTuple):
    """Why the target cannot parse a file."""

    location: Location
    cause: str | Feature  # a syntax error's message, or the syntax that the target lacks


class Program:
    """One version of a main file, with the files that it reaches and the settings for it."""

    def __init__(
        self,
        main: Document,
        files: Files,
        settings: Settings,
        previous: Program | None = None,
        prelude: Document | None = None,
    ) -> None:
        """With a `prelude`, the main file is a question asked in the scope of that model."""
        self.prelude = prelude
        self.main = main
        self.files = files
        self.settings = settings
        self.library_folders = library_folders(settings.library_paths)
        self._scope_tables: dict[tree.Block | Document, ScopeTable] = {}
        self._used: dict[object, tuple[Definition, Document] | None] = {}
        self._refusals: dict[tuple[Document, Target], Refusal | None] = {}
        self._documents: dict[str, Document] = {}
        # Stays the same object from version to version while only the main file changes.
        self.links = Links(
            files, self.library_folders, [(prelude or main).path, *settings.trusted_shares]
        )
        if previous and self._has_same_surroundings(previous):
            self.links, self._documents = previous.links, dict(previous._documents)
        elif settings.defines:
            self._documents[OVERRIDES] = _assigning(OVERRIDES, settings.defines)
        self.preset_problems: list[str] = []  # known once `main_scope` is
        self._documents.update({each.path: each for each in (prelude, main) if each})
        if not previous or self.links is not previous.links:
            self._read_linked_files()

    def _has_same_surroundings(self, previous: Program) -> bool:
        return (
            previous.settings == self.settings
            and previous.main.links == self.main.links
            and previous.main.pasting_chunks == self.main.pasting_chunks
            and previous.links.are_current()
        )

    def _read_linked_files(self) -> None:
        """All of them, as OpenSCAD does, so that findings do not depend on which ones run."""
        reached = list(self._documents.values())
        for document in reached:
            for keyword, name in self._links_of(document):
                found = None if is_font(keyword, name) else self.links.follow(document.path, name)
                if isinstance(found, Document) and found.path not in self._documents:
                    self._documents[found.path] = found
                    reached.append(found)

    def _links_of(self, document: Document) -> Sequence[tuple[str, str]]:
        """Without those that are pasted into an expression, whose files hold no statements."""
        pasted = [chunk for chunk in document.pasting_chunks if self.links.pasted(chunk)]
        paths = {link_path(token) for chunk in pasted for token in chunk.derived(inner_includes)}
        return [link for link in document.links if link[1] not in paths]

    def retargeted(self, target: Target) -> Program:
        """The same files as another release reads them."""
        return self.varied(self.settings._replace(target=target))

    def varied(self, settings: Settings, assignment: str | None = None) -> Program:
        """The same files under other settings, with an assignment that wins over all others."""
        other = copy.copy(self)
        other.settings = settings
        if assignment or settings.preset:
            other._documents = dict(self._documents)
            vars(other).pop("main_scope", None)
        if assignment:
            other._documents[SWEEP] = _assigning(SWEEP, (assignment,))
        return other

    @property
    def documents(self) -> list[Document]:
        return list(self._documents.values())

    def follow(self, link: tree.FileLink | tree.Splice) -> Document | Missing:
        return self._follow(link.chunk.path, link.path)

    def _follow(self, source: str, name: str) -> Document | Missing:
        found = self.links.follow(source, name)
        return found if isinstance(found, Missing) else self._documents.get(found.path, found)

    @cached_property
    def main_scope(self) -> ScopeTable:
        """The main file's top level, with the overrides and the preset after its own text."""
        defines = self._documents.get(OVERRIDES)
        parts = (self.prelude, defines, self.main) if self.prelude else (self.main, defines)
        table = ScopeTable([each for part in parts if part for each in self.outline(part)], self)
        if preset := self.settings.preset:
            from scadlens.program.customizer.presets import apply_preset

            model, target = self.prelude or self.main, self.settings.target
            assignments, self.preset_problems = apply_preset(preset, model, table, target)
            self._documents[PRESET] = _assigning(PRESET, tuple(assignments))
        for document in filter(None, map(self._documents.get, (PRESET, SWEEP))):
            table.override(document.statements, self)
        return table

    def file_scope(self, document: Document) -> ScopeTable:
        """The top level of a file that is reached through `use`."""
        if document not in self._scope_tables:
            self._scope_tables[document] = ScopeTable(self.outline(document), self)
        return self._scope_tables[document]

    def block_scope(self, block: tree.Block) -> ScopeTable:
        table: ScopeTable | None = block.chunk.memo.get(block) or self._scope_tables.get(block)
        if table is None:
            table = ScopeTable(block.statements, self, block)
            (self._scope_tables if table.has_links else block.chunk.memo)[block] = table
        return table

    def outline(self, document: Document) -> Sequence[tree.Statement]:
        """A file's statements, with what includes paste into its expressions."""
        pasted = {chunk: self.links.pasted(chunk) for chunk in document.pasting_chunks}
        if not pasted:
            return document.outline
        statements: list[tree.Statement] = []
        for statement in document.outline:
            if (chunk := pasted.get(statement.chunk)) is None:
                statements.append(statement)
            elif statement.start == 0:
                statements += chunk.parsed.statements
        return statements

    def refusal_of(self, document: Document) -> Refusal | None:
        """OpenSCAD parses a file and all that it includes as one, or not at all."""
        key = (document, self.settings.target)
        if key not in self._refusals:
            refusals = map(self.own_refusal, self.with_included(document))
            self._refusals[key] = next(filter(None, refusals), None)
        return self._refusals[key]

    def with_included(self, document: Document) -> list[Document]:
        reached = [document]
        for each in reached:
            for keyword, name in self._links_of(each):
                found = self._follow(each.path, name) if keyword == "include" else None
                if isinstance(found, Document) and found not in reached:
                    reached.append(found)
        return reached

    def own_refusal(self, document: Document) -> Refusal | None:
        """The first in the file's own text."""
        chunks = [self.links.pasted(chunk) or chunk for chunk in document.pasting_chunks]
        found: list[tuple[Span, str | Feature]] = []
        for chunk in chunks:
            found += [
                (self.span_in(document, chunk, *x[:2]), x.message) for x in chunk.parsed.errors
            ]
            found += [
                (self.span_in(document, chunk, *x[:2]), x.feature) for x in chunk.parsed.features
            ]
        error, features, _, _ = document.summary
        found += [(Span(*error[:2]), error[2])] if error else []
        found += [(Span(*span), Feature[name]) for name, span in features.items()]
        target = self.settings.target
        causes = [(span, x) for span, x in found if isinstance(x, str) or refuses(target, x)]
        # A plain error comes first, since no release would take the file.
        first = min(causes, key=lambda each: (type(each[1]) is not str, each[0]), default=None)
        return Refusal(Location(document, first[0]), first[1]) if first else None

    def used_definition(
        self, table: ScopeTable, namespace: _Namespace, name: str
    ) -> tuple[Definition, Document] | None:
        """What the files that a top level uses define under this name, as their text shows."""
        key = (table, namespace, name)
        if key not in self._used:
            self._used[key] = next(self._used_definitions(*key), None)
        return self._used[key]

    def usable_definition(
        self, table: ScopeTable, namespace: _Namespace, name: str
    ) -> tuple[Definition, Document] | None:
        """As `used_definition`, for a run: it knows nothing of a file that the target refuses."""
        key = (table, namespace, name, self.settings.target is Target.SNAPSHOT)
        if key not in self._used:
            found = self._used_definitions(table, namespace, name)
            self._used[key] = next((x for x in found if not self.refusal_of(x[1])), None)
        return self._used[key]

    def _used_definitions(
        self, table: ScopeTable, namespace: str, name: str
    ) -> Iterator[tuple[Definition, Document]]:
        for document in table.uses:
            used = self.file_scope(document)
            named = used.functions if namespace == "function" else used.modules
            if name in named:
                yield named[name], document

    def why_unsure_of(self, name: str, table: ScopeTable) -> str | None:
        """Why a name that a run does not find in a scope might have been there after all."""
        for document in table.uses:
            if self.refusal_of(document):
                used = self.file_scope(document)
                if name in used.functions or name in used.modules or used.why_unsure_of(name):
                    return f"OpenSCAD cannot read the file that defines `{name}`"
        return table.why_unsure_of(name)

    def locate(self, node: tree.Node) -> Location | None:
        """None for a node of text that has since been changed."""
        chunk = node.chunk.original
        document = self._documents.get(chunk.path)
        if document is None or chunk not in document.start_of:
            return None
        return Location(document, self.span_in(document, node.chunk, node.start, node.end))

    @staticmethod
    def span_in(document: Document, chunk: Chunk, start: int, end: int) -> Span:
        base, (start, end) = document.start_of[chunk.original], chunk.original_span(start, end)
        return Span(base + start, base + end)

    def entry_to(self, path: str) -> tree.FileLink | None:
        """The main file's link through which another file is reached: the shortest way."""
        return self._entries.get(path)

    @cached_property
    def _entries(self) -> dict[str, tree.FileLink]:
        entries: dict[str, tree.FileLink] = {}
        ways = [(link, self.follow(link)) for link in self.main.collect_per_chunk(_link_nodes)]
        for link, found in ways:
            if isinstance(found, Document) and found.path not in entries and found is not self.main:
                entries[found.path] = link
                ways += [(link, self._follow(found.path, name)) for _, name in found.links]
        return entries


def _link_nodes(chunk: Chunk) -> list[tree.FileLink]:
    links = nodes_in([chunk], tree.FileLink) if "<" in chunk.text else []
    return [link for link in links if not is_font(link.keyword, link.path)]


@lru_cache(maxsize=8)
def _assigning(path: str, assignments: tuple[str, ...]) -> Document:
    """The same document each time, so that its statements' records are reused."""
    return Document.parse(path, "".join(f"{assignment}\n;" for assignment in assignments))
