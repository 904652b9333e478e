"""Remembers what calls came to, within a run and from one edit to the next."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, cast

from scadlens.evaluate.context import Site, Specials
from scadlens.evaluate.costs import FIRST_RUN_FACTOR, STEPS_PER_NEW_ENTRY
from scadlens.evaluate.fingerprints import Fingerprints
from scadlens.evaluate.observer import Log
from scadlens.evaluate.scope import Scope
from scadlens.evaluate.top_level import Answers, TopLevel
from scadlens.syntax import tree
from scadlens.values.budget import Cancelled, LimitExceeded

if TYPE_CHECKING:
    from scadlens.evaluate.interpreter import Interpreter

_T = TypeVar("_T")

# A call is worth remembering if it takes this many steps more than keeping it does.
_FEWEST_STEPS = 60
_BYTES_PER_STEP, _STEPS_PER_SAMPLE = 50, 10
# After this many calls in a row that were not worth it, a definition is no longer tried.
_PATIENCE = 4
_MOST_MISSES = 2_000  # or after this many in a row that were new
_MOST_VARIANTS = 6  # of the `$` variables, for the same arguments
# Two generations of this size are kept. The figures are rough bytes.
_MOST_WEIGHT = 20_000_000
_WEIGHT_PER_BYTE, _WEIGHT_PER_STEP, _WEIGHT_PER_ENTRY, _WEIGHT_PER_SAMPLE = 4, 4, 1_500, 500
_WEIGHT_PER_SHAPE, _WEIGHT_PER_ELEMENT = 150, 100
_FEWEST_STEPS_WEIGHED = 2_000  # A shorter call cannot have made long lists.
_WEIGHT_PER_RUN, _WEIGHT_PER_CHARACTER = 1_000_000, 8


class _Entry(NamedTuple):
    answers: Answers  # to the names and the `$` variables that it read
    result: Any
    log: Log
    steps: int  # for its first use in a statement, so that an edit does not move the limit
    steps_again: int
    weight: int
    watching: object  # how closely its compiled code was watched
    has_shapes: bool  # False if there was no room for them


class Memory:
    """The entries for one main file and one release. Those that go unused make way for new ones."""

    def __init__(self) -> None:
        self.recent: dict[Hashable, list[_Entry]] = {}
        self.older: dict[Hashable, list[_Entry]] = {}
        self.weight = 0
        self.patience: dict[tree.Node, int] = {}
        # What the libraries' linked code has read. Entries and records rest on it unawares.
        self.linked: Answers = {}

    def find(self, key: Hashable) -> list[_Entry]:
        entries = self.recent.get(key)
        if entries is None and (entries := self.older.pop(key, None)):
            self.keep(key, entries, sum(entry.weight for entry in entries))
        return entries or []

    def keep(self, key: Hashable, entries: list[_Entry], weight: int) -> None:
        if self.weight > _MOST_WEIGHT:
            self.older, self.recent, self.weight = self.recent, {}, 0
        self.recent[key] = entries
        self.weight += weight


class Memo:
    """Stands between a call and its body.

    Only a call that has nothing to report and no effect is remembered, since what else it leaves
    in the log does not depend on who called it.
    """

    def __init__(self, interpreter: Interpreter) -> None:
        self._interpreter = interpreter
        self._observer = interpreter.observer
        self._budget = interpreter.budget
        self._linker = interpreter.linker
        self.fingerprints = Fingerprints(interpreter.observer)
        self._top: TopLevel | None = None
        self._memory = Memory()
        self._misses = Counter[tree.Node]()
        self.paid_for: set[int] = set()  # by the current statement: the ids of entries' logs
        self._steps_again = 0  # so far, for the entries that were paid for
        # A function among an entry's samples keeps its whole run alive. The first entry pays.
        text = interpreter.program.main.text
        self._weight_of_run = _WEIGHT_PER_RUN + len(text) * _WEIGHT_PER_CHARACTER

    def begin(self, top: TopLevel, memory: Memory) -> None:
        """Once all the top-level variables are set. Nothing is remembered before."""
        self._top, self._memory = top, memory

    def is_worth_trying(self, definition: tree.Node, scope: Scope) -> bool:
        """`scope` is the one that it is defined in."""
        return (
            self._memory.patience.get(definition, _PATIENCE) > 0
            and self._top is not None
            and scope.definitions is not None
            and scope.definitions.home is not None
        )

    def call(
        self, site: Site, scope: Scope, arguments: object, specials: Specials, run: Callable[[], _T]
    ) -> _T:
        """`run()`, or what it gave before."""
        observer, memory, top, definition = self._observer, self._memory, self._top, site.owner
        assert top is not None and scope.definitions is not None
        is_watched = definition.chunk.path in observer.watched
        fingerprint = self.fingerprints.of(arguments, overlooks_origins=not is_watched)
        if fingerprint is None:
            self._note_miss(definition, is_worth=False)
            return run()
        # Samples and shapes go on to name the call that they were made in.
        key = (site if is_watched else definition, scope.definitions.home, fingerprint)
        entries, watching = memory.find(key), (observer.detail, observer.sampled)
        room = self._interpreter.shapes_left
        for entry in entries:
            is_whole = not entry.log.regions or entry.watching == watching
            is_whole = is_whole and (entry.has_shapes or not room)
            if is_whole and top.is_unchanged(entry.answers, specials):
                memory.patience[definition], self._misses[definition] = _PATIENCE, 0
                observer.log.repeat(entry.log)
                self._pay_for(entry)
                return cast(_T, entry.result)
        log, before = Log(), self._steps_again
        result, steps = self._run_in(log, definition, run)
        again = self._steps_again - before
        is_fit = log.is_pure and (is_watched or not (log.samples or log.regions))
        weight = self._weight(log, result, steps, len(fingerprint)) if is_fit else 0
        self._note_miss(definition, is_worth=weight > 0 and len(entries) < _MOST_VARIANTS)
        if weight:
            if is_watched:
                log.names_read |= self._linker.watched_reads
            self._budget.spend(STEPS_PER_NEW_ENTRY)
            left, answers = self._interpreter.shapes_left, top.answers_for(log, specials)
            has_shapes = left > 0 or type(result) is not list
            weight += (room - left) * _WEIGHT_PER_SHAPE
            again += (steps - again) // FIRST_RUN_FACTOR
            entry = _Entry(answers, result, log, steps, again, weight, watching, has_shapes)
            self.paid_for.add(id(log))
            memory.keep(key, [entry, *entries[: _MOST_VARIANTS - 1]], weight)
            memory.weight, self._weight_of_run = memory.weight + self._weight_of_run, 0
        return result

    def _pay_for(self, entry: _Entry) -> None:
        if id(entry.log) in self.paid_for:
            self._steps_again += entry.steps_again
            self._budget.spend(entry.steps_again)
        else:
            self.paid_for.add(id(entry.log))
            self._budget.spend(entry.steps)

    def _note_miss(self, definition: tree.Node, is_worth: bool) -> None:
        patience = self._memory.patience
        self._misses[definition] += 1
        if self._misses[definition] > _MOST_MISSES:
            patience[definition] = 0
        else:
            patience[definition] = (
                _PATIENCE if is_worth else patience.get(definition, _PATIENCE) - 1
            )

    def _run_in(self, log: Log, definition: tree.Node, run: Callable[[], _T]) -> tuple[_T, int]:
        observer, before = self._observer, self._budget.steps_left
        outer, observer.log = observer.log, log
        try:
            return run(), before - self._budget.steps_left
        except (LimitExceeded, Cancelled):
            # It was a long one, whatever the short calls of itself within it have made it seem.
            self._memory.patience[definition] = _PATIENCE
            raise
        finally:
            observer.log = outer
            log.close()
            outer.absorb(log)

    def _weight(self, log: Log, result: object, steps: int, size: int) -> int:
        """0 if the call is not to be remembered."""
        if steps < _FEWEST_STEPS + size // _BYTES_PER_STEP + len(log.samples) * _STEPS_PER_SAMPLE:
            return 0
        weight = _WEIGHT_PER_ENTRY + len(log.samples) * _WEIGHT_PER_SAMPLE + size
        if steps > _FEWEST_STEPS_WEIGHED:
            weight += log.samples.elements_held() * _WEIGHT_PER_ELEMENT
        if type(result) is list:  # of shapes
            return weight + min(steps * _WEIGHT_PER_STEP, _MOST_WEIGHT // 10)
        fingerprint = self.fingerprints.of(result)
        return weight + len(fingerprint) * _WEIGHT_PER_BYTE if fingerprint else 0
