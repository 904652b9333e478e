"""Groups a flat run of operators and operands."""

from __future__ import annotations

from collections.abc import Sequence

from scadlens.syntax.engine import Token
from scadlens.yasl import tree

_LOOSEST_FIRST = (
    "??", "||", "&&", "== != === !==", "< <= > >=", "~", "|", "^", "& &^", "<< >>", "+ -",
    "* / // %", "prefix", "**",
)  # fmt: skip
_LEVEL = {operator: level for level, row in enumerate(_LOOSEST_FIRST) for operator in row.split()}
_GROUP_TO_THE_RIGHT = frozenset({"??", "||", "&&", "~", "**"})


def grouped(parts: Sequence[Token | tree.Expression]) -> tree.Expression:
    operands: list[tree.Expression] = []
    waiting: list[tuple[int, Token]] = []

    def apply_down_to(level: int) -> None:
        while waiting and waiting[-1][0] >= level:
            own_level, operator = waiting.pop()
            right = operands.pop()
            if own_level == _LEVEL["prefix"]:
                operands.append(tree.Unary(operator.start, right.end, operator.text, right))
            else:
                left = operands.pop()
                operands.append(tree.Binary(left.start, right.end, operator.text, left, right))

    after_operand = False
    for part in parts:
        if not isinstance(part, Token):
            operands.append(part)
        elif after_operand:
            apply_down_to(_LEVEL[part.text] + (part.text in _GROUP_TO_THE_RIGHT))
            waiting.append((_LEVEL[part.text], part))
        else:
            waiting.append((_LEVEL["prefix"], part))
        after_operand = not isinstance(part, Token)
    apply_down_to(0)
    return operands[0]
