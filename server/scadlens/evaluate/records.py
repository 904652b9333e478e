"""What each top-level statement did, and what it read, so that an edit reruns only what it must."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

from scadlens.evaluate.events import Event
from scadlens.evaluate.memo import Memory
from scadlens.evaluate.observer import Log
from scadlens.evaluate.readers import Readers
from scadlens.evaluate.top_level import Answers
from scadlens.program.program import Program
from scadlens.shapes.shape import Shape
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.values.target import Target
from scadlens.values.value import Value

_T = TypeVar("_T")


class Record:
    """The outcome of running, or of folding, one top-level statement."""

    def __init__(self, statement: tree.Statement, program: Program) -> None:
        self.statement = statement
        self.main = program.main.path
        self.target = program.settings.target
        self.log = Log()
        self.value: Value | None = None  # of an assignment
        self.shape: Shape | None = None  # what a module call made
        self.shapes_lost: str | None = None  # why `shape` is only a stand-in
        self.presumed: list[Event] = []  # see `ConstantFolder.presumed`
        self.stop: Event | None = None  # the failed assertion or the limit that ended it
        self.sampled: frozenset[tree.Node] = frozenset()  # see `Options.sampled`
        self.steps = 0
        self.is_pending = False  # cut short for now, to be run in full later
        self.reads: Answers = {}
        self.answers: dict[object, Any] = {}  # see `derived`

    def derived(self, compute: Callable[[Record], _T]) -> _T:
        """`compute(self)`, worked out once for as long as the record is reused."""
        if compute not in self.answers:
            self.answers[compute] = compute(self)
        result: _T = self.answers[compute]
        return result

    @property
    def events(self) -> list[Event]:
        return list(self.log.events.values())

    def ran(self, node: tree.Node) -> bool:
        return node in self.log.samples or (bool(self.log.regions) and node in self._compiled)

    def lacks_samples(self, node: tree.Node) -> bool:
        """Whether the node also ran in compiled code, which kept none of its values."""
        return bool(self.log.regions) and node in self._compiled and node not in self.sampled

    @cached_property
    def _compiled(self) -> set[tree.Node]:
        return {node for region in self.log.regions for node in region.nodes}

    @cached_property
    def chunks(self) -> set[Chunk]:
        nodes = [*self.log.samples, *[region.nodes[0] for region in self.log.regions]]
        return {self.statement.chunk, *[node.chunk for node in nodes]}

    @cached_property
    def is_exhaustive(self) -> bool:
        """Whether it is the main file's, and every expression in it ran."""
        if self.statement.chunk.path != self.main:
            return False
        parts = _evaluated_parts(self.statement)
        return all(self.ran(node) for node in parts if type(node) is not tree.Constant)


def _evaluated_parts(statement: tree.Statement) -> list[tree.Node]:
    nodes = list(statement.walk())
    callees = {node.callee for node in nodes if type(node) is tree.Call}
    return [
        node
        for node in nodes
        if isinstance(node, tree.Expression)
        and not isinstance(node, tree.Generator)
        and node not in callees
    ]


class Reusable:
    """What earlier passes as one release have left."""

    def __init__(self) -> None:
        self.runs: dict[tree.Statement, Record] = {}
        self.folds: dict[tree.Statement, Record] = {}
        self.memory = Memory()
        self.readers = Readers()

    def copy(self) -> Reusable:
        """Without the readers, which would not notice other settings."""
        other = Reusable()
        other.runs, other.folds, other.memory = dict(self.runs), dict(self.folds), self.memory
        return other

    def forget_calls(self) -> None:
        """For when a name has changed that the libraries' linked code rests on."""
        self.runs = {
            x: record for x, record in list(self.runs.items()) if type(x) is tree.Assignment
        }
        self.memory = Memory()


class RecordCache:
    """The records from earlier versions of one main file. Each is reused while its reads hold."""

    def __init__(self) -> None:
        self._basis: object = None
        self._by_target: dict[Target, Reusable] = {}

    def copy(self) -> RecordCache:
        other = RecordCache()
        other._basis = self._basis
        other._by_target = {target: each.copy() for target, each in self._by_target.items()}
        return other

    def recall(self, basis: object, target: Target) -> Reusable:
        """`basis` is what the records rest on beside their own reads."""
        if basis != self._basis:
            self._basis, self._by_target = basis, {}
        return self._by_target.setdefault(target, Reusable())
