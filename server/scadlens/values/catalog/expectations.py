"""What a parameter accepts, and when OpenSCAD warns of anything else.

An unknown value fits wherever it stands. A test of a long list looks only at its beginning.
"""

from __future__ import annotations

from collections.abc import Callable, Container
from itertools import chain, islice
from math import isfinite
from typing import Any, NamedTuple, TypeAlias

from scadlens.values.colors import parse_color
from scadlens.values.target import Target
from scadlens.values.value import Range, Undef, Unknown, Value

Test: TypeAlias = "Callable[[Value], bool]"

MOST_CHECKED = 10_000


def never(value: Value, target: Target) -> bool:
    return False


def always(value: Value, target: Target) -> bool:
    return True


def unless_undef(value: Value, target: Target) -> bool:
    return type(value) is not Undef


def in_snapshot(value: Value, target: Target) -> bool:
    return target is Target.SNAPSHOT and type(value) is not Undef


class Expectation(NamedTuple):
    phrase: str
    fits: Test  # Never asked about a bare unknown.
    # Asked only about a value that does not fit.
    warns: Callable[[Value, Target], bool] = never

    def warning(self, warns: Callable[[Value, Target], bool]) -> Expectation:
        return Expectation(self.phrase, self.fits, warns)


def _is_number(value: Value) -> bool:
    return type(value) is float or type(value) is Unknown


def _is_finite(value: Value) -> bool:
    return isfinite(value) if type(value) is float else type(value) is Unknown


def _is_fraction(value: Value) -> bool:
    return 0 <= value <= 1 if type(value) is float else type(value) is Unknown


def _one_of(*kinds: type) -> Test:
    return lambda value: type(value) in kinds


def _list_of(fits: Test, lengths: Container[int] | None = None) -> Test:
    def test(value: Value) -> bool:
        if type(value) is not tuple:
            return type(value) is Unknown
        return (lengths is None or len(value) in lengths) and all(map(fits, value[:MOST_CHECKED]))

    return test


def _finite_vector(*lengths: int, or_number: bool = False) -> Test:
    """As `_list_of(_is_finite)`, but quick: nearly every call of a module comes here."""

    def test(value: Value) -> bool:
        if type(value) is not tuple:
            return type(value) is Unknown or (or_number and _is_finite(value))
        if len(value) not in lengths:
            return False
        for x in value:  # noqa: SIM110
            if not (isfinite(x) if type(x) is float else type(x) is Unknown):
                return False
        return True

    return test


def word_among(*words: str) -> Expectation:
    *others, last = [f'"{word}"' for word in words]
    return Expectation(f"{', '.join(others)} or {last}", words.__contains__, in_snapshot)


def _is_flag(value: Value) -> bool:
    # Only `true` turns a flag on, so 0 does what it means to and 1 does not.
    return type(value) is bool or (type(value) is float and value == 0)


def _is_plain_table(value: Value, widths: tuple[int, ...] = ()) -> bool:
    """A quick yes for the usual mesh: rows of finite numbers."""
    rows: Any = value[:MOST_CHECKED] if type(value) is tuple else ()
    if set(map(type, rows)) != {tuple}:
        return False
    # Points are counted by the row, and indices one by one.
    cells = list(islice(chain.from_iterable(rows), max(widths, default=1) * MOST_CHECKED))
    fits = not widths or set(map(len, rows)).issubset(widths)
    return fits and set(map(type, cells)) == {float} and isfinite(sum(cells))


def _points(*lengths: int) -> Test:
    row_by_row = _list_of(_finite_vector(*lengths))
    return lambda value: _is_plain_table(value, lengths) or row_by_row(value)


def _is_index_lists(value: Value) -> bool:
    if _is_plain_table(value):
        return True
    if type(value) is not tuple or not _list_of(_one_of(tuple, Unknown))(value):
        return False
    rows = [row for row in value[:MOST_CHECKED] if type(row) is tuple]
    return all(map(_is_finite, islice(chain.from_iterable(rows), MOST_CHECKED)))


def _is_color(value: Value) -> bool:
    return parse_color(value) is not None or _list_of(_is_fraction, (3, 4))(value)


def _color_warns(value: Value, target: Target) -> bool:
    if type(value) is tuple:
        return any(type(x) is float and (x < 0 or x > 1) for x in value[:4])
    return type(value) is str


def _size(length: int) -> Expectation:
    all_numbers = _list_of(_is_number, (length,))
    return Expectation(
        f"a number or a vector of {length} numbers",
        _finite_vector(length, or_number=True),
        lambda value, _: type(value) not in (float, Undef) and not all_numbers(value),
    )


