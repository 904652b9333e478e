from math import inf, nan

import pytest

from scadlens.values.printing import brief, echo_text, find_unknown, format_number, source_text
from scadlens.values.value import UNDEF, Function, Range
from tests.values.support import UNKNOWN, exploding, value


@pytest.mark.parametrize(
    ("number", "expected"),
    [
        (-0.0, "0"),
        (999999.0, "999999"),
        (999999.5, "1e+6"),
        (1234565.0, "1.23457e+6"),
        (-100000.5, "-100001"),
        (0.5078125, "0.507813"),
        (0.1234565, "0.123456"),  # A little under the half, in binary.
        (-0.000012345678, "-0.0000123457"),
        (0.0000099999999, "0.00001"),
        (1.5e-6, "1.5e-6"),
        (1.5e100, "1.5e+100"),
        (-inf, "-inf"),
        (nan, "nan"),
    ],
)
def test_numbers(number, expected):
    assert format_number(number) == expected


def test_echo_escapes_nothing():
    everything = value([[], 'a"\n', True, UNDEF, Range(1.0, 2.0, 3.0), UNKNOWN])
    assert echo_text(everything) == '[[], "a"\n", true, undef, [1 : 2 : 3], unknown]'


def test_brief_cuts_between_elements_and_stays_on_one_line():
    assert brief(value([1, [2, "a\nb"]])) == '[1, [2, "a\\nb"]]'
    assert brief(value([1000] * 50), 17) == "[1000, 1000, …"
    assert brief("x" * 100, 5) == '"xxx…'
    assert brief(exploding(1.0), 5) == "[[[[…"


def test_source_keeps_every_bit():
    everything = value([0.1 + 0.2, -0.0, 1e300, -inf, 'a"\\\n', Range(0.0, 0.5, 1.0)])
    expected = r'[0.30000000000000004, -0, 1e+300, (-1 / 0), "a\"\\\n", [0 : 0.5 : 1]]'
    assert source_text(everything) == expected


def test_some_values_have_no_source():
    for unwritable in (Function(), (1.0, UNKNOWN), "x" * 20_000, exploding(1.0)):
        assert source_text(unwritable) is None


def test_find_unknown():
    assert find_unknown(value([1, ["a", [UNKNOWN]]])) is UNKNOWN
    assert find_unknown(value([1, [UNDEF]])) is None
