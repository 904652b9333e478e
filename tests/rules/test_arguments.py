import pytest

from tests.rules.support import check, findings_of, only_finding


def test_arguments_without_a_parameter():
    check(
        """
        module peg(size) cube(1);
        twice = function(x) 2 * x;
        peg(sise = 1);
     //     ^^^^ warning: unknown-argument
        peg(1, 2);
     //        ^ warning: unknown-argument
        peg(size = 1, $fn = 8);
        cube(1, centre = true);
     //         ^^^^^^ warning: unknown-argument
        echo(twice(1, y = 2), anything = 1, sin(angle = 30));
     //               ^ warning: unknown-argument
        echo(assert(true, text = "why") 1);
     //                   ^^^^ warning: unknown-argument
        """
    )


def test_a_misspelt_argument_explains_the_undef_parameter():
    check(
        """
        module slab(width) cube([width * 2, 1, 1]);
        slab(widht = 3);
     //      ^^^^^ warning: unknown-argument
        """
    )


def test_a_users_module_replaces_the_built_in():
    check("module cube(side, centre) children(); cube(side = 1, centre = true) sphere(1);")


def test_values_that_a_built_in_cannot_use():
    check(
        """
        translate("up") cube(1);
     // ^^^^^^^^^^^^^^^ warning: invalid-argument
        cube([1, 2]);
     // ^^^^^^^^^^^^ warning: invalid-argument
        cube(1, center = "true");
     // ^^^^^^^^^^^^^^^^^^^^^^^^ warning: invalid-argument
        sphere(r = 1, d = 2);
     // ^^^^^^^^^^^^^^^^^^^^ warning: invalid-argument
        %text("a", halign = "centre");
     //  ^^^^^^^^^^^^^^^^^^^^^^^^^^^^ warning: invalid-argument
        echo(len(5), sin(1, 2), norm(5), len("five"));
     //      ^^^^^^ warning: invalid-argument
     //              ^^^^^^^^^ warning: invalid-argument
     //                         ^^^^^^^ warning: invalid-argument
        module second() children(1);
     //                 ^^^^^^^^^^^ warning: invalid-argument
        second() cube(1);
        """
    )


def test_an_undef_size_is_a_mistake_and_an_undef_option_is_not():
    check(
        """
        module rod(h, r, d, center, c) color(c) cylinder(h = h, r = r, d = d, center = center);
        rod(h = 5, d = 1);
        module ball(r) sphere(r);
     //                ^^^^^^^^^ warning: invalid-argument
        ball();
        """
    )


def test_built_ins_that_warn_and_still_give_a_value():
    check(
        """
        table = [["m", 1], ["m3", 2]];
        echo(search("m3", table), search(["m3"], table), search("z", "abc"));
     //      ^^^^^^^^^^^^^^^^^^^ warning: invalid-argument
        echo(rands(0, 1 / 0, 1), rands(0, 1, 1));
     //      ^^^^^^^^^^^^^^^^^^ warning: invalid-argument
        """
    )


def test_the_snapshot_lets_a_search_miss():
    check('echo(search("z", [["a", 1]]));', target="snapshot")


def test_calls_that_are_wrong_whatever_the_values():
    check(
        """
        cube(1, size = 2);
     //         ^^^^^^^^ warning: invalid-argument
        cube(1)
     // ^^^^^^^ warning: invalid-argument
        sphere(1);
        cube(1) {}
        echo(let(5) 1);
     //          ^ warning: invalid-argument
        """
    )


@pytest.mark.parametrize(("target", "count"), [("2021.01", 1), ("snapshot", 0)])
def test_only_the_snapshot_skips_a_named_parameter(target, count):
    text = "function f(a, b) = 0; echo(f(a = 1, 2));"
    assert len(findings_of(text, target=target)) == count


def test_deprecated_built_ins():
    check(
        """
        assign(size = 2) cube(size);
     // ^^^^^^ hint: deprecated
        import(filename = "lid.stl");
     //        ^^^^^^^^ hint: deprecated
        import(file = "lid.stl");
        """
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cube([1, 2]);", "`size` of `cube` is [1, 2], but must be a number or a vector of 3"),
        ("cube(1 / 0);", "Neither inf nor nan will do."),
        ("sphere(1, d = 2);", "`r` of `sphere` is 1, but must be left out when `d` is set."),
        ("translate() cube(1);", "`translate` needs `v`: a vector of 2 or 3 numbers."),
        ("echo(round(1.25, 1));", "`round` takes 1 argument, not 2. The result is undef."),
        ("circle(1, h = 2);", "`circle` has no parameter `h`. It takes r, d."),
        ("cylinder(height = 1, radius = 1);", "`height` or `radius`. Did you mean `h` and `r`?"),
    ],
)
def test_messages(text, message):
    assert message in only_finding(text).message


def test_a_callers_value_that_spoils_the_model_in_silence():
    check(
        """
        module label(words, x) translate([x, 0]) text(words);
     //                        ^^^^^^^^^^^^^^^^^ warning: invalid-argument
     //                                          ^^^^^^^^^^^ warning: invalid-argument
        label(5);
        """
    )


def test_search_takes_no_notice_of_a_fifth_argument():
    check("echo(search(1, [1], 1, 0, 5));")


def test_a_long_list_of_points_has_its_bad_one_named():
    finding = only_finding('polygon([for (i = [0 : 99]) [i, i == 40 ? "a" : 1]]);')
    assert '`points` of `polygon` has [40, "a"] at [40], but must be' in finding.message


@pytest.mark.parametrize("callee", ["max", "(max)"])
def test_a_forgiven_argument_is_found_through_parentheses(callee):
    assert only_finding(f'echo({callee}([1, "a"]));').code == "invalid-argument"
