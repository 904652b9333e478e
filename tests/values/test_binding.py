import pytest

from scadlens.values.binding import bind
from tests.values.support import RELEASE, SNAPSHOT


@pytest.mark.parametrize(
    ("labels", "old", "new"),
    [
        ((None, None), ("a", "b"), ("a", "b")),
        (("a", None), ("a", "a"), ("a", "b")),
        (("b", None, None), ("b", "a", "b"), ("b", "a", None)),
        ((None, "a"), ("a", "a"), ("a", "a")),
    ],
)
def test_where_unnamed_arguments_go(labels, old, new):
    assert bind(labels, ("a", "b"), RELEASE).names == old
    assert bind(labels, ("a", "b"), SNAPSHOT).names == new


def test_problems_come_with_the_binding():
    binding = bind((None, None, "a", "$fn", "d", "z"), ("a",), RELEASE, named_only=("d",))
    assert (binding.surplus, binding.repeated, binding.unknown) == ((1,), ((0, 2),), (5,))
    assert binding.places == {"a": 2, "$fn": 3, "d": 4, "z": 5}
