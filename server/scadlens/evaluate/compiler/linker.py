"""Decides when code has run often enough to compile, and for how long the result holds."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from scadlens.evaluate.compiler.linkage import Code, Linkage
from scadlens.evaluate.observer import Read
from scadlens.evaluate.scope import Closure, Entry, Scope
from scadlens.program.scope_table import Instantiation
from scadlens.syntax import tree

if TYPE_CHECKING:
    from scadlens.evaluate.interpreter import Interpreter


class Thresholds(NamedTuple):
    """How long code is left to the interpreter."""

    calls: int
    turns: int
    first_turns: int  # of a loop that is known to be long
    statements: int


# Compiling costs about as much as interpreting this often. The first turns leave samples.
FOR_OPEN_FILES = Thresholds(calls=40, turns=100, first_turns=12, statements=40)
# A library's code is compiled once and for all, as it is kept on disk.
FOR_LIBRARIES = Thresholds(calls=2, turns=8, first_turns=0, statements=6)
# Linking costs about as much as interpreting this many turns.
_FEWEST_TURNS_LINKED = 3


class _Statement:
    __slots__ = ("code", "runs_left")

    def __init__(self, runs_left: int) -> None:
        self.runs_left = runs_left  # for the interpreter
        self.code: Code | None = None


class Linker:
    """Asked before each call, block and turn of a loop whether there is compiled code for it."""

    def __init__(self, interpreter: Interpreter) -> None:
        self._interpreter = interpreter
        self._linkage = Linkage(interpreter)
        self.is_enabled = True
        self._watched = interpreter.observer.watched
        self._watched_counts: dict[tree.Node, int] = {}
        self._library_counts: dict[tree.Node, int] = {}
        self._linked_before: set[Hashable] = set()
        self._watched_statements: list[tuple[dict[Hashable, _Statement], Hashable]] = []
        # Compiled code holds the values and callees that it looked up, for one epoch.
        self._watched_epoch = self._library_epoch = object()
        # Those lookups are not made again when the code runs, so no later log has them.
        self.watched_reads: set[Read] = set()
        self.library_reads: set[Read] = set()

    def forget(self, libraries: bool) -> None:
        """Lets go of linked code, so that names are looked up again, and counts afresh."""
        self._watched_epoch = object()
        self.watched_reads = set()
        self._watched_counts.clear()
        while self._watched_statements:
            linked, key = self._watched_statements.pop()
            del linked[key]
        if libraries:
            self._library_epoch = object()
            self.library_reads = set()
            self._library_counts.clear()

    def function(self, closure: Closure) -> Entry | None:
        node = closure.node
        is_watched = node.chunk.path in self._watched
        epoch = self._watched_epoch if is_watched else self._library_epoch
        if closure.compiled_for is epoch:
            return closure.compiled
        if self._count(node) <= self._thresholds(node).calls or not self.is_enabled:
            return None
        closure.compiled_for, closure.compiled = epoch, None
        with self._noting_reads() as reads:
            closure.compiled = self._linkage.function(closure)
        (self.watched_reads if is_watched else self.library_reads).update(reads)
        return closure.compiled

    def statement(
        self, node: tree.Block | Instantiation, scope: Scope, level: int | None = None
    ) -> Code | None:
        """The code for a block, or for one statement of a block. It holds within one `top`.

        With a `level`, it is for the turns that are left of that variable of a loop.
        """
        definitions = scope.top.definitions
        if definitions is None:
            return None
        key = node if level is None else (node, level)
        known: _Statement | None = definitions.linked.get(key)
        if known is None:
            # A used file's top level may be made over and over. Linking again costs little.
            runs = self._thresholds(node).statements
            known = _Statement(min(runs, 1) if key in self._linked_before else runs)
            definitions.linked[key] = known
            if node.chunk.path in self._watched:
                self._watched_statements.append((definitions.linked, key))
        if known.runs_left >= 0:
            known.runs_left -= 1
            if known.runs_left < 0 and self.is_enabled:
                with self._noting_reads() as reads:
                    known.code = self._linkage.statement(node, level, scope, reads)
                if node.chunk.path not in self._watched:
                    self._linked_before.add(key)
        return known.code

    @contextmanager
    def _noting_reads(self) -> Iterator[set[Read]]:
        """Gives a set that comes to hold the top-level names looked up within."""
        log = self._interpreter.observer.log
        earlier, log.names_read = log.names_read, set()
        try:
            yield log.names_read
        finally:
            earlier |= log.names_read
            log.names_read = earlier

    def _count(self, node: tree.Node) -> int:
        counts = self._watched_counts if node.chunk.path in self._watched else self._library_counts
        runs = counts[node] = counts.get(node, 0) + 1
        return runs

    def loop(self, node: tree.For, level: int, turn: int, turns: int, scope: Scope) -> Code | None:
        """Gives the code for the turns that are left, at most once."""
        binding = node.bindings[level]
        runs = self._count(binding)
        left, (_, enough, first, _) = turns - turn, self._thresholds(node)
        is_due = turn == first or (turn == 0 and runs > first)
        is_worth = left >= _FEWEST_TURNS_LINKED and runs + left > enough
        is_linked = is_due and is_worth and self.is_enabled
        return self._linkage.loop(node, level, scope) if is_linked else None

    def stepped_loop(self, node: tree.SteppedFor, turn: int, scope: Scope) -> Code | None:
        is_due = turn == self._thresholds(node).turns and self.is_enabled
        return self._linkage.loop(node, 0, scope) if is_due else None

    def _thresholds(self, node: tree.Node) -> Thresholds:
        return FOR_OPEN_FILES if node.chunk.path in self._watched else FOR_LIBRARIES
