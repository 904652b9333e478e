"""Rewrites `pow(a, b)` as `a ^ b` and back, keeping comments and precedence."""

from __future__ import annotations

import re
from collections.abc import Callable

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.program.symbols import names_in
from scadlens.syntax import precedence, tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.index import parent_of
from scadlens.syntax.tokens import COMMENT

_PUNCTUATION = re.compile(rf"({COMMENT})|[(),]| ?\^")


def means_builtin_pow(analysis: FileAnalysis, at: tree.Node) -> bool:
    """Whether nothing of the user's is, or might be, called `pow` there."""
    owners = at.chunk.derived(_scopes_with_pow)
    function = analysis.resolver.top_level("function", "pow")
    reference = names_in(at.chunk).references.get(at)
    meaning = analysis.resolver.resolve(reference) if reference else function
    return not (
        any(owner.start <= at.start < owner.end for owner in owners)
        or analysis.resolver.top_level("variable", "pow")
        or analysis.program.main_scope.missing
        or (meaning and meaning.declarations)
    )


def _scopes_with_pow(chunk: Chunk) -> list[tree.Node]:
    return [each.owner for each in names_in(chunk).symbols if each.name == "pow" and each.owner]


def as_power_operator(
    call: tree.Call, is_chosen: Callable[[tree.Node], bool], rewrite: Callable[[tree.Node], str]
) -> str:
    source = call.chunk.text
    base, exponent = (tree.ungrouped(argument.value) for argument in call.arguments)

    def operand(node: tree.Expression, level_needed: int) -> str:
        level = precedence.POWER if is_chosen(node) else precedence.level_of(node)
        text = _rewritten(node, is_chosen, rewrite)
        return text if level >= level_needed else f"({text})"

    text = (
        _comments(source[call.callee.end : base.start]).lstrip()
        + operand(base, precedence.ATOM)
        + " ^"
        + (_comments(source[base.end : exponent.start]) or " ")
        + operand(exponent, precedence.PREFIX)
        + _comments(source[exponent.end : call.end])
    )
    if precedence.level_needed(parent_of(call), call) > precedence.POWER:
        return f"({text})"
    # The parentheses of the call may have been all that kept two tokens apart.
    before = " " if source[call.start - 1 : call.start] == "/" and text[0] == "/" else ""
    after = " " if source[call.end : call.end + 1].isalnum() else ""
    return before + text + after


def as_pow_call(operation: tree.Node) -> str:
    """`a ^ b`, and each `^` within it, as `pow(a, b)`."""
    assert isinstance(operation, tree.Binary)
    source, left, right = operation.chunk.text, operation.left, operation.right
    base, exponent = tree.ungrouped(left), tree.ungrouped(right)
    follows_keyword = source[operation.start - 1 : operation.start].isalpha()
    return (
        " " * follows_keyword
        + "pow("
        + _comments(source[left.start : base.start]).lstrip()
        + _rewritten(base, _is_power, as_pow_call)
        + ","
        + (_comments(source[base.end : exponent.start]) or " ")
        + _rewritten(exponent, _is_power, as_pow_call)
        + _comments(source[exponent.end : right.end])
        + ")"
    )


def _is_power(node: tree.Node) -> bool:
    return type(node) is tree.Binary and node.operator == "^"


def _rewritten(
    node: tree.Node, is_chosen: Callable[[tree.Node], bool], rewrite: Callable[[tree.Node], str]
) -> str:
    """The node's text, with the outermost chosen nodes in it rewritten."""
    if is_chosen(node):
        return rewrite(node)
    pieces, position = [], node.start
    for child in node.children():
        pieces += [node.chunk.text[position : child.start], _rewritten(child, is_chosen, rewrite)]
        position = child.end
    return "".join([*pieces, node.chunk.text[position : node.end]])


def _comments(gap: str) -> str:
    """The text between two operands without its punctuation, or nothing if it has no comment."""
    kept = _PUNCTUATION.sub(lambda found: found[1] or "", gap)
    return (kept if kept[0].isspace() else f" {kept}") if kept.strip() else ""
