import base64
import re
from xml.etree import ElementTree

import pytest

from scadlens.features.hover.hover import hover_at
from scadlens.features.markup import as_markdown, as_plain_text
from scadlens.features.value_lookup import ValueLookup
from tests.support import analysis_of, with_cursor, write_files


def hovered(snippet, folder=None, **options):
    text, offset = with_cursor(snippet)
    return text, hover_at(ValueLookup(analysis_of(text, folder, **options)), offset)


def plain(snippet, folder=None, **options):
    return as_plain_text(hovered(snippet, folder, **options)[1].blocks)


def markdown(snippet, folder=None):
    return as_markdown(hovered(snippet, folder)[1].blocks, with_pictures=True)


@pytest.mark.parametrize(
    ("snippet", "highlighted", "value"),
    [
        ("x = 1 + 2 <|>* 3;", "2 * 3", "6"),
        ("x = 1 <|>+ 2 * 3;", "1 + 2 * 3", "7"),
        ("x = <|>(1 + 2) * 3;", "(1 + 2)", "3"),
        ("x = <|>[1 + 1, 3];", "[1 + 1, 3]", "[2, 3]"),
        ("x = [4, 5]<|>[1];", "[4, 5][1]", "5"),
        ("x = [4, 5].<|>y;", "[4, 5].y", "5"),
        ("x = <|>-[1];", "-[1]", "[-1]"),
        ("x = <|>max(1, 2);", "max(1, 2)", "2"),
        ("a = 4; x = a<|>;", "a", "a = 4"),
        ("<|>x = 2 * 4;", "x", "x = 8"),
        ("x <|>= 2 * 4;", "2 * 4", "8"),
        ("x = let(<|>a = 2 + 1) a;", "a", "a = 3"),
        ("x = [<|>for (i = [1 : 2]) i];", "[for (i = [1 : 2]) i]", "[1, 2]"),
        ("<|>if (2 > 1) cube();", "2 > 1", "true"),
        ("cube(<|>size = 2 + 2);", "size", "size = 4"),
        ("echo(<|>$fn);", "$fn", "$fn = 0"),
        ("a = (1 +\n<|>b = 6 * 7;", "b", "b = 42"),
    ],
)
def test_value_and_range(snippet, highlighted, value):
    text, hover = hovered(snippet)
    assert text[slice(*hover.span)] == highlighted
    assert as_plain_text(hover.blocks).split("\n")[0] == value


@pytest.mark.parametrize(
    "snippet", ["// a <|>b", "x = 1 + /* <|>two */ 2;", "x = 1;  <|>  ", "<|>"]
)
def test_nothing_for_comments_and_blank_space(snippet):
    assert hovered(snippet)[1] is None


@pytest.mark.parametrize(
    ("snippet", "expected"),
    [
        ("wall = 2.5; x = 30 <|>+ 2 * wall;", "30 + 2 * wall = 30 + 2 * 2.5 = 35"),
        ("n = -2; x = n <|>^ 2;", "n ^ 2 = (-2) ^ 2 = 4"),
        ("x = abs(-2) <|>+ 1;", "abs(-2) + 1 = 2 + 1 = 3"),
        ("x = [1, 2] <|>* [3, 4];", "number · dot product"),
        ("x = [[1, 2, 3], [4, 5, 6]] <|>* [[1, 0], [0, 1], [1, 1]];", "2×3 by 3×2 matrix product"),
        ("x = [[1, 2], [3, 4]] <|>* [1, 0];", "2×2 matrix by vector of 2"),
        ("x = [1, 2] <|>+ [3, 4];", "vector of 2 · element-wise"),
        ("x = [1, 2, 3] <|>- [3, 4];", "cut to the shorter list's 2"),
        ("x = 1 > 2 <|>? 3 : 4;", "took the second branch"),
        ("for (i = [0, 1]) echo(i <|>? 3 : 4);", "both branches were taken"),
        ("x = true <|>|| false;", "the left side settled it"),
        ("x = 0.7 <|>/ 0.1;", "Exactly 6.999999999999999"),
        ("<|>x = [0.1 + 0.2, 1];", "Exactly [0.30000000000000004, 1]"),
        ("x = <|>[0 : 2 : 100];", "range of 51 values: 0, 2, 4, …, 100"),
        ("x = [1] <|>< [2];", "- 2019.05: false\n- 2021.01: true (in use)\n- snapshot: true"),
        ("x = true <|>> 0;", "- 2019.05: true\n- 2021.01: undef (in use)"),
        ("x = <|>[3 : 1];", "- 2021.01: 1, 2, 3 (in use)\n- snapshot: none"),
    ],
)
def test_explains(snippet, expected):
    assert expected in plain(snippet)


def test_says_no_more_than_is_needed():
    assert plain("x = 1 <|>< 2;") == "true\n\nboolean\n\n1 < 2 = true"


