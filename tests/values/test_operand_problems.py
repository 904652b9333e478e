from math import inf

import pytest

from scadlens.values.description import describe
from scadlens.values.operand_problems import ProblemKind, diagnose_binary, diagnose_unary
from scadlens.values.operators import unary_operators
from scadlens.values.value import UNDEF, Function
from tests.values.support import OLD, RELEASE, UNKNOWN, exploding, operate, value


def diagnose(left, operator, right, target=RELEASE):
    result = operate(left, operator, right, target)
    return diagnose_binary(operator, value(left), value(right), result, target)


@pytest.mark.parametrize(
    ("left", "operator", "right", "kind", "path"),
    [
        ([1, 2, 3], "*", [4, 5], "SIZE_MISMATCH", ()),
        ([[1, 2], [3]], "*", [1, 2], "SIZE_MISMATCH", (1,)),
        ([1, 2], "*", [[1, 2], [3, "a"]], "INVALID_OPERANDS", (1, 1)),
        ([1, 2, 3], "-", [1, 1], "TRUNCATED", ()),
        ([1, [2, 3]], "+", [1, [2]], "TRUNCATED", (1,)),
        ("a", "+", "b", "INVALID_OPERANDS", ()),
        ([1], "%", [1, 2], "INVALID_OPERANDS", ()),
        (5, "*", [1, [2, UNDEF]], "INVALID_OPERANDS", (1, 1)),
        (1, "<<", 64, "INVALID_OPERANDS", ()),
        ("3", "<", 5, "MISMATCHED_ORDER", ()),
        ([1, "a"], "<", [1, 2], "MISMATCHED_ORDER", (1,)),
        (True, "==", 1, "MISMATCHED_EQUALITY", ()),
        (0.1 + 0.2, "==", 0.3, "NEAR_EQUALITY", ()),
        ([1, 0.1 + 0.2 - 0.3], "!=", [1, 0], "NEAR_EQUALITY", ()),
        (1, "/", 0, "NOT_FINITE", ()),
        (1, "/", [1, 0], "NOT_FINITE", (1,)),
        ([1e200], "*", [1e200], "NOT_FINITE", ()),
        (2.0**53, "|", 1, "IMPRECISE_BITWISE", ()),
        (1.5, "&", 1, "IMPRECISE_BITWISE", ()),
        ([1], "<", [2], "VERSION_DEPENDENT", ()),
    ],
)
def test_troubles(left, operator, right, kind, path):
    assert diagnose(left, operator, right)[:2] == (ProblemKind[kind], path)


@pytest.mark.parametrize(
    ("left", "operator", "right"),
    [
        ([[1, 2]], "+", [[3, 4]]),
        ([[1, 2]], "*", [3, 4]),
        ([inf], "*", [1]),
        ([inf], "*", 2),
        ([1, UNKNOWN], "+", [1, "a"]),
        (UNKNOWN, "<", "a"),
        (1, "==", UNDEF),
        (1e15, "==", 1e15 + 1),
        (1e-20, "==", 2e-20),
        ([2], "<", [1]),
        (1, "<<", 53),
    ],
)
def test_no_trouble(left, operator, right):
    assert diagnose(left, operator, right) is None


def test_a_trouble_holds_the_values_that_met():
    assert diagnose([1, 2], "*", [3, "a"])[2:] == (2, "a")
    assert diagnose(5, "*", [1, ["a"]])[2:] == (5, "a")


def test_2019_has_no_undef_to_show_for_its_troubles():
    assert diagnose(True, ">", 0, OLD).kind is ProblemKind.MISMATCHED_ORDER
    assert diagnose([1, "a"], "<", [1, 2], OLD).kind is ProblemKind.MISMATCHED_ORDER
    assert diagnose([1], "<", [2], OLD).kind is ProblemKind.VERSION_DEPENDENT
    assert diagnose([2], "<", [1], OLD) is None


@pytest.mark.parametrize(
    ("operator", "operand", "expected"),
    [
        ("-", [1, "a"], (ProblemKind.INVALID_OPERANDS, (1,), "a", "a")),
        ("~", 0.5, (ProblemKind.IMPRECISE_BITWISE, (), 0.5, 0.5)),
        ("-", [1, inf], None),
        ("-", UNKNOWN, None),
        ("!", "a", None),
    ],
)
def test_unary_troubles(operator, operand, expected):
    result = unary_operators(RELEASE)[operator](value(operand))
    assert diagnose_unary(operator, value(operand), result, RELEASE) == expected


def test_diagnosis_gives_up_on_huge_values():
    bomb = exploding(1.0)
    assert diagnose_binary("+", bomb, bomb, bomb, RELEASE) is None
    assert diagnose_binary("==", bomb, bomb, False, RELEASE) is None
    assert diagnose_binary("<", bomb, bomb, False, OLD) is None
    assert describe(bomb) == "a list of 2"


@pytest.mark.parametrize(
    ("described", "expected"),
    [
        (1, "a number"),
        (UNDEF, "undef"),
        (Function(), "a function"),
        ([], "an empty list"),
        ([1, UNKNOWN, 3], "a vector of 3"),
        ([[1, 2, 3]] * 2, "a 2×3 matrix"),
        ([[1, 2, 3]] * 8, "an 8×3 matrix"),
        ([[1, 2], [3]], "a list of 2"),
    ],
)
def test_describe(described, expected):
    assert describe(value(described)) == expected
