"""A long table that is asked again and again gets an index, which changes no answer."""

from hypothesis import given
from hypothesis import strategies as st

from scadlens.values.functions import builtin_functions
from scadlens.values.printing import echo_text
from scadlens.values.target import Target

FUNCTIONS = builtin_functions(Target.V2021_01)
numbers = st.integers(-20, 20).map(lambda n: n / 2) | st.sampled_from([-0.0, float("nan")])
cells = numbers | st.sampled_from(["a", "b", "ab"])


def assert_repeats_agree(name, table, questions):
    def answer(question, rows):
        return echo_text(FUNCTIONS[name].call(question[0], rows, *question[1:]))

    # Each copy is a table that has not been asked before.
    afresh = [answer(question, (*table,)) for question in questions]
    assert [answer(question, table) for question in questions] == afresh


@given(st.lists(st.tuples(numbers, numbers), max_size=1), st.lists(numbers, min_size=8))
def test_lookup(strays, keys):
    table = (*[(n / 3, float(n * n)) for n in range(-20, 20)], *strays)
    assert_repeats_agree("lookup", table, [(key,) for key in keys if key == key])


@given(
    st.lists(cells | st.tuples(cells, cells), min_size=32, max_size=40),
    st.lists(cells | st.tuples(cells, st.tuples(cells, cells)), min_size=8, max_size=12),
    st.sampled_from([0.0, 1.0, 2.0]),
    st.sampled_from([0.0, 1.0]),
)
def test_search(rows, wanted, most, column):
    assert_repeats_agree("search", tuple(rows), [(each, most, column) for each in wanted])
