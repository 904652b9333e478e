"""Assertions that fail."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.events import FailedAssertion
from scadlens.program.severity import Severity
from scadlens.rules.causes.blame import root_causes
from scadlens.rules.finding import Finding, rule
from scadlens.rules.messages import assertion_text, finding_for
from scadlens.syntax import tree
from scadlens.syntax.document import Span


@rule("assertion-failed", Severity.ERROR)
def assertion_failed(analysis: FileAnalysis) -> Iterator[Finding]:
    """An `assert` fails when the model runs, which stops OpenSCAD.

    Bad:
        depth = 5;
        assert(depth < 5, "too deep");
    Good:
        depth = 4;
        assert(depth < 5, "too deep");
    """
    for cause in root_causes(analysis, FailedAssertion):
        node = cause.event.node
        finding = finding_for(analysis, cause, assertion_text(analysis, cause.event))
        if isinstance(node, tree.Effect) and node.body and analysis.is_own(node):
            head = node.chunk.text[node.start : node.body.start].rstrip()
            start = finding.location.span.start
            place = finding.location._replace(span=Span(start, start + len(head)))
            finding = finding._replace(location=place)
        yield finding
