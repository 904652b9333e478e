"""Compiled code gives what the interpreter gives."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.compiler import translator
from scadlens.evaluate.compiler.unit import Assumptions
from scadlens.evaluate.context import frames_of
from scadlens.evaluate.evaluation import Evaluation, Options
from scadlens.evaluate.events import BadOperation
from scadlens.evaluate.observer import Detail
from scadlens.features.hover.hover import hover_at
from scadlens.features.value_lookup import ValueLookup
from scadlens.rules.engine import findings_in
from scadlens.syntax.document import Document
from scadlens.values.printing import brief
from scadlens.values.target import Target
from tests import recordings
from tests.evaluate.conftest import AT_ONCE, NEVER, TIERS, use_thresholds
from tests.support import analysis_of, echoes_of, program_of, told, write_files

ATOMS = [
    "a", "b", "g", "0", "1", "2", "-3", "0.5", "1 / 0", "0 / 0", '"a"', '""', "true", "false",
    "undef", "[]", "[1, 2]", "[1, 2, 3]", "[[1, 2], [3, 4]]", "$fn", "nowhere", "[0 : 2]",
]  # fmt: skip
OPERATORS = ["+", "-", "*", "/", "%", "^", "<", "<=", "==", "!=", "&&", "||", ">"]
FORMS = [
    *[f"(@ {operator} @)" for operator in OPERATORS],
    "@ + @ * @ - @", "-(@)", "!(@)", "(@ ? @ : @)", "[@, @]", "(@)[@]", "(@)[0]", "(@).y",
    "(let(a = @, c = a) [c, @])", "(let($fn = @) special())", "len(@)", "is_undef(@)", "is_num(@)",
    "is_list(@)", "max(@, @)", "concat(@, @)", "str(@)", "abs(@)", "[@ : @]", "pair(@)",
    "floor(@)", "ceil(@)", "min(@, @)", "sqrt(@)", "pow(@, @)", "(g < @ ? g : 0 / g)",
    "[for (a = [1, @], i = [0 : 2]) let(c = a * 2 + b) [-c * g + i, @, b[a - 1][0], @ + abs(a)]]",
    "[for (i = [3 : -1 : 0], b = [0 : 2 : i]) if (i) let(a = @) [a / i + 1, let(i = b) -i * 2]]",
    "1 / ceil(-0.5)", "([@, 1] + @)", "(@ - [1, 2, 3])", "2 * ([@, @] - [a, g])",
    "pair(y = @, x = @)", "pair(y = @, @)", "pair(@, @, @)", "[for (a = @) @]",
    "[for (i = [0 : 2], b = [i : 1 : 2]) if (@) @ else each @]", "[each for (a = [1, 2]) [a, @]]",
    "[for (a = 0, b = @; a < 3; a = a + 1, b = @) b]", "(function(b) @)(@)",
    "[for (i = 0; i < 3; a = [a, @], i = i + 1, t = a, i = 9) [a, is_undef(t), t, @]]",
    "(let(a = @, a = @, @) a)", "[for ([1, 2]) @]", "count(3, @)",
    "(let(f = function(x) [x, @]) f(@))", "(let(len = @) len([1]))", "(echo(@) @)",
    "(assert(true, @) @)", "[for (f = [for (a = [1, 2]) function() @]) f()]",
]  # fmt: skip
PRELUDE = """
g = 7;
function special() = $fn;
function pair(x, y = g) = [x, y];
function count(n, acc, step = g) = n == 0 ? acc : count(n - 1, [acc, step]);
"""


def filled(form, parts):
    head, *tails = form.split("@")
    return head + "".join(part + tail for part, tail in zip(parts, tails, strict=False))


def composed(inner):
    return st.builds(filled, st.sampled_from(FORMS), st.lists(inner, min_size=4, max_size=4))


expressions = st.recursive(st.sampled_from(ATOMS), composed, max_leaves=30)


@settings(max_examples=250)
@given(expressions, st.sampled_from(["2021.01", "snapshot"]))
def test_every_tier_agrees_with_the_interpreter(expression, target):
    source = f"{PRELUDE} function f(a, b) = {expression}; echo(f(2, 3), f([1, 2], -0), f());"
    assert_tiers_agree(source, None, target)


# `@` stands for an expression, and `~` for a statement.
LAST_STATEMENTS = [
    "cube(@);", "sphere(r = 1, $fn = @);", "echo(a, b, g, $fn, $parent_modules);", "echo(@);",
    "children();", "children(@);", "children(index = 0);", "nobody();", "leaf(@);", "leaf(g = @);",
    "leaf(y = @, @);", "leaf(@, pair = function(x) 0);", "far(@);", "local();", "echo($children);",
    "circle(1, 2, r = @);", "echo(parent_module(0), parent_module(1));", "shifty(@, $fn = 9);",
]  # fmt: skip
STATEMENT_FORMS = [
    "for (a = [1, 2], i = [0, 1]) { c = a * 2 + g; echo(c * c + i, @); a = i; echo(-a * 2); ~ }",
    "if (@) ~", "if (@) { ~ } else if (@) { ~ } else { ~ }", "for (a = @) ~", "for () ~",
    "for (i = [0 : 1], $fn = [i, 5]) ~", "intersection_for (b = [1, 2]) ~", "let (a = @, b = a) ~",
    "let ($fn = @, f = function() f) ~", "assign (a = @) ~", "translate([1, 2]) { a = @; ~ ~ }",
    "union($fn = 4) { $fn = @; g = @; b = a; a = 1; ~ }", "scale(2, $fn = 3) { $fn = 8; ~ }",
    "difference() { %union() ~ ~ }", "twice(@) ~", "twice(a) { a = @; ~ ~ }", "far(@) { ~ ~ }",
    "echo(@) ~", "assert(@) ~", "hull() { module local() { echo(a); ~ } a = @; local(); ~ }",
    "hull() { function pair(x) = [a, x]; a = 4; b = pair(@); ~ }", "if (true) { len = @; ~ }",
    "hull() { f = function(n) n > 0 ? f(n - 1) : c; c = @; echo(f(2)); ~ }",
    "hull() { module cube(s) square(s); ~ }", "hull() { include <inner.scad>\n ~ }",
    "if (@) { /*" + " " * 600 + "*/ a = @; ~ }",
]  # fmt: skip
MODULES = """
use <used.scad>
module leaf(x, y = g) { echo(x, y, g, pair(1)); square(1); }
module shifty(x, $fs = $fn) echo(x, $fs);
module twice(x) { $fn = x; children(); translate([5, 0]) children(0); }
"""


def statement_of(form, parts, inner):
    return filled(filled(form, parts).replace("~", "@"), inner)


few_expressions = st.lists(
    st.recursive(st.sampled_from(ATOMS), composed, max_leaves=4), min_size=2, max_size=2
)
statements = st.recursive(
    st.builds(filled, st.sampled_from(LAST_STATEMENTS), few_expressions),
    lambda inner: st.builds(
        statement_of,
        st.sampled_from(STATEMENT_FORMS),
        few_expressions,
        st.lists(inner, min_size=3, max_size=3),
    ),
    max_leaves=14,
)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    used = "$fa = 3; k = $fn; module far(x) { for (i = [1, 2]) echo(x, k, $fa); children(); }"
    files = {"used.scad": used, "inner.scad": "g = 8; function special() = 0;"}
    write_files(folder := tmp_path_factory.mktemp("project"), files)
    return folder


@settings(max_examples=80)
@given(statements, st.sampled_from(["2021.01", "snapshot"]))
def test_every_tier_runs_statements_as_the_interpreter_does(project, statement, target):
    calls = "m(2, 3) { cube(g); echo($fn); } m([1, 2], -0, $fn = 6); m(g = 1);"
    assert_tiers_agree(
        f"{PRELUDE} {MODULES} module m(a, b) {{ {statement} }} {calls}", project, target
    )


@pytest.mark.parametrize("target", recordings.TARGETS)
@pytest.mark.parametrize("case", recordings.generated_cases(range(12)), ids=lambda case: case.name)
def test_the_tiers_agree_on_whole_projects(case, target, tmp_path):
    write_files(tmp_path, case.files)
    assert_tiers_agree(case.source, tmp_path, target)


@pytest.mark.parametrize(
    "source",
    [
        "x = [for (i = [0 : 5]) [rands(0, 1, 1)[0] > i ? 1 : 2, i][1]]; echo(x);",
        "function f(n) = [!rands(0, 1, 1), [for (r = rands(0, 1, 2)) r], n][2]; x = f(1) + [];",
        "function f(n, v) = n > 3 ? f(n - 1, v) : n > 0 ? f(n - 1, v) : v * [1]; x = f(6, [1, 2]);",
        "function f(n, top) = assert(n < top, n) n; x = [for (i = [0 : 5]) f(i, 4)];",
        "function f(n, gap) = n + gap; x = [for (i = [0 : 5]) i < 4 ? f(i, 1) : f(i)];",
        "x = [for (i = [0 : 5]) let(a = i / 10 + 0.2) if (i == 1) 0.1 + 0.2 == 0.3];",
        "x = [for (i = [0 : 5]) let(big = 1e300 * i) big * big]; cube(x[4]);",
        "for (i = [0 : 5]) if (i == 3) { assert(i < 0); cube([1, 2] * [1, 2, 3]); }",
        "module no() assert(false); for (i = [1, 2]) if (i > 1) { no(); cube([1] * [1, 2]); }",
        "x = [for (i = [0 : 5]) let(big = 1e300 * i) 1 / (big * big) + 1];",
        'function f(i) = assert(i < 4) 1; x = [for (i = [0 : 5]) ((i > 3 ? "a" : 1) + 1) / f(i)];',
        "x = [for (i = [0 : 5]) (i + 1) / (i - 3) * 0.5 - 1]; cube(x[3]);",
        "x = [for (i = [0 : 5]) let(big = 3e307 * i) [big + 1e308, big * 2, big / 0.5, big % 7]];",
        "x = [for (i = [0 : 5], t = [0 : 1]) [1e308, 0] + (t == 0 ? [i * 3e307, 1] : [0, i])];",
        "x = [for (i = [0 : 5]) let(a = i / 10 + 0.2) [a == 0.3, a - 0.1 - 0.2 != 0]];",
        "x = [for (i = [0 : 5]) if (i == 4) [false, false] ? 1 : 2];",
        'x = [for (i = [0 : 5]) search(i == 4 ? "z" : "a", [["a", 1]])];',
        "x = [for (i = 0; i < 5; i = i + 1) i == 3 ? [1, undef][1] * 2 : i];",
    ],
)
def test_the_tiers_agree_on_what_went_wrong(source):
    assert_tiers_agree(source, None, "2021.01")


def test_a_note_names_the_turn_that_failed():
    source = """
        function dot(v) = v * [1, 2, 3];
        x = [for (i = [0 : 500]) dot(i == 400 ? [1, 2] : [1, 2, 3])];
    """
    [finding] = findings_in(analysis_of(source))
    notes = [note.message for note in finding.related]
    assert notes == ["In the call dot(v = [1, 2]).", "When i = 400."]


def outline_of(shape):
    arguments = {name: brief(value) for name, value in shape.arguments.items()}
    calls = [frame.text() for frame in frames_of(shape.stack)]
    place = shape.statement and shape.statement.start
    return shape.kind, place, calls, arguments, [outline_of(child) for child in shape.children]


def assert_tiers_agree(source, folder, target):
    """On echoes, and as `check` and the editor see it, on values, shapes, findings and notes."""
    echoes, reports = {}, {}
    for name, (patience, detail) in TIERS.items():
        with pytest.MonkeyPatch.context() as monkeypatch:
            use_thresholds(monkeypatch, patience)
            echoes[name] = (
                echoes_of(source, folder, target, detail) if "rands" not in source else []
            )
            if detail is not Detail.FAILURES or patience is NEVER:
                model = analysis_of(source, folder, target, max(detail, Detail.PROBLEMS))
                values = {name: brief(value) for name, value in model.evaluation.values.items()}
                shapes = [outline_of(shape) for shape in model.evaluation.shapes]
                reports[name] = values, told(findings_in(model)), shapes
    for results in (echoes, reports):
        for result in results.values():
            assert result == results["interpreted"]


def test_names_and_strings_are_never_read_as_python(detail):
    source = r"""
        function lambda(None, True = "\"); exit() #") = [for (class = [None]) str(class, True)];
        function type(float) = float + 1;
        echo(lambda(None = type(1)));
    """
    assert echoes_of(source, detail=detail) == ['["2"); exit() #"]']


@pytest.mark.parametrize(
    ("body", "is_compiled"),
    [
        ("x + 1", True),
        ("let($fn = 3) x", True),
        ("[for ($i = 0; $i < 3; $i = $i + 1) x]", False),
        ("[" + "for (i = [1]) " * 30 + "i]", False),
        (" + ".join(["x"] * 500), False),
    ],
    ids=["plain", "dollar variable", "dollar counter", "thirty loops", "long sum"],
)
def test_what_the_translator_declines_stays_with_the_interpreter(body, is_compiled):
    [definition] = Document.parse("main.scad", f"function f(x) = {body};").statements
    assumptions = Assumptions(Target.V2021_01, Detail.FAILURES, frozenset(), frozenset())
    assert (translator.translate(definition, 0, assumptions) is not None) == is_compiled


def test_a_large_block_is_translated_in_parts(monkeypatch):
    sizes, whole = [], translator.translate_statement
    monkeypatch.setattr(
        translator,
        "translate_statement",
        lambda node, *rest: sizes.append(len(node.text)) or whole(node, *rest),
    )
    use_thresholds(monkeypatch, AT_ONCE)
    lines = echoes_of(f"module m(x) {{ {'echo(x + x + x + x + x);' * 400} }} m(1);")
    assert (lines, len(sizes), max(sizes)) == (["5"] * 400, 400, 24)


@pytest.mark.parametrize(
    "loop",
    [
        "for (i = [0 : 2], j = [1, 2]) [i * 10 + 1, let(i = j) i * 10 + 1, sin(i * 30) + j]",
        "for (i = [1, 2]) let(k = i * 2) for (j = [0 : 1]) if (j) k * k + 1 else -k * 2",
        "for (i = 0, k = 1; i < 3; i = i + 1, k = k * 2) for (j = [1, 2]) k * 3 + i",
        "for (i = [0 : 1], j = [0 : 1]) let(abs = function(x) x + j) abs(i * 2)",
        "for (i = [0 : 1], $j = [0 : 1]) $j * 2 + i * 2",
        "for (i = [[1, 2], undef], j = [0 : 2]) j > 0 ? i[0] * 2 + 1 : i",
        "for (t = [0 : 1], i = [1, 2, 3], u = [0 : 1]) [t * 10 + 1, i * 2 + t, u * 3 + i * 2]",
        "for (i = [5 : -1 : 3], j = [0 : 3 : i], k = [2 : -1 : -0]) [i, j, 1 / k]",
    ],
)
def test_what_a_loop_keeps_is_worked_out_again_when_it_changes(loop):
    assert_tiers_agree(f"function f() = [{loop}]; x = f(); echo(x);", None, "2021.01")


def test_a_failure_in_a_late_turn_is_reported():
    model = analysis_of("x = [for (i = [0 : 5000]) (i == 4321 ? [1] : 1) + 1];")
    [event] = [event for record in model.evaluation.runs for event in record.events]
    assert (type(event), event.operands) == (BadOperation, ((1.0,), 1.0))


def test_compiled_code_counts_every_value(monkeypatch):
    def summary():
        model = analysis_of("function f(n) = n * 2; x = [for (i = [1 : 500]) f(i)];")
        samples = model.evaluation.samples_of(model.document.statements[0].body)
        return samples.count, samples.lowest, samples.highest

    assert summary() == (500, 2, 1000)
    use_thresholds(monkeypatch, NEVER)
    assert summary() == (500, 2, 1000)


@pytest.mark.parametrize("target", ["2021.01", "snapshot"])
def test_a_tail_recursion_is_cheap_enough_for_the_editor(target):
    source = "function total(n, s = 0) = n == 0 ? s : total(n - 1, s = s + 1); x = total(900000);"
    assert analysis_of(source, target=target).evaluation.values["x"] == 900_000


def test_the_snapshot_runs_mutual_tail_calls_in_constant_stack():
    source = """
        function even(n) = n == 0 ? true : odd(n - 1);
        function odd(n) = n == 0 ? false : even(n - 1);
        down = function(n) n == 0 ? "done" : down(n - 1);
        echo(even(170001), down(300000));
    """
    assert echoes_of(source, target="snapshot") == ['false, "done"']


HOT = """
function f(x, k = 2) = let(y = x * k + 1) y > 50 && x < 400 ? [sin(y), -y] : f(x + 50, k);
module tile(size, gap = 1) if (size > 6) circle(gap); else square(size / 2);
module m(i) { side = i % 7 + 1; if (side > 3) translate([i, 0]) tile(side, i > 80 ? 2 : 1); }
v = [for (i = [0 : 300]) let(p = f(i)) is_undef(p) ? 0 : p.y + len(str(i))];
for (i = [1 : 90]) m(i);
"""


def test_a_hover_is_the_same_when_only_what_it_asks_for_is_sampled():
    program = program_of(HOT)

    def hover_with(options, offset):
        values = ValueLookup(FileAnalysis(Evaluation(program, options)))
        return hover_at(values, offset), frozenset(values.lacking)

    everything = FileAnalysis(Evaluation(program, Options(Detail.VALUES)))
    closer_looks = 0
    for offset in range(0, len(HOT), 3):
        sampled = frozenset()
        while (found := hover_with(Options(sampled=sampled), offset))[1]:
            sampled, closer_looks = sampled | found[1], closer_looks + 1
        assert found[0] == hover_at(ValueLookup(everything), offset)
    assert closer_looks > 20


def test_a_long_loop_of_statements_is_taken_over_part_of_the_way(monkeypatch):
    source = """
        module peg(h, r = h / 2, note) cylinder(h, r, $fn = $n);
        for (i = [0 : 59], $n = [3, 4], k = [i : 57]) {
            h = i == 55 ? [k] : k + 1;
            if (k % 9 == 0) translate([i, 0]) peg(h + 1); else if (k == 57) echo(i, $n);
        }
    """

    def outcome():
        model = analysis_of(source, detail=Detail.PROBLEMS)
        shapes = [outline_of(shape) for shape in model.evaluation.shapes]
        return echoes_of(source), told(findings_in(model)), shapes

    usual = outcome()
    use_thresholds(monkeypatch, NEVER)
    assert usual == outcome()
    assert len(usual[0]) > 100
