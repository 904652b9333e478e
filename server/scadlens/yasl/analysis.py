"""Findings, hover and hints for one version of a YASL file."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.syntax.document import Span
from scadlens.yasl import tree
from scadlens.yasl.operators import ORDERINGS
from scadlens.yasl.parsing import parse
from scadlens.yasl.printing import shown
from scadlens.yasl.results import YaslFinding, YaslHint, YaslHover
from scadlens.yasl.statements import Folder, fold_program
from scadlens.yasl.values import Raised, Unknown, kind_of

_HINT_WIDTH = 25
_HOVER_WIDTH = 240
_SOURCE_WIDTH = 120


class YaslAnalysis:
    def __init__(self, text: str) -> None:
        parsed = parse(text)
        self._text = text
        self._folded = fold_program(parsed.program)
        self.findings = sorted([*parsed.errors, *_certain_errors(self._folded)])

    def hover(self, offset: int) -> YaslHover | None:
        """For the innermost expression or declared name that holds the character at the offset."""
        node = self._node_at(offset)
        if node is None:
            return None
        value = self._folded.values[node]
        notes = []
        if isinstance(value, Raised):
            notes.append(f"Raises {value}")
        elif isinstance(value, Unknown) and value.kind != "fn":
            notes.append(f"Unknown: {value.reason}.")
        if node in self._folded.remarks:
            notes.append(self._folded.remarks[node])
        if node in self._folded.unreached:
            notes.append("This is never evaluated.")
        text = None if isinstance(value, Unknown) else shown(value, _HOVER_WIDTH)
        return YaslHover(_span(node), self._source(node), text, kind_of(value), notes)

    def hints(self) -> list[YaslHint]:
        return sorted(
            YaslHint(node.end, shown(value, _HINT_WIDTH))
            for node in self._folded.declared_or_echoed
            if not isinstance(value := self._folded.values[node], Unknown) and not _is_literal(node)
        )

    def _node_at(self, offset: int) -> tree.Node | None:
        holders = [node for node in self._folded.values if node.start <= offset < node.end]
        holders.sort(key=lambda node: node.end - node.start)
        if not holders or isinstance(holders[0], tree.Function):
            return None
        # On the `b` of `a.b`, the member is of more interest than its name.
        for outer in holders[1:2]:
            if isinstance(outer, tree.Index) and outer.key is holders[0] and _is_member(outer):
                return outer
        return holders[0]

    def _source(self, node: tree.Node) -> str:
        source = self._text[node.start : node.end]
        return source if len(source) <= _SOURCE_WIDTH else source[: _SOURCE_WIDTH - 1] + "…"


def _certain_errors(folded: Folder) -> Iterator[YaslFinding]:
    uses_try = "try" in folded.scopes.globals_used
    protected = folded.calls.within_reach_of_try() if uses_try else set()
    for node, raised, function in folded.faults:
        if function in protected:
            continue
        if raised.error == "DivisionByZeroError":
            yield YaslFinding(_span(node), "not-finite", str(raised))
        elif raised.error == "TypeError":
            is_ordering = isinstance(node, tree.Binary) and node.operator in ORDERINGS
            code = "mismatched-comparison" if is_ordering else "invalid-operands"
            yield YaslFinding(_span(node), code, str(raised))


def _span(node: tree.Node) -> Span:
    return Span(node.start, node.end)


def _is_member(node: tree.Index) -> bool:
    return node.key.end == node.end


def _is_literal(node: tree.Expression) -> bool:
    """Only for a node with a known value, which bounds the recursion."""
    match node:
        case tree.Literal() | tree.Unary(operator="-" | "+", operand=tree.Literal()):
            return True
        case tree.Collection():
            return all(map(_is_literal, node.items))
    return False
