import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from scadlens.yasl import analyse, evaluate
from tests.yasl.test_findings import ORDINARY

FRAGMENTS = (
    "let const fn if else elseif ifdef for in while match echo return break export assert len "
    "a b mt try int undef true 0 1 2.5 0x 1.0e 'a' ' \" ` \"#{ }\" \\ # /* */ ( ) () [ ] { } . ... "
    ", ; : ? -> = += + - * ** // % ~ | && ?? === < ! é \ud800 \0"
)
PIECES = st.sampled_from([*FRAGMENTS.split(), " ", " ", "\n"])
SOUP = st.lists(PIECES, max_size=40).map("".join)
EDITED = st.builds(
    lambda at, cut, piece: ORDINARY[:at] + piece + ORDINARY[at + cut :],
    st.integers(0, len(ORDINARY)),
    st.integers(0, 30) | st.just(len(ORDINARY)),
    PIECES,
)


@seed(137)
@settings(max_examples=400, deadline=None, database=None)
@given(st.text() | SOUP | EDITED)
def test_any_text_is_analysed(text):
    analysis = analyse(text)
    for finding in analysis.findings:
        assert 0 <= finding.span.start <= finding.span.end <= len(text)
    assert all(0 < hint.offset <= len(text) for hint in analysis.hints())
    for offset in range(0, len(text) + 1, 7):
        analysis.hover(offset)
    outcome = evaluate(text)
    assert (outcome.text is None) != (outcome.error is None)


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        ("+".join(["1"] * 5000), "5000"),
        ("-" * 5000 + "1", "1"),
        ("(" * 2000 + "1" + ")" * 2000, "1"),
        ("0" * 5000 + "7", "7"),
        ("9" * 5000, "9223372036854775807"),
    ],
    ids=["sum", "signs", "parentheses", "zeros", "nines"],
)
def test_long_expressions_fold(expression, text):
    assert evaluate(expression).text == text


@pytest.mark.parametrize("opening", ["(", "[", "if a {", "fn() -> ", "match a { !["])
def test_nesting_beyond_the_limit_is_a_finding(opening):
    assert analyse(opening * 20_000).findings


def test_an_oversized_file_is_a_finding():
    assert [finding.code for finding in analyse("1\n" * 600_000).findings] == ["input-limit"]


@pytest.mark.parametrize(
    ("first", "step"),
    [("'ab'", "{0} ~ {0}"), ("[1]", "{0} + {0}"), ("[]", "[{0}, {0}]"), ("[]", "[{0}]")],
)
def test_growth_through_constants_is_bounded(first, step):
    lines = [f"const a{i + 1} = {step.format(f'a{i}')}" for i in range(200)]
    text = "\n".join([f"const a0 = {first}", *lines, "echo a200"])
    analysis = analyse(text)
    assert analysis.findings == []
    assert "too large" in analysis.hover(len(text) - 1).notes[0]
