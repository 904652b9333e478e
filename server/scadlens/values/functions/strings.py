"""`str`, `chr` and `ord`."""

from __future__ import annotations

import sys
from collections.abc import Sequence

from scadlens.values.budget import charge, charge_work
from scadlens.values.floats import to_unsigned
from scadlens.values.printing import echo_text, find_unknown, format_number
from scadlens.values.ranges import elements
from scadlens.values.target import Target
from scadlens.values.value import FAILED, UNDEF, Range, Unknown, Value

# `chr` warns of a range with this many values or more, and skips it.
TOO_MANY_CODES = 10_000
_SHORT = 64  # A string up to this long is too cheap to charge.
_SURROGATES = range(0xD800, 0xE000)


def join(*values: Value) -> Value:
    pieces = []
    size = 0
    for value in values:
        if type(value) is str:
            piece = value
        elif type(value) is float:
            piece = format_number(value)
        elif (unknown := find_unknown(value)) is not None:
            return unknown
        else:
            piece = echo_text(value)
        pieces.append(piece)
        size += len(piece)
    if size > _SHORT:
        charge(size)
    return "".join(pieces)


def characters(target: Target, *codes: Value) -> Value:
    found: list[str] = []
    unknown = _collect_characters(codes, target, found)
    if unknown is not None:
        return unknown
    charge(len(found))
    return "".join(found)


def _collect_characters(codes: Sequence[Value], target: Target, found: list[str]) -> Unknown | None:
    charge_work(4 * len(codes))
    for code in codes:
        if type(code) is float:
            point = to_unsigned(code, target) if code > 0 else 0
            if 0 < point <= sys.maxunicode and point not in _SURROGATES:
                found.append(chr(point))
        elif type(code) is tuple or type(code) is Range:
            unknown = _collect_characters(elements(code, target, TOO_MANY_CODES), target, found)
            if unknown is not None:
                return unknown
        elif type(code) is Unknown:
            return code
    return None


def code_point(text: Value = "") -> Value:
    if type(text) is str:
        # A surrogate stands for a byte of the file that is not UTF-8.
        return float(ord(text[0])) if text and ord(text[0]) not in _SURROGATES else UNDEF
    return text if type(text) is Unknown else FAILED
