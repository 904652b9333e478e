"""Values as text: as YASL prints them, and as the editor shows them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

from scadlens.yasl.literals import NAMED_ESCAPES
from scadlens.yasl.tables import Table
from scadlens.yasl.values import Container, Known, Scalar, Unknown, Value, kind_of

_ESCAPES = {code: "\\" + chr(letter) for letter, code in NAMED_ESCAPES.items()} | {ord("'"): "\\'"}
_LONGEST_OPERAND = 30


class BadStyle(Exception):
    """The value's type has no such format."""


def printed(value: Known, style: str | None = None) -> bytes:
    """What `tostr` gives. Only a style can raise `BadStyle`."""
    return "".join(_pieces(value, lambda scalar: _scalar(scalar, style))).encode("latin-1")


def shown(value: Known, width: int) -> str:
    """On one line, cut to the width, with strings in quotes so that `'1'` differs from `1`."""

    def quoted(scalar: Scalar) -> str:
        if not isinstance(scalar, bytes):
            return _scalar(scalar, None)
        characters = scalar[: 4 * width].decode(errors="surrogateescape")
        return f"'{''.join(map(_readable, characters))}'"

    text = ""
    for piece in _pieces(value, quoted):
        text += piece
        if len(text) > width:
            return text[: width - 1] + "…"
    return text


def described(value: Value) -> str:
    """An operand in a message, such as `int 1`."""
    if value is None:
        return "undef"
    if isinstance(value, Unknown):
        return f"a {value.kind or 'value'}"
    return f"{kind_of(value)} {shown(value, _LONGEST_OPERAND)}"


def _pieces(value: Known, spell: Callable[[Scalar], str]) -> Iterator[str]:
    if not isinstance(value, Container):
        yield spell(value)
        return
    is_table = isinstance(value, Table)
    yield "{" if is_table else "["
    for index, item in enumerate(value.items):
        if index:
            yield ": " if is_table and index % 2 else ", "
        yield from _pieces(item, spell)
    yield "}" if is_table else "]"


def _scalar(value: Scalar, style: str | None) -> str:
    """One character to a byte."""
    match value, style:
        case None, _:
            return "undef"
        case float() as number, _:
            return _float(number)
        case bool(), None | "r":
            return "true" if value else "false"
        case bool(), "b":
            return "1" if value else "0"
        case bool(), _:
            pass
        case int(), None | "d" | "r":
            return str(value)
        case int() as number, "x":
            return hex(number % 2**64)
        case int() as number, "b":
            return bin(abs(number))
        case bytes() as text, None:
            return text.decode("latin-1")
        case bytes() as text, "r":
            return f"'{''.join(map(_escaped, text))}'"
    raise BadStyle(f"{described(value)} has no format `{style}`")


def _float(value: float) -> str:
    if not math.isfinite(value):
        return str(value)
    digits = f"{value:f}".rstrip("0")
    return digits + "0" if digits.endswith(".") else digits


def _escaped(byte: int) -> str:
    return _ESCAPES.get(byte) or (chr(byte) if 32 <= byte < 127 else f"\\x{byte:02x}")


def _readable(character: str) -> str:
    if character == "\\":
        return "\\\\"
    if character.isprintable() and character != "'":
        return character
    return "".join(map(_escaped, character.encode(errors="surrogateescape")))
