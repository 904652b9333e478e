"""Code actions: the fixes of findings, and refactorings."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.events import origin_of
from scadlens.evaluate.scope import literal_value
from scadlens.features.selection import expression_at
from scadlens.features.value_lookup import ValueLookup
from scadlens.program.encoding import read_text
from scadlens.program.settings import FILE_NAME
from scadlens.program.severity import Severity
from scadlens.rules.engine import edits_fixing
from scadlens.rules.finding import Finding
from scadlens.rules.suppression import silencing_fix
from scadlens.syntax import precedence, tree
from scadlens.syntax.document import Document, Edit, Span, apply_edits
from scadlens.syntax.index import parent_of
from scadlens.syntax.lines import line_end_of
from scadlens.syntax.tokens import comments_between
from scadlens.values.printing import source_text
from scadlens.values.target import Target
from scadlens.values.text import one_line
from scadlens.values.value import Undef, Unknown

QUICK_FIX, FIX_ALL, REWRITE = KINDS = ("quickfix", "source.fixAll.scadlens", "refactor.rewrite")
_MOST_FINDINGS = 20
_TARGET_LINE = re.compile(r"""(?m)^[ \t]*["']?target["']?[ \t]*=[ \t]*([^\s#]+)""")
_MOST_TARGET_LINES = 5


class Surroundings(NamedTuple):
    """What a fix outside the model needs to know of the editor."""

    folders: Sequence[str] = ()  # the workspace's, in one of which a new scadlens.toml belongs
    unsaved: Mapping[str, str] = {}  # the text of each open scadlens.toml, by its path


class Action(NamedTuple):
    """A change to one file that the editor can offer."""

    title: str
    kind: str
    document: Document
    edits: Sequence[Edit]
    finding: Finding | None = None
    is_preferred: bool = False
    creates_file: bool = False


def quick_fixes(
    analysis: FileAnalysis, findings: Sequence[Finding], span: Span, place: Surroundings
) -> list[Action]:
    """For the findings that touch `span`."""
    document = analysis.document
    here = [
        finding
        for finding in findings
        if finding.location.document is document
        and finding.location.span.start <= span.end
        and span.start <= finding.location.span.end
    ][:_MOST_FINDINGS]
    actions = [
        Action(fix.title, QUICK_FIX, document, fix.edits, finding, fix.is_safe and index == 0)
        for finding in here
        for index, fix in enumerate(finding.fixes)
    ]
    # One of each is enough, for the first finding that calls for it.
    for finding in {finding.code: finding for finding in reversed(here)}.values():
        actions += _for_code(analysis, findings, finding, place)
    return actions


def _for_code(
    analysis: FileAnalysis, findings: Sequence[Finding], finding: Finding, place: Surroundings
) -> Iterator[Action]:
    document, code = analysis.document, finding.code
    edits = edits_fixing([other for other in findings if other.code == code])
    if len(edits) > 1 and finding.fixes and finding.fixes[0].is_safe:
        yield Action(f"Fix every {code} in this file", QUICK_FIX, document, edits, finding)
    if finding.needs and (action := _raise_target(analysis, finding.needs, place)):
        yield action._replace(finding=finding)
    is_unreadable = finding.severity is Severity.ERROR and code != "assertion-failed"
    if not is_unreadable and (fix := silencing_fix(document, code, finding.location.span.start)):
        yield Action(fix.title, QUICK_FIX, document, fix.edits, finding)


def _raise_target(analysis: FileAnalysis, target: Target, place: Surroundings) -> Action | None:
    settings, own = analysis.program.settings, analysis.document.path
    home = next(
        (f for f in place.folders if own.startswith(os.path.join(f, ""))), os.path.dirname(own)
    )
    if settings.target_is_given or not (settings.file or home):
        return None
    path = settings.file or os.path.join(home, FILE_NAME)
    if settings.file is None and os.path.exists(path):
        return None  # It has a fault, which is reported on it.
    old = (
        place.unsaved[path]
        if path in place.unsaved
        else read_text(path).text
        if settings.file
        else ""
    )
    if (edit := _setting_target(old, target)) is None:
        return None
    title = f"Follow {target.title}: set it in {FILE_NAME}"
    document = Document(path, old, [], [])
    return Action(title, QUICK_FIX, document, [edit], creates_file=settings.file is None)


def _setting_target(toml: str, target: Target) -> Edit | None:
    """Only that one value is touched, since an editor may hold changes that it has not sent."""
    import tomllib

    value, line_end = f'"{target.value}"', line_end_of(toml)
    lines = islice(_TARGET_LINE.finditer(toml), _MOST_TARGET_LINES)
    edits = [Edit(Span(*line.span(1)), value) for line in lines]
    # Such a line may be in a table or a string, so the parser judges each edit.
    for edit in [*edits, Edit(Span(0, 0), f"target = {value}{line_end}")]:
        with suppress(ValueError, RecursionError):
            wanted = tomllib.loads(toml) | {"target": target.value}
            if tomllib.loads(apply_edits(toml, [edit])) == wanted:
                return edit
    return None


def fix_all(analysis: FileAnalysis, findings: Sequence[Finding]) -> list[Action]:
    edits = edits_fixing(findings)
    return (
        [Action("Apply all safe scadlens fixes", FIX_ALL, analysis.document, edits)]
        if edits
        else []
    )


def refactorings(values: ValueLookup, span: Span) -> list[Action]:
    """Replacing an expression that no caller can change by its exact value."""
    analysis, node = values.analysis, expression_at(values, span)
    while node is not None and span.start == span.end and isinstance(node, tree.Constant):
        parent = parent_of(node)
        node = parent if isinstance(parent, tree.Binary) else None
    if node is None or literal_value(node) is not None or not _is_replaceable(analysis, node):
        return []
    value = values.value(node)
    if (
        value is None
        or type(value) is Undef
        or origin_of(value)
        or not (text := source_text(value))
    ):
        return []
    literal = Document.of_expression(text).statements[0]
    assert isinstance(literal, tree.Assignment)
    if precedence.level_of(literal.value) < precedence.level_needed(parent_of(node), node):
        text = f"({text})"
    start, end = where = analysis.span(node)
    # Parentheses that go may have been all that kept the value apart from a keyword.
    source = analysis.document.text
    text = (
        " " * source[max(start - 1, 0) : start].isalnum()
        + text
        + " " * source[end : end + 1].isalnum()
    )
    title = f"Replace with its value, {one_line(text, 30)}"
    return (
        [Action(title, REWRITE, analysis.document, [Edit(where, text)])]
        if text != node.text
        else []
    )


def _is_replaceable(analysis: FileAnalysis, node: tree.Expression) -> bool:
    """Not if a caller, a `$` variable, an effect or a comment would be lost with it."""
    if comments_between(node.chunk.text, node.start, node.end) or not analysis.is_fixed(node):
        return False
    if any(isinstance(part, tree.Effect) for part in node.walk()):
        return False
    # Folding knows no `$` variable, so what it finds holds for the functions called too.
    if not isinstance(analysis.evaluation.folded(node), Unknown | None):
        return True
    callees = [part.callee for part in node.walk() if isinstance(part, tree.Call)]
    symbols = map(analysis.resolver.symbol_of, callees)
    if all(
        symbol and not symbol.declarations and symbol.name != "parent_module" for symbol in symbols
    ):
        return True
    return not any(record.log.specials_read for record in analysis.evaluation.runs_of(node.chunk))
