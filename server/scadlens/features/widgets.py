"""A Customizer parameter's widget, in words."""

from __future__ import annotations

from scadlens.program.customizer.annotation import atom_text
from scadlens.program.customizer.parameters import Parameter
from scadlens.values.printing import format_number
from scadlens.values.text import counted, one_line


def widget_text(parameter: Parameter) -> str:
    """Empty for a plain field or a tick box."""
    if choices := parameter.choices:
        names = [
            label if label == atom_text(value) else f"{atom_text(value)}: {label}"
            for value, label in choices
        ]
        return f"one of {one_line(', '.join(names), 200)}"
    if parameter.max_length is not None:
        return f"at most {counted(parameter.max_length, 'character')}"
    parts = []
    if parameter.bounds:
        least, most = parameter.bounds
        parts.append(f"{format_number(least or 0.0)} to {format_number(most)}")
    if parameter.step is not None:
        parts.append(f"in steps of {format_number(parameter.step)}")
    return " ".join(parts)
