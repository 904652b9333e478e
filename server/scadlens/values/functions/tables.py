"""`lookup` and `search`."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable
from itertools import pairwise
from math import isfinite
from typing import Generic, TypeVar

from scadlens.values.budget import charge_work
from scadlens.values.comparison import equal
from scadlens.values.floats import divide, to_unsigned
from scadlens.values.printing import brief
from scadlens.values.target import Target
from scadlens.values.value import FAILED, UNDEF, Unknown, Value, Vector

_T = TypeVar("_T")
_SHORTEST_INDEXED = 32
_USES_BEFORE_INDEXING = 3


class _Index(Generic[_T]):
    """For a long table that is asked several times in a row, as it is in a loop."""

    def __init__(self, make: Callable[[Vector, int], _T | None]) -> None:
        self._make = make
        self._last: tuple[Vector, int, int, _T | None] = ((), 0, 0, None)

    def of(self, table: Vector, column: int) -> _T | None:
        if len(table) < _SHORTEST_INDEXED:
            return None
        last, last_column, uses, index = self._last
        if last is not table or last_column != column:
            uses, index = 0, None
        elif uses == _USES_BEFORE_INDEXING:
            charge_work(4 * len(table))
            index = self._make(table, column)
        self._last = table, column, uses + 1, index
        return index


@_Index
def _rising_keys(table: Vector, column: int) -> list[float] | None:
    pairs = _number_pairs(table)
    keys = [] if isinstance(pairs, Unknown) else [pair[column] for pair in pairs]
    return keys if len(keys) == len(table) and all(a < b for a, b in pairwise(keys)) else None


@_Index
def _places_by_cell(rows: Vector, column: int) -> dict[Value, list[int]] | None:
    places: dict[Value, list[int]] = {}
    for position, cell in enumerate(_cells(rows, column)):
        if type(cell) is not float and type(cell) is not str:
            return None
        places.setdefault(cell, []).append(position)
    return places


def lookup(target: Target, key: Value, table: Value) -> Value:
    if type(key) is not float or not isfinite(key):
        return key if type(key) is Unknown else FAILED
    if type(table) is not tuple:
        if type(table) is Unknown:
            return table
        return FAILED if target is Target.SNAPSHOT else UNDEF
    if keys := _rising_keys.of(table, 0):
        above = bisect_left(keys, key)
        table = table[max(above - 1, 0) : above + 1]
    pairs = _number_pairs(table)
    if isinstance(pairs, Unknown):
        return pairs
    if not pairs or pairs[0] is not table[0]:
        return UNDEF  # Any row may be malformed but the first.
    low, low_value = high, high_value = pairs[0]
    for position, value in pairs:
        if position <= key and (position > low or low > key):
            low, low_value = position, value
        if position >= key and (position < high or high < key):
            high, high_value = position, value
    if key <= low:
        return high_value
    if key >= high:
        return low_value
    share = divide(key - low, high - low)
    return high_value * share + low_value * (1 - share)


def _number_pairs(table: Vector) -> list[tuple[float, ...]] | Unknown:
    charge_work(4 * len(table))
    pairs = []
    for row in table:
        if type(row) is tuple and len(row) == 2:
            if type(row[0]) is float and type(row[1]) is float:
                pairs.append(row)
                continue
            for cell in row:
                if type(cell) is Unknown:
                    return cell
        elif type(row) is Unknown:
            return row
    return pairs  # type: ignore[return-value]


def search(
    target: Target, wanted: Value, table: Value, most: Value = 1.0, column: Value = 0.0, *_: Value
) -> Value:
    for argument in (wanted, table, most, column):
        if type(argument) is Unknown:
            return argument
    limit = to_unsigned(most, target) if type(most) is float else 0
    place = to_unsigned(column, target) if type(column) is float else 0
    rows = table if type(table) is tuple else ()
    if type(wanted) is float:
        return _positions(wanted, rows, place, limit)
    if type(wanted) is str:
        return _search_characters(wanted, table if type(table) is str else rows, place, limit)
    if type(wanted) is not tuple:
        return UNDEF
    results: list[Value] = []
    charge_work(len(wanted))
    # Among names, most of what is asked for is absent, which a set can tell at once.
    names = _names_in(rows, place) if len(wanted) > 2 else None
    for item in wanted:
        if names is not None and type(item) is str and item not in names:
            results.append(())
            continue
        found = _positions(item, rows, place, limit)
        results.append(found[0] if limit == 1 and type(found) is tuple and found else found)
    return tuple(results)


def _names_in(rows: Vector, column: int) -> set[Value] | None:
    """The column's cells, if all are strings."""
    charge_work(len(rows))
    cells = _cells(rows, column)
    return set(cells) if set(map(type, cells)) == {str} else None


def _cells(rows: Vector, column: int) -> list[Value]:
    return [row[column] if type(row) is tuple and column < len(row) else row for row in rows]


def _positions(wanted: Value, rows: Vector, column: int, limit: int) -> Vector | Unknown:
    """Where a row is `wanted` or holds it in `column`. A limit of zero is no limit."""
    # Most rows can be turned down on one number or string, without a full comparison.
    key = wanted[0] if type(wanted) is tuple and wanted and not column else wanted
    kind = type(key) if type(key) is float or type(key) is str else None
    found: list[Value] = []
    candidates: Iterable[tuple[int, Value]] = enumerate(rows)
    index = _places_by_cell.of(rows, column) if kind else None
    if index:
        candidates = ((position, rows[position]) for position in index.get(key, ()))
    position = compared = 0
    for position, row in candidates:
        cell = row[column] if type(row) is tuple and column < len(row) else row
        if type(cell) is kind and cell != key:
            continue
        compared += 1
        matches = _matches(wanted, row, column)
        if isinstance(matches, Unknown):
            charge_work(position)
            return matches
        if matches:
            found.append(float(position))
            if len(found) == limit:
                break
    # Charged afterwards, since an early match in a long table is cheap.
    charge_work((0 if index else position) + 4 * compared)
    return tuple(found)


def _matches(wanted: Value, row: Value, column: int) -> bool | Unknown:
    if type(row) is Unknown:
        return row
    whole = column == 0 and equal(wanted, row)
    if whole is True or type(row) is not tuple or column >= len(row):
        return whole
    part = equal(wanted, row[column])
    return whole if part is False else part


def _search_characters(wanted: str, table: str | Vector, column: int, limit: int) -> Value:
    charge_work(4 * len(table))
    initials, complete = (
        (tuple(table), True) if isinstance(table, str) else _initials(table, column)
    )
    results: list[Value] = []
    for character in wanted:
        found = _positions(character, initials, 0, limit)
        if isinstance(found, Unknown):
            return found
        if not complete and (not limit or len(found) < limit):
            return ()  # OpenSCAD warns and gives up on reaching a row without the column.
        if limit == 1:
            results += found
        else:
            results.append(found)
    return tuple(results)


def _initials(rows: Vector, column: int) -> tuple[Vector, bool]:
    """How the text of each row's cell begins, and whether every row has that cell."""
    initials: list[Value] = []
    for row in rows:
        if type(row) is Unknown:
            cell: Value = row
        elif type(row) is tuple and column < len(row):
            cell = row[column]
        else:
            return tuple(initials), False
        if type(cell) is str:
            initials.append(cell[:1])
        else:
            initials.append(cell if type(cell) is Unknown else brief(cell, width=2)[0])
    return tuple(initials), True
