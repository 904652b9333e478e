"""The variables that the Customizer shows, and their widgets."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

from scadlens.program.customizer.annotation import (
    Annotation,
    Choice,
    Slider,
    atom_text,
    parse_annotation,
)
from scadlens.program.customizer.layout import DEFAULT_GROUP, HIDDEN, layout_of
from scadlens.program.scope_table import ScopeTable, is_override
from scadlens.syntax import tree
from scadlens.syntax.document import Document

Setting: TypeAlias = bool | float | str | tuple[float, ...]

_LONGEST_VECTOR = 4


class Parameter(NamedTuple):
    """One row of the Customizer."""

    assignment: tree.Assignment
    default: Setting
    group: str
    caption: str
    annotation: Annotation | None

    @property
    def name(self) -> str:
        return self.assignment.target.name

    @property
    def numbers(self) -> tuple[float, ...]:
        if isinstance(self.default, bool | str):
            return ()
        return self.default if isinstance(self.default, tuple) else (self.default,)

    @property
    def slider(self) -> Slider | None:
        """As it is written."""
        return self.annotation if isinstance(self.annotation, Slider) and self.numbers else None

    @property
    def bounds(self) -> tuple[float | None, float] | None:
        """The slider's, which the Customizer widens to hold the default."""
        if self.slider is None:
            return None
        least, _, most = self.slider
        return None if least is None else min(least, *self.numbers), max(most, *self.numbers)

    @property
    def written_choices(self) -> list[Choice]:
        fits = type(self.default) in (float, str)
        return self.annotation if fits and isinstance(self.annotation, list) else []

    @property
    def choices(self) -> list[Choice]:
        """The menu, to which the Customizer adds a default that is not in it."""
        written, default = self.written_choices, self.default
        if not written or isinstance(default, tuple) or default in [x.value for x in written]:
            return written
        return [Choice(default, atom_text(default)), *written]

    @property
    def step(self) -> float | None:
        step = self.slider.step if self.slider else self.annotation
        return step if self.numbers and type(step) is float else None

    @property
    def max_length(self) -> int | None:
        limit = self.annotation if type(self.default) is str else None
        return int(limit) if type(limit) is float and 0 <= limit < 2**63 else None

    def exported(self) -> dict[str, Any]:
        """As in the snapshot's `.param` file."""
        kind = {bool: "boolean", str: "string"}.get(type(self.default), "number")
        fields: dict[str, Any] = {"name": self.name, "type": kind, "initial": self.default}
        fields |= {key: text for key in ("group", "caption") if (text := getattr(self, key))}
        if self.choices:
            fields["options"] = [{"name": label, "value": value} for value, label in self.choices]
        if self.max_length is not None:
            fields["maxLength"] = self.max_length
        if self.bounds:
            least, most = self.bounds
            fields |= {
                "min": least or 0.0,
                "max": most,
                "step": 1.0 if self.step is None else self.step,
            }
        return fields


def parameters_in(document: Document, table: ScopeTable) -> Iterator[Parameter]:
    """`table` is the document's top level."""
    for name in table.variables:
        assignment = written_assignment(table, name)
        if assignment and (parameter := parameter_for(document, assignment)):
            yield parameter


def written_assignment(table: ScopeTable, name: str) -> tree.Assignment | None:
    """The one that counts, but for overrides and presets."""
    for statement in (table.variables.get(name), *reversed(table.overwritten.get(name, ()))):
        if statement is None or not is_override(statement):
            return statement if isinstance(statement, tree.Assignment) else None
    return None


def parameter_for(document: Document, assignment: tree.Assignment) -> Parameter | None:
    """For a top-level assignment that counts."""
    if assignment.chunk not in document.start_of:
        return None
    layout, line = layout_of(document), document.lines.line_of(document.span(assignment).start)
    if line >= layout.stop_line or (default := setting_in(assignment.value)) is None:
        return None
    heading = layout.heading_above(line)
    group = heading.name if heading else DEFAULT_GROUP
    if group == HIDDEN:
        return None
    comment, statements = layout.comment_on(line)
    annotation = parse_annotation(comment) if statements < 2 else None
    return Parameter(assignment, default, group, layout.caption_above(line), annotation)


def setting_in(node: tree.Expression) -> Setting | None:
    """A number, a string, a boolean or a short list of numbers, if that is what is written."""
    node = tree.ungrouped(node)
    if type(node) is tree.Constant and isinstance(node.value, bool | str):
        return node.value
    if type(node) is tree.List and 0 < len(node.elements) <= _LONGEST_VECTOR:
        numbers = [number for each in node.elements if (number := _number_in(each)) is not None]
        return tuple(numbers) if len(numbers) == len(node.elements) else None
    return _number_in(node)


def _number_in(node: tree.Expression) -> float | None:
    node = tree.ungrouped(node)
    if type(node) is tree.Unary and node.operator in "+-":
        number = _number_in(node.operand)
        return -number if number is not None and node.operator == "-" else number
    if type(node) is tree.HexName:
        return float(int(node.name, 16))
    return node.value if type(node) is tree.Constant and type(node.value) is float else None
