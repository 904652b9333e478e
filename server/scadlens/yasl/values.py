"""YASL's values. `undef` is None, and a string is bytes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

LARGEST_INT = 2**63 - 1
SMALLEST_INT = -(2**63)
_ELEMENT_SIZE = 32


class Container:
    """A list or a table as it was made. Identity here is identity in YASL."""

    kind: str

    def __init__(self, items: Sequence[Known]) -> None:
        self.items = items
        self.size: int = sum(size_of(item) + _ELEMENT_SIZE for item in items)
        self.children = [item for item in items if isinstance(item, Container)]
        self.depth: int = 1 + max((child.depth for child in self.children), default=0)


class List(Container):
    kind = "list"


@dataclass(frozen=True)
class Unknown:
    """Not `undef`: the program has a value here, and folding cannot tell which."""

    reason: str  # completes "Unknown: ..."
    kind: str | None = None
    truth: bool | None = None  # `x && false` is false as a condition, whatever it is as a value


@dataclass(frozen=True)
class Raised(Unknown):
    """No value, because the program stops with an error. The reason is the error's message."""

    error: str = "TypeError"

    def __str__(self) -> str:
        return f"{self.error}: {self.reason}."


Scalar: TypeAlias = bool | int | float | bytes | None
Known: TypeAlias = Scalar | Container
Value: TypeAlias = Known | Unknown

_SCALAR_KINDS = {bool: "bool", int: "int", float: "float", bytes: "str", type(None): "undef"}


def kind_of(value: Value) -> str | None:
    """YASL's name for the value's type, where that is known."""
    return value.kind if isinstance(value, Container | Unknown) else _SCALAR_KINDS[type(value)]


def size_of(value: Value) -> int:
    """Roughly the work it takes to print or compare the value."""
    if isinstance(value, Container):
        return value.size
    return len(value) if isinstance(value, bytes) else 0


def truth_of(value: Value) -> bool | None:
    """Only `undef`, `false`, `''` and nan are false. None where it is not known."""
    if isinstance(value, Unknown):
        return True if value.kind in ("list", "table", "fn") else value.truth
    return not (value is None or value is False or value == b"" or value != value)
