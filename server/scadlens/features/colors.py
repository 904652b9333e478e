"""Swatches and a picker for what is given to `color()`."""

from __future__ import annotations

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.scope import literal_value
from scadlens.features.markup import Inline, Picture
from scadlens.features.value_lookup import ValueLookup
from scadlens.syntax import tree
from scadlens.syntax.document import Span
from scadlens.syntax.index import parent_of
from scadlens.values.arguments import bind_to_module
from scadlens.values.colors import NAMED_COLORS, Rgba, parse_color
from scadlens.values.printing import format_number
from scadlens.values.value import Value

_MOST_NODES_FOLLOWED = 50


def colors_in(analysis: FileAnalysis) -> list[tuple[Span, Rgba]]:
    """The literals that reach `color()`, directly or by way of variables and conditions."""
    found = {}
    for node in _color_expressions(analysis):
        value = literal_value(node)
        if value is not None and (rgba := parse_color(value)) is not None:
            found[analysis.span(node)] = rgba
    return sorted(found.items())


def _color_expressions(analysis: FileAnalysis) -> list[tree.Expression]:
    expressions: list[tree.Expression] = []
    for call in analysis.nodes(tree.ModuleCall):
        if call.callee.name == "color":
            place = bind_to_module(
                "color", tree.labels_of(call.arguments), analysis.target
            ).places.get("c")
            reached = [] if place is None else [call.arguments[place].value]
            for node in reached:
                if len(reached) < _MOST_NODES_FOLLOWED:
                    reached += _sources(analysis, node)
            expressions += reached
    return expressions


def _sources(analysis: FileAnalysis, node: tree.Expression) -> list[tree.Expression]:
    if isinstance(node, tree.Group):
        return [node.inner]
    if isinstance(node, tree.Conditional):
        return [node.then, node.otherwise]
    symbol = analysis.resolver.symbol_of(node) if isinstance(node, tree.Name) else None
    declaration = symbol.declarations[-1] if symbol and symbol.declarations else None
    if declaration is None or not analysis.is_own(declaration):
        return []
    if isinstance(declaration, tree.Assignment):
        return [declaration.value]
    return (
        [declaration.default]
        if isinstance(declaration, tree.Parameter) and declaration.default
        else []
    )


def swatch_for(values: ValueLookup, node: tree.Node, value: Value) -> list[Inline]:
    """For a computed colour. The editor shows a literal one by itself."""
    rgba = parse_color(value) if type(value) in (str, tuple) else None
    if rgba is None or node not in _color_expressions(values.analysis):
        return []
    is_assigned = isinstance(parent_of(node), tree.Assignment)
    if isinstance(node, tree.Expression) and literal_value(node) is not None and not is_assigned:
        return []
    svg = (
        '<svg xmlns="http://www.w3.org/2000/svg" width="26" height="11"><rect x=".5" y=".5" '
        f'width="25" height="10" rx="2" fill="{_hex(rgba)}" stroke="#888888"/></svg>'
    )
    return [Picture(svg, "colour"), f" {_hex(rgba)} · "]


def spellings(rgba: Rgba, like: str) -> list[str]:
    """Ways to write a colour, first the one in the style of the text that it replaces."""
    channels = rgba if rgba[3] < 1 else rgba[:3]
    vector = f"[{', '.join(format_number(round(float(channel), 3)) for channel in channels)}]"
    names = [f'"{name}"' for name, rgb in NAMED_COLORS.items() if tuple(rgb) == _bytes(channels)]
    texts = [*names[:1], f'"{_hex(rgba)}"']
    if like.startswith('"#'):
        texts.reverse()
    return [vector, *texts] if like.startswith("[") else [*texts, vector]


def _bytes(channels: tuple[float, ...]) -> tuple[int, ...]:
    return tuple(
        round(255 * channel) if 0 <= channel <= 1 else 255 * (channel > 1) for channel in channels
    )


def _hex(rgba: Rgba) -> str:
    return "#" + bytes(_bytes(rgba if rgba[3] < 1 else rgba[:3])).hex()
