"""Which lists and tables are still as they were made.

One is *exposed* once code that folding does not follow could reach it. In straight-line code it is
known up to that point. A loop or a function may also run after an exposure further down the file,
so there it is only trusted, and a pass whose trust proves wrong is repeated with that hindsight.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from scadlens.yasl.tree import Node
from scadlens.yasl.values import Container, List, Unknown, Value, kind_of


class Heap:
    def __init__(self, program: Node, is_exposed_somewhere: Callable[[Node], bool]) -> None:
        self._is_exposed_somewhere = is_exposed_somewhere
        self._region = program  # the innermost loop or function
        # Stands for the metatables that all lists and tables share.
        self._metatables = List(())
        self._origins: dict[Container, tuple[Node, Node]] = {self._metatables: (program, program)}
        self._neighbours: defaultdict[Container, list[Container]] = defaultdict(list)
        self._exposed: set[Container] = set()
        self._trusted: set[Container] = set()

    @property
    def exposed_sites(self) -> set[Node]:
        return {self._origins[container][0] for container in self._exposed}

    @property
    def trusted_wrongly(self) -> bool:
        return not self._trusted.isdisjoint(self._exposed)

    @contextmanager
    def repeating(self, region: Node) -> Iterator[None]:
        outer, self._region = self._region, region
        yield
        self._region = outer

    def note_origin(self, value: Value, site: Node) -> None:
        if isinstance(value, Container) and value not in self._origins:
            self._origins[value] = site, self._region
            for child in value.children:
                self._neighbours[value].append(child)
                self._neighbours[child].append(value)

    def current(self, value: Value) -> Value:
        """The value, unless it or the operators on it may have changed."""
        if kind_of(value) not in ("list", "table"):
            return value
        if isinstance(value, Container) and not self._is_intact(value):
            return Unknown(f"a call or an assignment may have changed the {value.kind}")
        if not self._is_intact(self._metatables):
            self.expose(value)
            return Unknown("`mt.get` or loaded code may have changed what lists and tables do")
        return value

    def expose(self, *values: Value) -> None:
        """Also what they hold, and what holds them."""
        pending = [value for value in values if isinstance(value, Container)]
        while pending:
            container = pending.pop()
            if container not in self._exposed:
                self._exposed.add(container)
                pending += self._neighbours[container]

    def expose_elements(self, value: Value) -> None:
        if isinstance(value, Container):
            self.expose(*value.children)

    def expose_metatables(self) -> None:
        self.expose(self._metatables)

    def _is_intact(self, container: Container) -> bool:
        site, region = self._origins[container]
        if region is not self._region and container not in self._exposed:
            if self._is_exposed_somewhere(site):
                self.expose(container)
            else:
                self._trusted.add(container)
        return container not in self._exposed
