"""One version of a file's text, as chunks."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk, ExpressionChunk
from scadlens.syntax.lines import LineIndex
from scadlens.syntax.splitter import split

MAX_CHARACTERS = 16_000_000


class Span(NamedTuple):
    """Offsets in a whole file."""

    start: int
    end: int

    def holds(self, offset: int) -> bool:
        return self.start <= offset <= self.end


class Edit(NamedTuple):
    span: Span
    text: str


class Document:
    """Immutable. A text over `MAX_CHARACTERS` has no chunks."""

    def __init__(self, path: str, text: str, chunks: Sequence[Chunk], starts: Sequence[int]):
        self.path = path
        self.text = text
        self.chunks = chunks
        self.starts = starts

    @staticmethod
    def parse(path: str, text: str, previous: Document | None = None) -> Document:
        """Chunks whose text `previous` also has are taken from it, trees and all."""
        spans = split(text) if len(text) <= MAX_CHARACTERS else []
        reusable: dict[str, list[Chunk]] = {}
        for chunk in reversed(previous.chunks if previous else ()):
            reusable.setdefault(chunk.text, []).append(chunk)
        chunks = []
        for start, end in spans:
            same = reusable.get(text[start:end])
            chunks.append(same.pop() if same else Chunk(path, text[start:end]))
        return Document(path, text, chunks, [start for start, _ in spans])

    @staticmethod
    def of_expression(text: str) -> Document:
        path = "<expression>"
        return Document(path, text, [ExpressionChunk(path, text)], [0])

    @property
    def is_too_large(self) -> bool:
        return len(self.text) > MAX_CHARACTERS

    @cached_property
    def lines(self) -> LineIndex:
        return LineIndex(self.text)

    @cached_property
    def statements(self) -> Sequence[tree.Statement]:
        return [statement for chunk in self.chunks for statement in chunk.parsed.statements]

    @property
    def outline(self) -> Sequence[tree.Statement]:
        """The statements, of which a library's definitions may be `Deferred`."""
        return self.statements

    @cached_property
    def doubtful_chunks(self) -> list[Chunk]:
        """The chunks of the outline with an error, or with syntax that some release lacks."""
        parsed = dict.fromkeys(s.chunk for s in self.outline if type(s) is not tree.Deferred)
        return [chunk for chunk in parsed if chunk.parsed.errors or chunk.parsed.features]

    @cached_property
    def start_of(self) -> dict[Chunk, int]:
        return dict(zip(self.chunks, self.starts, strict=True))

    def span(self, node: tree.Node) -> Span:
        base = self.start_of[node.chunk]
        return Span(base + node.start, base + node.end)

    def chunk_at(self, offset: int) -> Chunk | None:
        """The chunk that holds the offset or ends at it."""
        index = bisect_right(self.starts, offset) - 1
        if index >= 0 and offset <= self.starts[index] + len(self.chunks[index].text):
            return self.chunks[index]
        return None

    def nodes_at(self, offset: int) -> list[tree.Node]:
        """The nodes that hold the character at the offset, outermost first."""
        chunk = self.chunk_at(offset)
        if chunk is None:
            return []
        offset -= self.start_of[chunk]
        path: list[tree.Node] = []
        candidates: Sequence[tree.Node] = chunk.parsed.statements
        while node := next((n for n in candidates if n.start <= offset < n.end), None):
            path.append(node)
            candidates = node.children()
        return path


def apply_edits(text: str, edits: Sequence[Edit]) -> str:
    """The edits must not overlap."""
    pieces, position = [], 0
    for (start, end), replacement in sorted(edits, key=lambda edit: edit.span):
        pieces += [text[position:start], replacement]
        position = end
    return "".join([*pieces, text[position:]])
