from math import copysign, inf, nan

import pytest

from scadlens.values.value import UNDEF, Range
from tests.values.support import SNAPSHOT, call, shown


@pytest.mark.parametrize(
    ("name", "argument", "expected"),
    [
        ("sin", 180, 0),
        ("sin", -330, 0.5),
        ("cos", 240, -0.5),
        ("tan", 135, -1),
        ("tan", 270, -inf),
        ("asin", 0.5, 30),
        ("acos", -0.5, 120),
        ("atan", 1, 45),
        ("round", -2.5, -3),
        ("round", 0.49999999999999994, 0),
        ("floor", inf, inf),
        ("log", 1000, 2.9999999999999996),
        ("ln", 0, -inf),
        ("exp", 1000, inf),
        ("norm", [1e200, 1], inf),
    ],
)
def test_exact_results(name, argument, expected):
    assert call(name, argument) == expected


@pytest.mark.parametrize("name", ["ceil", "round"])
def test_rounding_keeps_the_sign_of_zero(name):
    assert copysign(1, call(name, -0.4)) == -1


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("abs", [True], "failed"),
        ("sqrt", [-1], "nan"),
        ("sin", [2e18], "nan"),
        ("len", [5], "failed"),
        ("is_num", [nan], "false"),
        ("max", [nan, 1], "nan"),
        ("max", [[1, nan, 2]], "2"),
        ("min", [[]], "failed"),
        ("min", [[1], 2], "failed"),
        ("cross", [[1, 0, 0], [0, 1, 0]], "[0, 0, 1]"),
        ("cross", [[1, "a"], [3, 4]], "4"),
        ("cross", [[1, 2, inf], [3, 4, 5]], "failed"),
        ("concat", ["ab", [1, [2]], UNDEF], '["ab", 1, [2], undef]'),
        ("str", ["a", 1.5, ["b"]], '"a1.5["b"]"'),
        ("chr", [65.9, [0, 55296, [66]], Range(67.0, 1.0, 68.0)], '"ABCD"'),
        ("ord", [""], "undef"),
        ("lookup", [1, [[2, 3], "x", [0, 0]]], "1.5"),
        ("lookup", [9, [[0, 0], [2, 3]]], "3"),
        ("lookup", [1, ["x", [0, 0]]], "undef"),
        ("search", [1, [True, 1, [1]], 0], "[1, 2]"),
        ("search", [[1, 3], [1, 2, 1]], "[0, []]"),
        ("search", [[[1]], [[2], [1], [[1]]], 0], "[[1, 2]]"),
        ("search", [1, [[2, 1], 1], 0, 1], "[0]"),
        ("search", ["ax", "aba"], "[0]"),
        ("search", ["ax", "aba", 0], "[[0, 2], []]"),
        ("search", ["a", [["a"], 3]], "[0]"),
        ("search", ["a", [["a"], 3], 0], "[]"),
        ("rands", [0, 1, 2, 1], "[0.997185, 0.932557]"),
        ("rands", [1, 0, -2, -1], "[0.111607, 0.562693]"),
        ("rands", [0, 1, 2, 1.5], "[0.7768, 0.0249309]"),
        ("rands", [0, 1, 2], "[unknown, unknown]"),
        ("rands", [1, 1, 2], "[1, 1]"),
        ("version_num", [[1, 2, 3]], "10203"),
        ("dxf_dim", [], "unknown"),
    ],
)
def test_results(name, arguments, expected):
    assert shown(call(name, *arguments)) == expected


@pytest.mark.parametrize(
    ("name", "arguments", "release"),
    [
        ("min", [["b", "a"]], '"a"'),
        ("min", [[1, "a", 0]], "0"),
        ("norm", [1], "undef"),
        ("lookup", [1, 5], "undef"),
        ("rands", [0, 1, "a"], "undef"),
        ("ord", [], "undef"),
    ],
)
def test_the_snapshot_is_stricter(name, arguments, release):
    assert shown(call(name, *arguments)) == release
    assert shown(call(name, *arguments, target=SNAPSHOT)) == "failed"
