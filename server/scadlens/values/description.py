"""Names the type and size of a value, in time that does not grow with it."""

from __future__ import annotations

from scadlens.values.value import Range, Undef, Unknown, Value, Vector

# A longer list is judged by its beginning.
_MOST_ROWS = 1_000
_MOST_CELLS = 10_000

_KINDS: dict[type, str] = {
    float: "a number",
    bool: "a boolean",
    str: "a string",
    Range: "a range",
    Undef: "undef",
    Unknown: "an unknown value",
}


def shape(value: Value) -> tuple[int, ...] | None:
    """() for a number, (n,) for a vector, (rows, columns) for a matrix, and otherwise None."""
    if type(value) is float:
        return ()
    if type(value) is not tuple or not value:
        return None
    if _is_vector(value):
        return (len(value),)
    if type(value[0]) is not tuple or not value[0]:
        return None
    width = len(value[0])
    for row in value[: min(_MOST_ROWS, _MOST_CELLS // width + 2)]:
        if type(row) is not tuple or len(row) != width or not _is_vector(row):
            return None
    return (len(value), width)


def _is_vector(items: Vector) -> bool:
    """Unknowns may stand among the numbers, but alone they could be anything."""
    return set(map(type, items[:_MOST_CELLS])) - {Unknown} == {float}


def describe(value: Value) -> str:
    if type(value) is not tuple:
        return _KINDS.get(type(value), "a function")
    match shape(value):
        case (size,):
            return f"a vector of {size}"
        case (rows, columns):
            return f"{_article(rows)} {rows}×{columns} matrix"
    return f"a list of {len(value)}" if value else "an empty list"


def _article(number: int) -> str:
    """As the number is spoken: an 8, an 11, an 18,000."""
    leading = f"{number:,}".split(",")[0]
    return "an" if leading.startswith("8") or leading in ("11", "18") else "a"
