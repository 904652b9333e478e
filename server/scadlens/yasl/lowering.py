"""Builds statements and patterns from what each rule of grammar.txt matched."""

from __future__ import annotations

from typing import Any

from scadlens.syntax.document import Span
from scadlens.syntax.engine import Builder, Rejected, Token
from scadlens.yasl import tree
from scadlens.yasl.expression_lowering import (
    ExpressionLowering,
    Parts,
    Several,
    as_key,
    declared,
    nodes_of,
)
from scadlens.yasl.results import YaslFinding

_TYPE_PATTERNS = frozenset({"bool", "int", "float", "str", "list", "table"})


class Unterminated(Rejected):
    """A whole statement is followed by something other than its `;`."""


class Lowering(ExpressionLowering):
    """The builders for one text, each named after its rule."""

    def __init__(self) -> None:
        self.errors: list[YaslFinding] = []
        self._has_open_block = False

    def builders(self) -> dict[str, Builder]:
        names = (name for name in dir(self) if name.startswith("build_"))
        return {name.removeprefix("build_"): getattr(self, name) for name in names}

    def build_block(self, parts: Parts) -> tree.Block:
        opening = parts[0]
        if len(parts) == 1 or not isinstance(parts[-1], Token):
            if not self._has_open_block:
                message = "This `{` is never closed: expected `}`."
                span = Span(opening.start, opening.end)
                self.errors.append(YaslFinding(span, "syntax-error", message))
            self._has_open_block = True
        return tree.Block(opening.start, parts[-1].end, nodes_of(parts))

    build_arms = build_block

    def build_statement(self, parts: Parts) -> Any:
        self._require_terminator(parts[-1])
        return parts[0]

    def _require_terminator(self, last: Token | tree.Node) -> None:
        if not isinstance(last, Token) and not self._has_open_block:
            raise Unterminated("`;` or a new line", last.end, last.end)

    def build_simple(self, parts: Parts) -> Any:
        first, last = parts[0], parts[-1]
        signs = (i for i in range(1, len(parts), 2) if parts[i].kind != ",")
        split = next(signs, len(parts))
        targets, values = parts[:split:2], parts[split + 1 :: 2]
        is_plain = len(targets) == 1 and not isinstance(first, tree.Declaration)
        if is_plain and not values:
            return first
        if not values:
            raise Unterminated("`=`", last.end, last.end)
        for target in targets:
            if not isinstance(target, tree.Declaration | tree.Name | tree.Index):
                message = "Only a name, an element or a member can be assigned."
                raise Rejected(message, target.start, target.end)
        sign = parts[split]
        if sign.kind == "UPDATE":
            if not is_plain:
                raise Rejected(f"Expected `=`, not `{sign.text}`.", sign.start, sign.end)
            operation = tree.Binary(first.start, last.end, sign.text[:-1], first, last)
            return tree.Update(first.start, last.end, operation)
        # The interpreter reads one value too many, except in an assignment to a single target.
        if len(values) > len(targets) + (not is_plain):
            raise Rejected("There are more values than names.", last.start, last.end)
        return tree.Assignment(first.start, last.end, targets, values)

    def build_declaration(self, parts: Parts) -> tree.Declaration:
        return declared(parts[1])

    def build_definition(self, parts: Parts) -> tree.Node:
        function, name = self.build_lambda(parts), parts[-3]
        if parts[-4].kind != ".":
            return tree.Definition(function.start, function.end, declared(name), function)
        owner = self.build_name(parts[1:2])
        member = tree.Index(owner.start, name.end, owner, as_key(name))
        return tree.Assignment(function.start, function.end, [member], [function])

    def build_echo(self, parts: Parts) -> tree.Echo:
        return tree.Echo(parts[0].start, parts[-1].end, nodes_of(parts))

    def build_leave(self, parts: Parts) -> tree.Leave:
        values = parts[-1].items if isinstance(parts[-1], Several) else parts[1:]
        return tree.Leave(parts[0].start, parts[-1].end, parts[0].text, values)

    def build_assertion(self, parts: Parts) -> tree.Assert:
        return tree.Assert(parts[0].start, parts[1].end, parts[1])

    def build_for(self, parts: Parts) -> tree.Node:
        start, end = parts[0].start, parts[-1].end
        if parts[1].kind == "NAME":
            return tree.ForEach(start, end, declared(parts[1]), parts[3], parts[4])
        initial, condition, step, body = nodes_of(parts)
        setup = tree.Assignment(parts[1].start, initial.end, [declared(parts[2])], [initial])
        return tree.Block(start, end, [setup, tree.While(start, end, condition, body, step)])

    def build_while_loop(self, parts: Parts) -> tree.While:
        return tree.While(parts[0].start, parts[2].end, parts[1], parts[2], None)

    def build_if(self, parts: Parts) -> tree.If:
        nodes = nodes_of(parts)
        otherwise = nodes.pop() if len(nodes) % 2 else None
        branches = list(zip(nodes[::2], nodes[1::2], strict=True))
        return tree.If(parts[0].start, parts[-1].end, branches, otherwise)

    build_ifdef = build_if

    def build_defined(self, parts: Parts) -> tree.Defined:
        return tree.Defined(parts[0].start, parts[-1].end, parts[-1].text, len(parts) == 2)

    def build_match(self, parts: Parts) -> tree.Match:
        return tree.Match(parts[0].start, parts[2].end, parts[1].items, parts[2].statements)

    def build_arm(self, parts: Parts) -> tree.Arm:
        self._require_terminator(parts[-1])
        *patterns, body = nodes_of(parts)
        guard = patterns.pop() if patterns and isinstance(patterns[-1], tree.Expression) else None
        takes_more = any(isinstance(part, Token) and part.kind == "..." for part in parts)
        return tree.Arm(parts[0].start, body.end, patterns, takes_more, guard, body)

    def build_pattern(self, parts: Parts) -> Any:
        if len(parts) == 1:
            return parts[0]
        return tree.Pattern(parts[0].start, parts[-1].end, "either", parts=nodes_of(parts))

    def build_option(self, parts: Parts) -> Any:
        first = parts[0]
        if isinstance(first, tree.Declaration):
            return tree.Pattern(first.start, first.end, "any", variable=first)
        if inner := nodes_of(parts):
            return inner[0]
        return tree.Pattern(first.start, first.end, "any" if first.kind == "*" else "literal")

    def build_primitive(self, parts: Parts) -> tree.Pattern:
        first, start, end = parts[0], parts[0].start, parts[-1].end
        if first.kind == "!":
            return tree.Pattern(start, end, "not", parts=parts[1:])
        if first.kind == "NAME":
            if first.text not in _TYPE_PATTERNS:
                message = "A name in a pattern must be a type. To bind it, put `let` before it."
                raise Rejected(message, start, end)
            return tree.Pattern(start, end, "type", kind=first.text)
        value: Any = self.build_literal(parts).value
        return tree.Pattern(start, end, "literal", -value if first.kind == "-" else value)

    def build_list_pattern(self, parts: Parts) -> tree.Pattern:
        kind = "list" if parts[0].kind == "[" else "table"
        return tree.Pattern(parts[0].start, parts[-1].end, "shape", None, kind, nodes_of(parts))

    build_table_pattern = build_list_pattern
