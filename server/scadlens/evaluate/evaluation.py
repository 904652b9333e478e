"""Runs a program, one top-level statement at a time, and keeps the records."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from itertools import filterfalse
from typing import NamedTuple

from scadlens.evaluate.context import Context, stack_at
from scadlens.evaluate.costs import STEPS_PER_SHAPE
from scadlens.evaluate.events import FailedAssertion, LimitReached, Stop
from scadlens.evaluate.interpreter import Interpreter
from scadlens.evaluate.observer import Detail, Log, Observer
from scadlens.evaluate.readers import Readers
from scadlens.evaluate.records import Record, RecordCache, Reusable
from scadlens.evaluate.samples import Samples
from scadlens.evaluate.scope import Closure, assign
from scadlens.evaluate.statements import shapes_lost_from
from scadlens.evaluate.top_level import TopLevel
from scadlens.program.program import Program
from scadlens.shapes.shape import Shape, marked
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.values.budget import Budget, LimitExceeded, deactivate
from scadlens.values.value import Unknown, Value

PENDING = Unknown("it is still being evaluated")
_UNREACHED = Unknown("it is slow, and OpenSCAD stops at a failed assertion before it")
# For all the statements that OpenSCAD never gets to.
_STEPS_AFTER_STOP = 1_000_000
# What a quick pass allows one statement, all of them together, and one once that is spent.
_QUICK_STEPS, _QUICK_TOTAL, _QUICK_LEAST = 30_000, 80_000, 800
_FOLD_STEPS = 40_000
_FEWEST_SHAPES = 1_000
# Looking for the records of statements that are gone is not worth doing at every edit.
_MOST_OUTDATED = 16
# The interpreter takes about this many Python frames for each call in the model.
_FRAMES_PER_CALL = 16
_MOST_FRAMES = 2_000_000


class Options(NamedTuple):
    """How to make one pass over a program."""

    detail: Detail = Detail.PROBLEMS
    watched: frozenset[str] = frozenset()  # the files to keep values for, beside the main one
    sampled: frozenset[tree.Node] = frozenset()  # keep all values of these, even below VALUES
    is_quick: bool = False  # leave slow statements pending
    poll: Callable[[], None] = lambda: None  # raises `Cancelled` to stop
    # With this the run is OpenSCAD's own: it stops at an error, and a missing name is undef.
    print_echo: Callable[[str], None] | None = None
    draws_random: bool = False
    keeps_shapes: bool = True
    # The values of top-level variables that need not be worked out again.
    known: Mapping[str, Value] = {}


class Evaluation:
    """A finished pass over a program. Nothing in it changes afterwards."""

    def __init__(
        self, program: Program, options: Options, cache: RecordCache | None = None
    ) -> None:
        self.program = program
        self.runs: list[Record] = []
        self.folds: list[Record] = []
        self.values: dict[str, Value] = {}  # of the top-level variables
        try:
            _Pass(self, options, cache).run()
        finally:
            deactivate()

    @cached_property
    def is_complete(self) -> bool:
        return not any(record.is_pending for record in self.runs)

    @cached_property
    def eventful_runs(self) -> list[Record]:
        """Those in which something went wrong, which are few."""
        return [record for record in self.runs if record.stop or record.log.events]

    @cached_property
    def provisional(self) -> set[tree.Statement]:
        """The statements that are pending, or that read a variable which rests on one."""
        statements: set[tree.Statement] = set()
        names: set[str] = set()
        for record in () if self.is_complete else self.runs + self.folds:
            if record.is_pending or any(name in names for _, name in record.reads):
                statements.add(record.statement)
                if isinstance(record.statement, tree.Assignment):
                    names.add(record.statement.target.name)
        return statements

    @cached_property
    def shapes(self) -> list[Shape]:
        """What the top-level statements made."""
        table = self.program.main_scope
        marks = table.modifiers
        made = [
            marked(x.shape, marks[x.statement]) if x.statement in marks else x.shape
            for x in self.runs
            if x.shape
        ]
        return made + shapes_lost_from(table)

    def ran(self, node: tree.Node) -> bool:
        return any(record.ran(node) for record in self.runs_of(node.chunk))

    def why_shapes_are_lost(self, node: tree.Node) -> str | None:
        """If some of the shapes that the node made are not in the tree."""
        records = self.runs_of(node.chunk)
        return next((x.shapes_lost for x in records if x.shapes_lost and x.ran(node)), None)

    def samples_of(self, node: tree.Node) -> Samples | None:
        """What a node took when the model ran. A declared name has its values too."""
        return _merged(record.log.samples.get(node) for record in self.runs_of(node.chunk))

    def lacks_samples(self, node: tree.Node) -> bool:
        """If so, another pass with the node in `Options.sampled` has them all."""
        return any(record.lacks_samples(node) for record in self.runs_of(node.chunk))

    def echoes_of(self, node: tree.Node) -> Samples | None:
        return _merged(record.log.echoes.get(node) for record in self.runs_of(node.chunk))

    def folded(self, node: tree.Node) -> Value | None:
        """What a node of the main file comes to whoever the caller is."""
        samples = _merged(
            record.log.samples.get(node) for record in self._folds_in.get(node.chunk, ())
        )
        return samples.first[0].value if samples else None

    def runs_of(self, chunk: Chunk) -> list[Record]:
        """The records of the chunk's own statements, and of those that called into it."""
        return self._runs_in.get(chunk, [])

    @cached_property
    def _runs_in(self) -> dict[Chunk, list[Record]]:
        return _by_chunk(self.runs)

    @cached_property
    def _folds_in(self) -> dict[Chunk, list[Record]]:
        return _by_chunk(self.folds)


