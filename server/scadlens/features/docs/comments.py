"""The comments that belong to a statement."""

from __future__ import annotations

import re
import textwrap

from scadlens.program.program import Location
from scadlens.syntax.document import Document, Span
from scadlens.syntax.tokens import comments_between

_TRAILING = re.compile(r"[ \t]*(?://+!?([^\r\n]*)|/\*+([^\r\n]*?)\*/)")
# The Customizer's headings, such as `/* [Hidden] */`, and ignore comments describe nothing.
_NO_DESCRIPTION = re.compile(r"\s*(\[[^\]]*\]\s*$|scadlens:)")
_COMMA = re.compile(r"[ \t]*,")
_MOST_LINES = 2_000


def comment_after(location: Location) -> str:
    """The comment that ends the statement's last line."""
    found = _TRAILING.match(location.document.text, location.span.end)
    text = (found[1] or found[2] or "") if found else ""
    return text.partition("scadlens:")[0].rstrip("/ ").strip()


def comment_beside(location: Location) -> str:
    """The comment after a parameter that ends its line."""
    text, (start, end) = location.document.text, location.span
    comma = _COMMA.match(text, end)
    return comment_after(location._replace(span=Span(start, comma.end() if comma else end)))


def comment_headed(document: Document, kind: str, name: str) -> str:
    """A comment anywhere in the file that names its subject, as in `// Function: name()`."""
    subject = {"function": "Function(?:&Module)?", "module": "(?:Function&)?Module"}
    heading = rf"// (?:{subject.get(kind, 'Constant')}|Aliases?):(?:.*,)? *{re.escape(name)}\b"
    found = re.search(rf"{heading}.*(?:\r?\n//.*)*", document.text)
    if found is None:
        return ""
    after = document.lines.start(document.lines.line_of(found.end()) + 1)
    return comment_above(Location(document, Span(after, after)))


def comment_above(location: Location) -> str:
    """The comment that ends on the line before the statement, without its markers."""
    lines, text = location.document.lines, location.document.text
    line = lines.line_of(location.span.start)
    if text[lines.start(line) : location.span.start].strip() or line == 0:
        return ""
    if lines.line_text(line - 1).rstrip().endswith("*/"):
        return _block_comment(location, lines.end(line - 1))
    gathered: list[str] = []
    for number in range(line - 1, max(line - _MOST_LINES, -1), -1):
        stripped = lines.line_text(number).lstrip()
        if not stripped.startswith("//"):
            break
        if not stripped.lstrip("/ ").startswith("scadlens:"):
            gathered.append(stripped.lstrip("/").removeprefix("!").rstrip())
    return textwrap.dedent("\n".join(reversed(gathered))).strip("\n")


def _block_comment(location: Location, end: int) -> str:
    lines, text = location.document.lines, location.document.text
    start = text.rfind("/*", 0, end)
    if start < 0 or text[lines.start(lines.line_of(start)) : start].strip():
        return ""
    inside = text[start:end].rstrip()[2:-2].strip("*")
    if _NO_DESCRIPTION.match(inside):
        return ""
    first, *rest = [re.sub(r"^\s*\* ?", "", each).rstrip() for each in inside.splitlines()] or [""]
    return (first.strip() + "\n" + textwrap.dedent("\n".join(rest))).strip("\n")


def comment_marked(location: Location, head_end: int) -> str:
    """NopSCADlib's `//!`, at the end of a line of a definition's head."""
    text, lines = location.document.text, location.document.lines
    end = lines.end(lines.line_of(head_end))
    marked = (
        x for x in comments_between(text, location.span.start, end) if text.startswith("//!", x[0])
    )
    return next((text[start + 3 : end].strip() for start, end in marked), "")
