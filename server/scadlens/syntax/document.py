"""One version of a file's text, as chunks."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Container, Hashable, Sequence
from functools import cache, cached_property
from itertools import chain
from typing import Any, NamedTuple, TypeVar

from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk, ExpressionChunk
from scadlens.syntax.lines import LineIndex
from scadlens.syntax.pasting import inner_includes
from scadlens.syntax.splitter import Split, split_part, split_whole
from scadlens.syntax.summary import Summary, links_in, summarise

_T = TypeVar("_T")
MAX_CHARACTERS = 16_000_000


class Span(NamedTuple):
    """Offsets in a whole file."""

    start: int
    end: int

    def holds(self, offset: int) -> bool:
        return self.start <= offset <= self.end


class Edit(NamedTuple):
    """New text for a span."""

    span: Span
    text: str


class Document:
    """One version of a file, split into chunks. It never changes.

    A text over `MAX_CHARACTERS` has no chunks.
    """

    def __init__(self, path: str, text: str, chunks: Sequence[Chunk], starts: Sequence[int]):
        self.path = path
        self.text = text
        self.chunks = chunks
        self.starts = starts
        self._is_regular = False  # see `Split`
        # For each function of `collect_per_chunk`: each chunk's answer, and which are still to ask.
        self._answers: dict[Hashable, tuple[list[Any], range]] = {}

    @staticmethod
    def parse(path: str, text: str, previous: Document | None = None) -> Document:
        """Chunks whose text `previous` also has are taken from it, trees and all."""
        old = previous or Document(path, "", [], [])
        if len(text) > MAX_CHARACTERS:
            return Document(path, text, [], [])
        first, last, (spans, is_regular) = old._changed_range(text)
        reusable: dict[str, list[Chunk]] = {}
        for chunk in reversed(old.chunks[first:last]):
            reusable.setdefault(chunk.text, []).append(chunk)
        middle = []
        for start, end in spans:
            same = reusable.get(text[start:end])
            middle.append(same.pop() if same else Chunk(path, text[start:end]))
        shift = len(text) - len(old.text)
        chunks = [*old.chunks[:first], *middle, *old.chunks[last:]]
        starts = [*old.starts[:first], *[start for start, _ in spans]]
        document = Document(path, text, chunks, starts + [at + shift for at in old.starts[last:]])
        document._is_regular = is_regular
        new = range(first, first + len(middle))
        for key, (answers, unasked) in list(old._answers.items()):
            answers = answers[:first] + [None] * len(middle) + answers[last:]
            document._answers[key] = answers, range(len(chunks)) if unasked else new
        return document

    def _changed_range(self, text: str) -> tuple[int, int, Split]:
        """The run of chunks that another text may differ in, and its own spans in their place."""
        # In a file with lone CRs, where a comment ends depends on the text far after it.
        if self._is_regular and all(t.count("\r") == t.count("\r\n") for t in (text, self.text)):
            same_head, same_tail = _common_ends(self.text, text)
            # The edit may add an `else` to the statement before the one that it touches.
            first = max(bisect_right(self.starts, same_head) - 2, 0)
            shift, last = len(text) - len(self.text), len(self.chunks)

            def is_known(start: int) -> bool:
                nonlocal last
                index = bisect_left(self.starts, start - shift)
                is_same = (
                    start > len(text) - same_tail
                    and start - shift in self.starts[index : index + 1]
                )
                last = index if is_same else last
                return is_same

            part = split_part(text, self.starts[first] if first else 0, is_known)
            if part and part.is_regular:
                return first, last, part
        return 0, len(self.chunks), split_whole(text)

    def collect_per_chunk(
        self, compute: Callable[..., Sequence[_T]], *arguments: object
    ) -> list[_T]:
        """`compute(chunk, *arguments)` of each, joined. After an edit, only new chunks are asked.

        Answers are kept for each set of arguments, so those must be few and fixed.
        """
        compute = _bound(compute, arguments) if arguments else compute
        everything = range(len(self.chunks))
        answers, unasked = self._answers.get(compute) or ([None] * len(everything), everything)
        for index in unasked:
            if answers[index] is None:
                # Most answers are empty, and one shared object is quick to pass over.
                answers[index] = self.chunks[index].derived(compute) or ()
        self._answers[compute] = answers, range(0)
        return list(chain.from_iterable(filter(None, answers)))

    def narrowed(self, only: Container[Chunk]) -> Document:
        kept = [chunk for chunk in self.chunks if chunk in only]
        return Document(self.path, self.text, kept, [self.start_of[chunk] for chunk in kept])

    @staticmethod
    def of_expression(text: str) -> Document:
        path = "<expression>"
        return Document(path, text, [ExpressionChunk(path, text)], [0])

    @property
    def is_too_large(self) -> bool:
        return len(self.text) > MAX_CHARACTERS

    @cached_property
    def has_stray_bytes(self) -> bool:
        return has_stray_bytes(self.text)

    @cached_property
    def lines(self) -> LineIndex:
        return LineIndex(self.text)

    @cached_property
    def statements(self) -> Sequence[tree.Statement]:
        return self.collect_per_chunk(_statements_of)

    @property
    def outline(self) -> Sequence[tree.Statement]:
        """The statements, of which a library's definitions may be `Deferred`."""
        return self.statements

    @cached_property
    def chunks_with_problems(self) -> list[Chunk]:
        """The chunks with an error, or with syntax that some release lacks."""
        return self.collect_per_chunk(_if_has_problems)

    @cached_property
    def summary(self) -> Summary:
        return summarise(self.chunks, self.starts)

    # These two are in the summary too, but a keystroke must not ask every chunk.

    @cached_property
    def links(self) -> Sequence[tuple[str, str]]:
        return self.collect_per_chunk(links_in)

    @cached_property
    def pasting_chunks(self) -> list[Chunk]:
        return self.collect_per_chunk(_if_pasting)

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


@cache
def _bound(compute: Callable[..., Any], arguments: tuple[object, ...]) -> Callable[[Chunk], Any]:
    """The same function each time, since answers are kept under it."""
    return lambda chunk: compute(chunk, *arguments)


def _statements_of(chunk: Chunk) -> Sequence[tree.Statement]:
    return chunk.parsed.statements


def _if_pasting(chunk: Chunk) -> Sequence[Chunk]:
    return (chunk,) if "include" in chunk.text and chunk.derived(inner_includes) else ()


def _if_has_problems(chunk: Chunk) -> Sequence[Chunk]:
    return (chunk,) if chunk.parsed.errors or chunk.parsed.features else ()


def has_stray_bytes(text: str) -> bool:
    """Bytes that are not UTF-8, which are read as surrogates."""
    try:
        text.encode()
    except UnicodeEncodeError as error:
        return "\udc80" <= text[error.start] <= "\udcff"
    return False


def _common_ends(one: str, other: str) -> tuple[int, int]:
    """How many characters two texts share at their start, and then at their end."""
    most = min(len(one), len(other))
    head = bisect_left(range(1, most + 1), True, key=lambda n: one[:n] != other[:n])
    tail = bisect_left(range(1, most - head + 1), True, key=lambda n: one[-n:] != other[-n:])
    return head, tail


def apply_edits(text: str, edits: Sequence[Edit]) -> str:
    """The edits must not overlap."""
    pieces, position = [], 0
    for (start, end), replacement in sorted(edits, key=lambda edit: edit.span):
        pieces += [text[position:start], replacement]
        position = end
    return "".join([*pieces, text[position:]])
