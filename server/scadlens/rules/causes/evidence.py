"""Gathers the events that findings may rest on: from the run, and from folding what did not run."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.events import (
    BadFunctionCall,
    BadModuleCall,
    BadOperation,
    Event,
    MissedIndex,
)
from scadlens.rules.causes.non_finite import makes_non_finite
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.values.value import Undef

# What a definition that is not called yet can be wrong about, given the file's variables.
_PRESUMABLE = (BadOperation, MissedIndex, BadFunctionCall, BadModuleCall)


class Evidence(NamedTuple):
    """An event, and how it came to light."""

    event: Event
    statement: Chunk  # the top-level one that was being evaluated
    ran: bool  # as opposed to being found by folding


def evidence_in(analysis: FileAnalysis) -> Iterator[Evidence]:
    for record in analysis.evaluation.eventful_runs:
        for event in [*record.events, record.stop] if record.stop else record.events:
            yield Evidence(event, record.statement.chunk, ran=True)
    for record in analysis.evaluation.folds:
        events = record.events
        if record.presumed and _is_never_called(record.statement, analysis):
            events = [*events, *filter(_is_presumable, record.presumed)]
        for event in events:
            if not analysis.ran(event.node) and not _may_be_redefined(event, analysis):
                yield Evidence(event, record.statement.chunk, ran=False)


def _is_never_called(statement: tree.Statement, analysis: FileAnalysis) -> bool:
    """A definition that is called but did not run may be guarded against today's variables."""
    if not isinstance(statement, tree.FunctionDefinition | tree.ModuleDefinition):
        return False
    uses = analysis.free_uses.get(statement.target.name, [])
    return not any(use.call and use.node.chunk is not statement.chunk for use in uses)


def _is_presumable(event: Event) -> bool:
    # An includer may well replace an undef, an empty list or a zero that is a library's default.
    has_blank = any(type(operand) is Undef or operand == () for operand in event.operands)
    return isinstance(event, _PRESUMABLE) and not has_blank and not makes_non_finite(event)


def _may_be_redefined(event: Event, analysis: FileAnalysis) -> bool:
    node = event.node
    if isinstance(node, tree.ModuleCall):
        return analysis.includer_may_provide("module", node.callee.name)
    if isinstance(node, tree.Call) and isinstance(node.callee, tree.Name):
        return analysis.includer_may_provide("function", node.callee.name)
    return False
