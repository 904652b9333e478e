"""Which records read which top-level names, so that an edit asks only those that it may affect."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from scadlens.program.scope_table import ScopeTable
from scadlens.values.value import Value

if TYPE_CHECKING:
    from scadlens.evaluate.records import Record


class Readers:
    """Of one finished pass. The next one tells it of each difference, in the order of the run."""

    def __init__(self) -> None:
        self.unaffected: set[Record] = set()  # so far
        self._table: ScopeTable | None = None
        self._values: Mapping[str, Value] = {}
        self._records: set[Record] = set()
        self._by_name: dict[str, set[Record]] = {}

    def begin(self, table: ScopeTable) -> None:
        old = self._table
        # What a name gives may also rest on why it is not there, or on whether it is there yet.
        if not old or old.is_incomplete or table.is_incomplete or _is_reordered(old, table):
            self.unaffected = set()
            return
        self.unaffected = set(self._records)
        for before, after in (
            (old.variables, table.variables),
            (old.functions, table.functions),
            (old.modules, table.modules),
        ):
            for name, _ in before.items() ^ after.items():
                self.unaffected.difference_update(self._by_name.get(name, ()))

    def note_value(self, name: str, value: Value) -> None:
        if self._values.get(name) is not value:
            self.unaffected.difference_update(self._by_name.get(name, ()))

    def finish(
        self, table: ScopeTable, values: Mapping[str, Value], runs: Iterable[Record]
    ) -> None:
        records = set(runs)
        for record in self._records - records:
            for name in {name for _, name in record.reads}:
                self._by_name[name].remove(record)
                if not self._by_name[name]:
                    del self._by_name[name]
        for record in records - self._records:
            for _, name in record.reads:
                self._by_name.setdefault(name, set()).add(record)
        self._table, self._values, self._records = table, values, records


def _is_reordered(old: ScopeTable, new: ScopeTable) -> bool:
    before, after = old.variables, new.variables
    return [*filter(after.__contains__, before)] != [*filter(before.__contains__, after)]
