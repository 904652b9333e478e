import re

import pytest

from scadlens.features.references.rename import Refusal, prepare_rename, rename
from scadlens.syntax.document import apply_edits
from scadlens.syntax.tokens import tokenize
from tests.features.projects import project_at
from tests.support import CURSOR, echoes_of, write_files


def texts_after(project, offset, new_name):
    return {
        re.split(r"[/\\]", document.path)[-1]: apply_edits(document.text, edits)
        for document, edits in rename(project, offset, new_name).items()
    }


@pytest.fixture
def renamed(tmp_path):
    return lambda snippet, new="z", files=None, libraries=None: texts_after(
        *project_at(tmp_path, snippet, files, libraries), new
    )


@pytest.mark.parametrize(
    ("snippet", "expected"),
    [
        ("<|>a = 1; module m(a) echo(a); m(a = a);", "z = 1; module m(a) echo(a); m(a = z);"),
        ("a = 1; module m(a) echo(a); m(<|>a = a);", "a = 1; module m(z) echo(z); m(z = a);"),
        ("a = 1; function <|>a() = a; echo(a = a());", "a = 1; function z() = a; echo(a = z());"),
        ("<|>f = function (x) x; echo(f(1));", "z = function (x) x; echo(z(1));"),
        ("f = function (<|>x) x; echo(f(x = 1));", "f = function (z) z; echo(f(z = 1));"),
        ("<|>a = 1; module m() echo(a); m(a = 2);", "z = 1; module m() echo(z); m(z = 2);"),
        ("<|>a = 1; b = a + ; c = let (a = 2) a * ;", "z = 1; b = z + ; c = let (a = 2) a * ;"),
        ("module m(<|>a) {\n cube([a,\n echo(a);\n}", "module m(z) {\n cube([z,\n echo(z);\n}"),
        ('<|>a = 1; /* a */ echo("a", a); a = 2;', 'z = 1; /* a */ echo("a", z); z = 2;'),
        ("<|>a = 1; module m(z) echo(z);", "z = 1; module m(z) echo(z);"),
    ],
)
def test_in_one_file(renamed, snippet, expected):
    assert renamed(snippet) == {"main.scad": expected}


def test_a_part_file_ties_its_includers_together(renamed):
    files = {"a.scad": "w = 1; include <main.scad>", "b.scad": "w = 2; include <main.scad>"}
    assert renamed("cube(<|>w);", files={**files, "c.scad": "w = 3; use <main.scad>"}) == {
        "main.scad": "cube(z);",
        **{name: text.replace("w =", "z =") for name, text in files.items()},
    }


def test_a_file_included_in_a_module_sees_its_locals(renamed):
    found = renamed("module m(<|>w) { include <a.scad> }", files={"a.scad": "cube(w);"})
    assert found == {"main.scad": "module m(z) { include <a.scad> }", "a.scad": "cube(z);"}


def test_a_variable_is_told_from_the_includers_function_of_its_name(renamed):
    files = {"all.scad": "function grow(x) = x; include <main.scad>"}
    assert renamed("function f(<|>grow) = grow(grow);", files=files) == {
        "main.scad": "function f(z) = grow(z);"
    }
    assert renamed("function f(grow) = <|>grow(grow);", files=files) == {
        "main.scad": "function f(grow) = z(grow);",
        "all.scad": "function z(x) = x; include <main.scad>",
    }
    with pytest.raises(Refusal, match="another file's function"):
        renamed("function f(<|>grow) = grow(grow);", files={"all.scad": "function grow(x) = x;"})


def test_a_special_variable_passes_into_used_files(renamed):
    found = renamed("use <a.scad>\nm(<|>$g = 1);", "$h", {"a.scad": "module m() echo($g);"})
    assert found == {"main.scad": "use <a.scad>\nm($h = 1);", "a.scad": "module m() echo($h);"}


KIT = {"kit.scad": "gap = 1;\nmodule peg(d) echo(d, gap, scale, half(d), $slop);"}


