"""Inlay hints: values after assignments, output after echoes, sizes, and parameter names."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from scadlens.evaluate.records import Record
from scadlens.evaluate.samples import Samples, is_same
from scadlens.evaluate.scope import literal_value
from scadlens.features.value_lookup import ValueLookup
from scadlens.program.customizer.parameters import written_assignment
from scadlens.program.resolver import callable_of
from scadlens.program.symbols import names_in
from scadlens.shapes.measure import form_of, measure
from scadlens.shapes.wording import size_text
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Span
from scadlens.syntax.index import let_bindings_in, nodes_in
from scadlens.values.binding import bind
from scadlens.values.catalog import FUNCTIONS, MODULES
from scadlens.values.printing import brief, format_number
from scadlens.values.text import one_line
from scadlens.values.value import Function, Unknown, Value

_VALUE_WIDTH = 26
_ECHO_WIDTH = 40
_STEPS_PER_SIZE = 1_000_000


class HintKinds(NamedTuple):
    values: bool = True
    echoes: bool = True
    parameter_names: bool = False
    sizes: bool = True


class Hint(NamedTuple):
    offset: int
    label: str
    is_parameter: bool = False


def hints_in(values: ValueLookup, span: Span, kinds: HintKinds) -> list[Hint]:
    document = values.analysis.document
    chunks = [
        chunk
        for chunk, start in document.start_of.items()
        if start <= span.end and span.start <= start + len(chunk.text)
    ]
    hints = [
        *(_values(values, chunks, span) if kinds.values else ()),
        *(_echoes(values, chunks) if kinds.echoes else ()),
        *(_parameter_names(values, chunks) if kinds.parameter_names else ()),
        *(_sizes(values, chunks) if kinds.sizes else ()),
    ]
    return sorted(hint for hint in hints if span.holds(hint.offset))


def _values(values: ValueLookup, chunks: Sequence[Chunk], span: Span) -> Iterator[Hint]:
    bindings: list[tree.Assignment | tree.Argument] = [*let_bindings_in(chunks)]
    for node in bindings + nodes_in(chunks, tree.Assignment):
        if (overridden := _overridden_value(values, node)) is not None:
            yield Hint(values.analysis.span(node).end, f"= {brief(overridden, _VALUE_WIDTH)}")
        is_in_sight = span.holds(values.analysis.span(node).end)
        if not is_in_sight or _is_written_out(node.value) or _is_overwritten(values, node):
            continue
        value, samples = values.value(node.value), values.samples(node.value)
        if value is None and samples:
            label = _listed(samples, lambda each: brief(each, _VALUE_WIDTH), ", ", _VALUE_WIDTH)
        elif value is None or isinstance(value, Unknown | Function):
            continue
        else:
            label = brief(value, _VALUE_WIDTH)
        yield Hint(values.analysis.span(node).end, f"= {label}")


def _overridden_value(values: ValueLookup, node: tree.Assignment | tree.Argument) -> Value | None:
    """What a preset or an override puts in the place of the value that is written."""
    if not isinstance(node, tree.Assignment):
        return None
    table, name = values.analysis.program.main_scope, node.target.name
    if table.variables.get(name) is node or written_assignment(table, name) is not node:
        return None
    value = values.analysis.evaluation.values.get(name)
    return None if is_same(value, literal_value(node.value)) else value


def _is_written_out(node: tree.Expression) -> bool:
    parts = node.children() if isinstance(node, tree.Range) else [node]
    is_literal = all(isinstance(p, tree.Expression) and literal_value(p) is not None for p in parts)
    return is_literal or (isinstance(node, tree.Effect) and node.body is None)


def _is_overwritten(values: ValueLookup, node: tree.Assignment | tree.Argument) -> bool:
    """A value beside an assignment that lost would suggest that the variable has it."""
    if not isinstance(node, tree.Assignment):
        return False
    table, local = (
        values.analysis.program.main_scope,
        names_in(node.chunk).declared.get(node.target),
    )
    winner = local.declarations[-1] if local else table.variables.get(node.target.name)
    return winner is not node


def _echoes(values: ValueLookup, chunks: Sequence[Chunk]) -> Iterator[Hint]:
    echoes: list[tree.ModuleCall | tree.Effect] = [*nodes_in(chunks, tree.ModuleCall)]
    for node in echoes + nodes_in(chunks, tree.Effect):
        samples = values.echoes(node)
        if samples is None or all(literal_value(a.value) is not None for a in node.arguments):
            continue
        if isinstance(node, tree.Effect):
            end = len(node.chunk.text[: node.body.start].rstrip()) if node.body else node.end
        else:
            end = node.head_end if node.body.statements else node.end
        label = _listed(samples, lambda line: one_line(str(line), _ECHO_WIDTH), " | ", _ECHO_WIDTH)
        yield Hint(values.analysis.span(node).start + end - node.start, f"→ {label}")


def _listed(samples: Samples, show: Callable[[Value], str], joint: str, width: int) -> str:
    """As many values as fit, or for many numbers, their range."""
    texts = [show(sample.value) for sample in samples.first]
    fitting = max(
        n for n in range(1, len(texts) + 1) if n == 1 or len(joint.join(texts[:n])) <= width
    )
    if samples.is_partial:
        return joint.join([*texts[:fitting], "…"])
    if fitting == len(texts) and not samples.has_more:
        return joint.join(texts)
    if samples.numbers == samples.count and samples.lowest <= samples.highest:
        return f"{format_number(samples.lowest)} … {format_number(samples.highest)}"
    return joint.join([*texts[:fitting], "…"])


def _sizes(values: ValueLookup, chunks: Sequence[Chunk]) -> Iterator[Hint]:
    analysis = values.analysis
    runs = analysis.evaluation.runs_of
    for record in (x for chunk in chunks for x in runs(chunk) if x.statement.chunk is chunk):
        node = record.statement
        if label := record.derived(_size_label):
            start, end = analysis.span(node)
            is_long = analysis.document.text[end - 1] == "}" and "\n" in node.text
            # A block's first line says what it is, and stays in sight when it is folded.
            first_line = re.split(r"\s*(?://|/\*|[\r\n])", node.text, maxsplit=1)[0]
            yield Hint(start + len(first_line) if is_long and '"' not in first_line else end, label)


def _size_label(record: Record) -> str | None:
    shape = record.shape
    box = measure(lambda: form_of(shape, record.target), _STEPS_PER_SIZE).box if shape else None
    return size_text(box).replace("at most", "≤") if box else None


def _parameter_names(values: ValueLookup, chunks: Sequence[Chunk]) -> Iterator[Hint]:
    calls: list[tree.Call | tree.ModuleCall] = [*nodes_in(chunks, tree.Call)]
    for call in calls + nodes_in(chunks, tree.ModuleCall):
        labels = tree.labels_of(call.arguments)
        names = tuple(_positional_names(values, call)) if None in labels else ()
        binding = bind(labels, names, values.analysis.target)
        for argument, name in zip(call.arguments, binding.names, strict=True):
            if name and not argument.label and argument.text != name:
                yield Hint(values.analysis.span(argument).start, f"{name} =", is_parameter=True)


def _positional_names(values: ValueLookup, call: tree.Call | tree.ModuleCall) -> list[str]:
    symbol = values.analysis.resolver.symbol_of(call.callee)
    if definition := callable_of(symbol):
        return [parameter.target.name for parameter in definition.parameters]
    if symbol is None or symbol.declarations:
        return []
    builtin = (FUNCTIONS if isinstance(call, tree.Call) else MODULES).get(symbol.name)
    if builtin is None or builtin.variadic or builtin.any_names:
        return []
    names = [parameter.name for parameter in builtin.positional_in(values.analysis.target)]
    # A lone argument of `sin` or `log` needs no name.
    return [] if isinstance(call, tree.Call) and len(call.arguments) == 1 else names
