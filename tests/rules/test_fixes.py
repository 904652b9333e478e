import pytest

from scadlens.cli import main
from scadlens.rules.finding import RULES, Finding, Fix
from scadlens.syntax import tree
from scadlens.syntax.document import apply_edits
from tests.rules.support import findings_of, fixed, only_finding
from tests.support import echoes_of, write_files

UNSAFE = [
    ('echo("a" + "b");', 'echo(str("a", "b"));'),
    ('echo(1 + 2 + "mm" + "!");', 'echo(str(1 + 2, "mm", "!"));'),
    ("echo(0 < 1 <= 2 < 3);", "echo(0 < 1 && 1 <= 2 && 2 < 3);"),
    ("echo(0 < 1 < 2 == true);", "echo((0 < 1 && 1 < 2) == true);"),
    ("echo([5 : 1]);", "echo([5 : -1 : 1]);"),
    ("n = 0; echo([0:n-1]);", "n = 0; echo([0:1:n-1]);"),
    ("echo([5 : 2 : 1]);", "echo([5 : -2 : 1]);"),
    ("echo([1 : -2 : 5]);", "echo([1 : 2 : 5]);"),
    ("echo(0.3 == 0.1 + 0.2);", "echo(abs(0.3 - (0.1 + 0.2)) < 1e-9);"),
    ("echo([0.1 * 3] != [0.3]);", "echo(norm([0.1 * 3] - [0.3]) >= 1e-9);"),
    ("echo([1, 2] * [[1, 2]]);", "echo([[1, 2]] * [1, 2]);"),
    ("width = 1; echo(widht * widht);", "width = 1; echo(width * width);"),
    ("echo(length([]));", "echo(len([]));"),
    ("echo(not(true));", "echo(!(true));"),
    ("cilinder(1);", "cylinder(1);"),
    ("cube(1, center = True);", "cube(1, center = true);"),
    ("color(red) cube(1);", 'color("red") cube(1);'),
    ('color("rde") cube(1);', 'color("red") cube(1);'),
    ("cube(1, centre = true);", "cube(1, center = true);"),
    ("cylinder(height = 2, fn = 6);", "cylinder(h = 2, $fn = 6);"),
    ("cube(1, 2, 3, center = true);", "cube([1, 2, 3], center = true);"),
    ("cube(1)\nsphere(1);", "cube(1);\nsphere(1);"),
    ("a = 1;\na = 2;\n", "a = 2;\n"),
    ("include <gaers.scad>", "include <gears.scad>"),
    ("include <gears>", "include <gears.scad>"),
    ("a = 1; echo(a ?? 2 + 3);", "a = 1; echo(is_undef(a) ? 2 + 3 : a);"),
    ("echo(not 1 > 2 && true);", "echo(!(1 > 2) && true);"),
    ('echo("a" ~ "b" == "ab");', 'echo(str("a", "b") == "ab");'),
    ('echo(len "ab" + 1);', 'echo(len("ab") + 1);'),
    ("echo(len [1, 2]);", "echo(len([1, 2]));"),
    ("a = 1 + 7 // 2 - 1;\n", "a = 1 + floor(7 / 2) - 1;\n"),
    ("a = 1,5;", "a = 1.5;"),
    ("a = 1\nb = 2;", "a = 1;\nb = 2;"),
    ("a = 1; if (a = 1) cube(1);", "a = 1; if (a == 1) cube(1);"),
    ("echo(2 => 1);", "echo(2 >= 1);"),
    ("echo(3²);", "echo(3 ^ 2);"),
]
SAFE = [
    ("echo(-2 ** 2);", "echo(-2 ^ 2);", "-4"),
    ("echo(1 === 1);", "echo(1 == 1);", "true"),
    ("echo(1 !== 1);", "echo(1 != 1);", "false"),
    ("echo(true and false);", "echo(true && false);", "false"),
    ("echo(true or false);", "echo(true || false);", "true"),
    ("echo(3 × 4);", "echo(3 * 4);", "12"),
    ("echo(3 − 4);", "echo(3 - 4);", "-1"),
    ("echo(“a b”);", 'echo("a b");', '"a b"'),
    ("echo(\u200b1);", "echo(1);", "1"),
    ("echo(0xff);", "echo(255);", "255"),
    ("echo(max(1, 2,));", "echo(max(1, 2));", "2"),
]


@pytest.mark.parametrize(("before", "after"), UNSAFE)
def test_an_unsafe_fix_mends_the_text_only_when_asked(tmp_path, before, after):
    write_files(tmp_path, {"gears.scad": ""})
    code = only_finding(before, tmp_path).code
    assert fixed(before, code, folder=tmp_path) == before
    assert fixed(before, code, unsafe=True, folder=tmp_path) == after
    assert findings_of(after, tmp_path) == []


@pytest.mark.parametrize(("before", "after", "value"), SAFE)
def test_a_safe_fix_gives_the_value_that_was_meant(before, after, value):
    assert fixed(before, only_finding(before).code) == after
    assert (findings_of(after), echoes_of(after)) == ([], [value])


def test_a_foreign_operator_is_spelt_for_the_target():
    assert fixed("a = 7 &^ 2;", "foreign-operator", target="snapshot") == "a = 7 & ~ 2;"
    old = fixed("a = 2 * 3 ** 2;", "foreign-operator", unsafe=True, target="2019.05")
    assert old == "a = 2 * pow(3, 2);"


def test_removing_an_unused_variable_leaves_its_neighbours():
    text = "module m() { a = 1; cube(1); }"
    assert fixed(text, "unused-variable", unsafe=True) == "module m() {  cube(1); }"


def test_a_far_off_name_is_not_guessed(tmp_path):
    write_files(tmp_path, {"radians.scad": ""})
    assert only_finding("use <rands_disk.scad>", tmp_path).fixes == ()


def test_repeats_on_a_line_share_an_edit_and_keep_their_alternatives(tmp_path):
    write_files(tmp_path, {"parts.scad": "module bolt() cube(1);"})
    text = "module bolts() cube(1);\nbolt(); bolt(); bolt();"
    linked, respelt = (apply_edits(text, fix.edits) for fix in only_finding(text, tmp_path).fixes)
    assert linked == "include <parts.scad>\n" + text
    assert respelt == text.replace("bolt()", "bolts()")


def test_a_safe_fix_does_not_take_on_an_unsafe_repeat():
    rest = " sphere(2, /* keep me */ center = true);"
    assert fixed("sphere(1, center = true);" + rest, "unknown-argument") == "sphere(1);" + rest


def test_a_fix_that_breaks_the_syntax_does_not_hold_up_the_others(tmp_path, monkeypatch):
    def breaking(analysis):
        for call in analysis.nodes(tree.ModuleCall):
            fix = Fix.replacing(analysis.span(call.callee), "(", "Break it", is_safe=True)
            yield Finding(analysis.place(call), "Wrong.", fixes=(fix,))

    monkeypatch.setitem(RULES, "not-finite", RULES["not-finite"]._replace(check=breaking))
    path = tmp_path / "a.scad"
    path.write_text("a = max(1, 2,);\ncube(1);\nb = max(3, 4,);\n")
    main(["check", "--fix", str(path)])
    assert path.read_text() == "a = max(1, 2);\ncube(1);\nb = max(3, 4);\n"
