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
_VALUE_START = re.compile(r'[\w$".]')
_TRAILING = re.compile(r'(?:\s|//[^"\n]*(?=\n))*\Z')
_DECIMAL_COMMA = re.compile(r"(?<=[0-9]),[0-9]")


class Advice(NamedTuple):
    text: str
    fix: Fix | None = None
    span: Span | None = None  # if given, this is the whole story and its place


def typo_at(text: str, span: Span, error: ParseError) -> Advice | None:
    """`span` is the error's place in the text."""
    start, word = span.start, text[span.start : span.end]
    if error.kind is ErrorKind.STOPS_SHORT:
        lacks_semicolon = ";" in error.expected and not error.expected & {")", ","}
        fix = Fix.replacing(Span(span.end, span.end), ";", "Add the semicolon", is_safe=False)
        if lacks_semicolon:
            return Advice("", fix)
    if missing := _missing_mark(text, span, error):
        return missing
    if error.kind is ErrorKind.STOPS_SHORT:
        return None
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


def _missing_mark(text: str, span: Span, error: ParseError) -> Advice | None:
    """A `;` after a call, or a comma between two values."""
    culprit = span.start + error.culprit - error.start
    before = _end_of_code_before(text, culprit)
    if error.kind is ErrorKind.MISSING_CHILD:
        end = span.end if text[span.start : span.end] == ")" else before
        fix = Fix.replacing(Span(end, end), ";", "Add the semicolon", is_safe=False)
        return Advice("A `;` is missing after this call.", fix, Span(end - 1, end))
    if text[culprit : culprit + 1] in (",", "]") and error.expected <= {"]"}:
        # The second of two rows reads as an index into the first, up to its first comma.
        row = text.rfind("[", max(culprit - 400, 0), culprit)
        before = _end_of_code_before(text, row) if row > 0 else 0
        what = "rows" if text[before - 1 : before] == "]" and before < row else None
    else:
        starts_value = (
            _VALUE_START.match(text, culprit) and error.kind is ErrorKind.UNEXPECTED_TOKEN
        )
        what = "values" if starts_value and "," in error.expected else None
    if what is None:
        return None
    fix = Fix.replacing(Span(before, before), ",", "Add the comma", is_safe=False)
    return Advice(f"A comma is missing between two {what}.", fix, span)


def _end_of_code_before(text: str, offset: int) -> int:
    """Past white space, and the comments that end the lines before."""
    start = max(text.rfind("\n", 0, max(offset - 400, 0)), 0)
    code = _TRAILING.sub("", text[start:offset])
    return start + len(code)


def _advice(span: Span, text: str, title: str, *, is_safe: bool) -> Advice:
    return Advice(f"{title}.", Fix.replacing(span, text, title.replace("`", ""), is_safe=is_safe))
