"""Mistakes in how statements are put together."""

import pytest

from tests.rules.support import check, findings_of, fixed, only_finding, related_of
from tests.support import cleaned, write_files


def codes(text, folder=None):
    return [finding.code for finding in findings_of(cleaned(text), folder)]


@pytest.mark.parametrize(
    "head", ["translate([1, 0, 0])", "for (i = [1])", "if (true)", "hull()", "up()", "twice()"]
)
def test_a_semicolon_that_takes_the_child_away(head):
    modules = "module up() translate([0, 0, 1]) children(); module twice() up() up() children();\n"
    assert codes(f"{modules}{head};\n  cube(1);") == ["no-children"]
    assert fixed(f"{modules}{head}; cube(1);", "no-children", True) == f"{modules}{head} cube(1);"


@pytest.mark.parametrize(
    "text",
    [
        "translate([1, 0, 0]) {} cube(1);",
        "translate([1, 0, 0]) /* sphere(1) */; cube(1);",
        "union() { cube(1); translate([1, 0, 0]); }",
        "if (true); else cube(1); cube(2);",
        "module m() { cube(1); children(); } m(); cube(2);",
        "module m() { echo(1); children(); } m(); cube(2);",
        "module m() if ($children) children(); m(); cube(2);",
        "module off() {} off() cube(1);",
        "module leaf() cube(1); module m() leaf() children(); m();",
        "intersection() { cube(1); for (i = [1, 2]) cube(i); }",
        "intersection() { // cube(1);\n for (i = [1, 2]) cube(i); }",
        "module a() cube(1);\nmodule a()  cube( 1 ); // again",
        "module a() cube(1); function a() = 1;",
        "for (i = [1, 2])\n  cube(i);\n  sphere(1);",
        "translate([1, 0, 0])\ncube(1);\ncube(2);",
        "translate([1, 0, 0])\n  cube(1);\n  translate([2, 0, 0])\n  cube(2);",
        "translate([1, 0, 0])\n  cube(1);\n\n  cube(2);",
    ],
)
def test_what_is_meant(text):
    assert codes(text) == []


def test_an_inner_modules_children_are_not_the_outer_ones():
    text = "module m() { module n() children(); n() cube(1); }\nm() sphere(1);"
    assert related_of(only_finding(text))[0] == ("sphere(1)", "This is left out.")
    assert fixed(text, "ignored-children", True).endswith("m(); sphere(1);")


@pytest.mark.parametrize("head", ["difference()", "if (true)", "translate([1, 0, 0])"])
def test_braces_are_added_around_what_is_indented(head):
    text = f"{head} // both\n    cube(1);\n    sphere(1); // second\ncube(3);\n"
    assert codes(text) == ["misleading-indentation"]
    assert fixed(text, "misleading-indentation", True) == (
        f"{head} {{ // both\n    cube(1);\n    sphere(1); // second\n}}\ncube(3);\n"
    )


def test_a_loops_variable_in_a_stray_statement_is_no_second_mistake():
    assert codes("for (i = [1, 2])\n  cube(i);\n  sphere(i);") == ["misleading-indentation"]


def test_an_intersection_of_one_loop():
    code, loop = "intersection-of-loop", "for (i = [1, 2]) cube(i);"
    assert fixed(f"intersection() {loop}", code, True) == f"intersection_{loop}"
    assert fixed(f"intersection() {{ {loop} }}", code, True) == f"union() {{ intersection_{loop} }}"


def test_a_definition_that_is_replaced_in_a_block():
    check(
        """
        module m() {
            function f() = 1;
        //           ^ warning: overwritten-definition
            function f() = 2;
            cube(f());
        }
        """
    )


def test_definitions_across_files(tmp_path):
    files = {"a.scad": "module bolt() cube(1);", "b.scad": "module bolt() cube(2);"}
    write_files(tmp_path, files | {"c.scad": "include <a.scad>\nmodule bolt() cube(3);"})
    finding = only_finding("include <a.scad>\ninclude <b.scad>\n", tmp_path)
    assert finding.location.line == 2
    assert "b.scad defines `bolt` differently from a.scad" in finding.message
    assert codes("module bolt() cube(9);\ninclude <a.scad>", tmp_path) == ["overwritten-definition"]
    for override in [
        "include <c.scad>",
        "include <b.scad>\nmodule bolt() cube(9);",
        "include <a.scad>",
    ]:
        assert codes(f"include <a.scad>\n{override}", tmp_path) == []


@pytest.mark.parametrize("comment", ["/* spokes */", "// spokes\n"])
def test_intersection_for_keeps_a_comment(comment):
    rest = "(a = [0, 60]) rotate(a) cube(9);"
    better = fixed(f"intersection() {comment} for {rest}", "intersection-of-loop", unsafe=True)
    assert better == f"union() {comment} intersection_for {rest}"


@pytest.mark.parametrize("call", ["washer()", "circle(1)"])
@pytest.mark.parametrize(
    ("text", "has_fix"),
    [
        ("if (true) @ sphere(2); else cube(1);", False),
        ("if (true) rotate(9) #@ sphere(2); else cube(1);", False),
        ("if (true) if (false) cube(1); else @ sphere(2); else cube(1);", False),
        ("if (true) { @ sphere(2); } else cube(1);", True),
        ("if (false) cube(1); else @ sphere(2);", True),
    ],
)
def test_no_semicolon_is_offered_that_would_strand_an_else(call, text, has_fix):
    finding = only_finding("module washer() circle(8); " + text.replace("@", call))
    assert bool(finding.fixes) == has_fix
