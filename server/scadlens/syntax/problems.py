"""What parsing notes beside the tree. Offsets count from the start of the chunk."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple


class ErrorKind(Enum):
    """What the parser ran into."""

    UNEXPECTED_TOKEN = auto()
    STOPS_SHORT = auto()  # the line or the text ends before the statement does
    MISSING_CHILD = auto()  # a call is followed by neither `;` nor something that can be its child
    STRAY_CHARACTER = auto()
    UNCLOSED = auto()  # a block, a string, a comment or a path
    MISPLACED = auto()  # it is well formed, but may not stand there
    TOO_DEEP = auto()


class ParseError(NamedTuple):
    """A syntax error. Code branches on `kind` and `expected`, and only shows the message."""

    start: int
    end: int
    message: str
    # Where the token that could not be taken begins, which may be a later line than `start`.
    culprit: int
    kind: ErrorKind = ErrorKind.MISPLACED
    expected: frozenset[str] = frozenset()  # the punctuation that could have come there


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
