"""A value written out in full, for a page of its own."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.values.printing import brief, source_text
from scadlens.values.value import Value

_WIDTH = 100
_MOST_CHARACTERS = 5_000_000
_DEEPEST = 200


def is_cut(value: Value, width: int) -> bool:
    return brief(value, width) != brief(value, 4 * width)


def whole_text(value: Value) -> str:
    """A row to a line, with every digit. Only a list without end in sight is cut."""
    lines, size = [], 0
    for line in _lines(value, "", ""):
        lines.append(line)
        if (size := size + len(line) + 1) > _MOST_CHARACTERS:
            lines.append(f"// Cut after {_MOST_CHARACTERS:,} characters.")
            break
    return "\n".join([*lines, ""])


def _lines(value: Value, indent: str, ending: str) -> Iterator[str]:
    is_short = type(value) is not tuple or not is_cut(value, _WIDTH - min(len(indent), 40))
    if is_short or type(value) is not tuple or len(indent) > _DEEPEST:
        text = source_text(value) if is_short else None
        yield f"{indent}{text or brief(value, _MOST_CHARACTERS if is_short else _WIDTH)}{ending}"
        return
    yield f"{indent}["
    for item in value:
        yield from _lines(item, indent + "  ", ",")
    yield f"{indent}]{ending}"
