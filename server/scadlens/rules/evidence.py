"""Gathers the events that findings may rest on: from the run, and from folding what did not run."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from scadlens.evaluate.events import Event, Kind
from scadlens.evaluate.records import Record
from scadlens.evaluate.scope import literal_value
from scadlens.rules.non_finite import makes_non_finite
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.values.arguments import (
    FORGIVING_FUNCTIONS,
    ArgumentProblem,
    check_function_arguments,
    unfound_characters,
)
from scadlens.values.model import Undef, Value

if TYPE_CHECKING:
    from scadlens.rules.model import Model

# What a definition that is not called yet can be wrong about, given the file's variables.
_PRESUMABLE = (Kind.OPERATION, Kind.INDEX, Kind.BUILTIN_CALL, Kind.BUILTIN_MODULE)
_SILENT = (Kind.INDEX, Kind.RANGE, Kind.LIST_CONDITION, Kind.NO_RESULT)


class Evidence(NamedTuple):
    event: Event
    statement: Chunk  # the top-level one that was being evaluated
    ran: bool  # as opposed to being found by folding


def evidence_in(model: Model) -> Iterator[Evidence]:
    for record in model.evaluation.runs:
        for event in [*record.events, record.stop] if record.stop else record.events:
            yield Evidence(event, record.statement.chunk, ran=True)
    for event in _forgiven_calls(model):
        yield Evidence(event, event.node.chunk, ran=True)
    for record in model.evaluation.folds:
        events = record.events
        if record.presumed and _is_never_called(record.statement, model):
            events = [*events, *filter(_is_presumable, record.presumed)]
        for event in events:
            if not model.ran(event.node) and not _may_be_redefined(event, model):
                yield Evidence(event, record.statement.chunk, ran=False)


def is_warned(event: Event) -> bool:
    """Whether OpenSCAD itself has something to say of it."""
    match event.kind:
        case Kind.OPERATION:
            return event.detail is None
        case Kind.BUILTIN_CALL if event.detail is None:
            return type(event.result) is Undef
        case Kind.BUILTIN_CALL | Kind.BUILTIN_MODULE:
            return not all(problem.silent for problem in event.detail)
    return event.kind not in _SILENT


def _forgiven_calls(model: Model) -> Iterator[Event]:
    """Built-ins that give a value for wrong arguments leave no event, but they do leave samples."""
    for call in model.calls_of(*FORGIVING_FUNCTIONS):
        records = model.evaluation.runs_of(call.chunk)
        result = _first_value(records, call)
        if result is None or type(result) is Undef:
            continue
        seen = [_first_value(records, argument.value) for argument in call.arguments]
        values = tuple([value for value in seen if value is not None])
        callee = tree.ungrouped(call.callee)
        problems = len(values) == len(seen) and _problems(model, callee.text, values, result)
        if problems and model.is_builtin(callee):
            yield Event(Kind.BUILTIN_CALL, call, values, None, problems, result)


def _problems(
    model: Model, name: str, values: tuple[Value, ...], result: Value
) -> list[ArgumentProblem]:
    problems = check_function_arguments(name, values, result, model.target)
    if not problems and name == "search" and unfound_characters(model.target, *values):
        expected = "characters that are all in the table. To find a whole string, put it in a list"
        return [ArgumentProblem(0, "match_value", expected)]
    return problems


def _first_value(records: list[Record], node: tree.Expression) -> Value | None:
    for record in records:
        if (samples := record.samples.get(node)) and samples.first:
            return samples.first[0].value
    return literal_value(node)


def _is_never_called(statement: tree.Statement, model: Model) -> bool:
    """A definition that is called but did not run may be guarded against today's variables."""
    if not isinstance(statement, tree.FunctionDefinition | tree.ModuleDefinition):
        return False
    uses = model.free_uses.get(statement.target.name, [])
    return not any(use.call and use.node.chunk is not statement.chunk for use in uses)


def _is_presumable(event: Event) -> bool:
    # An includer may well replace an undef, an empty list or a zero that is a library's default.
    has_blank = any(type(operand) is Undef or operand == () for operand in event.operands)
    return event.kind in _PRESUMABLE and not has_blank and not makes_non_finite(event)


def _may_be_redefined(event: Event, model: Model) -> bool:
    node = event.node
    if isinstance(node, tree.ModuleCall):
        return model.includer_may_provide("module", node.callee.name)
    if isinstance(node, tree.Call) and isinstance(node.callee, tree.Name):
        return model.includer_may_provide("function", node.callee.name)
    return False
