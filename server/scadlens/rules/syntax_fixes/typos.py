"""Advice for the syntax errors that are a plain typo: a pasted character, a `=`, a lost `;`."""

from __future__ import annotations

import re
from typing import NamedTuple

from scadlens.rules.finding import Fix
from scadlens.syntax.document import Span
from scadlens.syntax.problems import ErrorKind, ParseError

_LOOK_ALIKES = {
    "×": "*", "·": "*", "÷": "/", "−": "-", "–": "-", "—": "-", "≤": "<=", "≥": ">=", "≠": "!=",
    "\uff1b": ";", "\uff0c": ",", "\uff08": "(", "\uff09": ")", "\u037e": ";", "°": "",
    "\u200b": "", "\ufeff": "", "\u2009": " ", "\u202f": " ", "\u2003": " ", "\u3000": " ",
    "\f": " ",
}  # fmt: skip
# These may run into what stands beside them, and one needs 2021.01.
_SYMBOLS = {"²": " ^ 2", "³": " ^ 3", "π": "PI"}
_QUOTED = re.compile(r"[“”„‘’']([^“”„‘’'\"\\\r\n]*)[“”‘’'\"]")
_UPDATE = re.compile(r"[-+*/%]=|\+\+|--")
_SWAPPED = re.compile(r"=[<>]")
_DECIMAL_COMMA = re.compile(r"(?<=[0-9]),[0-9]")


class Advice(NamedTuple):
    text: str
    fix: Fix | None = None


def typo_at(text: str, span: Span, error: ParseError) -> Advice | None:
    """`span` is the error's place in the text."""
    start, word = span.start, text[span.start : span.end]
    if error.kind is ErrorKind.STOPS_SHORT:
        lacks_semicolon = ";" in error.expected and not error.expected & {")", ","}
        fix = Fix.replacing(Span(span.end, span.end), ";", "Add the semicolon", is_safe=False)
        return Advice("", fix) if lacks_semicolon else None
    if quoted := _QUOTED.match(text, start):
        title = "Use straight double quotes"
        return _advice(Span(*quoted.span()), f'"{quoted[1]}"', title, is_safe=True)
    if (plain := _LOOK_ALIKES.get(word, _SYMBOLS.get(word))) is not None:
        title = {"": "Remove it", " ": "Use a plain space"}.get(plain, f"Write `{plain.strip()}`")
        return _advice(span, plain, title, is_safe=word in _LOOK_ALIKES)
    if _UPDATE.match(text, start) and "=" in error.expected:
        return Advice("A variable has one value in its scope: give the result a new name.")
    if _DECIMAL_COMMA.match(text, start):
        return _advice(span, ".", "Write decimals with a point", is_safe=False)
    if swapped := _SWAPPED.search(text, max(start - 1, 0), start + 2):
        meant = swapped[0][::-1]
        return _advice(Span(*swapped.span()), meant, f"Write `{meant}`", is_safe=False)
    if word == "=" and ")" in error.expected:
        return _advice(span, "==", "Compare with `==`", is_safe=False)
    return None


def _advice(span: Span, text: str, title: str, *, is_safe: bool) -> Advice:
    return Advice(f"{title}.", Fix.replacing(span, text, title.replace("`", ""), is_safe=is_safe))
