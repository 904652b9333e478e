"""A file together with everything that it includes and uses."""

from __future__ import annotations

import os
from collections.abc import Iterator
from functools import cached_property
from typing import Literal, NamedTuple

from scadlens.program.files import Files, Missing
from scadlens.program.layout import Definition, Layout
from scadlens.program.search_path import library_folders
from scadlens.program.settings import Settings
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Document, Span
from scadlens.syntax.index import nodes_in

COMMAND_LINE = "<command line>"


class Location(NamedTuple):
    document: Document
    span: Span

    @property
    def line(self) -> int:
        """Counted from 1, as people count."""
        return self.document.lines.line_of(self.span.start) + 1


class Program:
    """One version of a main file. It follows each link once, for a steady view of the disk."""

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
        self._links: dict[tuple[str, str], Document | Missing] = {}
        self._layouts: dict[tree.Block | Document, Layout] = {}
        self._documents: dict[str, Document] = {}
        self._used: dict[object, tuple[Definition, Document] | None] = {}
        # Stays the same object from version to version while only the main file changes.
        self.surroundings = object()
        if previous and self._has_same_surroundings(previous):
            self.surroundings = previous.surroundings
            self._links = dict(previous._links)
            self._documents = dict(previous._documents)
        elif settings.defines:
            text = "".join(f"{define}\n;" for define in settings.defines)
            self._documents[COMMAND_LINE] = Document.parse(COMMAND_LINE, text)
        self._documents.update({each.path: each for each in (prelude, main) if each})

    def _has_same_surroundings(self, previous: Program) -> bool:
        return (
            previous.settings == self.settings
            and previous.main.gathered(_linked_paths) == self.main.gathered(_linked_paths)
            and previous.links_are_current()
        )

    def links_are_current(self) -> bool:
        """Whether each `include` and `use` still leads to the same text."""
        return all(self._find(*link) == found for link, found in list(self._links.items()))

    @property
    def documents(self) -> list[Document]:
        """The files read so far."""
        return list(self._documents.values())

    def follow(self, link: tree.FileLink) -> Document | Missing:
        key = (os.path.dirname(link.chunk.path), link.path)
        if key not in self._links:
            found = self._links[key] = self._find(*key)
            if isinstance(found, Document):
                self._documents.setdefault(found.path, found)
        found = self._links[key]
        return found if isinstance(found, Missing) else self._documents[found.path]

    def _find(self, folder: str, name: str) -> Document | Missing:
        # An untitled buffer has no folder of its own.
        folders = [folder, *self.library_folders] if folder else self.library_folders
        return self.files.find(name, folders)

    @cached_property
    def layout(self) -> Layout:
        """The main file's top level, with the command line's assignments after its own."""
        defines = self._documents.get(COMMAND_LINE)
        parts = (self.prelude, defines, self.main) if self.prelude else (self.main, defines)
        statements = [statement for part in parts if part for statement in part.outline]
        return Layout(statements, self.follow)

    def file_layout(self, document: Document) -> Layout:
        """The top level of a file that is reached through `use`."""
        if document not in self._layouts:
            self._layouts[document] = Layout(document.outline, self.follow)
        return self._layouts[document]

    def block_layout(self, block: tree.Block) -> Layout:
        layout: Layout | None = block.chunk.memo.get(block) or self._layouts.get(block)
        if layout is None:
            layout = Layout(block.statements, self.follow)
            (self._layouts if layout.has_links else block.chunk.memo)[block] = layout
        return layout

    def used_definition(
        self, layout: Layout, namespace: Literal["function", "module"], name: str
    ) -> tuple[Definition, Document] | None:
        """What the files that a top level uses define under this name."""
        key = (layout, namespace, name)
        if key not in self._used:
            self._used[key] = next(self._used_definitions(layout, namespace, name), None)
        return self._used[key]

    def _used_definitions(
        self, layout: Layout, namespace: str, name: str
    ) -> Iterator[tuple[Definition, Document]]:
        for document in layout.uses:
            used = self.file_layout(document)
            table = used.functions if namespace == "function" else used.modules
            if name in table:
                yield table[name], document

    def locate(self, node: tree.Node) -> Location | None:
        """None for a node of text that has since been changed."""
        document = self._documents.get(node.chunk.path)
        if document is None or node.chunk not in document.start_of:
            return None
        return Location(document, document.span(node))

    def entry_to(self, path: str) -> tree.FileLink | None:
        """The main file's link through which another file is reached."""
        if path in self.layout.entries:
            return self.layout.entries[path]
        for owner, layout in list(self._layouts.items()):
            if path in layout.entries:
                if isinstance(owner, tree.Block) and owner.chunk.path == self.main.path:
                    return layout.entries[path]
                via = owner.path if isinstance(owner, Document) else owner.chunk.path
                if via in self.layout.entries:
                    return self.layout.entries[via]
        return None


def _linked_paths(chunk: Chunk) -> list[str]:
    return [link.path for link in nodes_in([chunk], tree.FileLink)] if "<" in chunk.text else []
