"""What a completion list is made of."""

from __future__ import annotations

from collections.abc import Callable
from enum import IntEnum
from typing import Literal, NamedTuple, TypeAlias

from scadlens.features.markup import Block
from scadlens.syntax.document import Span

Kind: TypeAlias = Literal[
    "variable", "constant", "function", "module", "argument", "keyword", "color", "file", "folder"
]


class Rank(IntEnum):
    """Among names that match equally well, the lower comes first."""

    ARGUMENT = 0
    LOCAL = 1
    FILE = 2
    BUILTIN = 3
    LIBRARY = 4
    UNLIKELY = 5


class Suggestion(NamedTuple):
    """One entry of a completion list."""

    label: str
    kind: Kind
    rank: Rank
    detail: str = ""
    text: str | None = None  # what to insert, if that is not the label
    snippet: str | None = None  # in place of `text`, for a client that takes snippets
    explain: Callable[[], list[Block]] | None = None  # may parse, so it waits until it is asked for
    is_deprecated: bool = False


class Completion(NamedTuple):
    span: Span  # what a suggestion replaces, which ends at the cursor
    suggestions: list[Suggestion]


def snippet_text(text: str) -> str:
    """Text that stays text in a snippet, where `$fn` would be a variable of the editor's."""
    return text.replace("\\", "\\\\").replace("$", "\\$").replace("}", "\\}")
