"""Files that are read for a few of their definitions, with help from the disk cache."""

from __future__ import annotations

import contextlib
import io
import marshal
import pickle
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from types import CodeType
from typing import Any, TypeVar

from scadlens.syntax import cache, tree
from scadlens.syntax.chunk import Chunk, Parsed
from scadlens.syntax.document import Document
from scadlens.syntax.splitter import split
from scadlens.syntax.summary import Summary, summarise

_T = TypeVar("_T")


class Library(Document):
    """A document that parses a definition when it is first needed."""

    def __init__(self, path: str, text: str) -> None:
        stored = cache.load(text)
        self._spans: list[tuple[int, int]] = stored[0] if stored else split(text)
        trees: dict[int, bytes | None] = stored[1] if stored else {}
        self._summary = Summary(*stored[2]) if stored and stored[2] else None
        self._is_stored = stored is not None
        self._chunks = [
            _StoredChunk(path, text[start:end], trees.get(start)) for start, end in self._spans
        ]
        super().__init__(path, text, self._chunks, [start for start, _ in self._spans])

    @cached_property
    def outline(self) -> Sequence[tree.Statement]:
        statements: list[tree.Statement] = []
        for chunk in self.chunks:
            deferred = chunk.deferred()
            statements += [deferred] if deferred else chunk.parsed.statements
        return statements

    @cached_property
    def summary(self) -> Summary:
        """The one time that all of the text is parsed. Definitions' trees are not kept from it."""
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


class _StoredChunk(Chunk):
    __slots__ = ("_disk_cached", "is_unsaved", "pickled")

    def __init__(self, path: str, text: str, pickled: bytes | None) -> None:
        self.path = path
        self.text = text
        self.memo = {}
        self.pickled = pickled
        self.is_unsaved = False
        self._disk_cached: dict[Hashable, Any] = {}

    def parse(self) -> Parsed:
        if self.pickled is None:
            self.is_unsaved = True
            return super().parse()
        stored: tuple[Parsed, dict[Hashable, Any]] = _ChunkUnpickler(self.pickled, self).load()
        parsed, self._disk_cached = stored
        return parsed

    def disk_cached(self, key: Hashable, compute: Callable[[], _T]) -> _T:
        if key not in self._disk_cached:
            self._disk_cached[key] = compute()
            self.is_unsaved = True
        result: _T = self._disk_cached[key]
        return result

    def pickle_tree(self) -> None:
        self.is_unsaved = False
        with contextlib.suppress(RecursionError):
            buffer = io.BytesIO()
            _ChunkPickler(buffer).dump((self.parsed, dict(self._disk_cached)))
            self.pickled = buffer.getvalue()


def _own_chunk() -> None:
    """Stands in a pickle for the chunk that the nodes belong to."""


class _ChunkPickler(pickle.Pickler):
    def reducer_override(self, thing: object) -> Any:
        if isinstance(thing, CodeType):
            return marshal.loads, (marshal.dumps(thing),)
        return (_own_chunk, ()) if isinstance(thing, Chunk) else NotImplemented


class _ChunkUnpickler(pickle.Unpickler):
    def __init__(self, pickled: bytes, chunk: Chunk) -> None:
        super().__init__(io.BytesIO(pickled))
        self._chunk = chunk

    def find_class(self, module: str, name: str) -> Any:
        if name == _own_chunk.__name__:
            return lambda: self._chunk
        if (module, name) not in _found:
            _found[module, name] = super().find_class(module, name)
        return _found[module, name]


_found: dict[tuple[str, str], Any] = {}
