"""`scadlens check`: what it reads, and what it prints."""

import io
import json
import os
import subprocess
import sys

import pytest

from scadlens.cli import main
from scadlens.rules.finding import RULES
from tests.support import write_files

FAULTY = "v = [1, 2];\necho(v * [1, 2, 3]);\n"
CLEAN = "echo(pow(2, 3));\n"
COMMAND = [sys.executable, "-m", "scadlens", "check"]


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def found(capsys):
    def run(*words, fields=("path", "code")):
        main(["check", "--format", "json", *words])
        entries = json.loads(capsys.readouterr().out)
        return [" ".join(str(e[field]).replace(os.sep, "/") for field in fields) for e in entries]

    return run


@pytest.mark.parametrize(
    ("text", "words", "code"),
    [
        (CLEAN, [], 0),
        (CLEAN, ["--select", "prefer-exponent"], 0),
        ("echo([1] < [2]);", [], 0),
        (FAULTY, [], 1),
        ("a = ;", [], 1),
        (FAULTY, ["--ignore", "size-mismatch"], 0),
        (CLEAN, ["absent.scad"], 2),
    ],
)
def test_exit_codes(tmp_path, text, words, code):
    write_files(tmp_path, {"a.scad": text})
    assert main(["check", "a.scad", *words]) == code


def test_a_misspelt_code_is_a_wrong_call(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["check", "--select", "not-finit"])
    assert "Did you mean `not-finite`?" in capsys.readouterr().err


def test_text_has_an_excerpt_with_carets(tmp_path, capsys):
    write_files(tmp_path, {"a.scad": 'v = "幅";\n\techo("幅", v + "x");\n'.encode()})
    main(["check"])
    out, err = capsys.readouterr()
    assert out.splitlines() == [
        "a.scad:2:12: warning[invalid-operands]: `+` on a string and a string is undef: "
        '`v` is "幅". Join text with `str()`.',
        '    2 |     echo("幅", v + "x");',
        "      |                ^^^^^^^",
        '      = a.scad:1:1: `v` is "幅".',
        "      = unsafe fix: Join with str()",
        "",
    ]
    assert err == "1 warning in 1 file.\n"


def test_a_long_line_is_cut_and_control_characters_are_disarmed(tmp_path, capsys):
    write_files(tmp_path, {"a.scad": f'echo({"1, " * 200}"\x1b[2J" + 1{", 1" * 200});'})
    main(["check"])
    out = capsys.readouterr().out
    assert "\x1b" not in out and len(out.splitlines()[1]) < 120


def test_json(tmp_path, capsys):
    write_files(tmp_path, {"a.scad": "a = 2 ** 3;"})
    main(["check", "--format", "json"])
    place = {"line": 1, "column": 7, "endLine": 1, "endColumn": 9}
    assert json.loads(capsys.readouterr().out) == [
        {
            "path": "a.scad",
            **place,
            "code": "foreign-operator",
            "severity": "error",
            "message": "OpenSCAD has no `**` operator. Write `^`.",
            "related": [],
            "fix": {"title": "Write ^", "safe": True, "edits": [{**place, "text": "^"}]},
        }
    ]


def test_github_annotations(tmp_path, capsys):
    write_files(tmp_path, {"a,b.scad": "echo(5 % 0);\necho([1] <\n[2]);"})
    main(["check", "--format", "github"])
    first, second = capsys.readouterr().out.splitlines()
    assert first.startswith(
        "::warning file=a%2Cb.scad,line=1,endLine=1,col=6,endColumn=11,"
        "title=scadlens not-finite::`5 %25 0` is nan."
    )
    assert second.startswith("::notice file=a%2Cb.scad,line=2,endLine=3,title=")


def test_hints_show_only_when_selected(tmp_path, found):
    write_files(tmp_path, {"a.scad": FAULTY + CLEAN})
    assert found() == ["a.scad size-mismatch"]
    assert found("--select", "prefer-exponent,not-finite") == ["a.scad prefer-exponent"]


def test_settings_from_flags(tmp_path, found):
    text = "include <bits.scad>\nn = 0; echo(mask / n);"
    write_files(tmp_path, {"a.scad": text, "vendor/bits.scad": "mask = 1 | 2;"})
    assert found("a.scad") == ["a.scad missing-file"]
    flags = ["a.scad", "--library-path", "vendor", "--target", "snapshot"]
    assert found(*flags) == ["a.scad not-finite"]
    assert found(*flags, "-D", "n=2") == []


def test_settings_from_a_file(tmp_path, found):
    rules = '[rules]\nsize-mismatch = "off"\nprefer-exponent = "error"'
    write_files(tmp_path, {"scadlens.toml": rules, "deep/a.scad": FAULTY + CLEAN})
    assert found(fields=("severity", "code")) == ["error prefer-exponent"]


def test_a_faulty_settings_file_is_a_wrong_call(tmp_path, capsys):
    write_files(tmp_path, {"scadlens.toml": "[rules]\nnot-finite = 1", "a.scad": CLEAN})
    assert main(["check"]) == 2
    assert "`rules.not-finite` must be" in capsys.readouterr().err


@pytest.mark.parametrize("mark", ["scadlens.toml", ".git", "library"])
def test_a_file_may_lean_on_the_rest_of_its_project(tmp_path, found, mark):
    write_files(tmp_path, {"kit/core.scad": "wall = 2;", "kit/a/b.scad": "function f() = wall;"})
    assert found("kit/a/b.scad") == ["kit/a/b.scad unknown-variable"]
    if mark != "library":
        write_files(tmp_path, {f"kit/{mark}": ""})
    assert found("kit/a/b.scad", *["--library-path", "."] * (mark == "library")) == []


