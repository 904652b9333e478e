"""Files that are read for a few of their definitions, with help from the disk cache."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from scadlens.syntax import cache, tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Document
from scadlens.syntax.splitter import split
from scadlens.syntax.stored_chunks import stored_chunk
from scadlens.syntax.summary import Summary, summarise


class Library(Document):
    """A document that parses a definition when it is first needed."""

    def __init__(self, path: str, text: str) -> None:
        stored = cache.load(text)
        self._spans: list[tuple[int, int]] = stored[0] if stored else split(text)
        trees: dict[int, bytes | None] = stored[1] if stored else {}
        self._summary = Summary(*stored[2]) if stored and stored[2] else None
        self._is_stored = stored is not None
        self._chunks = [
            stored_chunk(path, text[start:end], trees.get(start)) for start, end in self._spans
        ]
        super().__init__(path, text, self._chunks, [start for start, _ in self._spans])

    @cached_property
    def outline(self) -> Sequence[tree.Statement]:
        return [statement for chunk in self._chunks for statement in chunk.outline()]

    @cached_property
    def summary(self) -> Summary:
        """The one time that all of the text is parsed. A lone definition's tree is not kept."""
        if self._summary is None:
            copies = (Chunk(self.path, x.text) if x.deferred() else x for x in self.chunks)
            self._summary, self._is_stored = summarise(copies, self.starts), False
        return self._summary

    @cached_property
    def links(self) -> Sequence[tuple[str, str]]:
        return self.summary.links

    @cached_property
    def pasting_chunks(self) -> list[Chunk]:
        return [self.chunks[index] for index in self.summary.pasting]

    def save(self) -> None:
        """Store what has been parsed, for the next process."""
        fresh = [chunk for chunk in self._chunks if chunk.is_unsaved]
        if self._is_stored and not fresh:
            return
        for chunk in fresh:
            chunk.pickle_tree()
        pickled = [chunk.pickled for chunk in self._chunks]
        trees = dict(zip(self.starts, pickled, strict=True))
        cache.store(self.text, (self._spans, trees, self._summary and tuple(self._summary)))
        self._is_stored = True
