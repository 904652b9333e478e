import pytest

from tests.rules.support import check, fixed, related_of
from tests.support import write_files


def test_the_last_assignment_wins_even_on_earlier_lines():
    (finding,) = check(
        """
        module lid() {
            wall = 2;
     //     ^^^^ warning: overwritten-variable
            cube(wall * 10);
            wall = 3;
        }
        """
    )
    assert finding.message.startswith("`wall` is set again on line 4, so this value is never used.")
    assert related_of(finding) == [("wall = 3;", "This assignment wins, even on earlier lines.")]


def test_overriding_an_included_default_is_fine_and_the_reverse_is_told(tmp_path):
    write_files(tmp_path, {"defaults.scad": "gap = 1; wall = 1;"})
    check(
        """
        wall = 2;
     // ^^^^ info: overwritten-variable
        include <defaults.scad>
        gap = 2;
        """,
        tmp_path,
    )


def test_a_define_overrides_in_silence():
    check("wall = 2; cube(wall);", defines=("wall=3",))


def test_parameters_and_bindings_that_are_set_twice():
    check(
        """
        module a(r) { r = 3; sphere(r); }
     //               ^ info: overwritten-variable
        module b(r) { r = is_undef(r) ? 3 : r; sphere(r); }
        echo(let(n = 1, n = 2) n);
     //                 ^ warning: overwritten-variable
        """
    )


def test_a_block_cannot_change_an_outer_variable():
    check(
        """
        total = 0;
        if (true) { total = 1; }
     //             ^^^^^ warning: ineffective-assignment
        for (n = [1, 2]) { total = total + n; }
     //                    ^^^^^ warning: ineffective-assignment
        for (n = [1, 2]) { total = total + n; echo(total); }
        if (true) { $fn = 8; sphere(1); }
        """
    )


def test_locals_that_nothing_reads():
    check(
        """
        for_the_includer = 1;
        module lid(spare_parameter) {
            gap = 0.2;
     //     ^^^ hint: unused-variable
            _scratch = 1;
            $fn = 8;
            checked = assert(true);
            cube(let(a = 1, b = 2) b);
     //              ^ hint: unused-variable
        }
        """
    )


@pytest.mark.parametrize(
    "text",
    [
        "wall = 2;\n// Wall thickness\nwall = 2; // [1:5]\n",
        "wall = 2;\nwall = 2; // [1:5]\n",
        "wall = 2; // [1:5]\nwall = 2;\n",
        "wall = 2;\n/* [Walls] */\ngap = 1;\nwall = 2;\n",
        "wall = 2;\nmodule end() {}\nwall = 2;\n",
        "module m() {\n  wall = 2;\n  // Why\n  wall = 2;\n  cube(wall);\n}",
        "module m() {\n  wall = 2;\n  wall = /* why */ 2;\n  cube(wall);\n}",
    ],
)
def test_a_repeat_that_has_a_comment_or_shapes_the_customizer_goes_only_when_asked(text):
    assert fixed(text, "overwritten-variable") == text
    assert fixed(text, "overwritten-variable", unsafe=True).count("wall =") == 1


def test_a_bare_repeat_goes_whatever_its_neighbours_have():
    kept = "wall = 2;\ngap = 1; // [0:3]\n"
    assert fixed(kept + "wall = 2;\n", "overwritten-variable") == kept