def test_stdin(tmp_path, found, monkeypatch):
    write_files(tmp_path, {"parts.scad": "v = [1];"})
    piped = io.BytesIO(b"include <parts.scad>\necho(v * [1, 2]);")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(piped))
    assert found("-") == ["<stdin> size-mismatch"]


def test_a_folder_is_searched_as_git_sees_it(tmp_path, found):
    names = [
        "B.SCAD",
        "a b/#é.scad",
        "build/c.scad",
        "a b/d.tmp.scad",
        "a b/keep.tmp.scad",
        "e.txt",
    ]
    ignores = {".gitignore": "build/\n*.tmp.scad\n!\n", "a b/.gitignore": "!keep.*"}
    write_files(tmp_path, {**dict.fromkeys([*names, ".git/f.scad"], FAULTY), **ignores})
    assert found(fields=["path"]) == ["B.SCAD", "a b/#é.scad", "a b/keep.tmp.scad"]
    assert found("a b", fields=["path"]) == ["a b/#é.scad", "a b/keep.tmp.scad"]
    assert found("build/c.scad", "build/c.scad", fields=["path"]) == ["build/c.scad"]


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("codec", "is_misread"),
    [("utf-8", False), ("cp1252", False), ("utf-8-sig", True), ("utf-16", True)],
)
def test_files_as_people_save_them(tmp_path, found, codec, is_misread, line_end):
    write_files(tmp_path, {"a.scad": f"// Maß\n{FAULTY}".replace("\n", line_end).encode(codec)})
    expected = ["file-encoding 1 1"] * is_misread + ["size-mismatch 3 6"]
    assert found(fields=("code", "line", "column")) == expected


def test_yasl(tmp_path, found):
    write_files(tmp_path, {"a.yasl": 'echo 1 + "a";', "b.yasl": "echo 1 + 2;"})
    assert found() == ["a.yasl invalid-operands"]


@pytest.mark.skipif(sys.platform == "win32", reason="Links need privileges.")
def test_an_unreadable_file_does_not_stop_the_others(tmp_path, found):
    write_files(tmp_path, {"b.scad": FAULTY})
    (tmp_path / "a.scad").symlink_to("nowhere")
    os.mkfifo(tmp_path / "c.scad")
    assert found() == ["a.scad missing-file", "b.scad size-mismatch", "c.scad missing-file"]


def test_a_fault_in_one_analysis_does_not_stop_the_others(tmp_path, capsys, monkeypatch):
    def fragile(model):
        if model.document.path.endswith("a.scad"):
            raise KeyError("the reason")
        return iter(())

    monkeypatch.setitem(RULES, "not-finite", RULES["not-finite"]._replace(check=fragile))
    write_files(tmp_path, {"a.scad": CLEAN, "b.scad": FAULTY})
    assert main(["check", "a.scad"]) == 1
    main(["check"])
    out, err = capsys.readouterr()
    assert "b.scad:2:6" in out and "a.scad is not checked" in err and "the reason" in err


def test_many_files_are_reported_in_order(tmp_path):
    names = [f"{number:02}.scad" for number in range(20)]
    write_files(tmp_path, dict.fromkeys(names, FAULTY))
    done = subprocess.run([*COMMAND, "--format", "json"], capture_output=True, text=True)
    assert [entry["path"] for entry in json.loads(done.stdout)] == names
    assert (done.returncode, done.stderr) == (1, "")


def on_terminal(**environment):
    pty, termios = pytest.importorskip("pty"), pytest.importorskip("termios")
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **environment}
    with subprocess.Popen(COMMAND, stdout=theirs, stderr=theirs, env=environment):
        os.close(theirs)
        shown = b""
        with open(ours, "rb", buffering=0) as terminal:
            try:
                while part := terminal.read(4096):
                    shown += part
            except OSError:  # This is how Linux says that the other end has closed.
                pass
    return shown.decode()


@pytest.mark.parametrize(
    ("environment", "is_coloured"),
    [({}, True), ({"NO_COLOR": "1"}, False), ({"TERM": "dumb"}, False)],
)
def test_colour_on_a_terminal(tmp_path, environment, is_coloured):
    write_files(tmp_path, {"a.scad": FAULTY})
    shown = on_terminal(**environment)
    assert "warning[size-mismatch]" in shown and ("\x1b[" in shown) is is_coloured


def test_progress_on_a_terminal(tmp_path):
    write_files(tmp_path, {f"{number}.scad": CLEAN for number in range(12)})
    shown = on_terminal()
    assert "0/12" in shown and shown.rstrip().endswith("No findings in 12 files.")


def test_a_cause_in_a_shared_file_is_reported_once(tmp_path, capsys):
    shared = "size = [1] * [1, 2];\nmodule peg(h) cube(h + 1);"
    models = {f"{name}.scad": 'include <lib/shared.scad>\npeg("tall");' for name in "abc"}
    write_files(tmp_path, {"lib/shared.scad": shared, **models})

    def places(*paths):
        main(["check", "--format", "json", *paths])
        return [f"{each['path']}:{each['line']}" for each in json.loads(capsys.readouterr().out)]

    assert places() == ["a.scad:2", "b.scad:2", "c.scad:2", f"lib{os.sep}shared.scad:1"]
    assert places("a.scad", "b.scad") == ["a.scad:1", "a.scad:2", "b.scad:2"]
