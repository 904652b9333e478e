"""Holds back the findings about what the user is in the middle of typing."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from scadlens.rules.finding import Finding
from scadlens.syntax.document import Document

SECONDS_OF_REST = 2.0
_LONGEST_KEYSTROKE = 2  # an editor closes a bracket or a quote by itself
_NAME_OR_PATH = re.compile(r"(?:[A-Za-z_$][\w$]*|<[^<>\r\n]*|\"[^\"\r\n]*)\Z")
_AFTER_COMMA = re.compile(r",\s*\Z")


class Keystroke(NamedTuple):
    """The latest edit."""

    end: int  # of the new text, which is where the cursor is
    length: int


def shown_while_typing(
    found: Sequence[Finding],
    earlier: Sequence[Finding],
    document: Document,
    keystroke: Keystroke,
    has_rested: bool,
) -> list[Finding]:
    """All but what the unfinished statement at the cursor has brought about."""
    cursor, before = keystroke.end, document.text[max(keystroke.end - 200, 0) : keystroke.end]
    if _AFTER_COMMA.search(before):
        # `f(a, )` is only waiting for its next argument, however long that takes.
        comma = cursor - len(before) + before.rindex(",")
        found = [
            x
            for x in found
            if not (x.code == "needs-newer-version" and x.location.span.holds(comma))
        ]
    if has_rested:
        return list(found)
    known = {(finding.code, finding.message) for finding in earlier}
    chunk = document.chunk_at(cursor - len(before) + len(before.rstrip()))
    if chunk is not None and chunk.parsed.errors:
        return [finding for finding in found if (finding.code, finding.message) in known]
    is_in_word = keystroke.length <= _LONGEST_KEYSTROKE and _NAME_OR_PATH.search(before)
    if is_in_word or before.endswith(("<", "<>", "/")):
        return [
            x for x in found if not x.location.span.holds(cursor) or (x.code, x.message) in known
        ]
    return list(found)
