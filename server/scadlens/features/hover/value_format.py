"""Values laid out to be read at a glance, in time that does not grow with their size."""

from __future__ import annotations

from math import isfinite
from typing import cast

from scadlens.features.markup import Block, Picture, paragraph
from scadlens.values import ranges
from scadlens.values.description import describe, shape
from scadlens.values.printing import brief, format_number, source_text
from scadlens.values.text import counted
from scadlens.values.value import Range, Value, Vector

_WIDTH = 72
_MOST_ROWS = 6
_MOST_COLUMNS = 8
_MOST_POINTS = 300
_MOST_DOTS = 40
_DRAWING_SIZE, _DRAWING_MARGIN = 100.0, 6.0
# Mid-tones, which stand out from a light background and from a dark one.
_INK, _START_INK, _AXIS_INK = "#2f8fe0", "#e8833a", "#888888"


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
    is_outline = is_matrix and len(value) > 2 and size is not None and size[1] == 2
    # One line leaves the drawing room: an editor's hover is only so high.
    if is_outline:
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


def drawing(value: Value) -> list[Block]:
    """The outline through a list of 2D points, with its extent."""
    size = shape(value)
    if type(value) is not tuple or size is None or size[1:] != (2,) or len(value) < 3:
        return []
    stride = -(-len(value) // _MOST_POINTS)
    picked = value[::stride]
    if not all(shape(point) == (2,) and _is_drawable(point) for point in picked):
        return []
    points = cast("list[tuple[float, float]]", picked)
    xs, ys = [x for x, _ in points], [y for _, y in points]
    left, right, bottom, top = min(xs), max(xs), min(ys), max(ys)
    extent = "x {} to {}, y {} to {}".format(*map(format_number, (left, right, bottom, top)))
    caption = extent if stride == 1 else f"{extent}, among 1 in {stride:,} of the points"
    if max(right - left, top - bottom) < 1e-300:
        return []
    svg = _outline(points, left, right, bottom, top)
    return [paragraph(Picture(svg, "outline"), f" {caption}")]


def _is_drawable(point: Value) -> bool:
    return type(point) is tuple and all(type(x) is float and abs(x) < 1e300 for x in point)


def _outline(
    points: list[tuple[float, float]], left: float, right: float, bottom: float, top: float
) -> str:
    scale = _DRAWING_SIZE / max((right - left) / 2.5, top - bottom)
    width = (right - left) * scale + 2 * _DRAWING_MARGIN
    height = (top - bottom) * scale + 2 * _DRAWING_MARGIN

    def place(x: float, y: float) -> tuple[float, float]:
        return (x - left) * scale + _DRAWING_MARGIN, (top - y) * scale + _DRAWING_MARGIN

    placed = [place(x, y) for x, y in points]
    zero_x, zero_y = place(0, 0)
    axes = f"M{zero_x:.1f} 0V{height:.1f}" * (left <= 0 <= right)
    axes += f"M0 {zero_y:.1f}H{width:.1f}" * (bottom <= 0 <= top)
    corners = " ".join(f"{x:.1f},{y:.1f}" for x, y in placed)
    dots = [(x, y, 2, _INK) for x, y in placed[1:]] if len(placed) <= _MOST_DOTS else []
    circles = "".join(
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" fill="{ink}"/>'
        for x, y, radius, ink in [*dots, (*placed[0], 3.5, _START_INK)]
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}">'
        f'<path d="{axes}" stroke="{_AXIS_INK}" stroke-opacity=".6" stroke-dasharray="2 3"/>'
        f'<polygon points="{corners}" fill="{_INK}" fill-opacity=".18" fill-rule="evenodd" '
        f'stroke="{_INK}" stroke-width="1.5" stroke-linejoin="round"/>{circles}</svg>'
    )
