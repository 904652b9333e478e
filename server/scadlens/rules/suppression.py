"""`// scadlens: ignore[code]` for a line, and `// scadlens: ignore-file[code]` for a file."""

from __future__ import annotations

import re
from typing import NamedTuple

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.program.customizer.parameters import parameter_for
from scadlens.rules.finding import Finding, Fix
from scadlens.syntax import tree
from scadlens.syntax.document import Document, Span
from scadlens.syntax.lines import line_end_of
from scadlens.syntax.tokens import COMMENT, STRING, comments_between

_DIRECTIVE = re.compile(r"scadlens:[ \t]*ignore(-file)?(?:[ \t]*\[([^\]\r\n]*)\]|(?![\w\[-]))")


class Directive(NamedTuple):
    span: Span
    codes: tuple[str, ...]  # none means all


class Directives:
    """A document's ignore comments. One that has its line to itself speaks for the next line.

    Among `//` lines, it also speaks for the line that follows them, so that a Customizer caption
    can stay next to its parameter.
    """

    def __init__(self, document: Document) -> None:
        self._document = document
        self.all: list[Directive] = []
        self.by_line: dict[int | None, list[Directive]] = {}  # None stands for the whole file
        text = document.text
        comments = comments_between(text, 0, len(text)) if "scadlens:" in text else []
        below = _lines_below(document, comments)
        for start, end in comments:
            for found in _DIRECTIVE.finditer(text, start, end):
                codes = tuple((found[2] or "").replace(",", " ").split())
                self.all.append(Directive(Span(*found.span()), codes))
                line = document.lines.line_of(found.start())
                is_alone = not text[document.lines.start(line) : start].strip()
                reach = {line, line + is_alone, below.get(line, line)}
                for covered in [None] if found[1] else reach:
                    self.by_line.setdefault(covered, []).append(self.all[-1])

    @staticmethod
    def of(analysis: FileAnalysis) -> Directives:
        return Directives(analysis.document)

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


def _lines_below(document: Document, comments: list[tuple[int, int]]) -> dict[int, int]:
    """For each line that is only a `//` comment, the next line that is not."""
    text, lines = document.text, document.lines
    below: dict[int, int] = {}
    for start, _ in reversed(comments):
        line = lines.line_of(start)
        if text.startswith("//", start) and not text[lines.start(line) : start].strip():
            below[line] = below.get(line + 1, line + 1)
    return below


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
    if _has_parameter(document, start + len(indentation)):
        # A comment at the very start of the line above a parameter is its caption.
        below = _lines_below(document, comments_between(text, 0, start))
        top = min((above for above in below if below[above] == line), default=line)
        start = lines.start(top)
        indentation = indentation or " " * (top == line)
    line_break = line_end_of(text)
    return Fix.replacing(
        Span(start, start), indentation + comment + line_break, title, is_safe=True
    )


def _has_parameter(document: Document, offset: int) -> bool:
    nodes = document.nodes_at(offset)
    return any(isinstance(x, tree.Assignment) and parameter_for(document, x) for x in nodes)
