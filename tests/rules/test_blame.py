"""One cause has one finding, in the user's file."""

import pytest

from tests.rules.support import check, findings_of, only_finding, related_of
from tests.support import write_files

LIBRARY = """
    function along_x(v) = v * [1, 0, 0];
    function flat(v) = v + [0, 0];
    module strict(size) { assert(is_num(size), "Give a size."); }
    module slab(width) cube([width, 1, 1]);
"""


def test_victims_are_related_information():
    (finding,) = check(
        """
        up = [0, 0, 1];
        height = up * [3, 4];
     //          ^^^^^^^^^^^ warning: size-mismatch
        module post(h) translate([0, 0, h]) cube(1);
        post(height * 2);
        """
    )
    assert related_of(finding) == [
        ("up", "`up` is [0, 0, 1]."),
        ("height * 2", "`height * 2` goes wrong as a result."),
        ("translate([0, 0, h])", "`translate([0, 0, h])` goes wrong as a result."),
    ]


def test_a_failure_in_this_file_is_at_the_operation_and_points_at_the_call():
    (finding,) = check(
        """
        module slot(direction) echo(direction * [1, 0, 0]);
     //                             ^^^^^^^^^^^^^^^^^^^^^ warning: size-mismatch
        slot([1, 0, 0]);
        slot([1, 0]);
        """
    )
    assert related_of(finding) == [("slot([1, 0])", "In the call slot(direction = [1, 0]).")]


def test_an_omitted_argument_is_pointed_at():
    (finding,) = check(
        """
        module box(w, h) cube([w, w, h]);
     //                  ^^^^^^^^^^^^^^^ warning: invalid-argument
        box(1);
        """
    )
    assert related_of(finding)[0] == ("h", "`h` is undef, since the call does not give it.")


@pytest.mark.parametrize("link", ["include", "use"])
def test_a_failure_in_a_library_is_at_the_call(tmp_path, link):
    write_files(tmp_path, {"library.scad": LIBRARY})
    text = f"""
    {link} <library.scad>
    echo(along_x([1, 2]), along_x([1, 2, 3]), flat([1, 2, 3]));
    //   ^^^^^^^^^^^^^^^ warning: size-mismatch
    """
    (finding,) = check(text, tmp_path)
    assert finding.message.startswith("`along_x` cannot use [1, 2] as its `v`. Dot product of 2")
    assert related_of(finding)[0][0] == "v * [1, 0, 0]"


def test_a_library_is_not_blamed_for_the_users_mistake(tmp_path):
    write_files(tmp_path, {"library.scad": LIBRARY})
    check(
        """
        use <library.scad>
        strict(sise);
     //        ^^^^ error: unknown-variable
        slab(widht = 1);
     //      ^^^^^ warning: unknown-argument
        strict("big");
     // ^^^^^^^^^^^^^ error: assertion-failed
        """,
        tmp_path,
    )


def test_an_include_has_one_finding_of_a_kind(tmp_path):
    write_files(tmp_path, {"table.scad": "a = first;\nb = second;"})
    (finding,) = check(
        """
        include <table.scad>
     // ^^^^^^^^^^^^^^^^^^^^ warning: unknown-variable
        """,
        tmp_path,
    )
    assert [text for text, _ in related_of(finding)] == ["first", "second"]


def test_a_repeat_within_a_line_is_one_finding():
    (finding, _) = check(
        """
        echo(radius * radius);
     //      ^^^^^^ warning: unknown-variable
        echo(radius);
     //      ^^^^^^ warning: unknown-variable
        """
    )
    assert ("radius", "The same goes for this.") in related_of(finding)


def test_inf_is_blamed_only_for_what_it_feeds():
    check(
        """
        count = 0;
        step = 10 / count;
     //        ^^^^^^^^^^ warning: not-finite
        offset = [step * 2, 0, 0];
        translate(offset) cube(1);
        translate([0 / 0, 0, 0]) cube(1);
     // ^^^^^^^^^^^^^^^^^^^^^^^^ warning: invalid-argument
        """
    )


def test_a_branch_not_taken_is_judged_by_its_literals():
    check(
        """
        size = 2;
        if (is_list(size)) echo(size + [1, 1], size[2]);
        if (false) echo([1, 2] * [1, 2, 3]);
     //                 ^^^^^^^^^^^^^^^^^^ warning: size-mismatch
        module never_called(v) {
            pair = [v, v];
            echo(v * [1, 2, 3], [1, v] * [1, 2, 3], pair[2]);
     //                         ^^^^^^^^^^^^^^^^^^ warning: size-mismatch
     //                                             ^^^^^^^ warning: index-out-of-range
            assert(false);
        }
        """
    )


def test_an_unknown_value_never_causes_a_finding():
    check("r = rands(0, 1, 1)[0]; assert(r > 2); echo(1 / r, [1][r + 5], [r : 0]);")


def test_a_long_chain_of_victims_has_one_finding():
    chain = "".join(f"v{i + 1} = v{i} + 1;\n" for i in range(2000))
    (finding,) = findings_of(f"v0 = [1] * [1, 2];\n{chain}")
    assert len(finding.related) == 5


def test_a_failed_assertion_gives_its_message_and_values():
    (finding,) = check(
        """
        function half(n) = assert(n > 0, "Too small") n / 2;
     //                    ^^^^^^^^^^^^^^^^^^^^^^^^^^ error: assertion-failed
        echo(half(0));
        assert(true);
        """
    )
    assert finding.message == "Too small. The assertion `n > 0` fails: `n` is 0."


def test_a_runaway_leaves_the_other_statements_their_findings():
    check(
        """
        function deeper(n) = 1 + deeper(n + 1);
     //                          ^^^^^^^^^^^^^ error: endless-recursion
        echo(deeper(0));
        for (i = [0 : 0 : 5]) cube(i);
     //          ^^^^^^^^^^^ info: evaluation-limit
        echo([1] * [1, 2]);
     //      ^^^^^^^^^^^^ warning: size-mismatch
        """
    )


def test_a_module_is_no_caller_of_its_children():
    finding = only_finding(
        """
        module moved(by) translate(by) children();
        module peg(size) cube(size * [1, 2]);
        moved([1, 0]) peg([1, 2, 3]);
        """
    )
    calls = [note for _, note in related_of(finding) if note.startswith("In the call")]
    assert calls == ["In the call peg(size = [1, 2, 3])."]
