from math import nan

import pytest

from scadlens.values.arguments import ModuleCheck, check_function_arguments
from scadlens.values.value import UNDEF, Range
from tests.values.support import RELEASE, SNAPSHOT, UNKNOWN, call, value

WARNS, SILENT = False, True
TRIANGLE = [[0, 0], [1, 0], [0, 1]]


def module_problems(name, unnamed, named, target=RELEASE):
    arguments = [(None, value(each)) for each in unnamed]
    arguments += [(key, value(each)) for key, each in named.items()]
    problems = ModuleCheck(name, tuple(x for x, _ in arguments), target).problems(
        [x for _, x in arguments]
    )
    return [(problem.index, problem.parameter, problem.silent) for problem in problems]


@pytest.mark.parametrize(
    ("name", "unnamed", "named", "problem"),
    [
        ("translate", ["up"], {}, (0, "v", WARNS)),
        ("translate", [[1, UNDEF, 0]], {}, (0, "v", WARNS)),
        ("translate", [[1, UNDEF]], {}, (0, "v", SILENT)),
        ("translate", [UNDEF], {}, (0, "v", WARNS)),
        ("translate", [], {}, (None, "v", WARNS)),
        ("translate", [[1, 2], 3], {}, (None, "", WARNS)),
        ("rotate", [[0, 0, 9], [0, 0, 1]], {}, (1, "v", WARNS)),
        ("cube", [[1, 2]], {}, (0, "size", WARNS)),
        ("cube", [nan], {}, (0, "size", SILENT)),
        ("cube", [UNDEF], {}, (0, "size", SILENT)),
        ("cube", [1], {"center": 1}, (1, "center", SILENT)),
        ("cylinder", [], {"h": "5"}, (0, "h", SILENT)),
        ("cylinder", [10, 2, True], {}, (2, "r2", SILENT)),
        ("sphere", [1], {"d": 2}, (0, "r", WARNS)),
        ("sphere", [1], {"$fs": 0}, (1, "$fs", WARNS)),
        ("color", ["nope"], {}, (0, "c", WARNS)),
        ("color", [[255, 0, 0]], {}, (0, "c", WARNS)),
        ("polygon", [[[0, 0], [1, "a"]]], {}, (0, "points", WARNS)),
        ("polygon", [TRIANGLE, [[0, 1, 3]]], {}, (1, "paths", SILENT)),
    ],
)
def test_module_problems(name, unnamed, named, problem):
    assert module_problems(name, unnamed, named) == [problem]


@pytest.mark.parametrize(
    ("name", "unnamed", "named"),
    [
        ("translate", [[1, UNKNOWN, 0]], {}),
        ("translate", [UNKNOWN], {}),
        ("translate", [], {"vector": [1, 2]}),
        ("rotate", [[90]], {}),
        ("cube", [1], {"center": 0, "$fn": 8}),
        ("sphere", [UNKNOWN], {"d": 2}),
        ("color", ["Red", 0.5], {}),
        ("color", [[1, UNKNOWN, 0]], {}),
        ("polygon", [[*TRIANGLE, UNKNOWN], [[0, 1, 3], UNKNOWN]], {}),
        ("echo", [1, 2, 3], {}),
        ("no_such_module", [1], {}),
    ],
)
def test_sound_module_calls(name, unnamed, named):
    assert module_problems(name, unnamed, named) == []


def test_the_snapshot_takes_more_by_position_and_warns_of_more():
    assert module_problems("rotate_extrude", [180], {}) == [(None, "", WARNS)]
    assert module_problems("rotate_extrude", [180], {}, SNAPSHOT) == []
    assert module_problems("text", [5], {}) == [(0, "text", SILENT)]
    assert module_problems("text", [5], {}, SNAPSHOT) == [(0, "text", WARNS)]


def function_problems(name, arguments):
    return check_function_arguments(name, value(arguments), call(name, *arguments), RELEASE)


@pytest.mark.parametrize(
    ("name", "arguments", "problem"),
    [
        ("len", [5], (0, "value", "a list or a string", WARNS)),
        ("abs", [], (None, "", "1 argument", WARNS)),
        ("log", [1, 2, 3], (None, "", "1 or 2 arguments", WARNS)),
        ("log", ["a"], (0, "x", "a number", WARNS)),
        ("norm", [1], (0, "vector", "a vector of numbers", SILENT)),
        ("max", [1, [2]], (1, "values", "a number", WARNS)),
        ("rands", [0, 1, nan], (2, "count", "a finite number", WARNS)),
        ("cross", [[1, 2], [1, 2, 3]], (1, "b", "a vector of 2 numbers, like the first", WARNS)),
        ("chr", [Range(0.0, 1.0, 1e9)], (0, "codes", "a range of fewer than 10,000 values", WARNS)),
    ],
)
def test_function_problems(name, arguments, problem):
    assert [each[:4] for each in function_problems(name, arguments)] == [problem]


def test_searching_a_flat_list_for_characters_is_a_problem():
    assert [problem.index for problem in function_problems("search", ["a", ["a", "b"]])] == [1]


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("max", [["a", "b"]]),
        ("max", [[1, UNKNOWN]]),
        ("ord", [""]),
        ("search", ["x", [["a"]]]),
        ("search", ["x", "abc"]),
        ("cross", [UNKNOWN, [1, 2]]),
    ],
)
def test_sound_function_calls(name, arguments):
    assert function_problems(name, arguments) == []