@pytest.mark.parametrize(
    ("snippet", "expected"),
    [
        ("wall = 2; // shell thickness\nx = <|>wall;", "shell thickness"),
        (
            "// Shell\nwall = 2; // [1:0.5:5]\nx = <|>wall;",
            "Shell\n\nCustomizer: 1 to 5 in steps of 0.5",
        ),
        ("// Diameter\n<|>cut = 10; // .1", "Diameter\n\nCustomizer: in steps of 0.1"),
        ("<|>n = 2; // [50]", "Customizer: 0 to 50"),
        ('<|>style = "a"; // [a, b]', "Customizer: one of a, b"),
        (
            "<|>a = 1;\na = 2;",
            "a = 2\n\nnumber\n\nAssigned 2 times. The last one wins everywhere: line 2",
        ),
    ],
)
def test_variable_notes(snippet, expected):
    assert expected in plain(snippet)


def test_a_variable_that_an_included_file_overrides(tmp_path):
    write_files(tmp_path, {"part.scad": "size = 2 + 3;"})
    text = plain("<|>size = 1;\ninclude <part.scad>", tmp_path)
    assert text.startswith("size = 5")
    assert text.endswith("wins everywhere: part.scad, line 1")


@pytest.mark.parametrize(
    ("snippet", "expected"),
    [
        (
            "module hole(d) echo(d <|>* 11); hole(3); hole(7); hole(7);",
            "33  // hole(d = 3)\n77  // hole(d = 7), and 1 more\n\nnumber · ran 3 times",
        ),
        ("module m(<|>d) cube(d); m(3);", "d = 3\n\nnumber · in m(d = 3)"),
        ("for (i = [1, 2], j = [5]) echo(i <|>* j);", "5   // i = 1, j = 5\n10  // i = 2, j = 5"),
        ("module m(k) for (i = [1, 2]) echo(i <|>* k); m(3);", "3  // m(k = 3), i = 1"),
        ("x = [for (i = [1 : 5000]) i <|>* 2];", "…\n\nran 5,000 times · from 2 to 10000"),
        ("for (i = [1, 2]) <|>echo(i = i);", "ECHO: i = 1  // i = 1\nECHO: i = 2  // i = 2"),
        ("function f(n) = n == 0 <|>? 7 : f(n - 1); x = f(5000);", "at least"),
    ],
)
def test_values_from_the_run(snippet, expected):
    assert expected in plain(snippet)


@pytest.mark.parametrize(
    ("snippet", "expected"),
    [
        ("k = 2; module m(p) cube(k <|>* 4);", "k * 4 = 2 * 4 = 8"),
        ("module m(p) { q = p + 1; cube(q <|>* $fn); }", "depends on $fn and the parameter p."),
        ("module m(<|>p) cube(p);", "this code did not run"),
        ("x = rands(0, 1, 1)[0] <|>+ 1;", "Unknown, because rands has no seed."),
        ("<|>x = (1 + ;", "Unknown, because its assignment has a syntax error."),
        ("include <gone.scad>\nx = <|>size;", "gone.scad, which may define size, is missing"),
        (
            "function f(n) = f(n + 1); <|>x = f(0);",
            "Unknown, because its evaluation reached a limit.",
        ),
    ],
)
def test_code_without_a_value_says_why(snippet, expected):
    assert expected in plain(snippet)


def test_why_undef_leads_through_variables_calls_and_files(tmp_path):
    write_files(tmp_path, {"lib.scad": "// Picks.\nfunction pick(v, i) = v[i];"})
    snippet = "use <lib.scad>\nfirst = pick([1, 2], 5);\n<|>second = first * 2;"
    assert plain(snippet, tmp_path).split("Why undef\n\n")[1].split("\n") == [
        "- first * 2 is given undef · line 3",
        "- first holds it · line 2",
        "- pick([1, 2], 5) returns it · line 2",
        "- v[i] finds nothing at 5 in a vector of 2 · lib.scad, line 2",
    ]
    assert f"]({(tmp_path / 'lib.scad').as_uri()}#L2)" in markdown(snippet, tmp_path)


@pytest.mark.parametrize(
    ("snippet", "expected"),
    [
        ("module m(a, b) echo(<|>b); m(1);", "b is not given in m(a = 1)"),
        ("a = undef;\n<|>b = a;", "undef is written here · line 1"),
        ("<|>a = b; b = 1;", "b is not assigned yet"),
        ('<|>a = 2 * [1, "x"];', "is not defined for a number and a string at [1]"),
        ("<|>a = len(5);", "len(5) cannot take a number"),
    ],
)
def test_where_an_undef_is_born(snippet, expected):
    assert expected in plain(snippet)


def test_a_long_way_back_is_cut_in_the_middle():
    chain = "".join(f"v{n + 1} = v{n};\n" for n in range(50))
    steps = plain(f"v0 = [1] * [1, 2];\n{chain}<|>x = v50;").split("Why undef\n\n")[1].split("\n")
    assert len(steps) == 7
    assert "[1] * [1, 2]" in steps[-1]


def test_a_matrix_is_a_grid():
    assert plain("<|>m = [[1, -20, 3], [400, 5, 0.5]];").startswith(
        "m = [[  1, -20,   3],\n     [400,   5, 0.5]]\n\n2×3 matrix"
    )


