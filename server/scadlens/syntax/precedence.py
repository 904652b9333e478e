"""How tightly each operator binds. A higher level binds tighter."""

from __future__ import annotations

from scadlens.syntax import tree

_LOOSEST_FIRST = ["||", "&&", "== !=", "< <= > >=", "|", "&", "<< >>", "+ -", "* / %"]

OPEN_ENDED = 0  # `? :`, `let`, `function` and the like, which reach as far right as they can
PREFIX = len(_LOOSEST_FIRST) + 1
POWER = PREFIX + 1
ATOM = POWER + 1
INFIX = {"^": POWER} | {
    operator: level
    for level, operators in enumerate(_LOOSEST_FIRST, 1)
    for operator in operators.split()
}


def level_of(expression: tree.Expression) -> int:
    match expression:
        case tree.Binary():
            return INFIX[expression.operator]
        case tree.Unary():
            return PREFIX
        case tree.Conditional() | tree.Let() | tree.Effect() | tree.FunctionLiteral():
            return OPEN_ENDED
    return ATOM


def level_needed(parent: tree.Node | None, child: tree.Node) -> int:
    """The loosest level that may stand in the child's place without parentheses."""
    match parent:
        case tree.Binary(operator="^"):
            return ATOM if child is parent.left else PREFIX
        case tree.Binary():
            return INFIX[parent.operator] + (child is parent.right)
        case tree.Unary():
            return PREFIX
        case tree.Conditional() if child is parent.condition:
            return OPEN_ENDED + 1
        case tree.Index() | tree.Member() if child is parent.container:
            return ATOM
        case tree.Call() if child is parent.callee:
            return ATOM
    return OPEN_ENDED
