"""A library's chunks, which keep their trees and their code as pickles until they are needed."""

from __future__ import annotations

import contextlib
import io
import marshal
import pickle
from bisect import bisect_right
from collections.abc import Callable, Sequence
from types import CodeType
from typing import Any, TypeVar

from scadlens.syntax import tree
from scadlens.syntax.chunk import CacheKey, Chunk, Parsed

_T = TypeVar("_T")
_Cached = dict[CacheKey, Any]


def stored_chunk(path: str, text: str, pickled: bytes | None) -> StoredChunk:
    return (_StoredSection if text[0] == "{" else StoredChunk)(path, text, pickled)


class StoredChunk(Chunk):
    __slots__ = ("_disk_cached", "is_unsaved", "pickled")

    def __init__(self, path: str, text: str, pickled: bytes | None) -> None:
        self.path = path
        self.text = text
        self.memo = {}
        self.pickled = pickled
        self.is_unsaved = False
        self._disk_cached: _Cached = {}

    def outline(self) -> Sequence[tree.Statement]:
        deferred = self.deferred()
        return [deferred] if deferred else self.parsed.statements

    def parse(self) -> Parsed:
        if self.pickled is None:
            self.is_unsaved = True
            return super().parse()
        parsed: Parsed = self._load(self.pickled)
        return parsed

    def disk_cached(self, key: CacheKey, compute: Callable[[], _T]) -> _T:
        if key not in self._disk_cached:
            self._disk_cached[key] = compute()
            self.is_unsaved = True
        result: _T = self._disk_cached[key]
        return result

    def pickle_tree(self) -> None:
        with contextlib.suppress(RecursionError):
            self.pickled = self._pickle()
        self.is_unsaved = False

    def _pickle(self) -> bytes:
        return _pickled(self.parsed, self._disk_cached)

    def _load(self, pickled: bytes) -> Any:
        nodes, cached = _ChunkUnpickler(pickled, self).load()
        self._disk_cached.update(cached)
        return nodes


class _StoredSection(StoredChunk):
    """Bare braces, put round many definitions so that an editor folds them. Each is kept apart."""

    __slots__ = ("_definitions",)

    def __init__(self, path: str, text: str, pickled: bytes | None) -> None:
        super().__init__(path, text, pickled)
        self._definitions: dict[int, tree.Statement | bytes] = {}  # by where they start

    def outline(self) -> Sequence[tree.Statement]:
        return self.derived(_StoredSection._frame).statements

    def parse(self) -> Parsed:
        frame = self.derived(_StoredSection._frame)
        return frame._replace(statements=_swapped(frame.statements, self._undeferred))

    def definition(self, deferred: tree.Deferred) -> tree.Statement:
        found = self._definitions[deferred.start]
        if isinstance(found, bytes):
            loaded: tree.Statement = self._load(found)
            found = self._definitions[deferred.start] = loaded
        return found

    def _frame(self) -> Parsed:
        """The tree with each definition deferred."""
        if self.pickled is None:
            whole = super().parse()
            return whole._replace(statements=_swapped(whole.statements, self._deferring))
        stored: tuple[Parsed, dict[int, tree.Statement | bytes]] = self._load(self.pickled)
        frame, self._definitions = stored
        return frame

    def _deferring(self, node: tree.Statement) -> tree.Statement:
        if not isinstance(node, tree.FunctionDefinition | tree.ModuleDefinition):
            return node
        self._definitions[node.start] = node
        defines: Any = "function" if type(node) is tree.FunctionDefinition else "module"
        return tree.Deferred(self, node.start, node.end, defines, node.target)

    def _undeferred(self, node: tree.Statement) -> tree.Statement:
        return self.definition(node) if type(node) is tree.Deferred else node

    def _pickle(self) -> bytes:
        frame, starts = self.derived(_StoredSection._frame), list(self._definitions)
        cached: dict[int | None, _Cached] = {}
        for key, value in self._disk_cached.items():
            before = bisect_right(starts, key[0].start)
            home = self._definitions[starts[before - 1]] if before else None
            is_within = isinstance(home, tree.Node) and key[0].end <= home.end
            cached.setdefault(starts[before - 1] if is_within else None, {})[key] = value
        parts = {
            start: each if isinstance(each, bytes) else _pickled(each, cached.get(start, {}))
            for start, each in self._definitions.items()
        }
        return _pickled((frame, parts), cached.get(None, {}))


def _swapped(
    statements: Sequence[tree.Statement], swap: Callable[[tree.Statement], tree.Statement]
) -> tuple[tree.Statement, ...]:
    return tuple([
        tree.Block(each.chunk, each.start, each.end, _swapped(each.statements, swap))
        if type(each) is tree.Block
        else swap(each)
        for each in statements
    ])  # fmt: skip


def _pickled(nodes: object, cached: _Cached) -> bytes:
    buffer = io.BytesIO()
    _ChunkPickler(buffer).dump((nodes, cached))
    return buffer.getvalue()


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
