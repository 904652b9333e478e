import pytest

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.evaluation import Evaluation, Options
from scadlens.features.hints import HintKinds, hints_in
from scadlens.features.value_lookup import ValueLookup
from scadlens.syntax.document import Edit, Span, apply_edits
from tests.support import analysis_of, program_of


def hinted(text, kinds=None, span=None):
    hints = hints_in(
        ValueLookup(analysis_of(text)), span or Span(0, len(text)), kinds or HintKinds()
    )
    return apply_edits(text, [Edit(Span(h.offset, h.offset), f"«{h.label}»") for h in hints])


def without_hints(text):
    return "".join(part.split("»")[-1] for part in text.split("«"))


@pytest.mark.parametrize(
    "expected",
    [
        "a = 2; b = a * 3;«= 6» c = [-1, [2]]; r = [0 : 3]; f = function(x) x;",
        "x = let(a = 1, b = a + 1«= 2») b;«= 2»",
        "module m(d) { r = d / 2;«= 1, 2» } m(2); m(4);",
        "for (i = [1 : 500]) { x = 2 * i;«= 2 … 1000» }",
        "module idle(d) { r = d / 2; k = 2 + 2;«= 4» }",
        "a = 1 + 1; a = 2 + 2;«= 4»",
        'cube([2, 3, 4]);«2 × 3 × 4» text("a"); cube(0);',
        "intersection() {«≤ 2 × 2» // both\n  square(2); circle(9);\n}",
        "v = [for (i = [1 : 1000]) i];«= [1, 2, 3, 4, 5, 6, 7, 8, …»",
        'a = 2; echo(a, b = a + 1);«→ 2, b = 3» echo("fixed");',
        "for (i = [1 : 3]) echo(i * 101);«→ 101 | 202 | 303»",
        "a = 2; echo(a)«→ 2» cube();«1 × 1 × 1»",
        "function f(n) = echo(n)«→ 5» n; x = f(5);«= 5»",
        "r = rands(0, 1, 1)[0];",
    ],
)
def test_values_and_echoes(expected):
    assert hinted(without_hints(expected)) == expected


def test_parameter_names():
    expected = (
        "module m(a, b) cylinder(«h =»a, «r1 =»b); a = 1; m(a, «b =»2); m(b = 3);"
        "echo(sin(30), atan2(«y =»1, «x =»2), max(1, 2));"
    )
    assert hinted(without_hints(expected), HintKinds(False, False, True, False)) == expected


def test_each_kind_can_be_turned_off():
    text = "a = 1 + 1; echo(a);"
    assert hinted(text, HintKinds(values=False)) == "a = 1 + 1; echo(a);«→ 2»"
    assert hinted(text, HintKinds(echoes=False)) == "a = 1 + 1;«= 2» echo(a);"


def test_only_within_the_range():
    assert hinted("a = 1 + 1;\nb = 2 + 2;", span=Span(11, 21)) == "a = 1 + 1;\nb = 2 + 2;«= 4»"


def test_a_loop_that_was_broken_off_shows_no_range():
    text = "v = [for (i = [1 : 5000]) let(a = i * 2) [for (j = [0 : 99]) a]];"
    quick = FileAnalysis(Evaluation(program_of(text), Options(is_quick=True)))
    labels = [hint.label for hint in hints_in(ValueLookup(quick), Span(0, len(text)), HintKinds())]
    assert labels[0].startswith("= 2, 4, 6")
    assert labels[0].endswith("…")
