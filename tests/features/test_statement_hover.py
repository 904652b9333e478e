import pytest

from tests.features.test_hover import plain
from tests.support import write_files


def test_parameters_then_size_and_place_then_documentation():
    text = plain("wall = 3; translate([100, 0, 50]) <|>cube([21, 13, wall]);")
    assert text.startswith(
        "size = [21, 13, 3]\n// by default: center = false\n\n"
        "3D, 21 × 13 × 3, from [100, 0, 50] to [121, 13, 53].\n\nmodule cube("
    )


def test_a_modules_parameters_with_their_defaults():
    text = plain("module m(a, b = 2 * 3, c, $fn = 4) circle(a); <|>m(5);")
    assert text.startswith("a = 5\n// by default: b = 6, $fn = 4\n// undef: c\n\n2D, 10 × 10,")


def test_a_radius_has_no_default_beside_a_diameter():
    assert plain("<|>cylinder(h = 1, d = 2);").startswith(
        "h = 1, d = 2\n// by default: center = false\n\n"
    )


def test_many_runs():
    text = plain("for (i = [1 : 9]) translate([10 * i, 0]) <|>square(i);")
    assert "size = 1 | 2 | 3 | …" in text
    assert "Made 9 times. In all 2D, 89 × 9, from [10, 0] to [99, 9]." in text
    assert "- 2D, 2 × 2, from [20, 0] to [22, 2], in i = 2\n" in text


def test_a_flat_shape_is_placed_through_its_extrusion():
    text = plain(
        "rotate([90, 0, 0]) linear_extrude(4) { square(9); translate([20, 0]) <|>square(2); }"
    )
    assert "2D, 2 × 2, from [20, -4, 0] to [22, 0, 2]." in text


def test_a_child_is_placed_by_the_library_that_takes_it(tmp_path):
    write_files(tmp_path, {"lib.scad": "module up(z) translate([0, 0, z]) children();"})
    assert "from [0, 0, 7] to [1, 1, 8]" in plain("use <lib.scad>\nup(7) <|>cube(1);", tmp_path)


@pytest.mark.parametrize(
    ("snippet", "said"),
    [
        ("<|>difference() { cube(9); sphere(4); }", "at most 9 × 9 × 9, within [0, 0, 0] to"),
        ("difference() { cube(9); <|>cube(4); }", "It is cut out of another shape."),
        (
            "module m(s) <|>cube(s); difference() { m(9); m(2); }",
            "9 × 9 × 9, from [0, 0, 0] to [9, 9, 9].\n\nIt also makes 1 cut.",
        ),
        ("%translate([1, 0, 0]) <|>cube(4);", "only shown in the preview"),
        ("*translate([1, 0, 0]) <|>cube(4);", "* switches it off"),
        ("#<|>cube(4);", "4 × 4 × 4, from [0, 0, 0] to [4, 4, 4]."),
        ("<|>cube(4); !sphere(1);", "left out of the model, because of a !"),
        ("translate([9, 0, 0]) !<|>cube(4);", "from [0, 0, 0] to [4, 4, 4]."),
        ("union() { cube(1); <|>square(4); }", "2D and 3D do not mix"),
        ('<|>text("a");', "2D. Its size is unknown, because it has text"),
        ("<|>cube(0);", "It makes nothing."),
        ("<|>if (1 < 2) cube(2);", "3D, 2 × 2 × 2"),
        ("<|>for (i = [0, 4]) translate([i, 0]) square(1);", "2D, 5 × 1"),
        ("union() { <|>cube(1); assert(false); }", "unknown, because an assertion fails"),
        ("translate(rands(0, 1, 3)) <|>cube(1);", "1 × 1 × 1. Its place is unknown, because"),
    ],
)
def test_what_is_said_of_a_shape(snippet, said):
    assert said in plain(snippet)


def test_code_that_did_not_run_has_only_its_documentation():
    assert plain("module m() <|>cube(1);").startswith("module cube(")
