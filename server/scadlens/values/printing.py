"""Values as text: as echo prints them, cut short, or as source."""

from __future__ import annotations

from collections.abc import Callable
from math import copysign, inf, isfinite, isnan, nextafter

from scadlens.values.budget import charge, charge_work
from scadlens.values.value import Function, Range, Undef, Unknown, Value

_LONGEST_SOURCE = 10_000
# Printing a number takes about as long as this many steps of a plain walk.
_WORK_PER_PRINTED = 4
_EXACTLY_HALF = "5".ljust(24, "0")
_CONTROLS = {code: f"\\x{code:02x}" for code in (*range(1, 32), 127)}
_ONE_LINE = _CONTROLS | str.maketrans(
    {"\n": "\\n", "\r": "\\r", "\t": "\\t", "\x85": "\\u0085"}
    | {"\u2028": "\\u2028", "\u2029": "\\u2029"}
)
_ESCAPES = _ONE_LINE | str.maketrans({'"': '\\"', "\\": "\\\\"})


def format_number(x: float) -> str:
    """Six significant digits. Every target prints alike, and none shows the sign of a zero."""
    if x.is_integer() and -1e6 < x < 1e6:
        return str(int(x))
    if _is_tie(x):
        x = nextafter(x, copysign(inf, x))
    text = f"{x:.6g}"
    if "e" not in text:
        return text
    mantissa, exponent = text.split("e")
    if exponent == "-05":
        return ("-0.0000" if x < 0 else "0.0000") + mantissa.lstrip("-").replace(".", "")
    return f"{mantissa}e{int(exponent):+}"


def _is_tie(x: float) -> bool:
    """Whether `x` is halfway at the sixth digit: OpenSCAD rounds away from zero, Python to even."""
    # Seven decimal digits hold at most ten binary places, which rules most numbers out cheaply.
    return (x * 1024).is_integer() and f"{abs(x):.29e}"[7:31] == _EXACTLY_HALF


def echo_text(value: Value) -> str:
    """Strings are quoted but, as in OpenSCAD, not escaped."""
    if type(value) is float:
        return format_number(value)
    pieces: list[str] = []
    _write(value, pieces)
    return "".join(pieces)


def _write(value: Value, pieces: list[str]) -> None:
    if type(value) is not tuple:
        text = _atom_text(value)
        charge(len(text))
        pieces.append(text)
        return
    charge_work(len(value) * _WORK_PER_PRINTED)
    separator = "["
    for item in value:
        pieces.append(separator)
        separator = ", "
        if type(item) is float:
            pieces.append(format_number(item))
        else:
            _write(item, pieces)
    pieces.append("]" if value else "[]")


def _atom_text(value: Value, number_text: Callable[[float], str] = format_number) -> str:
    if type(value) is float:
        return number_text(value)
    if type(value) is str:
        return f'"{value}"'
    if type(value) is bool:
        return "true" if value else "false"
    if type(value) is Range:
        return f"[{' : '.join(map(number_text, (value.start, value.step, value.end)))}]"
    if isinstance(value, Function):
        return value.source()
    return "undef" if type(value) is Undef else "unknown"


def brief(value: Value, width: int = 60) -> str:
    """Echo's text on one line, cut to `width` characters. Quick for a value of any size."""

    def atom_text(atom: Value) -> str:
        return _atom_text(atom[:width] if type(atom) is str else atom).translate(_ONE_LINE)

    text = _opening(value, width, atom_text)
    if len(text) <= width:
        return text
    kept = text[: max(width - 1, 0)]
    if type(value) is tuple and ", " in kept:
        # Half a number would read as another number.
        kept = kept[: kept.rindex(", ") + 2]
    return kept + "…"


def _opening(value: Value, width: int, atom_text: Callable[[Value], str]) -> str:
    """The text of `value`, abandoned soon after it passes `width`."""
    pieces: list[str] = []
    length = 0
    open_lists = [enumerate((value,))]
    while open_lists and length <= width:
        position, item = next(open_lists[-1], (0, None))
        if item is None:
            open_lists.pop()
            piece = "]" if open_lists else ""
        elif type(item) is tuple:
            open_lists.append(enumerate(item))
            piece = ", [" if position else "["
        else:
            piece = (", " if position else "") + atom_text(item)
        pieces.append(piece)
        length += len(piece)
    return "".join(pieces)


class _NoLiteral(Exception):
    """No source text gives this value."""


def source_text(value: Value) -> str | None:
    """Source that reads back as exactly `value`, if there is any of a reasonable length."""
    try:
        text = _opening(value, _LONGEST_SOURCE, _atom_source)
    except _NoLiteral:
        return None
    return text if len(text) <= _LONGEST_SOURCE else None


def _atom_source(value: Value) -> str:
    if isinstance(value, Function | Unknown):
        raise _NoLiteral
    if type(value) is str:
        return f'"{value[:_LONGEST_SOURCE].translate(_ESCAPES)}"'
    return _atom_text(value, _number_source)


def _number_source(x: float) -> str:
    if isfinite(x):
        return repr(x).removesuffix(".0")
    return "(0 / 0)" if isnan(x) else "(1 / 0)" if x > 0 else "(-1 / 0)"


def find_unknown(value: Value) -> Unknown | None:
    """The first unknown in `value`, at any depth."""
    if type(value) is not tuple:
        return value if type(value) is Unknown else None
    charge_work(len(value))
    for item in value:
        if type(item) is not float and (unknown := find_unknown(item)) is not None:
            return unknown
    return None
