"""A runaway ends in unknown and leaves the other statements their values."""

import pytest

from scadlens.evaluate.evaluation import PENDING, Evaluation, Options
from scadlens.evaluate.observer import Detail
from scadlens.evaluate.records import RecordCache
from scadlens.evaluate.samples import SampleTable
from scadlens.features.made import made_by
from scadlens.features.value_lookup import ValueLookup
from scadlens.rules.engine import findings_in
from scadlens.values.budget import Cancelled, Limits
from scadlens.values.value import Unknown
from tests.support import analysis_of, echoes_of, program_of

SMALL = Limits(steps=200_000, depth=300, size=20_000)
HALVES = "function h(v, n) = n == 0 ? v : h([v, v], n - 1);"
RUNAWAYS = {
    "recursion": ("function f(n) = 1 + f(n + 1); x = f(0);", "depth|steps"),
    "branching recursion": ("function f(n) = n > 99 ? 0 : f(n + 1) + f(n + 1); x = f(0);", "steps"),
    "tail loop": ("function f(n) = f(n + 1); x = f(0);", "steps"),
    "endless for": ("x = [for (i = 0; true; i = i + 1) if (false) i];", "steps"),
    "wide loop": ("x = [for (i = [0 : 9000], j = [0 : 9000]) i];", "size"),
    "doubling text": ('function f(s) = f(str(s, s)); x = f("ab");', "size"),
    "doubling list": ("function f(v) = f(concat(v, v)); x = f([1]);", "size"),
    "doubling by each": ("function f(v) = f([each v, each v]); x = f([1]);", "size"),
    "shared halves, scaled": (f"{HALVES} x = h(1, 60) * 2;", "steps"),
    "shared halves, compared": (f"{HALVES} x = h(1, 60) == h(1, 60);", "steps"),
    "shared halves, printed": (f"{HALVES} x = echo(h(1, 60)) 1;", "steps|size"),
    "many randoms": ("x = rands(0, 1, 2e9, 1);", "size"),
}


@pytest.mark.parametrize(("source", "limits"), RUNAWAYS.values(), ids=RUNAWAYS)
def test_runaway_is_unknown(source, limits):
    evaluation = analysis_of(f"{source} y = x; side = 6 * 7;", limits=SMALL).evaluation
    [stop] = [record.stop for record in evaluation.runs if record.stop]
    assert stop.limit in limits.split("|")
    assert stop.node.target.name == "x"
    assert isinstance(evaluation.values["y"], Unknown)
    assert evaluation.values["side"] == 42


def test_endless_modules_stop():
    evaluation = analysis_of("module m() { m(); m(); } m();", limits=SMALL).evaluation
    assert evaluation.runs[0].stop.limit == "depth"


@pytest.mark.parametrize(
    ("source", "value"),
    [
        ("echo(" + " + ".join(["1"] * 3000) + ");", "3000"),
        ("x = 499; echo(" + "".join(f"x == {i} ? {i} : " for i in range(500)) + "-1);", "499"),
        ("function f(n) = n == 0 ? 0 : 1 + f(n - 1); echo(f(3000));", "3000"),
        ("function f(n) = n == 0 ? 0 : let($n = n) 1 + f(n - 1); echo(f(3000));", "3000"),
        ("module m(n) if (n > 0) m(n - 1); else echo(n); m(3000);", "0"),
        ("echo(" + "(" * 2000 + "1" + ")" * 2000 + ");", "1"),
        (
            "p = [" + ",".join(f"[{i}.5, -2, 3]" for i in range(200_000)) + "]; echo(len(p));",
            "200000",
        ),
    ],
    ids=["sum", "choice", "recursion", "interpreted recursion", "modules", "brackets", "mesh"],
)
def test_large_but_ordinary_input_just_works(source, value):
    assert echoes_of(source) == [value]
    assert not any(record.stop for record in analysis_of(source).evaluation.runs)


def test_a_quick_pass_leaves_slow_statements_pending():
    program = program_of("slow = [for (i = [0 : 500000]) i][7]; next = slow + 1; side = 6 * 7;")
    quick = Evaluation(program, Options(is_quick=True))
    assert not quick.is_complete
    assert quick.values == {"slow": PENDING, "next": PENDING, "side": 42}
    assert Evaluation(program, Options()).values == {"slow": 7, "next": 8, "side": 42}


def test_what_rests_on_a_pending_value_is_provisional():
    text = "slow = [for (i = [0 : 500000]) i]; w = [slow, 1]; q = w; side = 6; echo(q); echo(side);"
    quick = Evaluation(program_of(text), Options(is_quick=True), RecordCache())
    settled = [each.text for each in quick.program.main.statements if each not in quick.provisional]
    assert settled == ["side = 6;", "echo(side);"]


