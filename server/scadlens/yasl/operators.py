"""What operators do to values whose metatables are the built-in ones. No operand is `Raised`."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from operator import ge, gt, le, lt
from typing import Any

from scadlens.yasl.arithmetic import ON_FLOATS, ON_INTS, calculate, wrapped
from scadlens.yasl.printing import BadStyle, described, printed
from scadlens.yasl.tables import Entry, Table
from scadlens.yasl.values import (
    SMALLEST_INT,
    Container,
    Known,
    List,
    Raised,
    Unknown,
    Value,
    kind_of,
    truth_of,
)

ORDERINGS: dict[str, Callable[[Any, Any], bool]] = {"<": lt, "<=": le, ">": gt, ">=": ge}
NUMBERS = ("int", "float")
_UNARY_KINDS = {"-": NUMBERS, "+": NUMBERS, "^": ("int", "bool"), "len": ("str", "list", "table")}
# What an operator takes besides numbers: two operands of this kind.
_PAIRS_OF = {
    "list": ("+",),
    "table": ("|",),
    "bool": ("&", "|", "^", "&^"),
    "str": tuple(ORDERINGS),
}


def first_unknown(values: Sequence[Value], kind: str | None = None) -> Unknown | None:
    """A result of this kind that is unknown for the same reason as an operand, if any is."""
    reasons = (value.reason for value in values if isinstance(value, Unknown))
    return next((Unknown(reason, kind) for reason in reasons), None)


def unary(symbol: str, operand: Any) -> Value:
    if symbol == "!":
        truth = truth_of(operand)
        return first_unknown([operand], "bool") if truth is None else not truth
    kind = kind_of(operand)
    if kind is not None and kind not in _UNARY_KINDS[symbol]:
        return Raised(f"`{symbol}` does not take {described(operand)}")
    if unknown := first_unknown([operand]):
        return unknown
    if symbol == "len":
        return len(operand.entries if kind == "table" else _elements(operand))
    result: Value = operand
    if symbol == "^":
        result = not operand if kind == "bool" else ~operand
    elif symbol == "-":
        result = wrapped(-operand) if kind == "int" else -operand
    return result


def binary(symbol: str, left: Any, right: Any) -> Value:
    """Any operator that evaluates both sides."""
    if symbol == "~":
        return joined(left, right)
    if symbol in ("==", "!="):
        return first_unknown([left, right]) or equal(left, right) == (symbol == "==")
    if symbol in ("===", "!=="):
        return first_unknown([left, right], "bool") or _identical(left, right, symbol == "===")
    # The interpreter looks for a zero before it looks at the left side or at its metatable.
    if symbol in ("//", "%") and type(right) is int and right == 0:
        reason = f"`{symbol}` divides {described(left)} by int 0"
        return Raised(reason, error="DivisionByZeroError")
    kinds = kind_of(left), kind_of(right)
    if None not in kinds and not _takes(symbol, *kinds):
        return Raised(f"`{symbol}` does not take {described(left)} and {described(right)}")
    if unknown := first_unknown([left, right]):
        return unknown
    if symbol in ORDERINGS:
        return ORDERINGS[symbol](*_comparable(left, right))
    match kinds[0]:
        case "list":
            return List([*left.items, *right.items])
        case "table":
            return Table([*left.entries, *right.entries], left.capacity)
        case "bool":
            return bool(ON_INTS[symbol](int(left), int(right)))
    if symbol in ("//", "%") and (left, right) == (SMALLEST_INT, -1):
        return Unknown("the interpreter crashes when it divides the smallest int by -1")
    return calculate(symbol, left, right)


def _takes(symbol: str, left: str | None, right: str | None) -> bool:
    if left in NUMBERS and right in NUMBERS:
        return symbol in ON_FLOATS or symbol in ORDERINGS or left == right == "int"
    return left == right and symbol in _PAIRS_OF.get(left or "", ())


def _comparable(left: Any, right: Any) -> tuple[Any, Any]:
    """An int that meets a float is rounded to one, which Python would not do."""
    return (
        (float(left), float(right)) if {type(left), type(right)} == {int, float} else (left, right)
    )


def equal(left: Known, right: Known) -> bool:
    left, right = _comparable(left, right)
    if isinstance(left, Table) and isinstance(right, Table):
        return len(left.entries) == len(right.entries) and all(
            equal(value, right.get(key)) for key, value in left.entries
        )
    if isinstance(left, List) and isinstance(right, List):
        return len(left.items) == len(right.items) and all(map(equal, left.items, right.items))
    return type(left) is type(right) and left == right


def _identical(left: Known, right: Known, wanted: bool) -> Value:
    """Floats are compared bit by bit."""
    if isinstance(left, float) and isinstance(right, float):
        if math.isnan(left) and math.isnan(right):
            return Unknown("it depends on the bits of each nan", "bool")
        return (left.hex() == right.hex()) == wanted
    return (type(left) is type(right) and left == right) == wanted


def joined(*parts: Any) -> Value:
    return first_unknown(parts, "str") or b"".join(map(printed, parts))


def formatted(style: str, subject: Any) -> Value:
    try:
        return first_unknown([subject]) or printed(subject, style)
    except BadStyle as error:
        return Raised(str(error), error="ValueError")


def make_list(*items: Any) -> Value:
    return first_unknown(items, "list") or List(items)


def make_table(*items: Any) -> Value:
    """From keys and values in turn. The interpreter takes the last entry first."""
    if unknown := first_unknown(items, "table"):
        return unknown
    pairs = zip(items[-2::-2], items[::-2], strict=True)
    entries: list[Entry] = [(key, value) for key, value in pairs if value is not None]
    for key, _ in entries:
        if isinstance(key, Container):
            return Raised(f"a table does not take {described(key)} as a key")
    if any(key is None or key != key for key, _ in entries):
        return Unknown("the interpreter loses track of a key that is undef or nan", "table")
    return Table(entries)


def element(subject: Any, key: Any) -> Value:
    kind = kind_of(subject)
    if kind in ("str", "list") and kind_of(key) not in ("int", None):
        return Raised(f"{described(subject)} does not take {described(key)} as an index")
    if kind not in ("str", "list", "table", None):
        return Raised(f"{described(subject)} has no elements", error="ValueError")
    if unknown := first_unknown([subject, key]):
        return unknown
    if isinstance(subject, Table):
        return subject.get(key)
    elements = _elements(subject)
    if not -len(elements) <= key < len(elements):
        return Raised(f"{described(subject)} has no index {key}", error="ValueError")
    return bytes([subject[key]]) if kind == "str" else elements[key]


def sliced(subject: Any, low: Any, high: Any) -> Value:
    """A bound that is left out is `undef`."""
    if kind_of(subject) not in ("str", "list", None):
        return Raised(f"{described(subject)} cannot be sliced")
    if any(kind_of(bound) not in ("int", "undef", None) for bound in (low, high)):
        return Raised(f"a slice does not take {described(low)} and {described(high)} as bounds")
    if unknown := first_unknown([subject, low, high]):
        return unknown
    elements = _elements(subject)
    length = len(elements)
    start = 0 if low is None else max(low + length * (low < 0), 0)
    end = length if high is None else min(high + length * (high < 0), length)
    if end < start:
        return Raised(f"the slice ends at {end}, before its start at {start}", error="ValueError")
    return subject[start:end] if isinstance(subject, bytes) else List(elements[start:end])


def _elements(sequence: bytes | List) -> Sequence[Known]:
    return sequence if isinstance(sequence, bytes) else sequence.items
