"""Puts together what a hover says of a value."""

from __future__ import annotations

from scadlens.evaluate.context import Stack, frames_of
from scadlens.evaluate.samples import Samples
from scadlens.features.colors import swatch_for
from scadlens.features.echoes import echo_text
from scadlens.features.hover.drawing import drawing
from scadlens.features.hover.steps import disagreement, evaluation_steps, operator_note
from scadlens.features.hover.value_format import exact_text, kind_of, laid_out
from scadlens.features.hover.why_undef import why_undef
from scadlens.features.markup import (
    Block,
    Code,
    CodeBlock,
    Command,
    Inline,
    Paragraph,
    paragraph,
    prose,
)
from scadlens.features.value_lookup import ValueLookup
from scadlens.features.whole_value import is_cut
from scadlens.program.symbols import Role
from scadlens.syntax import tree
from scadlens.syntax.index import encloses, parent_of
from scadlens.values.printing import brief, format_number
from scadlens.values.text import one_line
from scadlens.values.value import Undef, Unknown, Value

_MOST_ROWS = 6
_MOST_FRAMES_SEARCHED = 200


def explain_expression(values: ValueLookup, node: tree.Expression) -> list[Block]:
    return explain_value(values, node, "", node)


def explain_value(
    values: ValueLookup,
    node: tree.Node,
    lead: str,
    worked: tree.Node | None = None,
    value: Value | None = None,
) -> list[Block]:
    """The node's value or values after `lead`, with the working of the expression `worked`."""
    samples = values.samples(node)
    value = values.value(node) if value is None else value
    if value is None:
        return _several(values, node, samples, lead, worked) if samples else []
    if type(value) is Unknown:
        return _unknown(values, node, value)
    worked = tree.ungrouped(worked) if isinstance(worked, tree.Expression) else None
    facts = [
        None if type(value) is Undef else kind_of(value),
        operator_note(values, worked) if worked else None,
        _circumstances(values, node, samples),
    ]
    blocks: list[Block | None] = [
        CodeBlock(text := laid_out(value, lead)),
        Paragraph(
            [
                *swatch_for(values, node, value),
                *prose(" · ".join(filter(None, facts))),
                *(_whole_link(values, lead or node.text, value) if "…" in text else []),
            ]
        ),
        evaluation_steps(values, worked, value) if worked else None,
        paragraph("Exactly ", Code(exact)) if (exact := exact_text(value)) else None,
        disagreement(values, worked) if worked else None,
        *drawing(value),
        *why_undef(values, node, value),
    ]
    return [block for block in blocks if block is not None]


def _whole_link(values: ValueLookup, title: str, value: Value) -> list[Inline]:
    values.cut.append((title, value))
    return [
        Command(" · Show all", "scadlens.showValue", {"uri": "", "hovered": len(values.cut) - 1})
    ]


def _circumstances(values: ValueLookup, node: tree.Node, samples: Samples | None) -> str | None:
    if samples is None:
        return None
    if samples.count > 1:
        return f"the same all {samples.count:,} times" if _has_inputs(values, node) else None
    context = context_of(node, samples.first[0].stack) if _has_inputs(values, node) else ""
    return f"in `{context}`" if context else None


def _has_inputs(values: ValueLookup, node: tree.Node) -> bool:
    return isinstance(node, tree.Identifier) or not values.analysis.is_fixed(node)


def _several(
    values: ValueLookup, node: tree.Node, samples: Samples, lead: str, worked: tree.Node | None
) -> list[Block]:
    kinds = dict.fromkeys(kind_of(sample.value) for sample in samples.first)
    note = (
        operator_note(values, tree.ungrouped(worked))
        if isinstance(worked, tree.Expression)
        else None
    )
    facts = [next(iter(kinds)) if len(kinds) == 1 and not samples.has_more else None, note]
    table, *rest = samples_blocks(
        values, node, samples, lead, facts=[fact for fact in facts if fact]
    )
    undef = next((s.value for s in samples.first if why_undef(values, node, s.value)), None)
    return [table, *rest, *(why_undef(values, node, undef) if undef is not None else [])]


def samples_blocks(
    values: ValueLookup,
    node: tree.Node,
    samples: Samples,
    lead: str = "",
    as_text: bool = False,
    facts: list[str] | None = None,
) -> list[Block]:
    """A row to each value, with the call or the turn behind it. `as_text` is for echo lines."""
    shown = samples.first[:_MOST_ROWS]
    is_whole = len(shown) == len(samples.first) and not samples.has_more
    rows = []
    for sample in shown:
        text = echo_text(str(sample.value)) if as_text else lead + brief(sample.value, 44)
        repeats = sample.times - 1 if not samples.has_more else 0
        if context := context_of(node, sample.stack):
            rows.append((text, f"{context}, and {repeats:,} more" if repeats else context))
        else:
            rows.append((text, f"{sample.times:,} times" if repeats else ""))
    width = max(0 if "\n" in text else len(text) for text, _ in rows)
    lines = [f"{text:{width}}  // {note}" if note else text for text, note in rows]
    summary = [*(facts or [])]
    if samples.count > len(rows) or samples.is_partial:
        summary.append(f"ran {'at least ' * samples.is_partial}{samples.count:,} times")
    has_range = samples.numbers == samples.count and samples.lowest <= samples.highest
    if has_range and not (is_whole or node in values.lacking):
        summary.append(f"from {format_number(samples.lowest)} to {format_number(samples.highest)}")
    table = CodeBlock("\n".join(lines + ["…"] * (not is_whole)))
    is_any_cut = not as_text and any(is_cut(sample.value, 44) for sample in shown)
    all_values = tuple([sample.value for sample in samples.first])
    link = _whole_link(values, lead or node.text, all_values) if is_any_cut else []
    return [table, paragraph(" · ".join(summary), *link)] if summary or link else [table]


def context_of(node: tree.Node, stack: Stack) -> str:
    """The loop turns and the call that the node's variables come from, outermost first."""
    parts: list[str] = []
    seen: set[object] = set()
    for count, each in enumerate(frames_of(stack)):
        if count == _MOST_FRAMES_SEARCHED:
            break
        key = (each.owner, *each.bindings)
        if encloses(each.owner, node) and key not in seen:
            seen.add(key)
            parts.append(each.text(40))
            if each.is_call and not isinstance(each.owner, tree.FunctionLiteral):
                break
    return ", ".join(reversed(parts[:3]))


def _unknown(values: ValueLookup, node: tree.Node, unknown: Unknown) -> list[Block]:
    inputs = [] if values.samples(node) else values.analysis.resolver.inputs_of(node)
    if (
        isinstance(node, tree.Identifier)
        and not isinstance(parent_of(node), tree.Broken)
        and not values.samples(node)
    ):
        return [CodeBlock(node.name), paragraph("No value yet: this code did not run.")]
    source = CodeBlock(one_line(node.text, 80))
    if not inputs:
        return [source, Paragraph(prose(f"Unknown, because {unknown.reason}."))]
    roles = {Role.PARAMETER: "the parameter ", Role.LOOP: "the loop variable "}
    listed: list[Inline] = []
    for index, symbol in enumerate(inputs[:4]):
        joint = "" if index == 0 else " and " if index == len(inputs) - 1 else ", "
        listed += [joint + roles.get(symbol.role, ""), Code(symbol.name)]
    ending = " and more." if len(inputs) > 4 else "."
    return [source, paragraph("Unknown, because it did not run and depends on ", *listed, ending)]
