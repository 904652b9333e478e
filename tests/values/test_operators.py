from math import copysign, inf, nan

import pytest

from scadlens.values.indexing import index, member
from scadlens.values.operators import unary_operators
from scadlens.values.value import UNDEF, Function, Range, Undef
from tests.values.support import OLD, RELEASE, SNAPSHOT, operate, shown, value


@pytest.mark.parametrize(
    ("left", "operator", "right", "expected"),
    [
        ([1, 2, 3], "-", [1, 1], "[0, 1]"),
        ([1, [2, "a"]], "+", [1, [2, "a"]], "[2, [4, undef]]"),
        ([True, 2], "+", [1, 2], "[undef, 4]"),
        ([1], "+", 1, "failed"),
        ("a", "+", "b", "failed"),
        (5, "*", [1, [2, "a"]], "[5, [10, undef]]"),
        (2, "/", [1, [4, "a"]], "[2, [0.5, undef]]"),
        ([1, -1, 0], "/", 0, "[inf, -inf, nan]"),
        (1, "/", -0.0, "-inf"),
        (-7, "%", 3, "-1"),
        (5, "%", 0, "nan"),
        (-8, "^", 1 / 3, "nan"),
        (-10, "^", 309, "-inf"),
        (-0.0, "^", -1, "-inf"),
        ([1, 2, 3], "*", [4, 5, 6], "32"),
        ([1, 2, 3], "*", [4, 5], "failed"),
        ([], "*", [], "failed"),
        ([1], "*", [[]], "[]"),
        ([[1, 2, 3], [4, 5, 6]], "*", [1, 0, 2], "[7, 16]"),
        ([1, 2], "*", [[1, 2, 3], [4, 5, 6]], "[9, 12, 15]"),
        ([[1, 2], [3]], "*", [1, 2], "failed"),
        ([[1, 2, True]], "*", [1, 2, 3], "failed"),
        (True, "==", 1, "false"),
        ([True], "==", [1], "false"),
        ([nan], "==", [nan], "false"),
        (Undef("here"), "==", Undef("there"), "true"),
        (Range(0.0, 1.0, 2.0), "==", Range(0.0, 1.0, 2.5), "true"),
        ([1, "a"], "<", [2, 2], "true"),
        ([1, "a"], "<", [1, 2], "failed"),
        ([nan], "<=", [1], "true"),
        (nan, "<=", 1, "false"),
        (1, "<<", 63, "-9.22337e+18"),
        (1, "<<", 64, "failed"),
        (-8, ">>", 1, "-4"),
        (-1.5, "|", 0, "-1"),
        (inf, "&", 6, "6"),
        (True, "|", 1, "failed"),
    ],
)
def test_binary_operators(left, operator, right, expected):
    assert shown(operate(left, operator, right)) == expected


@pytest.mark.parametrize(
    ("left", "right", "old", "new"),
    [([1], [2], "false", "true"), (False, 0.5, "true", "failed"), (1, "a", "false", "failed")],
)
def test_ordering_changed_after_2019(left, right, old, new):
    assert shown(operate(left, "<", right, OLD)) == old
    assert shown(operate(left, "<", right, RELEASE)) == new


@pytest.mark.parametrize("rows", range(1, 7))
@pytest.mark.parametrize("inner", range(1, 6))
@pytest.mark.parametrize("columns", range(1, 6))
def test_every_size_of_product_sums_from_left_to_right(rows, inner, columns):
    left = [[1 / (3 + i + 7 * k) for k in range(inner)] for i in range(rows)]
    right = [[(-10) ** k / (7 + j) for j in range(columns)] for k in range(inner)]
    expected = [[0.0] * columns for _ in range(rows)]
    for i in range(rows):
        for j in range(columns):
            for k in range(inner):
                expected[i][j] += left[i][k] * right[k][j]
    first_column = [row[0] for row in right]
    assert operate(left, "*", right) == value(expected)
    assert operate(left[0], "*", right) == value(expected[0])
    assert operate(left, "*", first_column) == value([row[0] for row in expected])
    assert operate(left[0], "*", first_column) == expected[0][0]


@pytest.mark.parametrize("size", range(1, 6))
def test_a_dot_product_is_never_negative_zero(size):
    assert copysign(1, operate([-0.0] * size, "*", [1] * size)) == 1


def test_a_nested_failure_leaves_plain_undef():
    assert operate(["a"], "+", [1])[0] is UNDEF
    assert operate(["a"], "*", 2)[0] is UNDEF


def test_functions_equal_only_themselves():
    function = Function()
    assert operate([function], "==", [function]) is True
    assert operate(function, "==", Function()) is False


@pytest.mark.parametrize(
    ("operator", "operand", "expected"),
    [
        ("-", [1, [2, "a"]], "[-1, [-2, undef]]"),
        ("-", "a", "failed"),
        ("+", "a", '"a"'),
        ("!", nan, "false"),
        ("!", [], "true"),
        ("~", 5, "-6"),
    ],
)
def test_unary_operators(operator, operand, expected):
    assert shown(unary_operators(SNAPSHOT)[operator](value(operand))) == expected


@pytest.mark.parametrize(
    ("position", "expected"),
    [(1.9, "2"), (-0.5, "1"), (-1, "undef"), (2, "undef"), (nan, "undef"), (True, "undef")],
)
def test_indexing_truncates_and_misses_in_silence(position, expected):
    assert shown(index((1.0, 2.0), value(position))) == expected


def test_indexing_keeps_the_origin_of_an_undef():
    born = Undef("here")
    assert index((born,), 0.0) is born


@pytest.mark.parametrize(
    ("name", "release", "snapshot"),
    [("y", "2", "2"), ("w", "undef", "4"), ("bgr", "undef", "[3, 2, 1]"), ("xr", "undef", "undef")],
)
def test_only_the_snapshot_swizzles(name, release, snapshot):
    vector = value([1, 2, 3, 4])
    assert shown(member(vector, name, RELEASE)) == release
    assert shown(member(vector, name, SNAPSHOT)) == snapshot
