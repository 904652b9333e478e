"""`scadlens check --fix` and `--diff`."""

import os
import subprocess
import sys

import pytest

from scadlens.cli import checker, main
from scadlens.rules.finding import RULES, Finding, Fix
from scadlens.syntax import tree

BEFORE, AFTER = "// Maß\na = 2 ** 3 ** 1;\n", "// Maß\na = 2 ^ 3 ^ 1;\n"
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="Needs links and file modes.")


@pytest.fixture
def model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "a.scad"
    path.write_bytes(BEFORE.encode())
    return path


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"])
def test_a_fix_keeps_the_encoding_and_the_line_ends(model, codec, line_end):
    model.write_bytes(BEFORE.replace("\n", line_end).encode(codec))
    assert main(["check", "--fix", "--ignore", "file-encoding"]) == 0
    assert model.read_bytes() == AFTER.replace("\n", line_end).encode(codec)
    assert os.listdir() == ["a.scad"]


def test_unsafe_fixes_are_opt_in(model):
    model.write_text('echo("a" + "b");')
    assert main(["check", "--fix"]) == 1
    assert model.read_text() == 'echo("a" + "b");'
    assert main(["check", "--fix", "--unsafe-fixes"]) == 0
    assert model.read_text() == 'echo(str("a", "b"));'


@posix_only
def test_a_fix_keeps_the_mode_and_goes_through_a_link(model, tmp_path):
    model.chmod(0o751)
    (tmp_path / "link.scad").symlink_to("a.scad")
    main(["check", "--fix", "link.scad"])
    assert (tmp_path / "link.scad").is_symlink()
    assert (model.read_bytes(), model.stat().st_mode & 0o777) == (AFTER.encode(), 0o751)


def test_a_read_only_file_is_left_alone(model, capsys):
    model.chmod(0o444)
    assert main(["check", "--fix"]) == 1
    assert "the file is read-only" in capsys.readouterr().out
    assert model.read_bytes() == BEFORE.encode()


def test_a_failed_write_leaves_the_old_file_and_no_draft(model, monkeypatch, capsys):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert main(["check", "--fix"]) == 1
    assert "no space left" in capsys.readouterr().out
    assert (model.read_bytes(), os.listdir()) == (BEFORE.encode(), ["a.scad"])


def test_an_edit_made_meanwhile_is_not_overwritten(model, monkeypatch):
    findings_in = checker.findings_in

    def slowly(analysed):
        model.write_text("saved = true;")
        return findings_in(analysed)

    monkeypatch.setattr(checker, "findings_in", slowly)
    assert main(["check", "--fix"]) == 1
    assert model.read_text() == "saved = true;"


def test_a_fix_that_breaks_the_syntax_is_not_written(model, monkeypatch):
    def careless(analysed):
        for node in analysed.nodes(tree.Constant):
            fix = Fix.replacing(analysed.span(node), "(", "Break it", is_safe=True)
            yield Finding(analysed.place(node), "Wrong.", fixes=(fix,))

    monkeypatch.setitem(RULES, "not-finite", careless)
    model.write_text("a = 1;")
    assert main(["check", "--fix"]) == 1
    assert model.read_text() == "a = 1;"


def test_a_diff_changes_nothing(model, capsys):
    model.write_text("a = pow(2, 3);")
    assert main(["check", "--diff", "--select", "prefer-exponent"]) == 1
    no_end = "\\ No newline at end of file"
    assert capsys.readouterr().out.splitlines() == [
        "--- a.scad", "+++ a.scad", "@@ -1 +1 @@", "-a = pow(2, 3);", no_end, "+a = 2 ^ 3;", no_end,
    ]  # fmt: skip
    assert model.read_text() == "a = pow(2, 3);"
    assert main(["check", "--diff"]) == 0


@pytest.mark.parametrize(("piped", "printed"), [(BEFORE, AFTER), ("a = 5 / 0;", "a = 5 / 0;")])
def test_fixing_stdin_prints_only_the_text(model, piped, printed):
    command = [sys.executable, "-m", "scadlens", "check", "--fix", "-"]
    assert (
        subprocess.run(command, input=piped.encode(), capture_output=True).stdout
        == printed.encode()
    )
