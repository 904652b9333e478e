"""Findings say what to do, in terms of what the user wrote."""

import pytest

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.program.severity import Severity
from scadlens.program.workspace import Workspace
from scadlens.rules.engine import findings_in
from scadlens.syntax.document import apply_edits
from scadlens.values.budget import Limits
from tests.rules.support import findings_of, fixed, only_finding
from tests.support import analysis_of, write_files

LIBRARY = """
function depth(kind) = kind[3];
module clamp(kind, gap) { d = depth(kind); cube([d * 2, 4, 4]); }
module shim(thickness) cube(thickness + 1);
module attach() { x = $inside; assert(is_num($parent), "Nothing to attach to"); }
module post(h) assert(h > 0, "A post needs a height") cube(h);
module translate(v) children();
module cube(size = 1, center, anchor) children();
module fan() sphere(10, centre = true);
"""


def with_fix(text, finding):
    return apply_edits(text, finding.fixes[0].edits)


@pytest.mark.parametrize(
    ("text", "better"),
    [
        ("for (i = 0; i < 3; i++) cube(i);", "for (i = [0 : 2]) cube(i);"),
        ("for (int i = 1; i <= 9; i += 2) { cube(i); }", "for (i = [1 : 2 : 9]) { cube(i); }"),
        ("n = 3; for (i = n; i > 0; i--) cube(i);", "n = 3; for (i = [n : -1 : 1]) cube(i);"),
        (
            "module m(n) { for (i = 0; i < n; i = i + 1) cube(i); }",
            "module m(n) { for (i = [0 : n - 1]) cube(i); }",
        ),
        ("for ( i = 0; i < 5; i++ ) cube(i);", "for (i = [0 : 4]) cube(i);"),
        ("for (i = 3; i > 0; --i) cube(i);", "for (i = [3 : -1 : 1]) cube(i);"),
        ("for (i = 5; i < 3; i++) cube(i);", "for (i = [5 : 1 : 2]) cube(i);"),
        ("for (t = 0; t <= 1; t += 0.25) cube(t);", "for (t = [0 : 0.25 : 1]) cube(t);"),
        ("for (x = 9; x >= 0; x -= 1 + 2) cube(x);", "for (x = [9 : -(1 + 2) : 0]) cube(x);"),
        ("for (x = 9; x >= 0; x = x - 3 + 1) cube(x);", "for (x = [9 : -3 + 1 : 0]) cube(x);"),
        ("for (j in [1 : 3]) cube(j);", "for (j = [1 : 3]) cube(j);"),
        ("function twice(x) {\n  return x * 2;\n}", "function twice(x) = x * 2;"),
        ("function f(x) {\n  return x * 3 // triple\n}", "// triple\nfunction f(x) = x * 3;"),
        ("function f(x) {\n  // a = b;\n  return x;\n}", "// a = b;\nfunction f(x) = x;"),
        ('function f() { return "a//b"; /* c */ }', '/* c */\nfunction f() = "a//b";'),
        ("function big(x) = { x >= 2 };", "function big(x) = x >= 2;"),
        ('include "a.scad";', "include <a.scad>"),
        ("#include <a.scad>", "include <a.scad>"),
        ("var depth = 5;", "depth = 5;"),
        ("depth = 5mm;", "depth = 5;"),
        ("depth = 2.5 mm;", "depth = 2.5;"),
        ("depth = 2in;", "depth = (2 * 25.4);"),
        ("module peg() { cube(2) }", "module peg() { cube(2); }"),
        ("cube(2)\nx = 3;", "cube(2);\nx = 3;"),
        ("cube(2)", "cube(2);"),
        ("x = [[0, 1] // first\n  [2, 3]];", "x = [[0, 1], // first\n  [2, 3]];"),
        ("cube([1, 2 3]);", "cube([1, 2, 3]);"),
        ('t = [["AAA", 1], ["AA", 2]]; i = search("AA", t);', 'search(["AA"], t);'),
    ],
)
def test_a_habit_gets_one_finding_with_the_right_form(text, better, tmp_path):
    write_files(tmp_path, {"a.scad": ""})
    assert with_fix(text, only_finding(text, tmp_path)).endswith(better)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("function f(x) { y = x * 2; return y; }", "`let`"),
        ("function f(x) { return x // one\n  + 1; }", "`function f(x) = x + 1;`"),
        ("module m() { return 3; }", "no `return`"),
        ("t = 0; for (w = [1, 2]) { t = t + w; } echo(t);", "list"),
        ("x = [[0, 1] [2]]; echo(x[0] + 1);", "comma"),
    ],
)
def test_a_habit_without_a_plain_fix_is_explained(text, words):
    assert words in only_finding(text).message


@pytest.mark.parametrize(
    "head",
    [
        "t = 0; t < 1; t += 0.1",
        "t = 30; t > 0; t -= w + g",
        "t = 0; t < 2.5; t++",
        "t = 0.5; t < 3; t++",
        "t = 0; t < w / 2; t++",
        "t = 0; t < 5; t--",
        "t = 1; t <= 64; t += t",
        "t = 0; t <= 5 && w > 1; t++",
        "t = 0, u = 1; t <= 5; t++",
        "t = 0; t <= 5; t++, w++",
    ],
)
def test_a_c_loop_whose_range_is_in_doubt_has_no_fix(head):
    finding = only_finding(f"w = 3; g = 1; for ({head}) cube(1);")
    assert ("[first : step : last]" in finding.message, finding.fixes) == (True, ())


