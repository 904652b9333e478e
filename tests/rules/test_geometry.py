"""Mistakes that make the wrong shape."""

import pytest

from scadlens.program.severity import Severity
from tests.rules.support import check, findings_of, fixed, only_finding
from tests.support import write_files

CORNERS = "[[0, 0, 0], [9, 0, 0], [0, 9, 0], [0, 0, 9]]"
FACES = "[[0, 1, 2], [0, 3, 1], [0, 2, 3], [3, 2, 1]]"


def marked(finding):
    return finding.location.document.text[slice(*finding.location.span)]


@pytest.mark.parametrize(
    ("text", "code", "place", "said"),
    [
        ("linear_extrude(1) cube(3);", "mixed-dimensions", "cube(3)", "takes only 2D"),
        ("projection() circle(3);", "mixed-dimensions", "circle(3)", "takes only 3D"),
        ("cube(1); circle(3);", "mixed-dimensions", "circle(3)", "2D among 3D"),
        ("circle(3); cube(1); cube(2);", "mixed-dimensions", "circle(3)", "comes first"),
        ('difference() { cube(9); text("a"); }', "mixed-dimensions", 'text("a")', "linear_extrude"),
        ("module m(h) cube([1, 1, h]); m(2); m(-3);", "empty-shape", "cube([1, 1, h])", "-3"),
        ("linear_extrude(-1) circle(1);", "empty-shape", "linear_extrude(-1)", "`height` is -1"),
        (
            "rotate_extrude() translate([1, 0]) square(4, true);",
            "crosses-axis",
            "rotate_extrude()",
            "-1 to 3",
        ),
        (
            "difference() { cube(2); translate([0, 5, 0]) cube(1); }",
            "cut-misses",
            "translate([0, 5, 0])",
            "Along Y",
        ),
        (
            f"polyhedron({CORNERS}, [[0, 1, 2], [0, 3, 1], [0, 2, 3]]);",
            "invalid-polyhedron",
            "[0, 1, 2]",
            "point 1 to point 2",
        ),
    ],
)
def test_the_place_and_the_words(text, code, place, said):
    finding = only_finding(text)
    assert (finding.code, marked(finding)) == (code, place)
    assert said in finding.message


@pytest.mark.parametrize(
    "text",
    [
        "cube(1); %circle(3);",
        "circle(3); !cube(1);",
        "cube(1); circle(0);",
        "cube([1, 1, 0.3 - 0.1 - 0.2]);",
        "rotate_extrude() intersection() { circle(3); square(3); }",
        "module m(y) difference() { cube(2); translate([0, y, 0]) cube(1); } m(1); m(5);",
        "difference() { cube(2); for (y = [1, 5]) translate([0, y, 0]) cube(1); }",
        "module m() difference() { cube(2); children(); } m() translate([9, 0, 0]) cube(1);",
        "difference() { cube(2); translate([-1, -1, -9]) cube(9); }",
        f"polyhedron({CORNERS}, {FACES});",
        f"polyhedron(concat({CORNERS}, [[1e-9, 0, 0]]), "
        "[[4, 1, 2], [0, 3, 1, 1], [0, 2, 3], [3, 2, 1], [0, 4, 1]]);",
        f"hull() polyhedron({CORNERS}, [[0, 1, 2, 3]]);",
    ],
)
def test_what_is_meant(text):
    assert [x.code for x in findings_of(text) if x.severity.is_loud or x.code == "cut-misses"] == []


def test_what_a_library_does_inside_itself_is_not_reported(tmp_path):
    library = f"""
        module odd() {{ cube(1); circle(1); cube(-1); polyhedron({CORNERS}, [[0, 1, 2]]); }}
        module on_top() {{ cube(1); children(); }}
    """
    write_files(tmp_path, {"lib.scad": library})
    assert findings_of("use <lib.scad>\nodd();", tmp_path) == []
    assert marked(only_finding("use <lib.scad>\non_top() square(1);", tmp_path)) == "square(1)"


