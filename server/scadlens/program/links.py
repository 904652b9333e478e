"""Follows `include` and `use` to their files."""

from __future__ import annotations

import os
from collections.abc import Sequence

from scadlens.program.files import Files, Missing
from scadlens.program.host import UNTRUSTED_SHARE, share_of
from scadlens.program.scope_table import MAX_INCLUDES
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import MAX_CHARACTERS, Document
from scadlens.syntax.pasting import PastedChunk, inner_includes, replaced
from scadlens.syntax.tokens import link_path, tokenize

_ON_A_SHARE = Missing(UNTRUSTED_SHARE)


class Links:
    """Follows each link once, for a steady view of the disk."""

    def __init__(
        self, files: Files, library_folders: Sequence[str], trusted: Sequence[str]
    ) -> None:
        """A network share is only reached if one of these folders, or of those, is on it."""
        self._shares = {None, *map(share_of, [*library_folders, *trusted])}
        self._files = files
        self._library_folders = library_folders
        self._found: dict[tuple[str, str], Document | Missing] = {}
        self._has_file: dict[str, bool] = {}
        self._real_folders: dict[str, str] = {}
        self._pasted: dict[Chunk, PastedChunk | None] = {}

    def are_current(self) -> bool:
        """Whether each link still leads to the same text."""
        return all(self._find(*link) == found for link, found in list(self._found.items())) and all(
            self._files.exists(path) == exists for path, exists in list(self._has_file.items())
        )

    def has_file(self, path: str) -> bool:
        """For a drawing or a mesh, which is never read. True where there is no looking."""
        return not self.may_touch(path) or self._has_file.setdefault(path, self._files.exists(path))

    def may_touch(self, path: str) -> bool:
        return share_of(path) in self._shares

    def follow(self, source: str, name: str) -> Document | Missing:
        """`source` is the path of the file that has the link."""
        key = (self._real_folders.get(source) or os.path.dirname(source), name)
        if key not in self._found:
            self._found[key] = self._find(*key)
        return self._found[key]

    def _find(self, folder: str, name: str) -> Document | Missing:
        if not self.may_touch(name):
            return _ON_A_SHARE
        # An untitled buffer has no folder of its own.
        beside = self._files.find(name, [folder] if folder else [])
        if isinstance(beside, Document):
            # OpenSCAD resolves a symbolic link here, but not one in a library folder.
            if os.path.islink(beside.path):
                self._real_folders[beside.path] = os.path.dirname(os.path.realpath(beside.path))
            return beside
        return self._files.find(name, self._library_folders, otherwise=beside)

    def pasted(self, chunk: Chunk) -> PastedChunk | None:
        """None if a file is missing, or if pasting is no help to a chunk that is broken."""
        if chunk not in self._pasted:
            self._pasted[chunk] = self._paste(chunk)
        return self._pasted[chunk]

    def _paste(self, chunk: Chunk) -> PastedChunk | None:
        pieces, budget = [], [MAX_INCLUDES]
        for token in chunk.derived(inner_includes):
            found = self.follow(chunk.path, link_path(token))
            # After a half-typed line, an ordinary include only looks as if it were inside it.
            if isinstance(found, Missing) or (chunk.parsed.errors and _has_statements(found)):
                return None
            if (text := self._text(chunk.path, link_path(token), (), budget)) is None:
                return None
            pieces.append((token, text))
        pasted = PastedChunk(chunk, pieces)
        return None if pasted.parsed.errors and chunk.parsed.errors else pasted

    def _text(
        self, source: str, name: str, including: tuple[str, ...], budget: list[int]
    ) -> str | None:
        """A file's text with its own includes pasted. `budget` counts those that are left."""
        found = self.follow(source, name)
        budget[0] -= 1
        if isinstance(found, Missing) or budget[0] < 0:
            return None
        if found.path in including:
            return ""
        pieces, size = [], len(found.text)
        for token in tokenize(found.text) if "include" in found.text else ():
            if token.kind == "INCLUDE":
                text = self._text(found.path, link_path(token), (*including, found.path), budget)
                if text is None or (size := size + len(text)) > MAX_CHARACTERS:
                    return None
                pieces.append((token, f"{text}\n"))
        return replaced(found.text, pieces)


def _has_statements(document: Document) -> bool:
    return bool(document.chunks) and not document.chunks[0].parsed.errors
