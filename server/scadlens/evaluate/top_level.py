"""Notes which top-level names a piece of work looked up, and tells later whether they changed."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from scadlens.evaluate.context import Specials
from scadlens.evaluate.observer import Log, Observer, Read
from scadlens.evaluate.samples import is_same
from scadlens.evaluate.scope import Definitions, Scope
from scadlens.program.program import Program

Answers = dict[Read, object]

_peek: Any = dict.get  # looks a name up without its being noted


class TopLevel:
    """The main file's scope, which notes in the observer's log what is looked up in it."""

    def __init__(self, program: Program, builtin_scope: Scope, observer: Observer | None) -> None:
        """Without an observer, nothing is noted."""
        self._program = program
        self._table = table = program.main_scope
        self._is_plain = not table.is_incomplete
        definitions = Definitions(table)
        self.scope = scope = Scope({}, builtin_scope, definitions)
        scope.top = scope
        self.observer = observer
        if observer:
            scope.variables = _ReadTracker(self, "variable", {})
            definitions.closures = _ReadTracker(self, "function", {})
            definitions.functions = _ReadTracker(self, "function", table.functions)
            definitions.may_have_functions = True  # That there is none is worth a note too.
            definitions.modules = _ReadTracker(self, "module", table.modules)
        self._named = {
            "variable": scope.variables,
            "function": table.functions,
            "module": table.modules,
        }

    def answers_for(self, log: Log, specials: Specials) -> Answers:
        reads = [*log.names_read, *[("special", name) for name in log.specials_read]]
        return self.answers_to(reads, specials)

    def answers_to(self, reads: Iterable[Read], specials: Specials) -> Answers:
        return {read: self._answer(read, specials) for read in reads}

    def is_unchanged(self, answers: Mapping[Read, object], specials: Specials) -> bool:
        named, is_plain = self._named, self._is_plain
        for read, answer in answers.items():
            kind, name = read
            # Nearly always the very same object is there, or a function or a module is still not.
            now = _peek(specials if kind == "special" else named[kind], name)
            if now is answer and (now is not None or (is_plain and kind in ("function", "module"))):
                continue
            now = self._answer(read, specials)
            if now is not answer and not is_same(now, answer):
                return False
        return True

    def _answer(self, read: Read, specials: Specials) -> object:
        kind, name = read
        found = _peek(specials if kind == "special" else self._named[kind], name)
        if found is not None:
            return found
        # What becomes of a name that is not there depends on why it is not.
        late = self._table.variables.get(name) if kind in ("variable", "special") else None
        return late or self._program.why_unsure_of(name, self._table)


class _ReadTracker(dict[str, Any]):
    __slots__ = ("_kind", "_top")

    def __init__(self, top: Any, kind: str, entries: Mapping[str, object]) -> None:
        super().__init__(entries)
        self._top = top
        self._kind = kind

    def get(self, name: str, default: Any = None) -> Any:
        self._top.observer.log.names_read.add((self._kind, name))
        return _peek(self, name, default)
