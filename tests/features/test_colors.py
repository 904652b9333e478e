import pytest

from scadlens.features.colors import colors_in, spellings
from tests.support import analysis_of


def test_literals_that_reach_color():
    text = """
        lid = "red"; label = "blue";
        module m(c = "#00ff0080") color(c) cube();
        color(lid) cube([1, 0, 0]);
        color(alpha = 1, c = true ? [0, 0, 1] : "no such colour") text(label);
    """
    found = [(text[start:end], rgba) for (start, end), rgba in colors_in(analysis_of(text))]
    assert found == [
        ('"red"', (1, 0, 0, 1)),
        ('"#00ff0080"', (0, 1, 0, pytest.approx(128 / 255))),
        ("[0, 0, 1]", (0, 0, 1, 1)),
    ]


@pytest.mark.parametrize(
    ("rgba", "like", "expected"),
    [
        ((1, 0, 0, 1), '"blue"', ['"red"', '"#ff0000"', "[1, 0, 0]"]),
        ((1, 0, 0, 1), '"#00f"', ['"#ff0000"', '"red"', "[1, 0, 0]"]),
        ((0.2, 1 / 3, 1, 0.5), "[0, 0, 1]", ["[0.2, 0.333, 1, 0.5]", '"#3355ff80"']),
    ],
)
def test_the_picker_keeps_the_style(rgba, like, expected):
    assert spellings(rgba, like) == expected
