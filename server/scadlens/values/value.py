"""OpenSCAD's values as Python objects.

A number is always a `float` and a list always a `tuple`. Test with `type(value) is ...`, since
Python's own `==` confuses `true` with 1. Python's truthiness is OpenSCAD's for every value.
"""

from __future__ import annotations

from typing import NoReturn, TypeAlias


class Undef:
    """`undef`. The evaluator makes its own instances, to remember where each was made."""

    __slots__ = ("origin",)

    def __init__(self, origin: object = None) -> None:
        self.origin = origin

    def __bool__(self) -> bool:
        return False

    def __repr__(self) -> str:
        return "undef"

    def __reduce__(self) -> str:
        """Stored code holds only the plain undef, which must come back as the same object."""
        return "UNDEF"


class Unknown:
    """A value that OpenSCAD would have but scadlens cannot know. It never causes a finding."""

    __slots__ = ("reason",)

    def __init__(self, reason: str) -> None:
        # Completes "Unknown, because ...".
        self.reason = reason

    def __bool__(self) -> NoReturn:
        raise Undecided(self)

    def __repr__(self) -> str:
        return f"unknown({self.reason!r})"


class Undecided(Exception):
    """Something tried to branch on an unknown value."""

    def __init__(self, unknown: Unknown) -> None:
        self.unknown = unknown


class Range:
    """`[start : step : end]`."""

    __slots__ = ("end", "start", "step")

    def __init__(self, start: float, step: float, end: float) -> None:
        self.start = start
        self.step = step
        self.end = end

    def __repr__(self) -> str:
        return f"[{self.start} : {self.step} : {self.end}]"


class Function:
    """A function as a value. The evaluator subclasses it with the code and its scope."""

    __slots__ = ()

    def source(self) -> str:
        """The function as echo prints it."""
        raise NotImplementedError


Value: TypeAlias = "float | bool | str | tuple[Value, ...] | Range | Function | Undef | Unknown"
Vector: TypeAlias = "tuple[Value, ...]"

UNDEF = Undef()
# What an operator or a built-in returns where OpenSCAD gives undef with a warning. The evaluator
# replaces it at once, so it is never an operand or an element.
FAILED = Undef()