def picture_in(text):
    [data] = re.findall(r"data:image/svg\+xml;base64,([^)]+)", text)
    return ElementTree.fromstring(base64.b64decode(data))


def test_points_are_drawn_with_y_upwards():
    snippet = "<|>p = [[0, 0], [10, 0], [0, 10]];"
    polygon = picture_in(markdown(snippet)).find("{*}polygon")
    assert polygon.get("points") == "6.0,106.0 106.0,106.0 6.0,6.0"
    assert plain(snippet).endswith("x 0 to 10, y 0 to 10")


@pytest.mark.parametrize("points", ["[[1, 1], [1, 1], [1, 1]]", "[[0, 0], [1 / 0, 0], [0, 1]]"])
def test_points_without_an_extent_are_not_drawn(points):
    assert "data:" not in markdown(f"<|>p = {points};")


def test_a_computed_colour_has_a_swatch():
    swatch = picture_in(markdown("c = [1, 1 / 2, 0]; color(<|>c) cube();"))
    assert swatch.find("{*}rect").get("fill") == "#ff8000"


@pytest.mark.parametrize("element", ["i", "[i, i % 7]", '[i, [i], "a"]'])
def test_a_huge_value_is_cut_to_a_few_lines_with_its_size(element):
    text = plain(f"<|>big = [for (i = [0 : 1 : 299999]) {element}];")
    assert "300,000" in text
    assert len(text) < 500


def test_a_value_that_would_explode_is_shown_at_once():
    assert len(plain("function h(v, n) = n == 0 ? v : h([v, v], n - 1); <|>x = h(1, 60);")) < 500


HOSTILE = "[a](command:x) ![b](https://e.example/i) <img src=x> **c** https://e.example # d"


def outside_code(text):
    text = re.sub(r"(?ms)^(`{3,})\w*\n.*?\n\1$", "", text)
    return re.sub(r"(?<!\\)(`+).*?(?<!`)\1(?!`)", "", text)


@pytest.mark.parametrize(
    "snippet",
    [
        f"<|>x = 1; // {HOSTILE}",
        f"/* {HOSTILE}\n\n<b>\n*/\n<|>x = 1;",
        f'<|>x = str("\\n```\\n`` {HOSTILE}");',
        f'<|>x = "`{HOSTILE}" + 1;',
        f'module m(s) echo(<|>s); m("\\n```\\n{HOSTILE}"); m("`");',
        "include <`[a](command:x).scad>\nx = <|>y;",
    ],
)
def test_a_users_text_stays_text(snippet):
    unescaped = re.sub(r"\\.", "", outside_code(markdown(snippet))).replace("**Why undef**", "")
    assert not re.search(r"[\[<*]|://|^#", unescaped, re.MULTILINE)


@pytest.mark.parametrize(
    ("snippet", "highlighted", "shown"),
    [
        ("wall = 2 * 3;\ncube([wa<|>ll, ;", "wall", "wall = 6"),
        ("// Twice it.\nfunction twice(x) = 2 * x;\nsize = tw<|>ice(3;", "twice", "Twice it."),
        ("cu<|>be([1, 2", "cube", "module cube("),
    ],
)
def test_a_name_in_a_broken_statement(snippet, highlighted, shown):
    text, found = hovered(snippet)
    assert text[slice(*found.span)] == highlighted
    assert shown in as_plain_text(found.blocks)


def test_a_local_in_a_broken_statement_is_not_taken_for_the_outer_variable():
    assert hovered("wall = 6;\nfunction f(wall) = [wa<|>ll, ;")[1] is None


def test_a_definition_that_the_includer_provides(tmp_path):
    write_files(tmp_path, {"all.scad": "// Holds the lid.\nmodule clip() {} include <main.scad>"})
    write_files(tmp_path, {"main.scad": "module lid() clip();"})
    model = analysis_of("module lid() clip();", tmp_path)
    model.workspace.refresh()
    assert "Holds the lid." in as_plain_text(hover_at(ValueLookup(model), 14).blocks)


def test_the_working_fills_in_an_element_rather_than_its_whole_list():
    text = plain("size = [7, 9]; i = 1; x = size.x <|>+ 2 * size[i];")
    assert "7 + 2 * 9" in text


@pytest.mark.parametrize("text", ["<|>d = 2 * 9; // [1:50]", "module m() {}\n<|>d = 2; // [1:50]"])
def test_no_slider_where_the_customizer_shows_none(text):
    assert "50" not in plain(text)


def test_points_in_3d_have_bounds_and_a_drawing():
    snippet = "<|>p = [for (i = [0 : 11]) [i, -i, i % 2]];"
    assert "x 0 to 11, y -11 to 0, z 0 to 1" in plain(snippet)
    assert "data:image/svg" in markdown(snippet)


@pytest.mark.parametrize("text", ["x = is_undef(<|>$x);", "module m() echo(is_undef(<|>$x)); m();"])
def test_an_unset_variable_that_is_asked_about(text):
    assert plain(text).startswith("$x = undef")
