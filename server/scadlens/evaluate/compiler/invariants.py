"""Finds the expressions that are the same at each turn of a loop, so that they run only once."""

from __future__ import annotations

from typing import NamedTuple

from scadlens.evaluate.compiler.emitter import Emitter, Locals
from scadlens.evaluate.context import is_special
from scadlens.syntax import tree

_PLAIN = (tree.Constant, tree.Group, tree.Unary, tree.Binary, tree.Logical, tree.Conditional)
_IMPURE_BUILTINS = ("rands", "parent_module")
# Asking whether there is a value already costs about as much as one operation.
_FEWEST_OPERATIONS = 2


class _Pure(NamedTuple):
    """An expression whose value rests on its variables alone."""

    variables: frozenset[str]
    callees: frozenset[str]
    operations: int


class Invariants:
    """A level is a number of loops, counted from the outside of the unit."""

    def __init__(self, out: Emitter) -> None:
        self._out = out
        self._known: dict[tree.Node, _Pure | None] = {}

    def level_of(self, node: tree.Expression, names: Locals) -> int:
        """Within the loops deeper than this, its value stays the same."""
        pure = self._pure(node) if names.level else None
        if pure is None or any(map(names.binds, pure.callees)):
            return names.level
        return max([names.levels.get(name, 0) for name in pure.variables], default=0)

    def is_worth_keeping(self, node: tree.Expression, names: Locals) -> bool:
        pure = self._pure(node) if self.level_of(node, names) < names.level else None
        return pure is not None and pure.operations >= _FEWEST_OPERATIONS

    def _pure(self, node: tree.Node) -> _Pure | None:
        if node not in self._known:
            self._known[node] = None if self._out.samples(node) else self._examine(node)
        return self._known[node]

    def _examine(self, node: tree.Node) -> _Pure | None:
        if type(node) is tree.Name:
            return None if is_special(node.name) else _Pure(frozenset([node.name]), frozenset(), 0)
        callees, own = set(), int(type(node) not in (tree.Constant, tree.Group))
        if type(node) is tree.Call:
            name = tree.callee_name(node)
            if name not in self._out.assumptions.builtins or name in _IMPURE_BUILTINS:
                return None
            callees, own = {name}, _FEWEST_OPERATIONS
        elif not isinstance(node, (*_PLAIN, tree.Index, tree.Member)):
            return None
        operands = tree.operands_of(node)
        parts = [part for part in map(self._pure, operands) if part is not None]
        if len(parts) < len(operands):
            return None
        return _Pure(
            frozenset().union(*[part.variables for part in parts]),
            frozenset(callees).union(*[part.callees for part in parts]),
            own + sum(part.operations for part in parts),
        )
