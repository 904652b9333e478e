"""Ways around a chunk's tree that its nodes do not offer themselves."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar

from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk

_N = TypeVar("_N", bound=tree.Node)


def parent_of(node: tree.Node) -> tree.Node | None:
    return node.chunk.derived(_parents).get(node)


def ancestors_of(node: tree.Node) -> Iterator[tree.Node]:
    """The nodes around this one, innermost first."""
    parents = node.chunk.derived(_parents)
    while (parent := parents.get(node)) is not None:
        yield parent
        node = parent


def nodes_in(chunks: Iterable[Chunk], kind: type[_N]) -> list[_N]:
    """The nodes of exactly that class, in the order of the text."""
    return [node for chunk in chunks for node in chunk.derived(_by_class).get(kind, ())]


def let_bindings_in(chunks: Sequence[Chunk]) -> list[tree.Argument]:
    """Of `let` as an expression, in a list, and as a statement."""
    lets = [let.bindings for let in nodes_in(chunks, tree.Let)]
    lets += [let.bindings for let in nodes_in(chunks, tree.LetEach)]
    calls = nodes_in(chunks, tree.ModuleCall)
    lets += [call.arguments for call in calls if call.callee.name == "let"]
    return [binding for bindings in lets for binding in bindings]


def encloses(outer: tree.Node, inner: tree.Node) -> bool:
    return outer.chunk is inner.chunk and outer.start <= inner.start and inner.end <= outer.end


def _parents(chunk: Chunk) -> dict[tree.Node, tree.Node]:
    return {
        child: node
        for nodes in chunk.derived(_by_class).values()
        for node in nodes
        for child in node.children()
    }


def _by_class(chunk: Chunk) -> dict[type, list[Any]]:
    found: dict[type, list[Any]] = {}
    for statement in chunk.parsed.statements:
        for node in statement.walk():
            found.setdefault(type(node), []).append(node)
    return found
