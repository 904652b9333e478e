"""Variables that are read before they have their value."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.program.severity import Severity
from scadlens.rules.causes.misses import Miss, misses_in
from scadlens.rules.causes.optional import undef_test_around
from scadlens.rules.finding import Finding, Related, rule
from scadlens.rules.messages import file_and_line
from scadlens.syntax import tree
from scadlens.syntax.index import encloses


@rule("used-before-assignment", Severity.WARNING)
def used_before_assignment(analysis: FileAnalysis) -> Iterator[Finding]:
    """An assignment uses a variable that is assigned after it, and so is still undef.

    A variable that is assigned twice gets its last value at the place of its first assignment.

    Bad:
        outer = inner + 4;
        inner = 20;
    Good:
        inner = 20;
        outer = inner + 4;
    """
    for miss in analysis.derived(misses_in):
        if miss.late:
            yield _too_early(analysis, miss, miss.late)


def _too_early(analysis: FileAnalysis, miss: Miss, late: tree.Node) -> Finding:
    node = miss.node
    name, assigned = node.text, analysis.place(late)
    where = f"line {assigned.line}" if analysis.is_own(late) else file_and_line(assigned)
    if encloses(late, node):
        reason = "in its own assignment. A variable has one value in its scope: use a new name."
    elif isinstance(late, tree.Argument):
        reason = "here, as this `let` binds it later. Move that binding up."
    elif late.chunk.path == node.chunk.path and assigned.span < analysis.place(node).span:
        reason = (
            "here: a variable that is set twice is evaluated where it was first set, which is "
            f"before {where}. Remove the first assignment."
        )
    else:
        reason = f"here, as it is not assigned until {where}. Move that assignment up."
    finding = miss.finding(analysis, f"`{name}` is still undef {reason}")
    note = Related(assigned, f"`{name}` is assigned here.")
    # Code that asks whether the variable is set is ready for either answer.
    at_most = Severity.INFO if undef_test_around(node) and not encloses(late, node) else None
    return finding._replace(related=(note, *finding.related), at_most=at_most)
