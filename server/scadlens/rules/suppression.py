"""`// scadlens: ignore[code]` for a line, and `// scadlens: ignore-file[code]` for a file."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from scadlens.program.codes import DEFAULT_SEVERITY
from scadlens.program.program import Location
from scadlens.program.spelling import did_you_mean
from scadlens.rules.finding import Finding, Fix, rule
from scadlens.rules.model import Model
from scadlens.syntax.document import Document, Span
from scadlens.syntax.tokens import COMMENT, STRING, comments_between

_DIRECTIVE = re.compile(r"scadlens:[ \t]*ignore(-file)?(?:[ \t]*\[([^\]\r\n]*)\]|(?![\w\[-]))")


class Directive(NamedTuple):
    span: Span
    codes: tuple[str, ...]  # none means all
    lines: range | None  # None means the whole file

    def covers(self, code: str, line: int) -> bool:
        return (not self.codes or code in self.codes) and (self.lines is None or line in self.lines)


def directives_in(document: Document) -> list[Directive]:
    """A comment that has its line to itself speaks for the next line."""
    text, directives = document.text, []
    for start, end in comments_between(text, 0, len(text)) if "scadlens:" in text else ():
        for found in _DIRECTIVE.finditer(text, start, end):
            line = document.lines.line_of(found.start())
            is_alone = not text[document.lines.start(line) : start].strip()
            lines = None if found[1] else range(line, line + 1 + is_alone)
            codes = tuple((found[2] or "").replace(",", " ").split())
            directives.append(Directive(Span(*found.span()), codes, lines))
    return directives


def is_silenced(finding: Finding, document: Document, directives: list[Directive]) -> bool:
    if not directives or finding.location.document is not document:
        return False
    line = finding.location.line - 1
    return any(directive.covers(finding.code, line) for directive in directives)


@rule("unused-ignore")
def unused_ignore(model: Model) -> Iterator[Finding]:
    """An ignore comment silences nothing.

    Bad:
        echo(1 + 2);  // scadlens: ignore[size-mismatch]
    Good:
        echo([1] * [1, 2]);  // scadlens: ignore[size-mismatch]
    """
    if not model.evaluation.is_complete:
        return
    for directive in directives_in(model.document):
        for code in directive.codes:
            if code not in DEFAULT_SEVERITY:
                message = f"`{code}` is not a finding code.{did_you_mean(code, DEFAULT_SEVERITY)}"
            elif code != "unused-ignore" and not any(
                directive.covers(code, finding.location.line - 1) for finding in model.found(code)
            ):
                message = f"There is no `{code}` here to silence. Remove it from the comment."
            else:
                continue
            yield Finding(Location(model.document, directive.span), message)


def silencing_fix(document: Document, code: str, offset: int) -> Fix | None:
    """Adds the code to the line's ignore comment, or adds such a comment."""
    text, lines = document.text, document.lines
    line, title = lines.line_of(offset), f"Ignore {code} on this line"
    for directive in directives_in(document):
        if directive.codes and directive.lines and line in directive.lines:
            end = directive.span.end - 1
            return Fix.replacing(Span(end, end), f", {code}", title, is_safe=True)
    start, end, comment = lines.start(line), lines.end(line), f"// scadlens: ignore[{code}]"
    wordy = [found.span() for found in re.finditer(f"{COMMENT}|{STRING}", text)]
    # Another comment may be a Customizer range, which has to stay as it is.
    if not any(
        left < end < right or (right >= end > left and text[left] == "/") for left, right in wordy
    ):
        return Fix.replacing(Span(end, end), f"  {comment}", title, is_safe=True)
    if any(left < start < right for left, right in wordy):
        return None
    indentation = text[start : end - len(text[start:end].lstrip())]
    line_break = "\r\n" if "\r\n" in text else "\n"
    return Fix.replacing(
        Span(start, start), indentation + comment + line_break, title, is_safe=True
    )
