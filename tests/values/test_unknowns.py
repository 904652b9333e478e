"""A definite answer must hold whatever an unknown turns out to be."""

from functools import partial
from itertools import product
from math import nan

import pytest

from scadlens.values.functions import builtin_functions
from scadlens.values.indexing import index
from scadlens.values.operators import binary_operators, unary_operators
from scadlens.values.target import Target
from scadlens.values.value import UNDEF, Unknown
from tests.values.support import UNKNOWN, call, operate, shown, value

KNOWN = value([0, 1, nan, "a", True, UNDEF, [], [1], [1, 2], [1, 2, 3], [[1, 2], [3, 4]]])
PARTLY_KNOWN = value(
    [
        *(UNKNOWN, [UNKNOWN], [1, UNKNOWN], [UNKNOWN, "a"], [1, 2, UNKNOWN]),
        *([[1, 2], UNKNOWN], [[1, UNKNOWN], [3, 4]], [[UNKNOWN], ["a"]]),
    ]
)


def filled(partly, guess):
    if type(partly) is tuple:
        return tuple(filled(item, guess) for item in partly)
    return guess if partly is UNKNOWN else partly


def agrees(claim, truth):
    if type(claim) is tuple and type(truth) is tuple:
        return len(claim) == len(truth) and all(map(agrees, claim, truth))
    return type(claim) is Unknown or shown(claim) == shown(truth)


def assert_sound(label, apply, *arguments):
    claim = apply(*arguments)
    for guess in KNOWN:
        assert agrees(claim, apply(*filled(arguments, guess))), (label, arguments, guess)


@pytest.mark.parametrize("target", Target)
def test_no_guess_contradicts_an_answer(target):
    functions = {name: partial(call, name, target=target) for name in builtin_functions(target)}
    for label, apply in [*unary_operators(target).items(), *functions.items()]:
        for operand in PARTLY_KNOWN:
            assert_sound(label, apply, operand)
    for label, apply in [*binary_operators(target).items(), *functions.items(), ("[]", index)]:
        for one, other in product(PARTLY_KNOWN, KNOWN + PARTLY_KNOWN):
            assert_sound(label, apply, one, other)
            assert_sound(label, apply, other, one)


@pytest.mark.parametrize(
    ("left", "operator", "right", "expected"),
    [
        ([1, UNKNOWN], "*", 2, "[2, unknown]"),
        ([1, UNKNOWN], "*", [1, 2, 3], "failed"),
        ([1, UNKNOWN], "*", [1, 2], "unknown"),
        ([UNKNOWN, 1], "==", [2, 3], "false"),
        ([1, UNKNOWN], "!=", [1, 3], "unknown"),
        ([1, UNKNOWN], "<", [2, 3], "true"),
    ],
)
def test_operators_keep_what_is_known(left, operator, right, expected):
    assert shown(operate(left, operator, right)) == expected


def test_functions_keep_what_is_known():
    assert call("len", [1, UNKNOWN]) == 2
    assert call("search", 1, [1, UNKNOWN]) == (0,)
    assert call("concat", [1], UNKNOWN) is UNKNOWN
    assert call("str", [[UNKNOWN]]) is UNKNOWN
