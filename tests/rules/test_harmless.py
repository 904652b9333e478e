"""What works as its author meant is at most an info."""

import pytest

from scadlens.program.severity import Severity
from tests.rules.support import check, findings_of, fixed, only_finding
from tests.support import write_files


@pytest.mark.parametrize(
    ("text", "code", "better"),
    [
        ("a = 1;\nb = a;\na = 1.0;\n", "overwritten-variable", "a = 1;\nb = a;\n"),
        ("x = $x == undef ? 0 : $x;", "unknown-variable", "x = is_undef($x) ? 0 : $x;"),
        ("x = $x != undef;", "unknown-variable", "x = !is_undef($x);"),
        ("if (!$quiet) cube(1);", "unknown-variable", None),
        ("sphere(r = 3, center = true);", "unknown-argument", "sphere(r = 3);"),
        ("circle(center = true, r = 3);", "unknown-argument", "circle(r = 3);"),
        ("hull(convexity = 4) cube(1);", "unknown-argument", "hull() cube(1);"),
        ("cylinder(2, r = 3, r2 = 5);", "invalid-argument", "cylinder(2, r1 = 3, r2 = 5);"),
        ("cylinder(2, d = 3, r1 = 5);", "invalid-argument", "cylinder(2, d2 = 3, r1 = 5);"),
        ("t = 1; module m() cube(t); m(t = 2);", "unknown-argument", None),
        ("e = 1; module m() { e = 2; cube(1); } cube(e);", "unused-variable", None),
        ("module m(size = size) cube(size); m(2);", "unknown-variable", None),
    ],
)
def test_it_is_quiet_and_its_fix_is_safe(text, code, better):
    [finding] = findings_of(text, hints=True)
    assert (finding.code, finding.severity.is_loud) == (code, False)
    assert fixed(text, code) == (better or text)


@pytest.mark.parametrize(
    "text",
    [
        "a = 1; a = 2;",
        "cube($size);",
        "polygon([[0, 0], [1, 0], [0, 1]], center = true);",
        "cylinder(2, r = 3, r1 = 4, r2 = 5);",
        "module m() { t = 1; cube(t); } m(t = 2);",
        "module m(size = size) cube(size); m();",
    ],
)
def test_its_neighbour_is_still_a_warning(text):
    assert only_finding(text).severity is Severity.WARNING


def test_code_that_is_switched_off_need_only_parse():
    check(
        """
        *old_bracket(widht, [1] * [1, 2]);
        module idle() { *cube(10, centre = true); }
        *cube(1,);
     //        ^ error: needs-newer-version
        """
    )


def test_a_librarys_optional_variable_is_no_concern_of_its_user(tmp_path):
    write_files(tmp_path, {"lib.scad": "n = $n == undef ? 1 : $n; module m() cube(n);"})
    assert not findings_of("use <lib.scad>\nm();", tmp_path, hints=True)


def test_an_included_file_is_judged_as_it_is_included(tmp_path):
    write_files(tmp_path, {"printer.scad": "motor = 35;\ninclude <main.scad>"})
    assert not findings_of('echo("Small"); assert(motor > 30); cube(motor);', tmp_path)


def test_a_preset_that_nothing_includes_yet_gets_an_info(tmp_path):
    write_files(tmp_path, {"motors.scad": "nema = 35;", "printer.scad": "include <motors.scad>"})
    assert only_finding('echo("Spare"); motor = nema;', tmp_path).severity is Severity.INFO
    assert only_finding("cube(nema);", tmp_path).severity is Severity.WARNING


def test_a_radius_that_may_set_both_ends_is_renamed_only_when_asked():
    text = "module peg(r, tip) cylinder(h = 10, r = r, r2 = tip); peg(5); peg(5, 2);"
    assert fixed(text, "invalid-argument") == text
    assert fixed(text, "invalid-argument", unsafe=True) == text.replace("r = r", "r1 = r")
