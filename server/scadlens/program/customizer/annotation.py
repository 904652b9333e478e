"""The comment after a parameter, such as `[0:5:100]` or `[round, hex]`."""

from __future__ import annotations

import re
from typing import NamedTuple, TypeAlias

_Atom: TypeAlias = float | str

_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[Ee][-+]?[0-9]+)?")
_TOKEN = re.compile(r'([\[\],:])|"((?:\\.|[^\\"]|(?!))*+)"?|([^()\[\] ,":]+)')
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}


class Slider(NamedTuple):
    least: float | None  # None for `[50]`
    step: float | None
    most: float


class Choice(NamedTuple):
    value: _Atom
    label: str


# A lone number is a step, or a string's greatest length. Lone words are an ordinary comment.
Annotation: TypeAlias = Slider | list[Choice] | float | str


def parse_annotation(comment: str) -> Annotation | None:
    """None if the Customizer cannot read it, as with any text after the `]`."""
    marks, atoms = _split(comment)
    if atoms is None:
        return None
    if not marks:
        return atoms[0]
    inner = atoms[1:-1]
    if not re.fullmatch(r"\[[,:]*\]", marks) or atoms[0] is not None or atoms[-1] is not None:
        return None
    values = [atom for atom in inner if atom is not None]
    if len(values) < len(inner):
        return None
    match marks, values:
        case "[]", [float(most)]:
            return Slider(None, None, most)
        case "[:]", [float(least), float(most)]:
            return Slider(least, None, most)
        case "[::]", [float(least), float(step), float(most)]:
            return Slider(least, step, most)
    if "::" in marks:
        return None
    return [
        Choice(value, atom_text(values[at + (marks[at + 1] == ":")]))
        for at, value in enumerate(values)
        if marks[at] != ":"
    ]


def atom_text(atom: _Atom) -> str:
    return atom if isinstance(atom, str) else f"{atom:g}"


def _split(comment: str) -> tuple[str, list[_Atom | None] | None]:
    """The punctuation, and what stands before, between and after it: None where nothing does."""
    marks, runs = "", list[list[_Atom]]([[]])
    for found in _TOKEN.finditer(comment):
        mark, quoted, word = found.groups()
        if mark:
            marks += mark
            runs.append([])
        elif word is None:
            runs[-1].append(re.sub(r'\\([ntr\\"])', lambda x: _ESCAPES.get(x[1], x[1]), quoted))
        elif word != "\t":
            runs[-1].append(float(word) if _NUMBER.fullmatch(word) else word)
    # Words and numbers in a row are one phrase, but numbers alone are not.
    if any(len(run) > 1 and str not in map(type, run) for run in runs):
        return marks, None
    atoms = [" ".join(map(atom_text, x)) if len(x) > 1 else next(iter(x), None) for x in runs]
    return marks, atoms
