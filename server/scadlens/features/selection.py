"""Evaluate Selection."""

from __future__ import annotations

from scadlens.evaluate.evaluation import Evaluation, Options
from scadlens.features.value_lookup import ValueLookup, is_callee
from scadlens.features.whole_value import is_cut
from scadlens.program.program import Program
from scadlens.program.symbols import names_in
from scadlens.syntax import tree
from scadlens.syntax.chunk import ExpressionChunk
from scadlens.syntax.document import Document, Span
from scadlens.values.printing import brief
from scadlens.values.text import one_line
from scadlens.values.value import Unknown, Value

_WIDTH = 200


def expression_at(values: ValueLookup, span: Span) -> tree.Expression | None:
    """The smallest expression around the selection, not counting white space at its ends."""
    document = values.analysis.document
    start, end = _trimmed(document.text, span)
    for node in reversed(document.nodes_at(start)):
        if document.span(node).end >= end:
            if isinstance(node, tree.Assignment):
                return node.value
            is_value = not isinstance(node, tree.Generator) and not is_callee(node)
            if isinstance(node, tree.Expression) and is_value:
                return node
    return None


def _trimmed(text: str, span: Span) -> Span:
    selected = text[span.start : span.end]
    start = span.start + len(selected) - len(selected.lstrip()) if selected.strip() else span.start
    return Span(start, start + len(selected.strip().rstrip(";")))


def evaluate_selection(values: ValueLookup, span: Span) -> str:
    """One line, as `expression = value`. A value that does not fit goes into `values.cut`."""
    start, end = _trimmed(values.analysis.document.text, span)
    text, node = values.analysis.document.text[start:end], expression_at(values, span)
    # Text that is no node of its own, as `b + c` in `a * b + c` or a sum in a comment, is
    # evaluated as it stands, provided that its names mean the same at the top level.
    question = Document.of_expression(text)
    is_expression = bool(text) and not question.chunks[0].parsed.errors
    if is_expression and (node is None or (node.text != text and not _has_locals(node))):
        return _answer(values, text, _at_top_level(values, question))
    if node is None:
        return "Select an expression to evaluate."
    value, samples = values.value(node), values.samples(node)
    if value is None and samples:
        shown = [brief(sample.value, 40) for sample in samples.first] + ["…"] * samples.has_more
        return f"{one_line(node.text, 60)} = {', '.join(shown)} ({samples.count:,} times in all)"
    return _answer(values, node.text, Unknown("it did not run") if value is None else value)


def _has_locals(node: tree.Node) -> bool:
    references = names_in(node.chunk).references
    used = [references[part] for part in node.walk() if part in references]
    return any(use.symbol or use.variable or use.node.name[0] == "$" for use in used)


def _at_top_level(values: ValueLookup, question: Document) -> Value:
    whole = values.analysis.program
    limits = whole.settings.limits
    # This runs between requests, so it gets about a second.
    settings = whole.settings._replace(limits=limits._replace(steps=min(limits.steps, 1_000_000)))
    program = Program(question, whole.files, settings, prelude=whole.main)
    options = Options(known=values.analysis.evaluation.values)
    return Evaluation(program, options).values[ExpressionChunk.NAME]


def _answer(values: ValueLookup, text: str, value: Value) -> str:
    if is_cut(value, _WIDTH):
        values.cut.append((text, value))
    if type(value) is Unknown:
        return f"{one_line(text, 60)} is unknown, because {value.reason}."
    return f"{one_line(text, 60)} = {brief(value, _WIDTH)}"
