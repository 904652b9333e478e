"""Builds the tree from what each rule of grammar.txt matched."""

from __future__ import annotations

import math
import re
from typing import TYPE_CHECKING, Any

from scadlens.syntax import tree
from scadlens.syntax.engine import MAX_NESTING, Builder, Rejected, Token, TooDeep
from scadlens.syntax.precedence import INFIX, POWER, PREFIX
from scadlens.syntax.problems import ErrorKind, Feature, FeatureUse, ParseError
from scadlens.syntax.recovery import MissingChild
from scadlens.syntax.tokens import link_path, string_value

if TYPE_CHECKING:
    from scadlens.syntax.chunk import Chunk

_KEYWORD_VALUES = {"true": True, "false": False, "undef": None}
_OPERATOR_FEATURES = {"^": Feature.EXPONENT} | dict.fromkeys(
    ["|", "&", "<<", ">>", "~"], Feature.BITWISE
)
_HEXADECIMAL = re.compile(r"0x[0-9a-fA-F]+")
_ONLY_IN_LISTS = {
    "if": "`if` gives a value only inside a list. Elsewhere, write `condition ? a : b`.",
    "for": "`for` gives values only inside a list. Put `[ ]` around it.",
    "each": "`each` stands only inside a list.",
}

Parts = list[Any]


class _Arguments:
    """A parenthesised list of arguments, on its way to the node that takes it."""

    __slots__ = ("end", "items")

    def __init__(self, items: tuple[tree.Argument, ...], end: int) -> None:
        self.items = items
        self.end = end


