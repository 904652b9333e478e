"""What a hover adds about a variable: its comment, its Customizer range, which assignment won."""

from __future__ import annotations

import re

from scadlens.features.comments import comment_after
from scadlens.features.documentation import summary_of
from scadlens.features.lens import Lens
from scadlens.features.markup import Block, Code, Paragraph, line_link, paragraph, prose
from scadlens.program.symbols import Role, Symbol
from scadlens.rules.wording import one_line
from scadlens.syntax import tree

_NUMBER = r"\s*(-?[\d.]+)\s*"
_SLIDER = re.compile(rf"\[(?:{_NUMBER}:)?(?:{_NUMBER}:)?{_NUMBER}\]")
_CHOICES = re.compile(r"\[(.+)\]")
_LONGEST_COMMENT = 300


def variable_notes(lens: Lens, symbol: Symbol) -> list[Block]:
    declaration = symbol.declarations[-1 if symbol.role is Role.VARIABLE else 0]
    location = lens.locate(declaration)
    if location is None:
        return []
    blocks: list[Block] = []
    after = comment_after(location) if isinstance(declaration, tree.Assignment) else ""
    widget = _customizer_widget(after) if symbol.owner is None else None
    comment = (after if widget is None else "") or summary_of(lens.model, symbol)
    if comment:
        blocks.append(Paragraph(prose(one_line(comment, _LONGEST_COMMENT))))
    if widget is not None:
        blocks.append(widget)
    link = line_link(location, lens.model.document.path)
    count = len(set(symbol.declarations))
    if count > 1 and symbol.role is Role.VARIABLE:
        blocks.append(paragraph(f"Assigned {count} times. The last one wins everywhere: ", link))
    elif not lens.model.is_own(declaration):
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
