"""What a hover adds about a variable: its comment, its Customizer range, which assignment won."""

from __future__ import annotations

import re

from scadlens.features.docs.comments import comment_after
from scadlens.features.docs.documentation import summary_of
from scadlens.features.markup import Block, Code, Paragraph, line_link, paragraph, prose
from scadlens.features.value_lookup import ValueLookup
from scadlens.program.symbols import Role, Symbol
from scadlens.syntax import tree
from scadlens.values.text import one_line

_NUMBER = r"\s*(-?[\d.]+)\s*"
_SLIDER = re.compile(rf"\[(?:{_NUMBER}:)?(?:{_NUMBER}:)?{_NUMBER}\]")
_CHOICES = re.compile(r"\[(.+)\]")
_LONGEST_COMMENT = 300


def variable_notes(values: ValueLookup, symbol: Symbol) -> list[Block]:
    declaration = symbol.declarations[-1 if symbol.role is Role.VARIABLE else 0]
    location = values.locate(declaration)
    if location is None:
        return []
    blocks: list[Block] = []
    after = comment_after(location) if isinstance(declaration, tree.Assignment) else ""
    widget = _customizer_widget(after) if symbol.owner is None else None
    comment = (after if widget is None else "") or summary_of(values.analysis, symbol)
    if comment:
        blocks.append(Paragraph(prose(one_line(comment, _LONGEST_COMMENT))))
    if widget is not None:
        blocks.append(widget)
    link = line_link(location, values.analysis.document.path)
    count = len(set(symbol.declarations))
    if count > 1 and symbol.role is Role.VARIABLE:
        blocks.append(paragraph(f"Assigned {count} times. The last one wins everywhere: ", link))
    elif not values.analysis.is_own(declaration):
        blocks.append(paragraph("From ", link))
    return blocks


def _customizer_widget(comment: str) -> Paragraph | None:
    if slider := _SLIDER.fullmatch(comment):
        least, step, most = slider.groups()
        steps = f" in steps of {step}" if step else ""
        return paragraph(f"Customizer: {least or 0} to {most}{steps}")
    if choices := _CHOICES.fullmatch(comment):
        return paragraph("Customizer: one of ", Code(one_line(choices[1], 100)))
    return None
