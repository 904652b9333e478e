"""The stretches of a file that can be folded away, and those that a selection grows through."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Document, Span
from scadlens.syntax.index import nodes_in
from scadlens.syntax.repair import nodes_around, repaired, written_end
from scadlens.syntax.tokens import comments_between, tokenize

_REGION = re.compile(r"//\s*#?(end)?region\b")
_LINK = re.compile(r"(?:include|use)\s*<")
_NEXT_LINE = re.compile(r"[ \t]*(?:\r\n?|\n)[ \t]*")


class Fold(NamedTuple):
    start: int
    end: int
    kind: Literal["comment", "imports", "region", "endregion"] | None = None
    keeps_last_line: bool = False  # it holds the closing bracket, and maybe an `else`


def folds_in(document: Document) -> list[Fold]:
    """Outer before inner. Some may start on one line, or stay within one."""
    found: list[Fold] = []
    regions: list[int] = []
    for base, (start, end, kind, keeps_last_line) in _relative_folds(document):
        start, end = base + start, base + end
        if kind == "region":
            regions.append(start)
        elif kind == "endregion":
            found += [Fold(regions.pop(), end, "region")] if regions else []
        elif kind == "imports" and found and found[-1].kind == "imports":
            found[-1] = found[-1]._replace(end=end)
        else:
            found.append(Fold(start, end, kind, keeps_last_line))
    return sorted(found, key=lambda fold: (fold.start, -fold.end))


def _relative_folds(document: Document) -> Iterator[tuple[int, Fold]]:
    gap = 0
    for chunk, start in [*document.start_of.items(), (Chunk("", ""), len(document.text))]:
        for fold in _gap_folds(document.text[gap:start], starts_line=gap == 0):
            yield gap, fold
        for fold in chunk.derived(_chunk_folds):
            yield start, fold
        gap = start + len(chunk.text)


def _chunk_folds(chunk: Chunk) -> list[Fold]:
    text = chunk.text
    if _LINK.match(text):
        return [Fold(0, len(text), "imports")]
    found = _bracket_folds(text)
    parsed = [repaired(chunk)]
    definitions: list[tree.Node] = [*nodes_in(parsed, tree.FunctionDefinition)]
    definitions += nodes_in(parsed, tree.ModuleDefinition)
    definitions += nodes_in(parsed, tree.ModuleCall)
    for node in definitions + nodes_in(parsed, tree.Assignment):
        end = written_end(node)
        last_line = text[text.rfind("\n", 0, end) + 1 : end]
        found.append(Fold(node.start, end, None, last_line.lstrip()[:1] in (")", "]", "}")))
    multiline = [fold for fold in found if _has_line_break(text, fold)]
    return multiline + _comment_folds(text, starts_line=False)


def _has_line_break(text: str, fold: Fold) -> bool:
    return any(text.find(mark, fold.start, fold.end) >= 0 for mark in "\n\r")


def _bracket_folds(text: str) -> list[Fold]:
    spans, opened = [], []
    for token in tokenize(text):
        if token.kind in ("(", "[", "{"):
            opened.append(token.end)
        elif token.kind in (")", "]", "}") and opened:
            spans.append((opened.pop(), token.start))
        elif token.kind == "TABLE":
            spans.append((token.start + 1, token.end - 1))
    return [
        Fold(start, end, None, not text[text.rfind("\n", 0, end) + 1 : end].strip())
        for start, end in spans
        if _has_line_break(text, Fold(start, end))
    ]


def _comment_folds(text: str, starts_line: bool) -> list[Fold]:
    """Line comments that follow each other fold as one."""
    found: list[Fold] = []
    may_join = False
    for start, end in comments_between(text, 0, len(text)):
        line_start = text.rfind("\n", 0, start) + 1
        is_alone = (starts_line or line_start > 0) and not text[line_start:start].strip()
        is_line = is_alone and text.startswith("//", start)
        marker = _REGION.match(text, start)
        if marker:
            found.append(Fold(start, end, "endregion" if marker[1] else "region"))
        elif may_join and is_line and _NEXT_LINE.fullmatch(text, found[-1].end, start):
            found[-1] = Fold(found[-1].start, end, "comment")
        else:
            found.append(Fold(start, end, "comment"))
        may_join = is_line and not marker
    return [fold for fold in found if fold.kind != "comment" or _has_line_break(text, fold)]


# In a documented library, the text between statements is half of the file.
_gap_folds = lru_cache(maxsize=2_048)(_comment_folds)


def selections_at(document: Document, offset: int) -> list[Span]:
    """Ever smaller spans around the offset, from the whole file down."""
    found = [Span(0, len(document.text))]
    if chunk := document.chunk_at(offset):
        base = document.start_of[chunk]
        # Of two nodes that touch at the offset, the later one has the character after it.
        nodes = list(nodes_around(repaired(chunk), offset - base))
        inner = next((node for node in reversed(nodes) if node.start < node.end), None)
        for node in nodes:
            if inner and node.start <= inner.start and inner.end <= node.end:
                span = Span(base + node.start, max(base + written_end(node), offset))
                found += [span] * (span != found[-1])
    return found
