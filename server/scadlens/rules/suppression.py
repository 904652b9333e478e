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


class Directives:
    """A document's ignore comments. One that has its line to itself speaks for the next line."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self.all: list[Directive] = []
        self.by_line: dict[int | None, list[Directive]] = {}  # None stands for the whole file
        text = document.text
        for start, end in comments_between(text, 0, len(text)) if "scadlens:" in text else ():
            for found in _DIRECTIVE.finditer(text, start, end):
                codes = tuple((found[2] or "").replace(",", " ").split())
                self.all.append(Directive(Span(*found.span()), codes))
                line = document.lines.line_of(found.start())
                is_alone = not text[document.lines.start(line) : start].strip()
                for covered in [None] if found[1] else range(line, line + 1 + is_alone):
                    self.by_line.setdefault(covered, []).append(self.all[-1])

    @staticmethod
    def of(model: Model) -> Directives:
        return Directives(model.document)

    def silencing(self, finding: Finding) -> list[Directive]:
        """Those for the whole file, and for the finding's first or last line."""
        document, span = finding.location
        if not self.all or document is not self._document:
            return []
        return [
            directive
            for line in (None, *map(document.lines.line_of, span))
            for directive in self.by_line.get(line, ())
            if not directive.codes or finding.code in directive.codes
        ]


@rule("unused-ignore")
def unused_ignore(model: Model) -> Iterator[Finding]:
    """An ignore comment silences nothing.

    Bad:
        echo(1 + 2);  // scadlens: ignore[size-mismatch]
    Good:
        echo([1] * [1, 2]);  // scadlens: ignore[size-mismatch]
    """
    directives = model.derived(Directives.of)
    named = {code for directive in directives.all for code in directive.codes}
    if not named or not model.evaluation.is_complete:
        return
    used = {
        (directive, code)
        for code in (named & DEFAULT_SEVERITY.keys()) - {"unused-ignore"}
        for finding in model.found(code)
        for directive in directives.silencing(finding)
    }
    for directive in directives.all:
        for code in directive.codes:
            if code not in DEFAULT_SEVERITY:
                message = f"`{code}` is not a finding code.{did_you_mean(code, DEFAULT_SEVERITY)}"
            elif code != "unused-ignore" and (directive, code) not in used:
                message = f"There is no `{code}` here to silence. Remove it from the comment."
            else:
                continue
            yield Finding(Location(model.document, directive.span), message)


def silencing_fix(document: Document, code: str, offset: int) -> Fix | None:
    """Adds the code to the line's ignore comment, or adds such a comment."""
    text, lines = document.text, document.lines
    line, title = lines.line_of(offset), f"Ignore {code} on this line"
    for directive in Directives(document).by_line.get(line, ()):
        if directive.codes:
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