@pytest.mark.parametrize(
    ("snippet", "reason"),
    [
        ("<|>cube();", "built into OpenSCAD"),
        ("<|>$fn = 3;", "built into OpenSCAD"),
        ("cube(<|>size = 1);", "argument of a built-in"),
        ("use <kit.scad>\n<|>peg(1);", "defined in kit.scad, line 2, which is outside"),
        ("use <kit.scad>\npeg(<|>d = 1);", "outside the workspace"),
        ("include <kit.scad>\n<|>gap = 2;", "outside the workspace"),
        ("include <kit.scad>\n<|>scale = 2;", "also used in kit.scad"),
        ("use <kit.scad>\n<|>$slop = 2;", "also used in kit.scad"),
        ("cube(<|>lost);", "not defined"),
        ("x = <|>1;", "no name here"),
        ("function ap(f) = f(x = 1); y = ap(function (<|>x) x);", "Only running the model"),
        ("function g(<|>sin = function (x) x) = sin(1);", "Only running the model"),
        ("<|>a = 1; b = " + "a ] " * 50 + ";", "cannot be read"),
    ],
)
def test_refused_before_a_name_is_asked_for(tmp_path, snippet, reason):
    with pytest.raises(Refusal, match=re.escape(reason)):
        prepare_rename(*project_at(tmp_path, snippet, libraries=KIT))


@pytest.mark.parametrize(
    ("snippet", "new", "reason"),
    [
        ("<|>a = 1;\nb = 2;", "b", "already defined in main.scad, line 2"),
        ("module m(<|>a, b) {}", "b", "already defined"),
        ("<|>a = 1; module m(b) echo(a);", "b", "would mean another `b`"),
        ("b = 1; module m(<|>a) echo(a, b);", "b", "would be captured"),
        ("b = 1; x = [for (<|>a = [1]) b + ", "b", "would be captured"),
        ("module <|>m() cube();", "cube", "would be captured"),
        ("module m(<|>a) {} m(b = 1);", "b", "would be captured"),
        ("include <kit.scad>\nfunction <|>f(x) = x;", "half", "kit.scad, line 2 would be captured"),
        ("use <kit.scad>\nmodule <|>m() peg();", "peg", "would be captured"),
        ("<|>$a = 1; echo($b);", "$b", "would be captured"),
        ("<|>a = 1;", "$a", "must stay"),
        ("<|>a = 1;", "for", "keyword"),
        ("<|>a = 1;", "a b", "not a name"),
        ("<|>a = 1;", "", "not a name"),
    ],
)
def test_refused_names(renamed, snippet, new, reason):
    with pytest.raises(Refusal, match=re.escape(reason)):
        renamed(snippet, new, libraries=KIT)


SHELF = {
    "main.scad": """\
include <sizes.scad>
use <joints.scad>
wall = 3;
count = 2;
scaled = function (x, by = wall) x * by;
function total(v, i = 0) = i < len(v) ? v[i] + total(v, i = i + 1) : 0;
module shelf(count, wall = wall) {
    gaps = [for (i = [1 : count]) let (wall = wall + i) wall * depth];
    for (gap = gaps) joint(size = gap, $fit = wall) echo(gap, $fit, total(v = gaps));
    include <label.scad>
}
shelf(count = count + 1);
echo(scaled(by = 2, x = depth), area(wall));
""",
    "sizes.scad": "wall = 1;\ndepth = wall * 10;\nfunction area(x) = x * depth;\n",
    "joints.scad": "wall = 7;\nmodule joint(size) { echo(size + wall, $fit); children(); }\n",
    "label.scad": "echo(count, gaps, depth);\n",
}


@pytest.mark.parametrize("new", ["fresh", "wall", "i", "gap", "total", "len", "$fresh"])
def test_whatever_is_renamed_the_echoes_stay(tmp_path, new):
    text = SHELF["main.scad"]
    write_files(tmp_path / "work", SHELF)
    expected, accepted = echoes_of(text, tmp_path / "work"), 0
    for token in [each for each in tokenize(text) if each.kind == "NAME"]:
        snippet = text[: token.start] + CURSOR + text[token.start :]
        try:
            files = SHELF | texts_after(*project_at(tmp_path, snippet, SHELF), new)
        except Refusal:
            assert new != "fresh" or token.text in ("len", "$fit")
            continue
        accepted += 1
        write_files(tmp_path / "after", files)
        assert echoes_of(files["main.scad"], tmp_path / "after") == expected, files
    assert accepted
