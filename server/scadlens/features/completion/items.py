"""What a completion list is made of."""

from __future__ import annotations

from collections.abc import Callable
from enum import IntEnum
from typing import Literal, NamedTuple, TypeAlias

from scadlens.features.markup import Block
from scadlens.syntax.document import Edit, Span
from scadlens.values.value import Value

Kind: TypeAlias = Literal[
    "variable",
    "constant",
    "function",
    "module",
    "argument",
    "keyword",
    "color",
    "word",
    "file",
    "folder",
]


class Rank(IntEnum):
    """Among names that match equally well, the lower comes first."""

    ARGUMENT = 0
    LOCAL = 1
    FILE = 2
    BUILTIN = 3
    LIBRARY = 4
    UNLIKELY = 5
    UNINCLUDED = 6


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
    value: Value | None = None  # of a variable or a constant, where that is known
    fits: bool = False  # the parameter that it would go to. Those come first
    is_alias: bool = False  # of another that is suggested, which comes first
    edit: Edit | None = None  # elsewhere in the file


class Completion(NamedTuple):
    span: Span  # what a suggestion replaces, which ends at the cursor
    suggestions: list[Suggestion]
    is_whole: bool = True  # False if more letters may bring more


def snippet_text(text: str) -> str:
    """Text that stays text in a snippet, where `$fn` would be a variable of the editor's."""
    return text.replace("\\", "\\\\").replace("$", "\\$").replace("}", "\\}")
