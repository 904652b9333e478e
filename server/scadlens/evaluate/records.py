"""What each top-level statement did, and what it read, so that an edit reruns only what it must."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, Literal, TypeAlias, TypeVar

from scadlens.evaluate.context import Specials
from scadlens.evaluate.events import Event
from scadlens.evaluate.observer import Log
from scadlens.evaluate.samples import is_same
from scadlens.evaluate.scope import Definitions, Scope
from scadlens.program.program import Program
from scadlens.shapes.shape import Shape
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.values.target import Target
from scadlens.values.value import Value

Read: TypeAlias = tuple[Literal["variable", "function", "module", "special"], str]

_T = TypeVar("_T")
_peek: Any = dict.get  # looks a name up without its being noted


class Record:
    """The outcome of running, or of folding, one top-level statement."""

    def __init__(self, statement: tree.Statement, program: Program) -> None:
        self.statement = statement
        self.main = program.main.path
        self.target = program.settings.target
        self.log = Log()
        self.value: Value | None = None  # of an assignment
        self.shape: Shape | None = None  # what a module call made
        self.presumed: list[Event] = []  # see `ConstantFolder.presumed`
        self.stop: Event | None = None  # the failed assertion or the limit that ended it
        self.is_pending = False  # cut short for now, to be run in full later
        self.reads: dict[Read, object] = {}
        self._derived: dict[object, Any] = {}

    def derived(self, compute: Callable[[Record], _T]) -> _T:
        """`compute(self)`, worked out once for as long as the record is reused."""
        if compute not in self._derived:
            self._derived[compute] = compute(self)
        result: _T = self._derived[compute]
        return result

    @property
    def events(self) -> list[Event]:
        return list(self.log.events.values())

    def ran(self, node: tree.Node) -> bool:
        return node in self.log.samples or (bool(self.log.regions) and node in self._compiled)

    @cached_property
    def _compiled(self) -> set[tree.Node]:
        return {node for region in self.log.regions for node in region.nodes}

    @cached_property
    def chunks(self) -> set[Chunk]:
        nodes = [*self.log.samples, *[region.nodes[0] for region in self.log.regions]]
        return {self.statement.chunk, *[node.chunk for node in nodes]}

    @cached_property
    def is_exhaustive(self) -> bool:
        """Whether every expression in the statement ran."""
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


class TopLevel:
    """The main file's scope, which notes the names that are looked up in it."""

    def __init__(self, program: Program, builtin_scope: Scope, tracks_reads: bool) -> None:
        self._program = program
        self._table = table = program.main_scope
        self._is_plain = not table.is_incomplete
        self._trackers: dict[str, _ReadTracker] = {}
        self.scope = Scope({}, builtin_scope)
        self.scope.definitions = self._definitions = definitions = Definitions(table)
        if tracks_reads:
            self.scope.variables = self._trackers["variable"] = _ReadTracker()
            definitions.functions = self._trackers["function"] = _ReadTracker(table.functions)
            definitions.may_have_functions = True  # That there is none is worth a note too.
            definitions.modules = self._trackers["module"] = _ReadTracker(table.modules)

    def begin_statement(self) -> None:
        """A closure that was kept would hide the look-up of its function."""
        self._definitions.closures.clear()
        for tracker in self._trackers.values():
            tracker.asked.clear()

    def reads(self, specials_read: set[str], specials: Specials) -> dict[Read, object]:
        """What was looked up since `begin_statement`, with the answers."""
        asked: list[Any] = [(kind, name) for kind, t in self._trackers.items() for name in t.asked]
        asked += [("special", name) for name in specials_read]
        return {read: self._answer(read, specials) for read in asked}

    def is_unchanged(self, reads: Mapping[Read, object], specials: Specials) -> bool:
        trackers, is_plain = self._trackers, self._is_plain
        for read, answer in reads.items():
            kind, name = read
            # Nearly always the very same object is there, or a function or a module is still not.
            now = _peek(specials if kind == "special" else trackers[kind], name)
            if now is answer and (now is not None or (is_plain and kind in ("function", "module"))):
                continue
            now = self._answer(read, specials)
            if now is not answer and not is_same(now, answer):
                return False
        return True

    def _answer(self, read: Read, specials: Specials) -> object:
        kind, name = read
        found = _peek(specials if kind == "special" else self._trackers[kind], name)
        if found is not None:
            return found
        # What becomes of a name that is not there depends on why it is not.
        late = self._table.variables.get(name) if kind in ("variable", "special") else None
        return late or self._program.why_unsure_of(name, self._table)


class _ReadTracker(dict[str, Any]):
    __slots__ = ("asked",)

    def __init__(self, entries: Mapping[str, object] | None = None) -> None:
        super().__init__(entries or {})
        self.asked: set[str] = set()

    def get(self, name: str, default: Any = None) -> Any:
        self.asked.add(name)
        return dict.get(self, name, default)


class RecordCache:
    """The records from earlier versions of one main file. Each is reused while its reads hold."""

    def __init__(self) -> None:
        self._basis: object = None
        self._tables: dict[Target, tuple[dict[tree.Statement, Record], ...]] = {}

    def copy(self) -> RecordCache:
        other = RecordCache()
        other._basis = self._basis
        other._tables = {key: tuple(map(dict, tables)) for key, tables in self._tables.items()}
        return other

    def recall(self, basis: object, target: Target) -> tuple[dict[tree.Statement, Record], ...]:
        """The runs and the folds. `basis` is what they rest on beside their own reads."""
        if basis != self._basis:
            self._basis, self._tables = basis, {}
        return self._tables.setdefault(target, ({}, {}))
