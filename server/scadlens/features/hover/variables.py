"""What a hover adds about a variable: its comment, its Customizer range, which assignment won."""

from __future__ import annotations

from scadlens.features.docs.comments import comment_after
from scadlens.features.docs.documentation import summary_of
from scadlens.features.markup import Block, Code, Paragraph, line_link, paragraph, prose
from scadlens.features.value_lookup import ValueLookup
from scadlens.features.widgets import widget_text
from scadlens.program.customizer.annotation import Slider, parse_annotation
from scadlens.program.customizer.parameters import parameter_for
from scadlens.program.scope_table import OVERRIDES, PRESET, is_override
from scadlens.program.symbols import Role, Symbol
from scadlens.syntax import tree
from scadlens.values.text import one_line

_LONGEST_COMMENT = 300


def variable_notes(values: ValueLookup, symbol: Symbol) -> list[Block]:
    written = [each for each in symbol.declarations if not is_override(each)]
    blocks = _written_notes(values, symbol, written) if written else []
    source, preset = symbol.declarations[-1].chunk.path, values.analysis.program.settings.preset
    if source == PRESET and preset:
        blocks.append(paragraph("Set by the preset ", Code(preset.name), "."))
    elif source == OVERRIDES:
        blocks.append(paragraph("Set by an override in the settings."))
    return blocks


def _written_notes(values: ValueLookup, symbol: Symbol, written: list[tree.Node]) -> list[Block]:
    declaration = written[-1 if symbol.role is Role.VARIABLE else 0]
    location = values.locate(declaration)
    if location is None:
        return []
    blocks: list[Block] = []
    after, parameter = "", None
    if isinstance(declaration, tree.Assignment):
        after = comment_after(location)
        parameter = None if symbol.owner else parameter_for(values.analysis.document, declaration)
    widget = widget_text(parameter) if parameter else ""
    is_annotation = bool(widget) or isinstance(parse_annotation(after), Slider)
    above = summary_of(values.analysis, symbol) or (parameter.caption if parameter else "")
    if comment := above if is_annotation else after or above:
        blocks.append(Paragraph(prose(one_line(comment, _LONGEST_COMMENT))))
    if widget:
        blocks.append(paragraph(f"Customizer: {widget}"))
    link = line_link(location, values.analysis.document.path)
    count = len(set(written))
    if count > 1 and symbol.role is Role.VARIABLE:
        blocks.append(paragraph(f"Assigned {count} times. The last one wins everywhere: ", link))
    elif not values.analysis.is_own(declaration):
        blocks.append(paragraph("From ", link))
    return blocks
