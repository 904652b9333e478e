"""A small picture of a list of points, with its bounds."""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

from scadlens.features.markup import Block, Picture, paragraph
from scadlens.values.description import shape
from scadlens.values.printing import format_number
from scadlens.values.value import Value

_Point = tuple[float, ...]

_MOST_POINTS = 300
_MOST_MEASURED = 20_000
_MOST_DOTS = 40
_SIZE, _MARGIN = 100.0, 6.0
# Mid-tones, which stand out from a light background and from a dark one.
_INK, _START_INK, _AXIS_INK = "#2f8fe0", "#e8833a", "#888888"


def is_point_list(value: Value) -> bool:
    """Up to four rows of three are more likely a matrix."""
    size = shape(value)
    return size is not None and size[1:] in ((2,), (3,)) and size[0] > (2 if size[1] == 2 else 4)


def drawing(value: Value) -> list[Block]:
    """The outline through 2D points, or the path through 3D points as OpenSCAD first shows it."""
    if type(value) is not tuple or not is_point_list(value):
        return []
    stride = -(-len(value) // _MOST_MEASURED)
    if not all(_is_drawable(point, value[0]) for point in value[::stride]):
        return []
    points = cast("Sequence[_Point]", value[::stride])
    bounds = [(min(column), max(column)) for column in zip(*points, strict=True)]
    caption = ", ".join(
        f"{axis} {format_number(low)} to {format_number(high)}"
        for axis, (low, high) in zip("xyz", bounds, strict=False)
    )
    caption += f", among 1 in {stride:,} of the points" * (stride > 1)
    if max(high - low for low, high in bounds) < 1e-300:
        return []
    svg = _svg(points[:: -(-len(points) // _MOST_POINTS)], bounds)
    return [paragraph(Picture(svg, "outline"), f" {caption}")]


def _is_drawable(point: Value, first: Value) -> bool:
    is_alike = type(point) is tuple and type(first) is tuple and len(point) == len(first)
    return is_alike and all(type(x) is float and abs(x) < 1e300 for x in cast(_Point, point))


def _seen(point: Sequence[float]) -> _Point:
    if len(point) == 2:
        return tuple(point)
    x, y, z = point
    return 0.906 * x + 0.423 * y, -0.242 * x + 0.52 * y + 0.819 * z


def _guides(bounds: list[tuple[float, float]]) -> list[tuple[_Point, _Point]]:
    """In 2D the axes where they are in sight, and in 3D the floor and a post of the box."""
    (left, right), (near, far), *heights = bounds
    if not heights:
        axes = [((0.0, near), (0.0, far)), ((left, 0.0), (right, 0.0))]
        return [axis for axis, (low, high) in zip(axes, bounds, strict=True) if low <= 0 <= high]
    bottom, top = heights[0]
    floor = [(left, far, bottom), (left, near, bottom), (right, near, bottom), (right, far, bottom)]
    return [*zip(floor, floor[1:] + floor[:1], strict=True), (floor[0], (left, far, top))]


def _svg(points: Sequence[_Point], bounds: list[tuple[float, float]]) -> str:
    guides = _guides(bounds)
    xs, ys = zip(*map(_seen, [*points, *[end for guide in guides for end in guide]]), strict=True)
    left, top = min(xs), max(ys)
    scale = _SIZE / (max((max(xs) - left) / 2.5, top - min(ys)) or 1.0)
    width, height = (extent * scale + 2 * _MARGIN for extent in (max(xs) - left, top - min(ys)))

    def place(point: _Point) -> tuple[str, str]:
        x, y = _seen(point)
        return f"{(x - left) * scale + _MARGIN:.1f}", f"{(top - y) * scale + _MARGIN:.1f}"

    placed = [place(point) for point in points]
    lines = "".join("M{} {}L{} {}".format(*place(start), *place(end)) for start, end in guides)
    figure, fill = ("polygon", ".18") if len(bounds) == 2 else ("polyline", "0")
    dots = [(x, y, 2, _INK) for x, y in placed[1:]] if len(placed) <= _MOST_DOTS else []
    circles = "".join(
        f'<circle cx="{x}" cy="{y}" r="{radius}" fill="{ink}"/>'
        for x, y, radius, ink in [*dots, (*placed[0], 3.5, _START_INK)]
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}">'
        f'<path d="{lines}" stroke="{_AXIS_INK}" stroke-opacity=".6" stroke-dasharray="2 3"/>'
        f'<{figure} points="{" ".join(map(",".join, placed))}" fill="{_INK}" fill-opacity="{fill}" '
        f'fill-rule="evenodd" stroke="{_INK}" stroke-width="1.5" stroke-linejoin="round"/>'
        f"{circles}</svg>"
    )
