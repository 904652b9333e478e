from math import inf, nan

import pytest

from scadlens.values.ranges import elements, make_range, statement_elements
from scadlens.values.target import Target
from scadlens.values.value import UNDEF, Range
from tests.values.support import RELEASE, SNAPSHOT, UNKNOWN, shown, value


def test_a_backwards_range_is_swapped_only_by_releases_and_only_without_a_step():
    assert shown(make_range(3.0, None, 1.0, RELEASE)) == "[1 : 1 : 3]"
    assert shown(make_range(3.0, 1.0, 1.0, RELEASE)) == "[3 : 1 : 1]"
    assert shown(make_range(3.0, None, 1.0, SNAPSHOT)) == "[3 : 1 : 1]"


def test_a_range_needs_numbers():
    assert make_range(1.0, "a", 3.0, RELEASE) is UNDEF
    assert make_range(1.0, None, UNKNOWN, RELEASE) is UNKNOWN


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ([0, 0.1, 0.3], [0, 0.1, 0.2, 0.1 * 3]),
        ([3, -2, 0], [3, 1]),
        ([3, 1, 0], []),
        ([0, 0, 0], []),
        ([0, inf, 1], [0]),
        ([0, nan, 1], []),
        ([inf, 1, inf], [inf]),
    ],
)
def test_numbers(parts, expected):
    assert list(elements(Range(*value(parts)), Target.V2021_01)) == expected


def test_too_many_values_give_none():
    long = Range(1.0, 1.0, 10_000.0)
    assert len(elements(long, RELEASE)) == len(statement_elements(long, SNAPSHOT)) == 10_000
    assert not statement_elements(long, RELEASE)
    assert not elements(Range(1.0, 1.0, 1e6), RELEASE)
    assert not elements(Range(1.0, 1.0, inf), RELEASE)


@pytest.mark.parametrize(("walked", "expected"), [("ab", ["a", "b"]), (UNDEF, []), (5.0, [5.0])])
def test_what_else_a_loop_walks(walked, expected):
    assert list(elements(walked, RELEASE)) == expected
