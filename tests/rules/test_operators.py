import pytest

from tests.rules.support import check, findings_of, only_finding


def test_products_of_sizes_that_do_not_fit():
    check(
        """
        row = [1, 2, 3];
        square = [[1, 2], [3, 4]];
        echo(row * [1, 2], row * row);
     //      ^^^^^^^^^^^^ warning: size-mismatch
        echo(square * row, square * [1, 2]);
     //      ^^^^^^^^^^^^ warning: size-mismatch
        echo(row * square, [1, 2] * square);
     //      ^^^^^^^^^^^^ warning: size-mismatch
        echo([[1, 2], [3]] * square, square * square);
     //      ^^^^^^^^^^^^^^^^^^^^^^ warning: size-mismatch
        """
    )


def test_lists_of_different_lengths_are_cut():
    check(
        """
        echo([1, 2, 3] + [1, 2], [1, 2] + [3, 4]);
     //      ^^^^^^^^^^^^^^^^^^ warning: truncated-vector
        echo([[1, 2]] - [[1]]);
     //      ^^^^^^^^^^^^^^^^ warning: truncated-vector
        function lifted(x, y) = [x, y] + [0, 0, 1];
     //                         ^^^^^^^^^^^^^^^^^^ warning: truncated-vector
        echo(lifted(1, 2));
        """
    )


def test_cutting_a_callers_point_down_is_an_idiom():
    check("function flat(p) = p + [0, 0]; echo(flat([1, 2, 3]));")


def test_operands_of_the_wrong_type():
    check(
        """
        echo("a" + "b", str("a", "b"));
     //      ^^^^^^^^^ warning: invalid-operands
        echo([1, 2] + 1, [1, 2] * 2, 2 / [1, 2]);
     //      ^^^^^^^^^^ warning: invalid-operands
        echo(true * 2, -"up", -[1, 2]);
     //      ^^^^^^^^ warning: invalid-operands
     //                ^^^^^ warning: invalid-operands
        echo(2 * [1, [2, "x"]]);
     //      ^^^^^^^^^^^^^^^^^ warning: invalid-operands
        for (i = [0 : "9"]) echo(i);
     //          ^^^^^^^^^ warning: invalid-operands
        echo([1][0](2), [function(x) x][0](2));
     //      ^^^^^^^^^ warning: invalid-operands
        """
    )


def test_finite_numbers_that_give_inf_or_nan():
    check(
        """
        count = 0;
        echo(360 / count, count == 0 ? 0 : 360 / count);
     //      ^^^^^^^^^^^ warning: not-finite
        echo(sqrt(-1), ln(0), acos(2), sqrt(0));
     //      ^^^^^^^^ warning: not-finite
     //                ^^^^^ warning: not-finite
     //                       ^^^^^^^ warning: not-finite
        for (i = [0 : 2]) echo(6 / i);
     //                        ^^^^^ warning: not-finite
        """
    )


def test_the_usual_spellings_of_inf_and_nan_are_silent():
    check("far = 1 / 0; NAN = acos(2); echo(0 / 0, -1 / 0, 1e200 * 1e200, far + 1, far - far);")


def test_a_callers_zero_counts_only_if_it_does_harm():
    check(
        """
        function slope(run) = 1 / run;
        echo(slope(0));
        function pitch(count) = 100 / count;
     //                         ^^^^^^^^^^^ warning: not-finite
        translate([pitch(0), 0, 0]) cube(1);
        """
    )


def test_bitwise_operands_that_lose_bits():
    check(
        """
        echo(2.5 | 1, 1 << 60, ~0.5, 6 & 3, 1 << 52);
     //      ^^^^^^^ warning: imprecise-bitwise
     //               ^^^^^^^ warning: imprecise-bitwise
     //                        ^^^^ warning: imprecise-bitwise
        echo(1 << 64);
     //      ^^^^^^^ warning: invalid-operands
        """,
        target="snapshot",
    )


@pytest.mark.parametrize("turns", [3, 6000])
@pytest.mark.parametrize(
    ("fault", "code"),
    [
        ("v * [i, i]", "size-mismatch"),
        ("v + [i, i]", "truncated-vector"),
        ("v + i", "invalid-operands"),
        ("v[i + 3]", "index-out-of-range"),
        ("1 / (i - i)", "not-finite"),
        ("sqrt(-i)", "not-finite"),
        ('i < "9"', "mismatched-comparison"),
        ("len(i)", "invalid-argument"),
        ("[i : 0]", "reversed-range"),
        ("i + nothing", "unknown-variable"),
    ],
)
def test_a_fault_in_the_last_turn_of_a_loop(fault, code, turns):
    text = f"v = [1, 2, 3]; all = [for (i = [1 : {turns}]) i == {turns} ? {fault} : 0];"
    assert [finding.code for finding in findings_of(text)] == [code]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "up = [0, 0, 1]; at = [3, 4]; echo(up * at);",
            "Dot product of 3 and 2 elements is undef: `up` is [0, 0, 1], `at` is [3, 4]. "
            "Give both the same length.",
        ),
        (
            "echo([[1, 2, 3], [4, 5, 6]] * [[1, 0], [0, 1]]);",
            "A 2×3 matrix times a 2×2 matrix is undef. The 3 columns on the left must match the "
            "2 rows on the right. The other order would fit.",
        ),
        (
            "echo([[1, 0], [0, 1]] * [1, 2, 3]);",
            "A 2×2 matrix times a vector of 3 is undef. The 2 columns on the left must match the "
            "3 elements on the right.",
        ),
        (
            'echo(2 * [1, [2, "x"]]);',
            "Element [1][1] is undef, from `*` on a number and a string. "
            "Use a number, without quotes.",
        ),
        (
            "last = [9]; echo([0 : last]);",
            "A range with a vector of 1 in it is undef: `last` is [9]. Use numbers.",
        ),
        (
            "x = -4; echo(sqrt(x));",
            "`sqrt(x)` is nan: `x` is -4. `sqrt` needs a number of 0 or more.",
        ),
    ],
)
def test_messages(text, message):
    assert only_finding(text).message == message


def test_no_caller_sets_a_special_variable_for_the_top_level():
    check(
        """
        step = 360 / $fn;
     //        ^^^^^^^^^ warning: not-finite
        function slice() = 360 / $fn;
        echo(slice());
        """
    )


def test_a_lost_z_matters_to_translate_unless_it_is_zero():
    check(
        """
        translate([1, 2, 0] + [3, 4]) cube(1);
        translate([1, 2, 5] + [3, 4]) cube(1);
     //           ^^^^^^^^^^^^^^^^^^ warning: truncated-vector
        """
    )
