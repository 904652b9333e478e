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


@pytest.mark.parametrize(
    "definitions",
    [
        "module tree(n, x) when(n > 0) { cube(x); @ }",
        "module tree(n, x) fork(n, x); module fork(n, x) if (n > 0) { cube(x); @ }",
    ],
)
@pytest.mark.parametrize("steps", [20_000, 50_000, 100_000])
def test_a_condition_counts_though_each_branch_is_seldom_on_the_stack(definitions, steps):
    branches = " ".join(f"tree(n - 1, x * 4 + {i});" for i in range(4))
    text = f"{WHEN} {definitions.replace('@', branches)} tree(11, 1);"
    assert only_finding(text, limits=Limits(steps=steps)).code == "evaluation-limit"
