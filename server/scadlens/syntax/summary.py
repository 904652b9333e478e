"""What has to be known of a whole file, however little of it is used."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.index import nodes_in
from scadlens.syntax.pasting import inner_includes
from scadlens.syntax.tokens import FILE_LINK

_LINK = re.compile(FILE_LINK)


class Summary(NamedTuple):
    """Plain data for the disk cache. Offsets count from the start of the file."""

    error: tuple[int, int, str] | None  # the first syntax error: its start, end and message
    features: dict[str, tuple[int, int]]  # the first use of each `Feature`, by its name
    links: tuple[tuple[str, str], ...]  # each `include` and `use`, as keyword and path
    pasting: tuple[int, ...]  # the chunks with an `include` inside an expression, by index


def summarise(chunks: Iterable[Chunk], starts: Iterable[int]) -> Summary:
    """A chunk that has something to paste is judged once that is done."""
    error, links, pasting = None, [], []
    features: dict[str, tuple[int, int]] = {}
    for index, (chunk, base) in enumerate(zip(chunks, starts, strict=True)):
        links += chunk.derived(links_in)
        if chunk.derived(inner_includes):
            pasting.append(index)
            continue
        for each in chunk.parsed.errors[:1] if error is None else ():
            error = base + each.start, base + each.end, each.message
        for start, end, feature in chunk.parsed.features:
            features.setdefault(feature.name, (base + start, base + end))
    return Summary(error, features, tuple(dict.fromkeys(links)), tuple(pasting))


def links_in(chunk: Chunk) -> list[tuple[str, str]]:
    if "<" not in chunk.text or not _LINK.search(chunk.text):
        return []
    return [(link.keyword, link.path) for link in nodes_in([chunk], tree.FileLink)]
