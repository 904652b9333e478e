import pytest

from tests.rules.support import check, only_finding, related_of


def test_indexes_that_miss():
    check(
        """
        at = [3, 4];
        echo(at[2], at[-1], at.z, at.w, at[1], at.y);
     //      ^^^^^ warning: index-out-of-range
     //             ^^^^^^ warning: index-out-of-range
     //                     ^^^^ warning: index-out-of-range
     //                           ^^^^ warning: index-out-of-range
        echo("ab"[2], at[0][0], at["x"]);
     //      ^^^^^^^ warning: index-out-of-range
     //               ^^^^^^^^ warning: index-out-of-range
     //                         ^^^^^^^ warning: index-out-of-range
        for (i = [0 : len(at)]) echo(at[i]);
     //                              ^^^^^ warning: index-out-of-range
        """
    )


def test_probing_is_an_idiom():
    check(
        """
        at = [3, 4];
        z = at[2];
        echo(is_undef(at[2]), at[2] == undef, at[2] ? 1 : 0, is_num(z) ? z : 0);
        """
    )


def test_a_callers_short_list_counts_only_if_it_does_harm():
    check(
        """
        function third(list) = list[2];
        function height(point) = point.z;
     //                          ^^^^^^^ warning: index-out-of-range
        echo(third([1]), height([1, 2]) * 2);
        """
    )


def test_ranges_that_run_against_their_step():
    check(
        """
        echo([5 : 1], [5 : -1 : 1], [5 : 1 : 1]);
     //      ^^^^^^^ warning: reversed-range
     //                             ^^^^^^^^^^^ warning: reversed-range
        module row(count) for (i = [0 : count - 1]) echo(i);
     //                            ^^^^^^^^^^^^^^^ warning: reversed-range
        module safe_row(count) for (i = [0 : 1 : count - 1]) cube(i);
        row(0);
        safe_row(0);
        """
    )


def test_in_the_snapshot_an_empty_range_is_reported_only_if_it_is_literal():
    check(
        """
        count = 0;
        echo([5 : 1], [0 : count - 1]);
     //      ^^^^^^^ warning: reversed-range
        """,
        target="snapshot",
    )


def test_what_misses_through_a_reversed_range_is_its_victim():
    (finding,) = check(
        """
        holes = [];
        for (i = [0 : len(holes) - 1]) translate(holes[i]) cube(1);
     //          ^^^^^^^^^^^^^^^^^^^^ warning: reversed-range
        """
    )
    consequence = "translate(holes[i])"
    assert (consequence, f"`{consequence}` goes wrong as a result.") in related_of(finding)


@pytest.mark.parametrize(
    ("index", "advice"),
    [
        ("[1, 2][2]", "With 2 elements, an index runs from 0 to 1."),
        ("[1, 2][-1]", "A negative index does not count from the end."),
        ("[1, 2].w", "Use `.x`, `.y` or `.z`."),
        ("[][0]", "Test its `len()` first."),
    ],
)
def test_advice(index, advice):
    assert only_finding(f"echo({index});").message.endswith(advice)


def test_a_value_is_followed_into_the_callee():
    check(
        """
        at = [3, 4];
        module shown(z) echo(z);
        function or_zero(z) = is_undef(z) ? 0 : z;
        shown(at[2]);
     //       ^^^^^ warning: index-out-of-range
        echo(or_zero(at[2]), or_zero(z = at[2]));
        """
    )


def test_a_loop_over_no_children_has_one_finding():
    check(
        """
        module spread() for (i = [0 : $children - 1]) children(i);
     //                          ^^^^^^^^^^^^^^^^^^^ warning: reversed-range
        spread();
        """
    )