def test_a_wrapper_of_a_built_in_keeps_the_finding(tmp_path):
    files = {
        "raw.scad": "module _cube(s) cube(s);",
        "lib.scad": "use <raw.scad>\nmodule cube(s) _cube(s);",
    }
    write_files(tmp_path, files)
    assert (
        marked(only_finding("include <lib.scad>\ncube([1, -2, 3]);", tmp_path))
        == "cube([1, -2, 3])"
    )


def test_a_wrong_face_is_marked_where_it_is_written_and_reversed():
    text = f"faces = {FACES.replace('[0, 3, 1]', '[1, 3, 0]')};\npolyhedron({CORNERS}, faces);"
    assert marked(only_finding(text)) == "[1, 3, 0]"
    assert FACES in fixed(text, "invalid-polyhedron", True)


def test_a_long_table_that_is_inside_out_is_reversed_whole():
    count = 60
    points = f"[for (i = [0 : {count - 1}]) [cos(i * 6), sin(i * 6), 0], [0, 0, 1], [0, 0, -1]]"
    faces = [
        f
        for i in range(count)
        for f in ([i, (i + 1) % count, count], [count + 1, (i + 1) % count, i])
    ]
    text = f"polyhedron({points}, {faces});"
    assert "inside out" in only_finding(text).message
    assert findings_of(fixed(text, "invalid-polyhedron", True)) == []


def test_computed_faces_are_named_at_the_call():
    finding = only_finding(f"polyhedron({CORNERS}, [each {FACES}, [0, 1, 2]]);")
    assert marked(finding).startswith("polyhedron(")
    assert not finding.fixes


def test_a_cut_that_ends_on_a_face():
    check(
        """
        difference() {
            cube([20, 20, 3]);
            translate([5, 5, 1]) cylinder(h = 2, d = 4);
        //  ^^^^^^^^^^^^^^^^^^^^ hint: flush-cut
            translate([9, 9, 1]) cylinder(h = 3, d = 4);
            translate([9, 9, 1]) cylinder(h = 2, d = 1);
            translate([15, 15, 2]) sphere(1);
        }
        render() difference() { cube(9); cube(3); }
        """
    )


def test_a_missing_import(tmp_path):
    write_files(tmp_path, {"art/badge.stl": "", "heights.dat": ""})
    text = 'import("art/badges.stl"); surface("heights.dat"); if (false) import("old.stl");'
    finding = only_finding(text, tmp_path)
    assert (finding.code, finding.severity) == ("missing-file", Severity.WARNING)
    assert '"art/badge.stl"' in fixed(text, "missing-file", True, tmp_path)


@pytest.mark.parametrize(
    ("text", "target", "is_empty"),
    [
        ("cylinder(height = -3, r = 2);", "2021.01", False),
        ("cylinder(h = 3, r = -1, r1 = 2, d2 = 3);", "2021.01", False),
        ("cylinder(h = 3, d = -1, r1 = 2, r2 = 3);", "2021.01", False),
        ("cylinder(h = 3, r = -1, r1 = 2);", "2021.01", True),
        ("cube(2, r = -1);", "2021.01", False),
        ("cube([-1, 2]);", "2021.01", False),
        ("linear_extrude(h = -3) square(1);", "2021.01", False),
        ("linear_extrude(h = -3) square(1);", "snapshot", True),
        ("linear_extrude(h = -3, height = 2) square(1);", "snapshot", False),
        ("linear_extrude(height = -3, v = [0, 0, -1]) square(1);", "snapshot", False),
    ],
)
def test_only_a_size_that_counts_can_empty_a_shape(text, target, is_empty):
    assert ("empty-shape" in [x.code for x in findings_of(text, target=target)]) == is_empty


def test_an_old_extrusion_takes_only_flat_shapes():
    messages = [x.message for x in findings_of("dxf_linear_extrude(height = 2) cube(3);")]
    assert "This is 3D, and `dxf_linear_extrude` takes only 2D, so it is left out." in messages


def test_no_note_is_on_an_argument_that_is_dropped():
    finding = only_finding("for (i = [5], j = [1]) translate(i, j) cube(1);")
    assert [x.message for x in finding.related if " is " in x.message] == ["`i` is 5."]
