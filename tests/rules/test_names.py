import pytest

from tests.rules.support import check, only_finding, related_of
from tests.support import write_files


def test_unknown_names():
    check(
        """
        gap = 1;
        echo(gapp, lenght([]), $nowhere, gap, $fn, PI);
     //      ^^^^ warning: unknown-variable
     //            ^^^^^^ warning: unknown-function
     //                        ^^^^^^^^ warning: unknown-variable
        echo(is_undef(option), is_undef($option));
        cubee(1);
     // ^^^^^ warning: unknown-module
        module tray(wide, deep = wide) echo(deep);
     //                          ^^^^ warning: unknown-variable
        tray(1);
        """
    )


def test_code_that_did_not_run_may_lean_on_the_workspace(tmp_path):
    write_files(tmp_path, {"deep/settings.scad": "wall = 2; module rim() {}"})
    check(
        """
        module lid() {
            rim();
            echo(wall, $from_caller, is_undef(opt) ? 0 : opt, nowhere);
     //                                                       ^^^^^^^ warning: unknown-variable
        }
        echo(wall);
     //      ^^^^ warning: unknown-variable
        """,
        tmp_path,
    )


def test_a_file_that_is_only_included_may_lean_on_its_includer(tmp_path):
    write_files(tmp_path, {"all.scad": "pitch = 2;\ninclude <main.scad>"})
    check(
        """
        span = pitch * 3;
        depth = nowhere;
     //         ^^^^^^^ warning: unknown-variable
        """,
        tmp_path,
    )


def test_a_file_that_nothing_includes_stands_alone(tmp_path):
    write_files(tmp_path, {"other.scad": "pitch = 2;"})
    check(
        """
        span = pitch * 3;
     //        ^^^^^ warning: unknown-variable
        """,
        tmp_path,
    )


def test_after_a_missing_file_names_are_unknown_and_not_wrong(tmp_path):
    check(
        """
        include <absent.scad>
     // ^^^^^^^^^^^^^^^^^^^^^ warning: missing-file
        bracket(size * 2, rounded(3));
        echo([1] * [1, 2]);
     //      ^^^^^^^^^^^^ warning: size-mismatch
        """,
        tmp_path,
    )


def test_a_broken_line_still_defines_its_name():
    check(
        """
        size = 1 + ;
     //            ^ error: syntax-error
        cube(size * 2);
        """
    )


def test_uses_that_come_too_early():
    check(
        """
        outer = inner + 4;
     //         ^^^^^ warning: used-before-assignment
        echo(inner);
        inner = 20;
        count = count + 1;
     //         ^^^^^ warning: used-before-assignment
        echo(let(a = b, b = 1) [a, b]);
     //              ^ warning: used-before-assignment
        module never_called() { first = second; second = 1; cube([first, second, 1]); }
     //                                 ^^^^^^ warning: used-before-assignment
        """
    )


def test_an_included_file_that_comes_too_early(tmp_path):
    write_files(tmp_path, {"derived.scad": "span = pitch * 3;"})
    (finding,) = check(
        """
        include <derived.scad>
     // ^^^^^^^^^^^^^^^^^^^^^^ warning: used-before-assignment
        pitch = 4;
        """,
        tmp_path,
    )
    assert related_of(finding)[0] == ("pitch = 4;", "`pitch` is assigned here.")


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("if (true) { z = 1; echo(z); }\necho(z);", "on line 1 holds only inside its own block."),
        ("use <parts.scad>\necho(bore);", "but `include` does."),
        ("echo(cube(1));", "call it as a statement."),
        ("function f() = 1; f();", "assign its value, or `echo` it."),
        ("function f() = 1; echo(f);", "wrap it in a function literal."),
        ("echo(zzz);", "Define it, or include the file that does."),
        ("echo($zzz);", "Define it, or set it in a caller."),
    ],
)
def test_advice(tmp_path, text, advice):
    write_files(tmp_path, {"parts.scad": "bore = 3;"})
    assert only_finding(text, tmp_path).message.endswith(advice)
