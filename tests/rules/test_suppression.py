import pytest

from scadlens.program.codes import DEFAULT_SEVERITY
from scadlens.program.customizer.parameters import parameters_in
from scadlens.program.severity import Severity
from scadlens.rules.engine import findings_in
from scadlens.rules.finding import RULES
from scadlens.rules.suppression import silencing_fix
from scadlens.syntax.document import Document, apply_edits
from tests.rules.support import check, findings_of
from tests.support import analysis_of, program_of


def test_a_comment_silences_its_line_or_the_next():
    check(
        """
        echo([1] * [1, 2]);  // scadlens: ignore[size-mismatch]
        echo([1] * [1, 2]);  // scadlens: ignore[not-finite]
     //      ^^^^^^^^^^^^ warning: size-mismatch
        /* scadlens: ignore[not-finite, size-mismatch] */
        echo([1] * [1, 2], 5 / 0);
        echo([1] * [1, 2], "// scadlens: ignore");
     //      ^^^^^^^^^^^^ warning: size-mismatch
        echo([1] * [1, 2]);  // scadlens: ignore
        echo([1]
            * [1, 2]);  // scadlens: ignore[size-mismatch]
        """
    )


def test_a_comment_silences_the_file():
    check(
        """
        echo([1] * [1, 2], 5 / 0);
     //                    ^^^^^ warning: not-finite
        // scadlens: ignore-file[size-mismatch]
        """
    )


def test_silencing_a_cause_silences_its_victims():
    check("a = [1] * [1, 2];  // scadlens: ignore[size-mismatch]\ncube(a + 1);")


def test_stale_and_misspelt_codes_are_reported():
    _, misspelt = check(
        """
        echo(1);  // scadlens: ignore[not-finite]
     //              ^^^^^^^^^^^^^^^^^^^^^^^^^^^^ hint: unused-ignore
        echo(1);  // scadlens: ignore[not-finit]
     //              ^^^^^^^^^^^^^^^^^^^^^^^^^^^ hint: unused-ignore
        echo(5 / 0);  // scadlens: ignore[not-finite]
        """
    )
    assert misspelt.message.endswith("Did you mean `not-finite`?")


def test_rules_can_be_regraded_and_turned_off():
    grades = {**DEFAULT_SEVERITY, "not-finite": Severity.ERROR, "size-mismatch": None}
    check(
        """
        echo([1] * [1, 2], 5 / 0);
     //                    ^^^^^ error: not-finite
        """,
        severities=grades,
    )


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("a = 5 / 0;\n", "a = 5 / 0;  // scadlens: ignore[not-finite]\n"),
        ("a = 5 / 0; // scadlens: ignore[x]", "a = 5 / 0; // scadlens: ignore[x, not-finite]"),
        (
            "  a = 5 / 0; // [1:9]\r\n",
            "  // scadlens: ignore[not-finite]\r\n  a = 5 / 0; // [1:9]\r\n",
        ),
    ],
)
def test_the_fix_that_silences_a_line(before, after):
    fix = silencing_fix(Document.parse("main.scad", before), "not-finite", before.index("5"))
    assert apply_edits(before, fix.edits) == after
    assert "not-finite" not in [finding.code for finding in findings_of(after)]


@pytest.mark.parametrize(
    "above",
    ["", "// Number of hooks\n", "// On the rail.\r\n// Number of hooks\r\n", "/* [Rail] */\n"],
)
def test_silencing_a_parameter_leaves_the_customizer_as_it_was(above):
    def shown(text):
        program = program_of(text)
        return [each.exported() for each in parameters_in(program.main, program.main_scope)]

    before = f"{above}hooks = 12; // [2:8]\n"
    fix = silencing_fix(Document.parse("main.scad", before), "customizer-range", before.index("12"))
    after = apply_edits(before, fix.edits)
    assert (shown(after), findings_of(after, hints=True)) == (shown(before), [])


def test_a_comment_reaches_past_other_comments_to_one_line():
    text = "// scadlens: ignore\n// Why.\necho(5 / 0);\necho(2 / 0);"
    assert [finding.location.line for finding in findings_of(text)] == [4]
    assert findings_of("// scadlens: ignore\n// Why.\n\necho(5 / 0);")
    assert findings_of("echo(1); // scadlens: ignore\n// Why.\necho(5 / 0);")


def test_a_rule_that_raises_can_be_left_out(monkeypatch):
    monkeypatch.setitem(RULES, "size-mismatch", lambda model: 1 / 0)
    faults = []
    findings = findings_in(analysis_of("echo(5 / 0);"), on_fault=faults.append)
    assert ([finding.code for finding in findings], faults) == (["not-finite"], ["size-mismatch"])
