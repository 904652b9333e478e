import sys

import pytest

from scadlens.values.budget import Budget, LimitExceeded, Limits, deactivate
from scadlens.values.printing import echo_text, find_unknown
from scadlens.values.ranges import elements
from scadlens.values.target import Target
from scadlens.values.value import Range
from tests.values.support import call, exploding, operate

BOMB = exploding(65.0)
ROW = (1.0,) * 900


@pytest.fixture(autouse=True)
def small_budget():
    Budget(Limits(steps=20_000, size=1_000)).activate()
    yield
    deactivate()


RUNAWAYS = {
    "scale": ("steps", lambda: operate(BOMB, "*", 2)),
    "add": ("steps", lambda: operate(BOMB, "+", BOMB)),
    "divide": ("steps", lambda: operate(1, "/", BOMB)),
    "equal": ("steps", lambda: operate(BOMB, "==", BOMB)),
    "order": ("steps", lambda: operate(BOMB, "<", BOMB)),
    "product": ("steps", lambda: operate((ROW,) * 900, "*", ROW)),
    "outer product": ("size", lambda: operate(((1.0,),) * 900, "*", (ROW,))),
    "echo": ("steps", lambda: echo_text(BOMB)),
    "find_unknown": ("steps", lambda: find_unknown(BOMB)),
    "str": ("steps", lambda: call("str", BOMB)),
    "long str": ("size", lambda: call("str", "x" * 900, "x" * 900)),
    "chr": ("steps", lambda: call("chr", BOMB)),
    "concat": ("size", lambda: call("concat", ROW, ROW)),
    "search": ("steps", lambda: call("search", ROW, (True,) * 900)),
    "rands": ("size", lambda: call("rands", 0, 1, 2e9)),
    "range": ("size", lambda: elements(Range(0.0, 1.0, 1e9), Target.V2021_01, 2**32)),
}


@pytest.mark.parametrize("name", RUNAWAYS)
def test_a_runaway_meets_a_limit(name):
    limit, run = RUNAWAYS[name]
    with pytest.raises(LimitExceeded) as caught:
        run()
    assert caught.value.limit == limit


def test_work_may_add_up_to_more_than_the_size_limit():
    assert operate((ROW,) * 10, "*", ROW) == (900,) * 10


def test_deep_lists_use_no_c_stack():
    deactivate()
    deep = 1.0
    for _ in range(20_000):
        deep = (deep,)
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(100_000)
    try:
        assert operate(operate(deep, "+", deep), "==", operate(deep, "*", 2)) is True
        assert len(echo_text(deep)) == 40_001
    finally:
        sys.setrecursionlimit(usual)
