"""Recognises a variable that is meant to be left unset at times."""

from __future__ import annotations

from scadlens.syntax import tree
from scadlens.syntax.index import parent_of


def is_optional(variable: tree.Node) -> bool:
    """Whether this use only asks if it is set, as `x == undef` and `if (!$debug)` do."""
    return undef_test_around(variable) is not None or (
        variable.text.startswith("$") and _is_condition(variable)
    )


def undef_test_around(variable: tree.Node) -> tree.Binary | tree.Call | None:
    parent = parent_of(variable)
    if isinstance(parent, tree.Binary) and parent.operator in ("==", "!="):
        return parent if "undef" in (parent.left.text, parent.right.text) else None
    call = parent_of(parent) if isinstance(parent, tree.Argument) else None
    return call if isinstance(call, tree.Call) and call.callee.text == "is_undef" else None


def _is_condition(node: tree.Node) -> bool:
    match parent_of(node):
        case tree.Logical() | tree.Unary(operator="!") | tree.Binary(operator="==" | "!="):
            return True
        case tree.Group() as group:
            return _is_condition(group)
        case tree.Conditional() | tree.Filter() | tree.If() as test:
            return test.condition is node
    return False
