"""What parsing notes beside the tree. Offsets count from the start of the chunk."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple


class ParseError(NamedTuple):
    start: int
    end: int
    message: str
    # Where the token that could not be taken begins, which may be a later line than `start`.
    culprit: int
    over_limit: bool = False


class Feature(Enum):
    """Syntax that not every release of OpenSCAD reads."""

    EXPONENT = auto()
    FUNCTION_LITERAL = auto()
    BITWISE = auto()
    HEXADECIMAL = auto()
    TRAILING_COMMA = auto()
    SPARE_COMMA = auto()
    BYTE_ORDER_MARK = auto()  # past the start of the file, where joining files leaves one


class FeatureUse(NamedTuple):
    start: int
    end: int
    feature: Feature
