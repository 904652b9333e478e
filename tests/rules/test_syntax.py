import pytest

from tests.rules.support import check, findings_of, only_finding
from tests.support import write_files


def test_foreign_operators_are_told_from_other_errors():
    check(
        """
        a = 2 ** 3;
     //       ^^ error: foreign-operator
        b = true and false;
     //          ^^^ error: foreign-operator
        d = 1 + ;
     //         ^ error: syntax-error
        e = 3 × 4;
     //       ^ error: syntax-error
        and = 1;  // 2;
        f = "2 ** 3";
        c = 7 // 2;
     //       ^^ error: foreign-operator
        """
    )


def test_an_update_in_place_is_explained():
    assert only_finding("total += 1;").message.endswith("give the result a new name.")


@pytest.mark.parametrize(
    ("text", "lacking", "having"),
    [
        ("echo(2 ^ 3);", "2019.05", "2021.01"),
        ("f = function(x) x;", "2019.05", "2021.01"),
        ("echo(is_function(1));", "2019.05", "2021.01"),
        ("echo(5 | 2);", "2021.01", "snapshot"),
        ("echo(0xff);", "2021.01", "snapshot"),
        ("echo(max(1, 2,));", "2021.01", "snapshot"),
        ("fill() square(1);", "2021.01", "snapshot"),
    ],
)
def test_what_needs_a_newer_release(text, lacking, having):
    finding = only_finding(text, target=lacking)
    assert (finding.code, finding.needs.value) == ("needs-newer-version", having)
    assert findings_of(text, target=having) == []


def test_before_the_snapshot_a_hexadecimal_number_is_a_name():
    check("0xff = 3; echo(0xff);")


def test_faults_in_another_files_text_are_at_the_link(tmp_path):
    files = {"broken.scad": "a = ;", "new.scad": "b = 1 | 2;", "lost.scad": "use <absent.scad>"}
    write_files(tmp_path, {**files, "wide.scad": "c = 1;".encode("utf-16"), "fine.scad": "d = 1;"})
    check(
        """
        include <broken.scad>
     // ^^^^^^^^^^^^^^^^^^^^^ error: syntax-error
        include <new.scad>
     // ^^^^^^^^^^^^^^^^^^ error: needs-newer-version
        include <lost.scad>
     // ^^^^^^^^^^^^^^^^^^^ warning: missing-file
        include <wide.scad>
     // ^^^^^^^^^^^^^^^^^^^ warning: file-encoding
        include <fine.scad>
        use <font.ttf>
        """,
        tmp_path,
    )


@pytest.mark.parametrize(("depth", "codes"), [(100, []), (20_000, ["input-limit"])])
def test_nesting_has_a_limit(depth, codes):
    text = f"a = {'(' * depth}1{')' * depth};"
    assert [finding.code for finding in findings_of(text)] == codes


def test_a_long_library_is_refused_for_a_definition_that_nothing_calls(tmp_path):
    filler = "".join(f"function f{n}() = {n};\n" for n in range(600))
    write_files(tmp_path, {"long.scad": f"{filler}module idle() {{ cube(1) }}"})
    finding = only_finding("use <long.scad>\nx = f1() + [1];", tmp_path)
    assert (finding.code, finding.location.line) == ("syntax-error", 1)
    assert "long.scad, line 601" in finding.message


def test_a_pasted_file_is_judged_in_its_place(tmp_path):
    write_files(tmp_path, {"row.txt": "1, 2,", "open.txt": "[1, "})
    assert not findings_of("v = [0, include <row.txt> 3]; cube(v[3]);", tmp_path)
    assert only_finding("v = [include <row.txt>] * [1];", tmp_path).code == "size-mismatch"
    assert only_finding("v = [include <open.txt>];", tmp_path).code == "syntax-error"
    assert only_finding("v = [include <absent.txt>];", tmp_path).code == "missing-file"


def test_what_the_snapshot_has_gained_and_dropped():
    text = (
        'cube(size = 10, true);\ufeff %text("a", em = 3, $fe = 0.1); color("xkcd:rust") echo($fe);'
    )
    assert not findings_of(text, target="snapshot")
    assert only_finding("echo([1, 2].yx);", target="snapshot").code == "version-dependent"
    [hint] = findings_of("assign(a = 1) cube(a);", hints=True, target="snapshot")
    assert (hint.code, "no longer" in hint.message) == ("deprecated", True)
