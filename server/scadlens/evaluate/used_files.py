"""Evaluates the top level of a file that is reached through `use`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from scadlens.evaluate.context import Context, Specials, is_special
from scadlens.evaluate.observer import Log
from scadlens.evaluate.samples import is_same
from scadlens.evaluate.scope import Scope
from scadlens.syntax.document import Document
from scadlens.values.budget import LimitExceeded
from scadlens.values.value import Value

if TYPE_CHECKING:
    from scadlens.evaluate.interpreter import Interpreter


class UsedFile(NamedTuple):
    """The top level of a used file, evaluated."""

    scope: Scope
    specials: Specials  # its own `$` variables, if they hold during a call into it
    inputs: Mapping[str, Value | None]  # the caller's `$` variables that it read
    log: Log
    steps: int


class UsedFiles:
    """OpenSCAD evaluates a used file's top level at every call. If it is pure, once will do."""

    def __init__(self, interpreter: Interpreter) -> None:
        self._interpreter = interpreter
        self._observer = interpreter.observer
        self._files: dict[Document, UsedFile] = {}
        self._absorbed_by: dict[Document, Log] = {}
        self.paid_for: set[Document] = set()  # by the top-level statement that is running

    def load(self, document: Document, specials: Specials, depth: int) -> UsedFile:
        used = self._files.get(document)
        if used is None or not _is_current(used, specials):
            used = self._files[document] = self._evaluate(document, specials, depth)
        elif self._absorbed_by[document] is not self._observer.log:
            # Each statement's record must be whole, whichever statement did the work.
            self._observer.log.absorb(used.log)
            self._interpreter.budget.spend(0 if document in self.paid_for else used.steps)
        self.paid_for.add(document)
        self._absorbed_by[document] = self._observer.log
        return used

    def enter(self, document: Document, specials: Specials, depth: int) -> tuple[Scope, Specials]:
        """The file's top level, and the `$` variables for a call into it."""
        used = self.load(document, specials, depth)
        return used.scope, {**specials, **used.specials} if used.specials else specials

    def _evaluate(self, document: Document, specials: Specials, depth: int) -> UsedFile:
        interpreter, observer = self._interpreter, self._observer
        table, steps = interpreter.program.file_scope(document), interpreter.budget.steps_left
        outer, log = observer.log, Log()
        observer.log = log
        try:
            # Without the stack: what goes wrong here is no one caller's doing.
            context = Context(specials, None, depth + 1)
            if context.depth > interpreter.calls.deepest:
                raise LimitExceeded("depth")
            scope, context = interpreter.open_scope(
                table, interpreter.lookup.builtin_scope, context
            )
        finally:
            observer.log = outer
            log.close()
            outer.absorb(log)
        names = table.variables if interpreter.dialect.keeps_used_specials else ()
        own = {name: context.specials[name] for name in names if is_special(name)}
        inputs = {name: specials.get(name) for name in log.specials_read}
        if scope.definitions and not log.has_effects:
            fingerprint = interpreter.memo.fingerprints.of(sorted(inputs.items()))
            scope.definitions.home = fingerprint and (document, fingerprint)
        return UsedFile(scope, own, inputs, log, steps - interpreter.budget.steps_left)


def _is_current(used: UsedFile, specials: Specials) -> bool:
    if used.log.has_effects:
        return False
    for name, value in used.inputs.items():
        now = specials.get(name)
        if now is not value and not is_same(now, value):
            return False
    return True
