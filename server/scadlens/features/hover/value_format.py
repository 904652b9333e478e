"""Values laid out to be read at a glance, in time that does not grow with their size."""

from __future__ import annotations

from math import isfinite
from typing import cast

from scadlens.features.hover.drawing import is_point_list
from scadlens.values import ranges
from scadlens.values.description import describe, shape
from scadlens.values.printing import brief, format_number, source_text
from scadlens.values.text import counted
from scadlens.values.value import Range, Value, Vector

_WIDTH = 72
_MOST_ROWS = 6
_MOST_COLUMNS = 8


def kind_of(value: Value) -> str:
    """As in "number", "vector of 3" or "2×3 matrix"."""
    size = shape(value)
    if size and len(size) == 2:
        rows, columns = size
        points = f", or points in {columns}D" if columns in (2, 3) and rows > columns else ""
        return f"{rows:,}×{columns:,} matrix{points}"
    if type(value) is tuple and value:
        return f"{'vector' if size else 'list'} of {len(value):,}"
    if type(value) is str:
        return f"string of {counted(len(value), 'character')}"
    if type(value) is Range:
        return f"range of {counted(ranges.count(value), 'value')}: {range_values(value)}"
    return describe(value).removeprefix("an ").removeprefix("a ")


def range_values(steps: Range) -> str:
    count = ranges.count(steps) if steps.step else 0
    places = list(range(count)) if count <= 5 else [0, 1, 2, None, count - 1]
    shown = ["…" if i is None else format_number(steps.start + steps.step * i) for i in places]
    return ", ".join(shown) or "none"


def laid_out(value: Value, lead: str = "") -> str:
    """A matrix as a grid, a long list of lists as its first rows, and the rest on one line."""
    line, size = brief(value, _WIDTH), shape(value)
    is_matrix = size is not None and len(size) == 2 and size[0] > 1
    if type(value) is not tuple or not (is_matrix or ("…" in line and type(value[0]) is tuple)):
        return lead + line
    # One line leaves the drawing room: an editor's hover is only so high.
    if is_point_list(value):
        return lead + line
    kept = len(value) if len(value) <= _MOST_ROWS else 3
    rows = _grid(value[:kept]) if is_matrix else [brief(row, _WIDTH) for row in value[:kept]]
    if kept < len(value):
        rows.append(f"… {len(value) - kept:,} more")
    return lead + "[" + f",\n{' ' * (len(lead) + 1)}".join(rows) + "]"


def _grid(rows: Vector) -> list[str]:
    matrix = cast("tuple[Vector, ...]", rows)
    cells = [[brief(cell) for cell in row[:_MOST_COLUMNS]] for row in matrix]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cut = ", …" if len(matrix[0]) > _MOST_COLUMNS else ""
    return [
        f"[{', '.join(cell.rjust(width) for cell, width in zip(row, widths, strict=True))}{cut}]"
        for row in cells
    ]


def exact_text(value: Value) -> str | None:
    """The exact value, if six digits hide some of a number, or make a vector's look round."""
    if type(value) is float:
        return source_text(value) if _is_rounded(value) else None
    if type(value) is tuple and len(value) <= 4 and shape(value) == (len(value),):
        numbers = [x for x in value if type(x) is float]
        if any(_is_rounded(x) and len(format_number(x)) <= 4 for x in numbers):
            return source_text(value)
    return None


def _is_rounded(number: float) -> bool:
    return isfinite(number) and float(format_number(number)) != number
