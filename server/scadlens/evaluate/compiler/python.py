"""Short ways to write Python's `ast` nodes."""

from __future__ import annotations

import ast
from collections.abc import Mapping, Sequence
from types import CodeType
from typing import Any

Expr = ast.expr
Body = list[ast.stmt]

_HERE: dict[str, Any] = {"lineno": 1, "col_offset": 0}
_LOAD, _STORE = ast.Load(), ast.Store()
_ARITHMETIC = {
    "+": ast.Add(), "-": ast.Sub(), "*": ast.Mult(),
    "/": ast.Div(), "//": ast.FloorDiv(), "%": ast.Mod(),
}  # fmt: skip
_COMPARISONS = {
    "<": ast.Lt(), "<=": ast.LtE(), ">": ast.Gt(), ">=": ast.GtE(),
    "==": ast.Eq(), "!=": ast.NotEq(), "is": ast.Is(), "is not": ast.IsNot(), "in": ast.In(),
}  # fmt: skip


def name(identifier: str) -> ast.Name:
    return ast.Name(identifier, _LOAD, **_HERE)


def constant(value: Any) -> ast.Constant:
    return ast.Constant(value, **_HERE)


def call(function: str | Expr, *values: Expr) -> Expr:
    callee = name(function) if isinstance(function, str) else function
    return ast.Call(callee, list(values), [], **_HERE)


def attribute(owner: Expr, field: str) -> Expr:
    return ast.Attribute(owner, field, _LOAD, **_HERE)


def item(container: Expr, key: Expr) -> Expr:
    return ast.Subscript(container, key, _LOAD, **_HERE)


def tuple_of(elements: Sequence[Expr]) -> Expr:
    return ast.Tuple(list(elements), _LOAD, **_HERE)


def merged(base: Expr | None, entries: Mapping[str, Expr]) -> Expr:
    """`{**base, "key": value}`."""
    keys: list[Expr | None] = [*map(constant, entries)]
    values = list(entries.values())
    return ast.Dict(
        *((keys, values) if base is None else ([None, *keys], [base, *values])), **_HERE
    )


def list_of(elements: Sequence[Expr] = ()) -> Expr:
    return ast.List(list(elements), _LOAD, **_HERE)


def operation(left: Expr, operator: str, right: Expr) -> Expr:
    if operator in _ARITHMETIC:
        return ast.BinOp(left, _ARITHMETIC[operator], right, **_HERE)
    return ast.Compare(left, [_COMPARISONS[operator]], [right], **_HERE)


def negative(operand: Expr) -> Expr:
    return ast.UnaryOp(ast.USub(), operand, **_HERE)


def negation(operand: Expr) -> Expr:
    return ast.UnaryOp(ast.Not(), operand, **_HERE)


def type_of(value: Expr) -> Expr:
    """Quicker than a call of `type`."""
    return attribute(value, "__class__")


def has_type(value: Expr, type_name: str) -> Expr:
    return operation(type_of(value), "is", name(type_name))


def is_set(value: Expr) -> Expr:
    return operation(value, "is not", constant(None))


def is_finite(target: ast.Name, number: Expr) -> Expr:
    """It leaves the number in `target`."""
    return operation(operation(assigned(target, number), "-", target), "==", constant(0.0))


def all_of(tests: Sequence[Expr]) -> Expr:
    return tests[0] if len(tests) == 1 else ast.BoolOp(ast.And(), list(tests), **_HERE)


def any_of(tests: Sequence[Expr]) -> Expr:
    return ast.BoolOp(ast.Or(), list(tests), **_HERE)


def choice(test: Expr, then: Expr, otherwise: Expr) -> Expr:
    return ast.IfExp(test, then, otherwise, **_HERE)


def assigned(target: ast.Name, value: Expr) -> Expr:
    return ast.NamedExpr(_stored(target), value, **_HERE)


def assign(target: ast.Name, value: Expr) -> ast.stmt:
    return ast.Assign([_stored(target)], value, **_HERE)


def assign_all(targets: Sequence[ast.Name], values: Sequence[Expr]) -> ast.stmt:
    return unpack(targets, tuple_of(values))


def unpack(targets: Sequence[ast.Name], whole: Expr) -> ast.stmt:
    together = ast.Tuple([_stored(target) for target in targets], _STORE, **_HERE)
    return ast.Assign([together], whole, **_HERE)


def assign_item(container: Expr, key: Expr, value: Expr) -> ast.stmt:
    return ast.Assign([ast.Subscript(container, key, _STORE, **_HERE)], value, **_HERE)


def decrement(owner: Expr, field: str, amount: int) -> ast.stmt:
    target = ast.Attribute(owner, field, _STORE, **_HERE)
    return ast.AugAssign(target, ast.Sub(), constant(amount), **_HERE)


def do(expression: Expr) -> ast.stmt:
    return ast.Expr(expression, **_HERE)


def append(items: Expr, value: Expr) -> ast.stmt:
    return do(call(attribute(items, "append"), value))


def if_(test: Expr, then: Body, otherwise: Body | None = None) -> ast.stmt:
    return ast.If(test, then or [ast.Pass(**_HERE)], otherwise or [], **_HERE)


def guarded(tests: Sequence[Expr], body: Body) -> Body:
    return [if_(all_of(tests), body)] if tests else body


def for_(target: ast.Name, items: Expr, body: Body, exhausted: Body | None = None) -> ast.stmt:
    return ast.For(_stored(target), items, body or [ast.Pass(**_HERE)], exhausted or [], **_HERE)


def try_(
    body: Body, kind: str, alias: str, handler: ast.stmt, otherwise: Body | None = None
) -> ast.stmt:
    handlers = [ast.ExceptHandler(name(kind), alias, [handler], **_HERE)]
    return ast.Try(body, handlers, otherwise or [], [], **_HERE)


def break_() -> ast.stmt:
    return ast.Break(**_HERE)


def return_(value: Expr) -> ast.stmt:
    return ast.Return(value, **_HERE)


def function_code(parameters: Sequence[ast.Name], body: Body) -> CodeType:
    listed = [ast.arg(parameter.id, **_HERE) for parameter in parameters]
    arguments = ast.arguments([], listed, None, [], [], None, [])
    definition = ast.FunctionDef(
        name="compiled", args=arguments, body=body, decorator_list=[], **_HERE
    )
    module = compile(ast.Module([definition], []), "<scadlens>", "exec")
    return next(part for part in module.co_consts if isinstance(part, CodeType))


def _stored(target: ast.Name) -> ast.Name:
    return ast.Name(target.id, _STORE, **_HERE)