def _unreadable_vector(value: Value, target: Target) -> bool:
    """OpenSCAD takes any list of two for a vector, and then quietly ignores a bad one."""
    return not (type(value) is tuple and len(value) == 2) and not _list_of(_is_number, (3,))(value)


def _offset_warns(value: Value, target: Target) -> bool:
    return _unreadable_vector(value, target) or _list_of(_is_number)(value)


def _points_warn(value: Value, target: Target) -> bool:
    # The releases complain only when they render.
    return type(value) is tuple or target is Target.SNAPSHOT


def _wrong_type_in_snapshot(value: Value, target: Target) -> bool:
    return in_snapshot(value, target) and type(value) is not float


ANYTHING = Expectation("any value", lambda _: True)
BOOLEAN = Expectation("true or false", _is_flag)
STRING = Expectation("a string", _one_of(str))
NUMBER = Expectation("a number", _is_number)
FINITE = Expectation("a finite number", _is_finite)

# Of modules.
CHECKED_STRING = STRING.warning(in_snapshot)
CHECKED_NUMBER = FINITE.warning(in_snapshot)
TEXT_NUMBER = FINITE.warning(_wrong_type_in_snapshot)
SIZE_2D = _size(2)
SIZE_3D = _size(3)
POINT_2D = Expectation("a vector of 2 numbers", _finite_vector(2), unless_undef)
POINT_3D = Expectation("a vector of 3 numbers", _finite_vector(3), unless_undef)
OFFSET = Expectation("a vector of 2 or 3 numbers", _finite_vector(2, 3), _offset_warns)
NORMAL = OFFSET.warning(_unreadable_vector)
AXIS = OFFSET.warning(lambda v, target: type(v) is not Undef and _unreadable_vector(v, target))
ANGLES = Expectation(
    "a number or a vector of up to 3 numbers", _finite_vector(0, 1, 2, 3, or_number=True), always
)
FACTORS = Expectation(
    "a number or a vector of 2 or 3 numbers",
    _finite_vector(2, 3, or_number=True),
    lambda value, target: type(value) is not float and _unreadable_vector(value, target),
)
FACTORS_2D = SIZE_2D.warning(in_snapshot)
NEW_SIZE = Expectation("a vector of up to 3 numbers", _finite_vector(0, 1, 2, 3))
FLAGS = Expectation("true, false or a list of them", lambda v: _is_flag(v) or type(v) is tuple)
MATRIX = Expectation("a matrix of numbers", _list_of(_finite_vector(1, 2, 3, 4)))
POINTS_2D = Expectation("a list of points of 2 numbers each", _points(2), _points_warn)
POINTS_3D = Expectation("a list of points of 3 numbers each", _points(2, 3), _points_warn)
INDEX_LISTS = Expectation("a list of lists of point indices", _is_index_lists, in_snapshot)
COLOR = Expectation(
    "a colour name, a hex string, or 3 or 4 numbers from 0 to 1", _is_color, _color_warns
)
OPACITY = Expectation(
    "a number from 0 to 1",
    _is_fraction,
    lambda value, target: target is Target.SNAPSHOT and type(value) is float and value == value,
)
RESOLUTION = Expectation(
    "a number of at least 0.01", lambda value: type(value) is float and value >= 0.01
)
DENSITY = Expectation(
    "a positive number",
    lambda value: type(value) is float and value > 0,
    lambda value, _: type(value) is float and value <= 0,
)
CHILD_INDICES = Expectation(
    "a number, a list or a range", _one_of(float, tuple, Range), unless_undef
)

# Of functions.
NUMBERS = Expectation("a vector of numbers", _list_of(_is_number))
CROSS_OPERAND = Expectation(
    "a vector of 2 or 3 finite numbers",
    lambda value: _list_of(_is_number, (2,))(value) or POINT_3D.fits(value),
)
SIZED = Expectation("a list or a string", _one_of(tuple, str))
CANDIDATES = Expectation(
    "numbers, or one list of numbers that is not empty",
    lambda value: type(value) is float or (NUMBERS.fits(value) and bool(value)),
)
PAIRS = Expectation(
    "a list of [key, value] pairs of numbers",
    lambda value: _list_of(_list_of(_is_number, (2,)))(value) and bool(value),
)
SEARCHABLE = Expectation("a number, a string or a list", _one_of(float, str, tuple))
CODES = Expectation("a number, a list or a range", _one_of(float, tuple, Range))
DATE = Expectation("a vector of 2 or 3 numbers", _list_of(_is_number, (2, 3)))
