"""What the package hands to the rest of scadlens. All text is plain."""

from __future__ import annotations

from typing import NamedTuple

from scadlens.syntax.document import Span


class Outcome(NamedTuple):
    """One of the two is set."""

    text: str | None  # what `yasl -e` prints, without the last line break
    error: str | None


class YaslFinding(NamedTuple):
    span: Span
    code: str
    message: str


class YaslHover(NamedTuple):
    span: Span
    source: str
    value: str | None
    type_name: str | None
    notes: list[str]


class YaslHint(NamedTuple):
    offset: int
    label: str  # the bare value
