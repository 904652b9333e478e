"""Which variable a name means, and how each variable is used."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from scadlens.yasl import tree
from scadlens.yasl.values import Value

STANDARD_GLOBALS = frozenset({
    "__VERSION__", "__require_c__", "args", "collections", "error", "eval", "io", "math", "mt",
    "os", "package", "require", "try",
})  # fmt: skip


@dataclass
class Variable:
    declaration: tree.Declaration
    value: Value


class Scopes:
    """A name is in scope from its declaration to the end of its block."""

    def __init__(self) -> None:
        self.reassigned: set[tree.Declaration] = set()
        self.globals_used: set[str] = set()
        self._visible: defaultdict[str, list[Variable]] = defaultdict(list)  # innermost last
        self._declared: list[str] = []

    def __len__(self) -> int:
        return len(self._declared)

    @contextmanager
    def inner(self) -> Iterator[None]:
        outer_count = len(self._declared)
        yield
        while len(self._declared) > outer_count:
            self._visible[self._declared.pop()].pop()

    def declare(self, declaration: tree.Declaration, value: Value) -> None:
        self._declared.append(declaration.name)
        self._visible[declaration.name].append(Variable(declaration, value))

    def find(self, name: str) -> Variable | None:
        candidates = self._visible.get(name)
        return candidates[-1] if candidates else None

    def library_path(self, node: tree.Expression) -> str | None:
        """Such as `os.exit`, where the node names a global or one of its members."""
        match node:
            case tree.Name(name=name) if not self.find(name):
                return name
            case tree.Index(subject=tree.Name(name=name), key=tree.Literal(value=bytes() as key)):
                return None if self.find(name) else f"{name}.{key.decode(errors='replace')}"
        return None

    def note_assignment(self, name: str) -> None:
        if variable := self.find(name):
            self.reassigned.add(variable.declaration)
