"""Customizer annotations that do not do what they say."""

from __future__ import annotations

import re
from collections.abc import Iterator

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.program.customizer.annotation import Annotation, Slider, parse_annotation
from scadlens.program.customizer.layout import HIDDEN, layout_of
from scadlens.program.customizer.parameters import (
    Parameter,
    parameter_for,
    written_assignment,
)
from scadlens.program.severity import Severity
from scadlens.rules.finding import Finding, Fix, rule
from scadlens.rules.messages import file_and_line
from scadlens.syntax import tree
from scadlens.syntax.document import Document
from scadlens.values.printing import brief, format_number, source_text
from scadlens.values.text import one_line

_BRACKETED = re.compile(r";[ \t]*//[ \t]*(\[[^\]\r\n]*\])")


def _annotated(analysis: FileAnalysis) -> list[tree.Assignment]:
    """The top-level assignments with what was meant as a range or as choices behind them."""
    document, found = analysis.document, []
    for comment in _BRACKETED.finditer(document.text):
        path = document.nodes_at(comment.start())
        node, annotation = path[-1] if path else None, parse_annotation(comment[1])
        is_top_level = all(type(each) is tree.Block for each in path[:-1])
        if not (isinstance(node, tree.Assignment) and is_top_level and annotation):
            continue
        if _is_meant(annotation, analysis.first_value(node.value)):
            found.append(node)
    return found


def _is_meant(annotation: Annotation, value: object) -> bool:
    """`// [mm]` and `// [x, y, z]` are there for people."""
    if isinstance(annotation, Slider):
        return annotation.least is not None or type(value) is float
    kinds = {type(choice.value) for choice in annotation} if isinstance(annotation, list) else ()
    return type(value) in kinds and isinstance(annotation, list) and len(annotation) > 1


@rule("customizer-range", Severity.WARNING)
def customizer_range(analysis: FileAnalysis) -> Iterator[Finding]:
    """A parameter's default is outside its own range, or is none of its own choices.

    The Customizer then widens the range, or adds the default to the menu.

    Bad:
        hooks = 12; // [2:8]
        echo(hooks);
    Good:
        hooks = 6; // [2:8]
        echo(hooks);
    """
    for node in analysis.derived(_annotated):
        parameter = _parameter(analysis, node)
        if parameter and (fault := _out_of_range(parameter)):
            where, nearest = fault
            message = f"The default, {brief(parameter.default, 40)}, is {where}."
            fixes = (Fix.changing(analysis.span(node.value), nearest),) if nearest else ()
            yield Finding(analysis.place(node.value), message, fixes=fixes)


def _parameter(analysis: FileAnalysis, node: tree.Assignment) -> Parameter | None:
    counts = written_assignment(analysis.program.main_scope, node.target.name) is node
    return parameter_for(analysis.document, node) if counts else None


def _out_of_range(parameter: Parameter) -> tuple[str, str | None] | None:
    """Where the default is not, and the text of the nearest value that is there."""
    default, written = parameter.default, parameter.written_choices
    if parameter.choices != written:
        names = one_line(", ".join(brief(choice.value) for choice in written), 80)
        meant = [
            v for v, label in written if str(default).lower() in (str(v).lower(), label.lower())
        ]
        return f"none of its Customizer choices: {names}", source_text(meant[0]) if meant else None
    if parameter.slider is None or parameter.bounds == parameter.slider[::2]:
        return None
    least, _, most = parameter.slider
    if least is None:
        return f"above its Customizer maximum of {format_number(most)}", None
    ends = f"{format_number(least)} to {format_number(most)}"
    nearest = min(max(default, least), most) if type(default) is float and least <= most else None
    return f"outside its Customizer range of {ends}", None if nearest is None else source_text(
        nearest
    )


@rule("customizer-ignored", Severity.INFO)
def customizer_ignored(analysis: FileAnalysis) -> Iterator[Finding]:
    """A range or a list of choices has no effect. The message says why.

    The Customizer shows only variables of the main file that are set to a plain value above its
    first `{`. For one in `[Hidden]`, this is a hint.

    Bad:
        depth = 25.4 * 2; // [20:120]
        echo(depth);
    Good:
        depth = 50.8; // [20:120]
        echo(depth);
    """
    for node in analysis.derived(_annotated):
        if reason := _why_ignored(analysis, node):
            message = f"The Customizer ignores this annotation: {reason}."
            at_most = Severity.HINT if _is_hidden(analysis.document, node) else None
            yield Finding(analysis.place(node), message, at_most=at_most)


def _is_hidden(document: Document, node: tree.Assignment) -> bool:
    layout, line = layout_of(document), document.lines.line_of(document.span(node).start)
    heading = layout.heading_above(line)
    return line < layout.stop_line and heading is not None and heading.name == HIDDEN


def _why_ignored(analysis: FileAnalysis, node: tree.Assignment) -> str | None:
    document, name = analysis.document, node.target.name
    layout = layout_of(document)
    line, last_line = map(document.lines.line_of, analysis.span(node))
    winner = written_assignment(analysis.program.main_scope, name)
    if line >= layout.stop_line:
        where = f"the first `{{`, on line {layout.stop_line + 1}"
        return f"it stops reading at {where}. Move `{name}` above that"
    if _is_hidden(document, node):
        return f"`{name}` is in the group [{HIDDEN}]"
    if winner is not node:
        where = file_and_line(analysis.place(winner)) if winner else "a broken statement"
        return f"`{name}` is assigned again in {where}"
    parameter = parameter_for(document, node)
    if parameter is None:
        return "it shows only a plain number, string or boolean, or a list of up to 4 numbers"
    if parameter.slider or parameter.choices:
        return None
    if last_line > line:
        return "it must stand on the assignment's first line"
    if layout.comment_on(line)[1] > 1:
        return "the line has more than one statement"
    if parameter.annotation is None:
        return "nothing may follow the `]`. Put the description on the line above"
    return "a range is for numbers, and choices are for a number or a string"