class Lowering:
    """The builders for one chunk, each named after its rule."""

    def __init__(self, chunk: Chunk) -> None:
        self.errors: list[ParseError] = []
        self.features: list[FeatureUse] = []
        self._chunk = chunk
        # The grammar takes a generator for any expression. These have not met their list yet.
        self._loose_generators: dict[tree.Expression, Token] = {}

    def builders(self) -> dict[str, Builder]:
        return {rule: getattr(self, name) for rule, name in _BUILDER_NAMES.items()}

    def abandon_statement(self) -> None:
        self._loose_generators.clear()

    def build_statement(self, parts: Parts) -> Any:
        for keyword in self._loose_generators.values():
            raise Rejected(_ONLY_IN_LISTS[keyword.text], keyword.start, keyword.end)
        return parts[0]

    def build_empty(self, parts: Parts) -> tree.Block:
        return tree.Block(self._chunk, parts[0].start, parts[0].end, ())

    def build_block(self, parts: Parts) -> tree.Block:
        opening, *inside = parts
        if inside and type(inside[-1]) is Token:
            end = inside.pop().end
        else:
            end = len(self._chunk.text)
            message = "This `{` is never closed: expected `}`."
            self.errors.append(
                ParseError(opening.start, opening.end, message, end, ErrorKind.UNCLOSED)
            )
        for statement in inside:
            if type(statement) is tree.FileLink and statement.keyword == "use":
                self._complain(statement, "`use` stands only at the top level of a file.")
        return tree.Block(self._chunk, opening.start, end, tuple(inside))

    def build_file_link(self, parts: Parts) -> tree.FileLink:
        token = parts[0]
        keyword = token.kind.lower()
        return tree.FileLink(self._chunk, token.start, token.end, keyword, link_path(token))

    def build_module_definition(self, parts: Parts) -> tree.ModuleDefinition:
        keyword, name, parameters, body = parts
        target = self._identifier(name)
        return tree.ModuleDefinition(
            self._chunk, keyword.start, body.end, target, parameters, self._as_block(body)
        )

    def build_function_definition(self, parts: Parts) -> tree.FunctionDefinition:
        keyword, name, parameters, _, body, semicolon = parts
        return tree.FunctionDefinition(
            self._chunk, keyword.start, semicolon.end, self._identifier(name), parameters, body
        )

    def build_named(self, parts: Parts) -> tree.Statement:
        if len(parts) == 3:
            return self.build_keyword_call(parts)
        name, _, value, semicolon = parts
        target = self._identifier(name)
        return tree.Assignment(self._chunk, name.start, semicolon.end, target, value)

    def build_keyword_call(self, parts: Parts) -> tree.ModuleCall:
        name, arguments, child = parts
        callee, body = self._identifier(name), self._as_children(child, arguments.end)
        return tree.ModuleCall(
            self._chunk, name.start, body.end, callee, arguments.items, arguments.end, body
        )

    def build_modified(self, parts: Parts) -> tree.Modified:
        mark, statement = parts
        if type(statement) not in (tree.ModuleCall, tree.If, tree.Modified):
            raise Rejected(f"Expected a module call after `{mark.text}`.", mark.start, mark.end)
        return tree.Modified(self._chunk, mark.start, statement.end, mark.text, statement)

    def build_if_statement(self, parts: Parts) -> tree.If:
        then = self._as_children(parts[4], parts[3].end)
        otherwise = self._as_children(parts[6], parts[5].end) if len(parts) > 5 else None
        return tree.If(self._chunk, parts[0].start, parts[-1].end, parts[2], then, otherwise)

    def build_parameters(self, parts: Parts) -> tuple[tree.Parameter, ...]:
        return self._without_commas(parts[1:-1])

    def build_parameter(self, parts: Parts) -> tree.Parameter:
        name, default = parts[0], parts[2] if len(parts) > 1 else None
        target = self._identifier(name)
        return tree.Parameter(self._chunk, name.start, parts[-1].end, target, default)

    def build_arguments(self, parts: Parts) -> _Arguments:
        return _Arguments(self.build_bindings(parts[1:-1]), parts[-1].end)

    def build_argument(self, parts: Parts) -> tree.Argument:
        first = parts[0]
        if len(parts) == 1:
            return tree.Argument(self._chunk, first.start, first.end, None, first)
        if not isinstance(first, tree.Name):
            message = "Expected an argument's name before `=`. To compare, write `==`."
            raise Rejected(message, parts[1].start, parts[1].end)
        label = tree.Identifier(self._chunk, first.start, first.end, first.name)
        return tree.Argument(self._chunk, first.start, parts[2].end, label, parts[2])

    def build_expression(self, parts: Parts) -> Any:
        if len(parts) == 1:
            return parts[0]
        if len(parts) > 2 * MAX_NESTING:
            raise TooDeep(parts[0].start)
        parts.reverse()
        condition = self._climb(parts, 0)
        if not parts:
            return condition
        otherwise, _, then, _ = parts
        return tree.Conditional(
            self._chunk, condition.start, otherwise.end, condition, then, otherwise
        )

    def _climb(self, rest: Parts, loosest: int) -> Any:
        """Takes the longest operation no looser than `loosest` off the reversed `rest`."""
        left = rest.pop()
        if type(left) is Token:
            operand = self._climb(rest, PREFIX)
            self._note_operator(left, left.start, operand.end)
            left = tree.Unary(self._chunk, left.start, operand.end, left.kind, operand)
        while rest and (level := INFIX.get(rest[-1].kind, -1)) >= loosest:
            token = rest.pop()
            right = self._climb(rest, PREFIX if level == POWER else level + 1)
            self._note_operator(token, left.start, right.end)
            kind = tree.Logical if token.kind in ("&&", "||") else tree.Binary
            left = kind(self._chunk, left.start, right.end, left, token.kind, right)
        return left

    def build_operand(self, parts: Parts) -> Any:
        node = parts[0]
        if isinstance(node, Token):
            node = self._atom(node)
        if len(parts) == 1:
            return node
        if len(parts) > 2 * MAX_NESTING:
            raise TooDeep(node.start)
        trailers = iter(parts[1:])
        for part in trailers:
            if type(part) is _Arguments:
                node = tree.Call(self._chunk, node.start, part.end, node, part.items)
            elif part.kind == "[":
                position, closing = next(trailers), next(trailers)
                node = tree.Index(self._chunk, node.start, closing.end, node, position)
            else:
                name = next(trailers)
                node = tree.Member(self._chunk, node.start, name.end, node, name.text)
        return node

    def _atom(self, token: Any) -> tree.Expression:
        chunk, start, end, kind = self._chunk, token.start, token.end, token.kind
        if kind == "NAME":
            if token.text[0] == "0" and _HEXADECIMAL.fullmatch(token.text):
                self.features.append(FeatureUse(start, end, Feature.HEXADECIMAL))
                return tree.HexName(chunk, start, end, token.text)
            return tree.Name(chunk, start, end, token.text)
        if kind == "NUMBER":
            number = float(token.text)
            if number == math.inf:
                raise Rejected("This number is too large. For infinity, write `1 / 0`.", start, end)
            return tree.Constant(chunk, start, end, number)
        if kind == "STRING":
            return tree.Constant(chunk, start, end, string_value(token.text))
        if kind == "TABLE":
            return tree.Constant(chunk, start, end, token.value)
        if kind == "INCLUDE":
            return tree.Splice(chunk, start, end, link_path(token))
        return tree.Constant(chunk, start, end, _KEYWORD_VALUES[kind])

    def build_group(self, parts: Parts) -> Any:
        opening, inner, closing = parts
        if inner in self._loose_generators:
            return inner
        return tree.Group(self._chunk, opening.start, closing.end, inner)

    def build_brackets(self, parts: Parts) -> tree.Expression:
        start, end = parts[0].start, parts[-1].end
        if len(parts) > 4 and type(parts[2]) is Token and parts[2].kind == ":":
            step = parts[3] if len(parts) == 7 else None
            return tree.Range(self._chunk, start, end, parts[1], step, parts[-2])
        elements = self._without_commas(parts[1:-1])
        generators = [item for item in elements if isinstance(item, tree.Generator)]
        for generator in generators:
            self._loose_generators.pop(generator, None)
        return (tree.Comprehension if generators else tree.List)(self._chunk, start, end, elements)

    def build_function_literal(self, parts: Parts) -> tree.FunctionLiteral:
        keyword, parameters, body = parts
        self.features.append(FeatureUse(keyword.start, keyword.end, Feature.FUNCTION_LITERAL))
        return tree.FunctionLiteral(self._chunk, keyword.start, body.end, parameters, body)

    def build_let(self, parts: Parts) -> tree.Expression:
        keyword, bindings, body = parts
        if body not in self._loose_generators:
            return tree.Let(self._chunk, keyword.start, body.end, bindings.items, body)
        node = tree.LetEach(self._chunk, keyword.start, body.end, bindings.items, body)
        return self._generator(node, self._loose_generators[body], body)

    def build_effect(self, parts: Parts) -> tree.Effect:
        keyword, arguments = parts[:2]
        body = parts[2] if len(parts) > 2 else None
        return tree.Effect(
            self._chunk, keyword.start, parts[-1].end, keyword.kind, arguments.items, body
        )

    def build_for(self, parts: Parts) -> tree.Expression:
        keyword, _, *head, _, body = parts
        place = self._chunk, keyword.start, body.end
        bindings = head.pop(0) if head and type(head[0]) is tuple else ()
        if not head:
            return self._generator(tree.For(*place, bindings, body), keyword, body)
        _, condition, _, *updates = head
        node = tree.SteppedFor(*place, bindings, condition, updates[0] if updates else (), body)
        return self._generator(node, keyword, body)

    def build_each(self, parts: Parts) -> tree.Expression:
        keyword, body = parts
        return self._generator(tree.Each(self._chunk, keyword.start, body.end, body), keyword, body)

    def build_if(self, parts: Parts) -> tree.Expression:
        keyword, condition, then = parts[0], parts[2], parts[4]
        otherwise = parts[6] if len(parts) > 5 else None
        node = tree.Filter(self._chunk, keyword.start, parts[-1].end, condition, then, otherwise)
        return self._generator(node, keyword, then, otherwise)

    def _generator(self, node: tree.Generator, keyword: Token, *bodies: Any) -> tree.Generator:
        for body in bodies:
            self._loose_generators.pop(body, None)
        self._loose_generators[node] = keyword
        return node

    def _identifier(self, token: Token) -> tree.Identifier:
        return tree.Identifier(self._chunk, token.start, token.end, token.text)

    def _as_block(self, statement: tree.Statement) -> tree.Block:
        if type(statement) is tree.Block:
            return statement
        return tree.Block(self._chunk, statement.start, statement.end, (statement,))

    def _as_children(self, child: tree.Statement, head_end: int) -> tree.Block:
        """The block after a call, `if` or `else`, which takes fewer statements than a module's."""
        is_definition = type(child) in (tree.FunctionDefinition, tree.ModuleDefinition)
        is_use = type(child) is tree.FileLink and child.keyword == "use"
        if is_definition or is_use or type(child) is tree.Assignment:
            if (
                "\n" in self._chunk.text[head_end : child.start]
                or type(child) is not tree.Assignment
            ):
                raise MissingChild("Expected `;` or a child after this.", head_end - 1, head_end)
            raise Rejected("An assignment here needs `{ }` around it.", child.start, child.end)
        block = self._as_block(child)
        pending = list(block.statements)
        while pending:
            statement = pending.pop()
            if type(statement) is tree.Block:
                pending += statement.statements
            elif isinstance(statement, tree.FunctionDefinition | tree.ModuleDefinition):
                message = "A definition stands only at the top level or directly in a module."
                self._complain(statement.target, message)
        return block

    def build_bindings(self, parts: Parts) -> tuple[tree.Argument, ...]:
        if parts and type(parts[-1]) is Token:
            self.features.append(FeatureUse(parts[-1].start, parts[-1].end, Feature.TRAILING_COMMA))
        return self._without_commas(parts)

    def _without_commas(self, parts: Parts) -> tuple[Any, ...]:
        items = tuple([part for part in parts if type(part) is not Token])
        if len(parts) >= 2 * len(items):
            for before, part in zip([None, *parts], parts, strict=False):
                if type(part) is Token and (before is None or type(before) is Token):
                    self.features.append(FeatureUse(part.start, part.end, Feature.SPARE_COMMA))
        return items

    def _note_operator(self, token: Token, start: int, end: int) -> None:
        if token.kind in _OPERATOR_FEATURES:
            self.features.append(FeatureUse(start, end, _OPERATOR_FEATURES[token.kind]))

    def _complain(self, node: tree.Node, message: str) -> None:
        self.errors.append(ParseError(node.start, node.end, message, node.start))


_BUILDER_NAMES = {
    name.removeprefix("build_"): name for name in vars(Lowering) if name.startswith("build_")
}
