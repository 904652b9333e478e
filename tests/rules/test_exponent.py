import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scadlens.syntax import tree
from scadlens.syntax.document import Document
from tests.rules.support import check, fixed
from tests.support import echoes_of


def to_operator(text):
    return fixed(text, "prefer-exponent")


def to_call(text):
    return fixed(text, "needs-newer-version", target="2019.05")


@pytest.mark.parametrize(
    ("call", "operation"),
    [
        ("pow(a, 2)", "a ^ 2"),
        ("pow(a + 1, b - 1)", "(a + 1) ^ (b - 1)"),
        ("pow(-a, -b)", "(-a) ^ -b"),
        ("-pow(a, b)", "-a ^ b"),
        ("pow(a, pow(b, 2))", "a ^ b ^ 2"),
        ("pow(pow(a, b), 2)", "(a ^ b) ^ 2"),
        ("pow(sin(pow(a, 2)), v[0])", "sin(a ^ 2) ^ v[0]"),
        ("pow(a, /* twice */ 2)", "a ^ /* twice */ 2"),
    ],
)
def test_each_form_becomes_the_other(call, operation):
    assert to_operator(f"x = {call};") == f"x = {operation};"
    assert to_call(f"x = {operation};") == f"x = {call};"


def test_parentheses_that_were_never_needed_go():
    assert to_operator("x = pow((a), ((b + 1)));") == "x = a ^ (b + 1);"


def test_line_comments_stay():
    text = to_operator("echo(pow(\n  2,  // base\n  3  // power\n));")
    assert "// base" in text and "// power" in text and echoes_of(text) == ["8"]


def test_a_keyword_stays_apart_from_its_neighbour():
    assert to_call("x = [each(-2)^2];") == "x = [each pow(-2, 2)];"
    assert to_operator("x = [if (a) pow(a, b)else 0];") == "x = [if (a) a ^ b else 0];"


@pytest.mark.parametrize(
    "text",
    [
        "function pow(a, b) = a + b; echo(pow(2, 3));",
        "module m() { function pow(a, b) = 0; echo(pow(2, 3)); }",
        "echo(let(pow = function(a, b) 0) pow(2, 3));",
        "include <may-define-pow.scad>\necho(pow(2, 3));",
        'echo("pow(2, 3)", pow(2));',
    ],
)
def test_what_may_not_be_the_built_in_is_left_alone(text):
    assert to_operator(text) == text


def test_the_way_back_avoids_a_users_pow():
    text = "function pow(a, b) = 0; echo(2 ^ 3);"
    assert to_call(text) == text


def test_the_hint_needs_a_release_with_the_operator():
    check(
        """
        echo(pow(2, 3));
        //   ^^^^^^^^^ hint: prefer-exponent
        """
    )
    assert fixed("echo(pow(2, 3));", "prefer-exponent", target="2019.05") == "echo(pow(2, 3));"


FORMS = [
    *["pow({}, {})"] * 5, "{} + {}", "{} - {}", "{} * {}", "{} / {}", "{} % {}", "-{}", "!{}",
    "abs({})", "[{}, {}][1]", "max({} < 2 ? {} : 3)", "pow(let(a = {}) a, {})", "pow({}, {})[0]",
]  # fmt: skip
EXPRESSIONS = st.recursive(
    st.sampled_from(["a", "b", "2", "3", "0.5", "0"]),
    lambda inner: st.builds(str.format, st.sampled_from(FORMS), inner, inner),
    max_leaves=12,
)


def nodes_of(text):
    return list(Document.parse("main.scad", text).statements[-1].walk())


def structure(text):
    return [
        (type(node), getattr(node, "operator", None), len(node.children()))
        for node in nodes_of(text)
        if type(node) is not tree.Group
    ]


@settings(max_examples=300)
@given(EXPRESSIONS)
def test_the_round_trip_keeps_the_value_and_adds_only_needed_parentheses(expression):
    original = f"a = 3; b = -2; echo({expression});"
    rewritten = to_operator(original)
    assert "pow" not in rewritten
    back = to_call(rewritten)
    assert "^" not in back
    assert echoes_of(original) == echoes_of(rewritten) == echoes_of(back)
    for group in (node for node in nodes_of(rewritten) if type(node) is tree.Group):
        source = group.chunk.text
        bare = source[: group.start] + group.inner.text + source[group.end :]
        assert structure(bare) != structure(source)