@pytest.mark.parametrize(
    ("call", "start"),
    [
        (
            'rail = ["rail", 20]; clamp(rail);',
            '`clamp` cannot use `rail` (["rail", 20]) as its `kind`',
        ),
        ('shim("thin");', '`shim` cannot use "thin" as its `thickness`'),
        ("shim();", "`shim` needs `thickness`"),
        ("attach();", "Nothing to attach to. In lib.scad, line 4, the assertion"),
        ("translate(1, 2, 3) sphere(1);", "`translate` takes one vector, not 3"),
        ("cube(10, 20, 30);", "`cube` takes one vector, not 3"),
        ("fan(); fan();", "In lib.scad, line 8: `sphere` has no parameter `centre`"),
    ],
)
def test_what_a_library_makes_of_a_call(call, start, tmp_path):
    write_files(tmp_path, {"lib.scad": LIBRARY})
    assert only_finding(f"include <lib.scad>\n{call}", tmp_path).message.startswith(start)


def test_a_librarys_assertion_names_the_argument(tmp_path):
    write_files(tmp_path, {"lib.scad": LIBRARY})
    finding = only_finding("use <lib.scad>\ntall = 2 - 3; post(tall);", tmp_path)
    assert finding.message.startswith("A post needs a height.")
    assert finding.message.endswith("This call's `h` is `tall` (-1).")


@pytest.mark.parametrize(
    ("text", "marked", "words"),
    [
        ("module a() { cube(1); a(); } a();", "a()", "`a` calls itself without end,"),
        ("module a(n) b(n); module b(n) a(n + 1); a(1);", "a(n + 1)", "through `b`"),
        ("module cube(s) cube(s * 2); cube(1);", "cube(s * 2)", "no longer means the built-in"),
        ("function f(n) = n == 0 ? 1 : n * f(n - 1); x = f(-1);", "f(n - 1)", "`f`"),
        ("function f(n) = n > 9 ? 1 : 1 + f(n); x = f(1);", "f(n)", "`f`"),
        ("function f(n) = n < 0 ? 1 : f(n + 1); x = f(1);", "f(n + 1)", "`f`"),
    ],
)
def test_endless_recursion_is_an_error_where_the_cycle_closes(text, marked, words):
    finding = only_finding(text)
    assert (finding.code, finding.severity) == ("endless-recursion", Severity.ERROR)
    assert text[slice(*finding.location.span)] == marked
    assert finding.location.span.start < text.rindex(marked[:2])
    assert words in finding.message


@pytest.mark.parametrize("depth", [500, 10_000])
def test_a_recursion_that_would_end_only_reaches_a_limit(depth):
    text = "function f(n) = n == 0 ? 0 : 1 + f(n - 1); x = f(20000);"
    finding = only_finding(text, limits=Limits(depth=depth))
    assert finding.code == "evaluation-limit"
    assert ("raise" in finding.message) == (depth == 500)


@pytest.mark.parametrize(
    ("text", "better"),
    [
        ("nut();", "include <Kit/std.scad>\ninclude <Kit/nuts.scad>\nnut();"),
        ("block();", "include <Kit/std.scad>\nblock();"),
        (
            "include <Kit/std.scad>\n\nnut();",
            "include <Kit/std.scad>\ninclude <Kit/nuts.scad>\n\nnut();",
        ),
        ("lid();", "use <parts/lid.scad>\nlid();"),
        ("cube(wall);", "include <sizes.scad>\ncube(wall);"),
    ],
)
def test_an_unknown_name_says_which_file_has_it(text, better, tmp_path):
    shelf = {
        "std": "include <blocks.scad>",
        "blocks": "module block() {}",
        "nuts": "module nut() {}",
    }
    write_files(tmp_path / "shelf/Kit", {f"{name}.scad": code for name, code in shelf.items()})
    own = {"parts/lid.scad": "wall = 1; module lid() {} lid();", "sizes.scad": "wall = 2;"}
    write_files(tmp_path / "work", own)
    plain = analysis_of(text, tmp_path / "work", library_paths=(str(tmp_path / "shelf"),))
    libraries = Workspace([str(tmp_path / "shelf")], plain.program.files, are_libraries=True)
    [finding] = findings_in(FileAnalysis(plain.evaluation, plain.workspace, libraries=libraries))
    assert with_fix(text, finding) == better
    assert "` has it." in finding.message


def test_a_file_that_is_no_text_gets_one_finding():
    assert len(findings_of("\0\0\x01þ;\nÅ\0;")) == 1


def test_a_file_in_another_folder_is_offered(tmp_path):
    write_files(tmp_path, {"parts/Gears/spur.scad": "", "old/spur.scad": ""})
    text = "use <../gears/spur.scad>\n"
    assert fixed(text, "missing-file", True, tmp_path) == "use <parts/Gears/spur.scad>\n"


def test_a_variable_is_not_offered_within_its_own_assignment():
    assert not only_finding("bed_thickness = pcb_thickness + 1;").fixes


def test_asking_after_a_variable_that_comes_later_is_an_info():
    finding = only_finding("gap = $wide == undef ? 0 : 1;\n$wide = 1;")
    assert (finding.code, finding.severity.value) == ("used-before-assignment", "info")
