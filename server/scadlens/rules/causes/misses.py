"""Gathers the names that are not found, from the run and from the text."""

from __future__ import annotations

from typing import NamedTuple

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.events import UnknownFunction, UnknownModule, UnknownName, UnknownVariable
from scadlens.program.symbols import Namespace, names_in
from scadlens.rules.causes.blame import RootCause, root_causes
from scadlens.rules.causes.optional import undef_test_around
from scadlens.rules.finding import Finding, Fix
from scadlens.rules.messages import finding_for
from scadlens.syntax import tree

_KINDS: dict[Namespace, type[UnknownName]] = {
    "variable": UnknownVariable,
    "function": UnknownFunction,
    "module": UnknownModule,
}


class Miss(NamedTuple):
    """A use of a name that means nothing there."""

    node: tree.Node
    namespace: Namespace
    late: tree.Node | None  # the assignment that comes too late, if there is one
    cause: RootCause[UnknownName] | None  # None in code that did not run

    def finding(self, analysis: FileAnalysis, message: str, *fixes: Fix | None) -> Finding:
        if self.cause:
            return finding_for(analysis, self.cause, message, *fixes)
        return Finding(analysis.place(self.node), message, fixes=tuple(filter(None, fixes)))


def misses_in(analysis: FileAnalysis) -> list[Miss]:
    """The names that the run did not find, then those that nothing could give a meaning."""
    misses = []
    for namespace, kind in _KINDS.items():
        for cause in root_causes(analysis, kind):
            late = cause.event.late if isinstance(cause.event, UnknownVariable) else None
            node = cause.event.node
            misses.append(Miss(node, namespace, late or _late_assignment(node), cause))
    failed = {miss.node for miss in misses}
    unresolved = analysis.unresolved_references
    optional = {each.node.name for each in unresolved if undef_test_around(each.node)}
    for reference in unresolved:
        node, namespace = reference.node, reference.namespace
        if not (
            node in failed
            or node.name in optional
            or analysis.ran(node)
            or analysis.resolver.why_unsure_of(reference)
            or analysis.includer_may_provide(namespace, node.name)
        ):
            misses.append(Miss(node, namespace, _late_assignment(node), None))
    return misses


def _late_assignment(node: tree.Node) -> tree.Node | None:
    reference = names_in(node.chunk).references.get(node)
    later = reference.later if reference and reference.namespace == "variable" else None
    return later.declarations[-1] if later else None
