"""`include <...>` inside an expression, where OpenSCAD pastes the file's text as it stands."""

from __future__ import annotations

from collections.abc import Sequence

from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk, StandIn
from scadlens.syntax.engine import Token
from scadlens.syntax.index import nodes_in
from scadlens.syntax.tokens import tokenize

_BEFORE_STATEMENTS = (";", "{", "}", "USE")


def inner_includes(chunk: Chunk) -> list[Token]:
    """In a chunk that does not parse as it is, any that may be one: the file may complete it."""
    if "include" not in chunk.text:
        return []
    tokens, found = tokenize(chunk.text), []
    spliced = {node.start for node in nodes_in([chunk], tree.Splice)}
    is_statement = True
    for token in tokens:
        if token.kind != "INCLUDE":
            is_statement = token.kind in _BEFORE_STATEMENTS
        elif token.start in spliced or (chunk.parsed.errors and not is_statement):
            found.append(token)
    return found


class PastedChunk(StandIn):
    """A chunk with files' text in place of its inner includes. It is run in the original's stead.

    Its path is no file's, so that no fix or rename takes its offsets for the original's.
    """

    __slots__ = ("_pieces",)

    def __init__(self, original: Chunk, pieces: Sequence[tuple[Token, str]]) -> None:
        # A comment at the end of a file must not run on.
        self._pieces = [(token, f"{text}\n") for token, text in pieces]
        super().__init__(original, f"{original.path}\0", replaced(original.text, self._pieces))

    def original_span(self, start: int, end: int) -> tuple[int, int]:
        """All that was pasted lies at its `include`."""
        return self._original_offset(start, is_end=False), self._original_offset(end, is_end=True)

    def _original_offset(self, offset: int, is_end: bool) -> int:
        for token, text in self._pieces:
            if offset <= token.start:
                break
            if offset < token.start + len(text):
                return token.end if is_end else token.start
            offset -= len(text) - len(token.text)
        return offset


def replaced(text: str, pieces: Sequence[tuple[Token, str]]) -> str:
    parts, position = [], 0
    for token, piece in pieces:
        parts += [text[position : token.start], piece]
        position = token.end
    return "".join([*parts, text[position:]])
