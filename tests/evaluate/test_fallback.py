"""With no target set, a model that only the snapshot can run is read as the snapshot does."""

import pytest

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.evaluation import Options
from scadlens.evaluate.fallback import read_model
from scadlens.rules.engine import edits_fixing, findings_in
from scadlens.syntax.document import apply_edits
from scadlens.values.target import Target
from tests.rules.support import only_finding
from tests.support import program_of, write_files

LATE_SPECIAL = """
function row() = assert(!is_undef($row), "not in a grid") $row;
module grid() for ($row = [0, 1]) children();
grid() { h = row(); cube(h + 1); }
"""
FILES = {
    "commas.scad": "module peg() cube(1,);",
    "callback.scad": "function run() = $step(1); module rib() linear_extrude(h = 2) square(1);",
}


def reading(text, folder=None, target="2021.01", earlier=None, **settings):
    evaluation, need, _ = read_model(
        program_of(text, folder, target, **settings), Options(), None, earlier
    )
    found = findings_in(FileAnalysis(evaluation, need=need))
    return (
        evaluation.program.settings.target,
        [x for x in found if x.severity.is_loud or x.needs],
        need,
    )


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("cube(1,); sphere(2,); x = 1 | 2;", "a comma after the last argument"),
        ("x = 0xff;", "a hexadecimal number"),
        ("$f = function(x) x; y = $f(1); z = $f(2);", "calling the `$` variable `$f`"),
        ("v = [1, 2]; w = v.yx + v.yx;", "`.yx` on a vector"),
        ("module idle() linear_extrude(h = 5) square(1);", "`h` for `linear_extrude`"),
        ("fill() square(1); fill() circle(1);", "`fill`"),
        ('color("xkcd:rust") cube(1);', "an `xkcd:` colour"),
        (LATE_SPECIAL, "stops at an assertion"),
        ("use <commas.scad>\npeg();", "a comma after the last argument"),
        ("use <callback.scad>\n$step = function(x) x; y = run();", "`$step`"),
        ("include <callback.scad>\nrib();", "`h` for `linear_extrude`"),
    ],
)
def test_one_finding_says_why(text, reason, tmp_path):
    write_files(tmp_path, FILES)
    target, [finding], _ = reading(text, tmp_path)
    assert (target, finding.code) == (Target.SNAPSHOT, "needs-newer-version")
    assert reason in finding.message
    assert finding.location.document.path.endswith("main.scad")


@pytest.mark.parametrize(
    "text",
    [
        "cube(1);",
        "cube(10, );",
        "cube(10, ",
        "cube(10,)\n",
        "assert(false);",
        "0xff = 1; x = 0xff;",
        "size = [1, 2, 3]; x = size.w;",
        "module linear_extrude(h) children(); linear_extrude(h = 1) cube(1);",
        "cube(1,); x = [1,, 2];",
        "if (version_num() > 20210100) fill() square(1);",
    ],
)
def test_these_stay_with_the_release(text):
    assert reading(text)[0] is Target.V2021_01


@pytest.mark.parametrize("source", ["target_is_given", "target_is_from_file"])
def test_a_target_that_is_set_is_kept(source):
    target, findings, _ = reading("cube(1,);\nsphere(2,);", **{source: True})
    assert (target, len(findings)) == (Target.V2021_01, 2)


def test_a_mistake_of_the_models_own_does_not_undo_it():
    target, findings, _ = reading(f"{LATE_SPECIAL} assert(1 > 2);")
    assert target is Target.SNAPSHOT
    assert [each.code for each in findings] == ["needs-newer-version", "assertion-failed"]


def test_it_holds_while_a_statement_is_broken():
    *_, need = reading("cube(1,);")
    assert reading("cube(1,", earlier=need)[0] is Target.SNAPSHOT
    assert reading("cube(1);", earlier=need)[0] is Target.V2021_01


def test_a_comma_that_was_just_typed_does_not_bring_it_about():
    program = program_of("cube(1,);")
    assert read_model(program, Options(), edited=program.main.chunks).need is None


def test_the_fix_rewrites_all_that_can_be():
    text = "cube(0x10,); sphere(2,);"
    assert apply_edits(text, edits_fixing(reading(text)[1])) == "cube(16); sphere(2);"


@pytest.mark.parametrize(
    "text",
    [
        "$f = function(x) x; y = $f(1);",
        "v = [1, 2]; echo(v.yx);",
        "linear_extrude(h = 5) square(1);",
        'color("xkcd:rust") cube(1);',
    ],
)
def test_a_set_target_is_told_whose_this_is(text):
    finding = only_finding(text, target_is_given=True)
    assert "development snapshot" in finding.message
    assert finding.needs is Target.SNAPSHOT


@pytest.mark.parametrize(
    ("version", "target"),
    [
        ("2015.03-3", Target.V2019_05),
        ("2021.01", Target.V2021_01),
        ("2021.11.02.nightly", Target.SNAPSHOT),
        ("2026.07.20", Target.SNAPSHOT),
        ("", None),
        ("next", None),
    ],
)
def test_the_target_for_an_installed_version(version, target):
    assert Target.of_version(version) is target
