"""Terminals, repositories and settings that came with a stranger's model."""

import signal
import subprocess
import sys

import pytest

from tests.lsp.models import RUNAWAY
from tests.support import write_files

ESCAPE = "\x1b"


@pytest.mark.parametrize(
    "words",
    [
        ["run", "a.scad"],
        ["eval", "chr(27)"],
        ["check", "--diff", "--select=prefer-exponent"],
        ["check", "--format=github"],
        ["check", "--format=json"],
        ["check", f"gone{ESCAPE}.scad"],
        ["check", f"--{ESCAPE}"],
        ["parameters", "a.scad"],
        ["format", "--diff"],
    ],
)
def test_no_control_character_reaches_a_terminal(scadlens, tmp_path, monkeypatch, words):
    text = f'// {ESCAPE}\na="{ESCAPE}"; echo(a, pow(2, 3)); assert(false, a);\n'
    write_files(tmp_path, {"a.scad": text})
    monkeypatch.setenv("NO_COLOR", "1")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    _, out, err = scadlens(*words)
    assert out + err
    assert ESCAPE not in out + err


@pytest.mark.parametrize(
    "text",
    [
        f"[limits]\nsteps = {'9' * 5000}\n",
        'library-paths = ["~\\u0000x"]\n',
        '"\\u001b[31m" = 1\n',
        f"a = {'[' * 200_000}\n",
        "[overrides]\na = 1e999\n",
    ],
    ids=["number", "null", "escape", "depth", "infinite"],
)
def test_any_settings_file_gives_a_message(scadlens, tmp_path, text):
    write_files(tmp_path, {"a.scad": "", "scadlens.toml": text})
    code, _, err = scadlens("check")
    assert (code, "scadlens.toml" in err, ESCAPE in err) == (2, True, False)


def test_json_escapes_the_delete_character(scadlens, tmp_path):
    write_files(tmp_path, {"a\x7f.scad": "echo(x);"})
    assert "a\\u007f.scad" in scadlens("check", "--format=json")[1]


def test_github_paths_count_from_the_top_of_the_repository(scadlens, tmp_path, monkeypatch):
    write_files(tmp_path, {".git/HEAD": "", "models/a.scad": "echo(x);"})
    monkeypatch.chdir(tmp_path / "models")
    assert "file=models/a.scad," in scadlens("check", "--format=github")[1]


def test_a_diff_keeps_its_line_ends(scadlens, tmp_path):
    write_files(tmp_path, {"a.scad": b"echo(pow(2, 3));\r\n"})
    out = scadlens("check", "--diff", "--select=prefer-exponent", "*.scad")[1]
    assert "+echo(2 ^ 3);\r\n" in out


def test_deep_module_recursion_runs_to_its_end(scadlens, tmp_path):
    text = "module m(n) if (n) translate([1, 0]) m(n - 1); else echo(n); m(2500);"
    write_files(tmp_path, {"a.scad": text})
    assert scadlens("run", "a.scad")[:2] == (0, "ECHO: 0\n")
    assert scadlens("check", "a.scad")[1] == ""


def test_a_pattern_is_expanded_where_the_shell_left_it(scadlens, tmp_path):
    for name in ("a.scad", "b.scad"):
        (tmp_path / name).write_text("echo([1] * [1, 2]);")
    code, out, _ = scadlens("check", "*.scad")
    assert (code, out.count("size-mismatch")) == (1, 2)


def test_a_closed_pipe_gives_no_traceback(tmp_path):
    (tmp_path / "a.scad").write_text("for (i = [1 : 300], j = [1 : 300]) echo(i, j);")
    command = [sys.executable, "-m", "scadlens", "run", str(tmp_path / "a.scad")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().strip() == b"ECHO: 1, 1"
        process.stdout.close()
        assert process.stderr.read() == b""


@pytest.mark.skipif(sys.platform == "win32", reason="The signal would reach the tests too.")
def test_an_interrupted_run_gives_no_traceback(tmp_path):
    write_files(tmp_path, {"a.scad": f"first = echo(1) 1;\n{RUNAWAY}"})
    # A background job inherits an ignored SIGINT.
    script = (
        "import signal, sys; from scadlens.cli import main;"
        "signal.signal(signal.SIGINT, signal.default_int_handler); sys.exit(main())"
    )
    command = [sys.executable, "-u", "-c", script, "run", str(tmp_path / "a.scad")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"ECHO: 1\n"
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60) == (b"", b"")
            assert process.returncode == 130
        finally:
            process.kill()
