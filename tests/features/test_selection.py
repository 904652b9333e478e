"""Evaluate Selection, and replacing a selection by its value. «» marks the selection."""

import pytest

from scadlens.features.actions import refactorings
from scadlens.features.selection import evaluate_selection
from scadlens.features.value_lookup import ValueLookup
from scadlens.syntax.document import Span, apply_edits
from tests.support import analysis_of, echoes_of


def selected(snippet):
    text = snippet.replace("«", "").replace("»", "")
    return ValueLookup(analysis_of(text)), Span(snippet.index("«"), snippet.index("»") - 1)


@pytest.mark.parametrize(
    ("snippet", "expected"),
    [
        ("a = 2; x =« a * 3 »+ 1;", "a * 3 = 6"),
        ("a = 2; x = 10 * «a + 1»;", "a + 1 = 3"),
        ("a = 2; // «a * 21»", "a * 21 = 42"),
        ("«x = 2 + 2;»", "2 + 2 = 4"),
        ("a = 100; module m(a) echo(«a + 1»); m(1); m(2);", "a + 1 = 2, 3 (2 times in all)"),
        ("a = 100; module m(a) echo(10 * «a + 1»); m(1);", "10 * a + 1 = 11"),
        (
            "module m(a) echo(«a + 1»);",
            "a + 1 is unknown, because it depends on the parameter `a`.",
        ),
        ("«module» m() {}", "Select an expression to evaluate."),
    ],
)
def test_evaluate(snippet, expected):
    assert evaluate_selection(*selected(snippet)) == expected


@pytest.mark.parametrize(
    ("snippet", "expected"),
    [
        ("echo(«1 / 3»);", "echo(0.3333333333333333);"),
        ("echo(1 «»+ 2 * 3);", "echo(7);"),
        ("echo(«(1 - 3)» ^ 2);", "echo((-2) ^ 2);"),
        ('echo(«str("a\\"", 1)»);', 'echo("a\\"1");'),
        ("echo([each«(1 + 1)»]);", "echo([each 2]);"),
        ("k = 2; module m(a) echo(a * «(k + 1)»); m(1);", "k = 2; module m(a) echo(a * 3); m(1);"),
    ],
)
def test_replace_with_the_exact_value(snippet, expected):
    lens, span = selected(snippet)
    [action] = refactorings(lens, span)
    assert apply_edits(lens.analysis.document.text, action.edits) == expected
    assert echoes_of(expected) == echoes_of(lens.analysis.document.text)


@pytest.mark.parametrize(
    "snippet",
    [
        "module m(a) echo(«a + 1»); m(1);",
        "for (i = [1]) echo(«i + 1»);",
        "echo(«$fn + 1»);",
        "function f() = $fn; module m() echo(«f() + 1»); m();",
        "function f() = $t; x = «f() + 1»;",
        "x = «rands(0, 1, 1)»;",
        "x = «echo(1) 2»;",
        "x = «1 + /* why */ 2»;",
        "x = «[1] * [1, 2]»;",
        "x = «function(a) a»;",
        "x = «[1, 2]»;",
    ],
)
def test_what_is_not_constant_is_not_replaced(snippet):
    assert refactorings(*selected(snippet)) == []
