"""Notes for results that would surprise someone who has read YASL's documentation."""

from __future__ import annotations

from scadlens.yasl.values import SMALLEST_INT, Value


def remark_on(symbol: str, left: Value, right: Value, result: Value) -> str | None:
    if symbol in ("==", "!=") and left is None and right is None:
        return (
            "YASL's documentation says that `undef == undef` is false. The interpreter says true."
        )
    if symbol in ("===", "!==") and {type(left), type(right)} == {int, float} and left == right:
        return (
            "YASL's documentation says that `1 === 1.0` is false. The interpreter says true where "
            "both sides are made of number literals without parentheses, and false elsewhere."
        )
    if type(result) is int and type(right) is int:
        if symbol in ("<<", ">>") and not 0 <= right < 64:
            return f"The count is taken modulo 64, as on x86-64, so this shifts by {right % 64}."
        if symbol == "**" and result == SMALLEST_INT:
            return "A power that does not fit in 64 bits gives the smallest int, as on x86-64."
    return None
