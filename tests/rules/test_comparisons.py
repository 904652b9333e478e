import pytest

from tests.rules.support import check, only_finding


def test_values_of_different_types():
    check(
        """
        size = "3";
        echo(size < 5, size < "5");
     //      ^^^^^^^^ warning: mismatched-comparison
        echo(size == 3, size == "3", size == undef);
     //      ^^^^^^^^^ warning: mismatched-comparison
        echo(true > 0, true > false);
     //      ^^^^^^^^ warning: mismatched-comparison
        """
    )


def test_telling_forms_apart_is_an_idiom():
    check(
        """
        function shift(anchor) = anchor == "center" ? 0 : anchor;
        echo(shift(2), shift(2) == "top", search(9, [1]) == []);
        for (item = [1, "gap"]) if (item != "gap") cube(item);
        """
    )


def test_ordering_a_callers_string_is_no_idiom():
    check(
        """
        function is_small(size) = size < 5;
     //                           ^^^^^^^^ warning: mismatched-comparison
        echo(is_small("3"));
        """
    )


@pytest.mark.parametrize(("target", "result"), [("2019.05", "false"), ("2021.01", "undef")])
def test_the_message_gives_the_targets_result(target, result):
    message = only_finding('echo("3" < 5);', target=target).message
    assert message.startswith(f"`<` on a string and a number is {result}")


def test_chains():
    check(
        """
        x = 2;
        echo(0 < x <= 5 < 9, 0 < x && x < 5);
     //      ^^^^^^^^^^^^^^ warning: chained-comparison
        echo(1 == x == 2, x == 2 == true, x < 1 == x < 0);
     //      ^^^^^^^^^^^ warning: chained-comparison
        """
    )


def test_equality_lost_to_rounding():
    check(
        """
        echo(0.1 + 0.2 == 0.3, 0.5 + 0.25 == 0.75, 0.1 == 0.2);
     //      ^^^^^^^^^^^^^^^^ warning: float-equality
        for (x = [0 : 0.1 : 1]) if (x == 0.3) cube(x);
     //                             ^^^^^^^^ warning: float-equality
        function is_same(a, b) = a == b;
        echo(is_same(0.1 + 0.2, 0.3));
        """
    )


@pytest.mark.parametrize("target", ["2019.05", "2021.01", "snapshot"])
def test_an_order_that_depends_on_the_release(target):
    (finding,) = check(
        """
        echo([1] < [2], [2] < [1]);
     //      ^^^^^^^^^ info: version-dependent
        """,
        target=target,
    )
    assert "false in OpenSCAD 2019.05 and true since 2021.01" in finding.message


def test_lists_as_conditions():
    check(
        """
        flags = [false, false];
        sizes = [1, 2];
        if (flags) cube(1);
     //     ^^^^^ info: vector-condition
        echo(![0], sizes ? 1 : 0, [for (flag = flags) if (!flag) true] ? 1 : 0);
     //       ^^^ info: vector-condition
        """
    )
