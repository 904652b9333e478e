"""What cannot be known is unknown, which is not undef, and what can be known is kept."""

import pytest

from scadlens.syntax import tree
from scadlens.values.printing import brief
from tests.support import analysis_of, with_cursor


def value_of(source, folder=None):
    return brief(analysis_of(source, folder).evaluation.values["x"])


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("x = [r + 1, len([1, r]), r > 2 ? 1 : 2];", "[unknown, 2, unknown]"),
        ("x = [true || r, false && r, r || true];", "[true, false, unknown]"),
        ("x = [for (i = [1, 2]) if (r > 0.5) i];", "unknown"),
        ("x = [for (i = [0 : 500]) if (i < 400 || r) i];", "unknown"),
        ("broken = (1 + ;\nx = [broken, 2];", "[unknown, 2]"),
        ("function f(a) = a + ;\nx = f(1);", "unknown"),
        ("a = assert(false) 1; x = [a, 2];", "[unknown, 2]"),
        ("x = [nowhere, nothing(1)];", "[undef, undef]"),
        ("include <absent.scad>\nx = [a, f(1), is_undef(b)];", "[unknown, unknown, unknown]"),
        ("x = [1, include <data.scad>];", "unknown"),
        ('x = dxf_dim(file = "a.dxf", name = "w");', "unknown"),
    ],
)  # fmt: skip
def test_run(source, expected):
    assert value_of(f"r = rands(0, 1, 1)[0];\n{source}") == expected


@pytest.mark.parametrize(
    ("snippet", "expected"),
    [
        ("k = 2; module m(a) cube(k <|>* 3);", "6"),
        ("module m(a) cube(a <|>* 3);", "unknown"),
        ("module m(a = 1) cube(<|>a);", "unknown"),
        ("module m(a) cube(len<|>([1, a]));", "2"),
        ("module m() { v = [for (i = [1 : 3]) i * 2]; cube(<|>v); }", "[2, 4, 6]"),
        ("function sq(x) = x * x; module m() cube(sq<|>(4));", "16"),
        ("function f() = $fn; module m() cube(f<|>());", "unknown"),
        ("$fn = 8; module m() cube(<|>$fn);", "unknown"),
        ("module m() { $fn = 8; cube(<|>$fn); }", "8"),
        ("module m() { $fn = 8; other() cube(<|>$fn); }", "unknown"),
        ("function f() = elsewhere; module m() cube(f<|>());", "unknown"),
        ("function f(n) = f(n + 1); module m() cube(f<|>(0));", "unknown"),
        ("if (false) cube(2 <|>+ 3);", "5"),
        ("x = true ? 1 : 2 <|>+ 3;", "5"),
        ("x = 1 <|>+ 1; x = 5;", "2"),
        ("*cube(2 <|>* 4);", "8"),
    ],
)
def test_code_that_did_not_run_is_folded(snippet, expected):
    text, offset = with_cursor(snippet)
    model = analysis_of(text)
    node = model.document.nodes_at(offset)[-1]
    assert isinstance(node, tree.Expression)
    assert model.evaluation.samples_of(node) is None
    assert brief(model.evaluation.folded(node)) == expected
