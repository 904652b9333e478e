from pathlib import Path

import pytest

from scadlens.yasl import evaluate

LINES = Path(__file__).with_name("recorded.tsv").read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize(("expression", "recorded"), [line.split("\t") for line in LINES[1:]])
def test_agrees_with_the_interpreter(expression, recorded):
    text, error = evaluate(expression)
    if recorded.endswith("Error"):
        assert text is None
        assert error.startswith(f"{recorded}: ")
    else:
        assert (text, error) == (recorded, None)


@pytest.mark.parametrize(
    ("expression", "reason"),
    [
        ("math.sqrt(2) + 1", "calls are not run"),
        ("[x for x in [1]]", "loops are not run"),
        ("let x = 1", "one expression"),
        ("", "one expression"),
        ("(-9223372036854775807 - 1) // -1", "crashes"),
        ("{undef: 1}", "key"),
    ],
)
def test_says_why_it_cannot_fold(expression, reason):
    text, error = evaluate(expression)
    assert text is None
    assert error.startswith("Cannot fold: ")
    assert reason in error


def test_an_error_is_one_line_and_names_both_operands():
    assert (
        evaluate("`a\nb` - 1.5").error == r"TypeError: `-` does not take str 'a\nb' and float 1.5."
    )


def test_a_placeholder_may_span_lines():
    assert evaluate('"<#{\n  1 +\n  2\n}>"').text == "<3>"
