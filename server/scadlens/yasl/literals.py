"""What number and string tokens stand for."""

from __future__ import annotations

import re
from typing import Any

from scadlens.yasl.tokens import ESCAPE
from scadlens.yasl.values import LARGEST_INT

NAMED_ESCAPES = dict(zip(b"abfnrtv0", b"\a\b\f\n\r\t\v\0", strict=True))
_ESCAPE = re.compile(ESCAPE.encode())
_FLOAT = re.compile(r"[0-9]+\.[0-9]+(?:e[+-]?[0-9]+)?")
_BASES = {"0x": 16, "0b": 2}


def number_value(literal: str) -> int | float:
    """An integer that is too large stands for the largest."""
    literal = literal.replace("_", "").lower()
    if "." in literal:
        well_formed: Any = _FLOAT.match(literal)
        return float(well_formed[0])
    base = _BASES.get(literal[:2], 10)
    digits = (literal if base == 10 else literal[2:]).lstrip("0") or "0"
    return LARGEST_INT if len(digits) > 64 else min(int(digits, base), LARGEST_INT)


def string_value(literal: str) -> bytes:
    """The bytes of a whole string, or of the piece before, between or after placeholders."""
    inside = literal[1 : literal.rindex("#") if literal[-1] == "{" else -1]
    try:
        encoded = inside.encode(errors="surrogateescape")
    except UnicodeEncodeError:
        encoded = inside.encode(errors="replace")
    return encoded if literal[0] == "`" else _ESCAPE.sub(_unescape, encoded)


def _unescape(match: re.Match[bytes]) -> bytes:
    letter, digits = match[0][1], match[0][2:]
    return bytes([int(digits, 16) % 256 if digits else NAMED_ESCAPES.get(letter, letter)])
