import pytest

from tests.rules.support import findings_of, fixed, only_finding


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("a = 2 * 3; // [1:9]", "only a plain number"),
        ("module m() {}\na = 2; // [1:9]", "on line 1"),
        ("a = 2; // [1:9] mm", "nothing may follow"),
        ("b = 1; a = 2; // [1:9]", "more than one statement"),
        ("a = [2,\n3]; // [1:9]", "first line"),
        ('a = "x"; // [1:9]', "a range is for numbers"),
        ("a = 2; // [1:9]\na = 2;", "assigned again"),
    ],
)
def test_why_an_annotation_is_ignored(text, reason):
    finding = only_finding(text)
    assert finding.code == "customizer-ignored"
    assert reason in finding.message


@pytest.mark.parametrize(
    "text",
    [
        "a = 2; // [mm]",
        "a = 2 * 3; // [mm]",
        "a = [1 + 1, 2]; // [x, y]",
        "a = true; // [true, false]",
        "module m() { a = 2 * 3; // [1:5]\n}",
        "/* [Hidden] */\na = 2; // [5:9]",
        "a = -1; // [9]",
    ],
)
def test_what_is_left_alone(text):
    assert findings_of(text) == []


@pytest.mark.parametrize(
    ("text", "mended"),
    [
        ("a = 12; // [2:8]", "a = 8; // [2:8]"),
        ('a = "Hex"; // [round, hex]', 'a = "hex"; // [round, hex]'),
        ("a = [1, 12]; // [2:8]", "a = [1, 12]; // [2:8]"),
    ],
)
def test_a_default_out_of_range(text, mended):
    assert only_finding(text).code == "customizer-range"
    assert fixed(text, "customizer-range", True) == mended


def test_an_override_is_not_the_default():
    assert findings_of("a = 3; // [2:8]", defines=("a = 99",)) == []