def _by_chunk(records: list[Record]) -> dict[Chunk, list[Record]]:
    found: dict[Chunk, list[Record]] = {}
    for record in records:
        for chunk in record.chunks:
            found.setdefault(chunk, []).append(record)
    return found


def _merged(parts: Iterable[Samples | None]) -> Samples | None:
    found = [part for part in parts if part is not None]
    if len(found) <= 1:
        return found[0] if found else None
    whole = Samples()
    for part in found:
        whole.absorb(part)
    return whole


class _Pass:
    """Fills in an `Evaluation`: runs each top-level statement or reuses its record, then folds."""

    def __init__(self, evaluation: Evaluation, options: Options, cache: RecordCache | None) -> None:
        self._evaluation = evaluation
        self._options = options
        self._program = program = evaluation.program
        self._limits = program.settings.limits
        self._budget = Budget(self._limits, options.poll)
        watched = options.watched | {program.main.path}
        observer = Observer(program.main.path, watched, options.detail, options.sampled)
        self._interpreter = interpreter = Interpreter(program, self._budget, observer)
        self._context = Context(interpreter.lookup.builtin_specials)
        if options.print_echo:
            interpreter.operations.print_echo = options.print_echo
            interpreter.lookup.trusts_missing_files = True
        if options.draws_random:
            interpreter.operations.draw_random_numbers()
        self._caches = cache is not None
        self._top = TopLevel(program, interpreter.lookup.builtin_scope, observer if cache else None)
        basis = (program.links, program.main_scope.uses, watched)
        self._old = cache.recall(basis, program.settings.target) if cache else Reusable()
        # They are only given back by a pass that ends.
        self._readers, self._old.readers = self._old.readers, Readers()
        self._is_settled = False  # whether all the top-level variables are set
        self._quick_steps_left = _QUICK_TOTAL
        self._steps_after_stop: int | None = None  # that are left

    def run(self) -> None:
        frames = min(self._limits.depth * _FRAMES_PER_CALL, _MOST_FRAMES)
        sys.setrecursionlimit(max(frames, sys.getrecursionlimit()))
        self._budget.activate()
        is_whole = self._run_statements()
        # The interpreter is a cycle, and must not keep a record's values alive after the record.
        self._interpreter.observer.log = Log()
        if is_whole and self._options.detail > Detail.FAILURES:
            self._fold_statements()
        for cached, records in (
            (self._old.runs, self._evaluation.runs),
            (self._old.folds, self._evaluation.folds),
        ):
            if len(cached) > len(records) + _MOST_OUTDATED:
                for statement in cached.keys() - {record.statement for record in records}:
                    cached.pop(statement, None)

    def _run_statements(self) -> bool:
        table, scope, known = self._program.main_scope, self._top.scope, self._options.known
        self._readers.begin(table)
        for name, assignment in table.variables.items():
            value = known.get(name)
            if value is None:
                record = self._run(assignment)
                if record.stop and self._options.print_echo:
                    return False
                value = record.value
            assert value is not None
            self._context = assign(scope, self._context, name, value)
            self._evaluation.values[name] = value
            self._readers.note_value(name, value)
        self._settle()
        for statement in () if self._program.prelude else table.instantiations:
            if self._run(statement).stop and self._options.print_echo:
                return False
        if self._caches:
            self._readers.finish(table, self._evaluation.values, self._evaluation.runs)
            self._old.readers = self._readers
        return True

    def _settle(self) -> None:
        """From here on, calls are remembered, and the libraries' code stays linked."""
        if not self._top.is_unchanged(dict(self._old.memory.linked), {}):
            self._old.forget_calls()
        self._is_settled = True
        self._interpreter.linker.forget(libraries=True)
        self._interpreter.memo.begin(self._top, self._old.memory)
        assert self._top.scope.definitions is not None
        self._top.scope.definitions.home = self._program.main.path

    def _run(self, statement: tree.Statement) -> Record:
        record = self._old.runs.get(statement)
        if record is None or not self._is_reusable(record):
            record = self._run_afresh(statement)
        self._evaluation.runs.append(record)
        if self._steps_after_stop is not None:
            self._steps_after_stop -= record.steps
        elif isinstance(record.stop, FailedAssertion):
            self._steps_after_stop = _STEPS_AFTER_STOP
        return record

    def _is_reusable(self, record: Record) -> bool:
        left = self._steps_after_stop
        if left is not None and record.value is None and record.steps > max(left, _QUICK_LEAST):
            return False
        if not self._options.is_quick and record.log.regions:
            is_too_sparse = self._options.detail is Detail.VALUES
            if is_too_sparse or any(map(record.lacks_samples, self._options.sampled)):
                return False
        is_unaffected = record in self._readers.unaffected
        return is_unaffected or self._top.is_unchanged(record.reads, self._context.specials)

    def _run_afresh(self, statement: tree.Statement) -> Record:
        record, steps, scope = Record(statement, self._program), self._limits.steps, self._top.scope
        record.sampled = self._options.sampled
        if self._steps_after_stop is not None and type(statement) is not tree.Assignment:
            steps = min(steps, max(self._steps_after_stop, _QUICK_LEAST))
        allowed = steps
        if self._options.is_quick:
            steps = min(steps, _QUICK_STEPS, max(self._quick_steps_left, _QUICK_LEAST))
        self._begin(self._interpreter, record, steps)
        most_shapes = max(self._limits.steps // STEPS_PER_SHAPE, _FEWEST_SHAPES)
        self._interpreter.shapes_left = most_shapes if self._options.keeps_shapes else 0
        try:
            if isinstance(statement, tree.ModuleCall | tree.If):
                record.shape = self._interpreter.statements.instantiate(
                    statement, scope, self._context
                )
            elif isinstance(statement, tree.Assignment | tree.Broken):
                record.value = self._interpreter.assigned_value(statement, scope, self._context)
        except Stop as stop:
            record.stop, record.value = stop.event, Unknown("an assertion fails in it")
        except (LimitExceeded, RecursionError, MemoryError) as error:
            limit = _limit_behind(error)
            record.is_pending = limit == "steps" and steps < allowed
            record.value = PENDING if record.is_pending else _UNREACHED
            if limit != "steps" or steps == self._limits.steps:
                record.stop = LimitReached(statement, stack_at(error), limit)
                record.value = Unknown("its evaluation reached a limit")
        finally:
            record.log.close()
            self._note_linked_names()
        if isinstance(statement, tree.ModuleCall | tree.If):
            self._note_lost_shapes(record)
        record.steps = steps - self._budget.steps_left
        self._quick_steps_left -= record.steps
        if self._caches:
            record.reads = self._top.answers_for(record.log, self._context.specials)
        # A function value holds on to this pass's scope, which the next pass must not see.
        is_cut_short = record.is_pending or record.value is _UNREACHED
        holds_scope = record.log.made_function and type(record.value) in (Closure, tuple)
        if self._caches and not is_cut_short and not holds_scope:
            self._old.runs[statement] = record
        return record

    def _note_lost_shapes(self, record: Record) -> None:
        if type(record.value) is Unknown:
            record.shapes_lost = record.value.reason
        elif self._options.keeps_shapes and not self._interpreter.shapes_left:
            record.shapes_lost = "it makes too many shapes to keep"
        if record.shapes_lost:
            record.shape = Shape.unknown(record.statement, record.shapes_lost)

    def _note_linked_names(self) -> None:
        linker = self._interpreter.linker
        if self._is_settled and linker.library_reads:
            self._old.memory.linked |= self._top.answers_to(linker.library_reads, {})
            linker.library_reads = set()

    def _fold_statements(self) -> None:
        from scadlens.evaluate.constant_folder import ConstantFolder

        folder = ConstantFolder(self._program, self._budget)
        main = self._program.main
        exhausted = {record.statement for record in self._evaluation.runs if record.is_exhaustive}
        for statement in filterfalse(
            exhausted.__contains__, main.collect_per_chunk(_statements_in)
        ):
            record = self._old.folds.get(statement)
            if record is None or not self._top.is_unchanged(record.reads, {}):
                record = Record(statement, self._program)
                self._begin(folder, record, _FOLD_STEPS)
                folder.presumed = record.presumed
                with suppress(LimitExceeded, RecursionError):
                    folder.fold(statement, self._top.scope)
                if self._caches:
                    record.reads = self._top.answers_for(record.log, {})
                    self._old.folds[statement] = record
            self._evaluation.folds.append(record)

    def _begin(self, interpreter: Interpreter, record: Record, steps: int) -> None:
        self._options.poll()
        self._budget.restart(steps)
        interpreter.observer.log = record.log
        interpreter.used_files.paid_for.clear()
        interpreter.memo.paid_for.clear()
        if self._caches:
            # A record must note each name that its statement rests on, also through linked code.
            self._top.observer = interpreter.observer
            interpreter.linker.forget(libraries=not self._is_settled)


def _statements_in(chunk: Chunk) -> list[tree.Statement]:
    return tree.flattened(chunk.parsed.statements)


def _limit_behind(error: Exception) -> str:
    if isinstance(error, LimitExceeded):
        return error.limit
    return "depth" if isinstance(error, RecursionError) else "size"
