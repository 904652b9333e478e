"""A recursion among a module's children runs only if that module says so."""

import pytest

from scadlens.values.budget import Limits
from tests.rules.support import only_finding

WHEN = "module when(c) if (c) children();"


@pytest.mark.parametrize("limits", [Limits(steps=20_000), Limits(depth=100)])
def test_a_module_that_guards_its_children_can_end_a_recursion(limits):
    text = "module tree(n) when(n > 0) { cube(n); tree(n - 1); tree(n - 1); } tree(200);"
    assert only_finding(WHEN + text, limits=limits).code == "evaluation-limit"


@pytest.mark.parametrize(
    "text",
    [
        "module a(n) translate([1, 0, 0]) a(n + 1); a(1);",
        "module a(n) when(true) a(n); a(1);",
        "module a(n) when(n > 0) a(n + 1); a(1);",
        "module a() when(true) a(); a();",
    ],
)
def test_a_recursion_among_children_can_still_be_endless(text):
    assert only_finding(WHEN + text).code == "endless-recursion"