def test_polling_cancels_a_run():
    polls = []

    def poll():
        polls.append(None)
        if len(polls) == 5:
            raise Cancelled

    with pytest.raises(Cancelled):
        Evaluation(program_of("function f(n) = f(n + 1); x = f(0);"), Options(poll=poll))


def test_what_follows_a_failed_assertion_gets_a_short_run_and_no_finding():
    slow = "for (i = [1 : 999], j = [1 : 999], k = [1 : 999]) cube(i);"
    analysis = analysis_of(f"assert(false);\necho(1 + 1);\n{slow}")
    assert [finding.code for finding in findings_in(analysis)] == ["assertion-failed"]
    assert analysis.evaluation.runs[1].log.printed[0].line == "2"


def test_a_table_lets_go_of_all_but_a_few_samples():
    class Counted(str):
        alive = 0

        def __del__(self):
            Counted.alive -= 1

    table, node = SampleTable(), object()
    for n in range(1_000):
        Counted.alive += 1
        table.add(node, Counted(n), None)
    assert Counted.alive <= 40
    assert (table[node].count, table[node].has_more) == (1_000, True)


def test_a_warning_at_each_level_of_a_librarys_recursion_is_one_event_for_each_call(tmp_path):
    (tmp_path / "lib.scad").write_text("function f(n) = n ? f(n - 1) + len([[1] + n]) : 0;")
    evaluation = analysis_of("use <lib.scad>\nx = [f(300), f(300)];", tmp_path).evaluation
    assert [len(record.events) for record in evaluation.runs] == [2]


def test_a_statement_with_too_many_shapes_runs_to_its_end_and_has_no_size():
    source = """
        module row(n) for (i = [1 : 30]) translate([i, n]) square(1);
        union() { for (n = [1 : 100]) row(n); row(0); echo("end"); }
        row(0);
    """
    crowded, plain = analysis_of(source, limits=SMALL).evaluation.runs
    assert (crowded.stop, [line for _, line, _ in crowded.log.printed]) == (None, ['"end"'])
    assert crowded.shape.arguments == {"reason": "it makes too many shapes to keep"}
    assert sum(shape.kind == "square" for shape in plain.shape.walk()) == 30


def test_nothing_is_said_of_shapes_that_were_not_kept():
    source = """
        module part(x) difference() { cube(10); translate([x, 1, -1]) cube([2, 2, 12]); }
        part(50);
        union() { part(1); for (i = [1 : 60], j = [1 : 60]) translate([i, j]) cube(1); }
    """
    analysis = analysis_of(source, detail=Detail.PROBLEMS, limits=SMALL)
    made = made_by(ValueLookup(analysis), analysis.document.statements[0].body.statements[0])
    assert (made.places, made.reason) == (None, "it makes too many shapes to keep")
    assert findings_in(analysis) == []


def test_a_remembered_call_weighs_the_lists_that_its_samples_hold():
    cache, source = RecordCache(), "module m() { v = [for (i = [1 : 50000]) [i, i]]; } m();"
    program = program_of(source)
    Evaluation(program, Options(), cache)
    [reusable] = cache._by_target.values()
    assert reusable.memory.weight > 50_000 * 100


def test_samples_tell_apart_what_python_takes_for_equal():
    nan, table, node = float("nan"), SampleTable(), object()
    for value in [((1.0, 0.0),), ((True, 0.0),), ((1.0, -0.0),), ((1.0, 0.0),), (nan,), (-nan,)]:
        table.add(node, value, None)
    assert [sample.times for sample in table[node].first] == [2, 1, 1, 2]


COPIES = "".join(f"translate([{n} * size, 0, 0]) part(order - 1);" for n in range(6))
FRACTAL = f"module part(order) {{ size = 2 ^ order; if (order < 0) cube(1); else {{ {COPIES} }} }}"


def test_a_fractal_is_no_runaway_until_it_is_one_in_openscad():
    def stops(order):
        model = analysis_of(f"{FRACTAL} part({order});", detail=Detail.PROBLEMS)
        return [record.stop.limit for record in model.evaluation.runs if record.stop]

    assert (stops(6), stops(12)) == ([], ["steps"])


@pytest.mark.parametrize("polls", range(2, 6))
def test_calls_are_still_remembered_after_a_run_was_cut_short(polls):
    program, cache, left = program_of(f"{FRACTAL} part(4);"), RecordCache(), iter(range(polls))

    def poll():
        if next(left, None) is None:
            raise Cancelled

    with pytest.raises(Cancelled):
        Evaluation(program, Options(poll=poll), cache)
    [shape] = Evaluation(program, Options(), cache).shapes
    assert len(list(shape.walk())) < 6**4
