"""Builds expressions from what each rule of grammar.txt matched. Each is named after its rule."""

from __future__ import annotations

from typing import Any, NamedTuple

from scadlens.syntax.engine import Rejected, Token
from scadlens.yasl import tree
from scadlens.yasl.literals import number_value, string_value
from scadlens.yasl.precedence import grouped

Parts = list[Any]
_KEYWORD_VALUES = {"true": True, "false": False, "undef": None}


class Several(NamedTuple):
    """Nodes on their way to the node that takes them."""

    items: Parts
    end: int


class _Suffix(NamedTuple):
    """What follows an operand: the node it makes, and that node's fields after the operand."""

    make: Any
    fields: tuple[Any, ...]
    end: int


class _Iteration(NamedTuple):
    variable: tree.Declaration
    source: tree.Expression
    condition: tree.Expression | None


def nodes_of(parts: Parts) -> Parts:
    return [part for part in parts if not isinstance(part, Token)]


def declared(name: Token) -> tree.Declaration:
    return tree.Declaration(name.start, name.end, name.text)


def as_key(name: Token) -> tree.Literal:
    return tree.Literal(name.start, name.end, name.text.encode())


class ExpressionLowering:
    def build_values(self, parts: Parts) -> Several:
        return Several(nodes_of(parts), parts[-1].end)

    def build_rest(self, parts: Parts) -> tree.Rest:
        return tree.Rest(parts[0].start, parts[0].end)

    def build_formatted(self, parts: Parts) -> Any:
        if len(parts) == 1:
            return parts[0]
        return tree.Formatted(parts[0].start, parts[2].end, parts[0], parts[2].text)

    def build_expression(self, parts: Parts) -> Any:
        if len(parts) == 1:
            return parts[0]
        if isinstance(parts[-2], Token) and parts[-2].kind == ":":
            condition = grouped(parts[:-4])
            return tree.Conditional(condition.start, parts[-1].end, condition, parts[-3], parts[-1])
        return grouped(parts)

    def build_operand(self, parts: Parts) -> Any:
        operand = parts[0]
        for suffix in parts[1:]:
            operand = suffix.make(operand.start, suffix.end, operand, *suffix.fields)
        return operand

    def build_name(self, parts: Parts) -> tree.Name:
        return tree.Name(parts[0].start, parts[0].end, parts[0].text)

    def build_literal(self, parts: Parts) -> tree.Literal:
        token, start = parts[-1], parts[0].start
        match token.kind:
            case "NUMBER":
                return tree.Literal(start, token.end, number_value(token.text))
            case "STRING":
                return tree.Literal(start, token.end, string_value(token.text))
            case "NAME":
                return tree.Literal(start, token.end, token.text.encode())
        return tree.Literal(start, token.end, _KEYWORD_VALUES[token.kind])

    def build_interpolation(self, parts: Parts) -> tree.Interpolation:
        texts = [string_value(token.text) for token in parts[::2]]
        for placeholder in parts[1::2]:
            if isinstance(placeholder, tree.Rest):
                message = "Expected an expression, not `...`."
                raise Rejected(message, placeholder.start, placeholder.end)
        return tree.Interpolation(parts[0].start, parts[-1].end, texts, parts[1::2])

    def build_group(self, parts: Parts) -> tree.Group:
        return tree.Group(parts[0].start, parts[2].end, parts[1])

    def build_list(self, parts: Parts) -> tree.Expression:
        return _collection("list", parts)

    def build_table(self, parts: Parts) -> tree.Expression:
        return _collection("table", parts)

    def build_entry(self, parts: Parts) -> Several:
        key, separator, value = parts
        if separator.kind == "=":
            if not isinstance(key, tree.Name):
                message = "Expected `:`. Only a name may stand before `=` in a table."
                raise Rejected(message, separator.start, separator.end)
            key = tree.Literal(key.start, key.end, key.name.encode())
        return Several([key, value], value.end)

    def build_iteration(self, parts: Parts) -> _Iteration:
        return _Iteration(declared(parts[1]), parts[3], parts[5] if len(parts) > 4 else None)

    def build_lambda(self, parts: Parts) -> tree.Function:
        return tree.Function(parts[0].start, parts[-1].end, parts[-2], parts[-1])

    def build_parameters(self, parts: Parts) -> list[tree.Declaration]:
        return [declared(token) for token in parts if token.kind == "NAME"]

    def build_body(self, parts: Parts) -> Any:
        if len(parts) == 1:
            return parts[0]
        return tree.Leave(parts[0].start, parts[1].end, "return", parts[1].items)

    def build_arguments(self, parts: Parts) -> _Suffix:
        return _Suffix(tree.Call, (parts[1].items if len(parts) == 3 else [], False), parts[-1].end)

    def build_method(self, parts: Parts) -> _Suffix:
        return _Suffix(tree.Call, (parts[2].fields[0], True), parts[2].end)

    def build_member(self, parts: Parts) -> _Suffix:
        return _Suffix(tree.Index, (as_key(parts[1]),), parts[1].end)

    def build_subscript(self, parts: Parts) -> _Suffix:
        low, high = (None if isinstance(part, Token) else part for part in (parts[1], parts[-2]))
        if len(parts) == 3 and low is not None:
            return _Suffix(tree.Index, (low,), parts[-1].end)
        return _Suffix(tree.Slice, (low, high), parts[-1].end)


def _collection(kind: str, parts: Parts) -> tree.Expression:
    items = nodes_of(parts)
    iteration = items.pop() if items and isinstance(items[-1], _Iteration) else None
    if kind == "table":
        items = [half for entry in items for half in entry.items]
    if iteration is None:
        return tree.Collection(parts[0].start, parts[-1].end, kind, items)
    return tree.Comprehension(parts[0].start, parts[-1].end, kind, items, *iteration)
