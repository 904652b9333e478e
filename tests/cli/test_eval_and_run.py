import subprocess
import sys

import pytest

from scadlens import __version__
from scadlens.cli import main
from tests.support import write_files


def test_version():
    done = subprocess.run([sys.executable, "-m", "scadlens", "--version"], capture_output=True)
    assert done.stdout.decode().strip() == f"scadlens {__version__}"


@pytest.mark.parametrize(
    ("words", "code", "out", "err"),
    [
        (["--", "-2 ^ 2"], 0, "-4\n", ""),
        (['str("é", 1 / 3)'], 0, '"é0.333333"\n', ""),
        (["[1, 2, 3] * [4, 5]"], 0, "undef\n", "size-mismatch"),
        (["[1, 2, 3] + [4, 5]"], 0, "[5, 7]\n", "truncated-vector"),
        (["--target", "2019.05", "[1] < [2]"], 0, "false\n", "version-dependent"),
        (["--target", "2019.05", "2 ^ 3"], 1, "", "needs-newer-version"),
        (["--target", "snapshot", "0xf0 | 1"], 0, "241\n", ""),
        (["0xf0"], 1, "", "needs-newer-version"),
        (["1 +"], 1, "", "syntax-error"),
        (["1; cube(1)"], 1, "", "syntax-error"),
        ([""], 1, "", "syntax-error"),
        (["1 // a comment"], 0, "1\n", ""),
        (['assert(false, "no")'], 1, "", "assertion-failed"),
        (["echo(1) 2"], 0, "2\n", "ECHO: 1"),
        (["rands(0, 1, 1)"], 0, "[unknown]\n", "`rands` has no seed"),
        (["-D", "a=2", "-D", "b=a*3", "b + 1"], 0, "7\n", ""),
        (["-D", "a=", "1"], 2, "", "Expected an expression"),
        (["--file", "absent.scad", "1"], 2, "", "no such file"),
        (["--language", "yasl", "7 // 2"], 0, "3\n", ""),
        (["--language", "yasl", "1 // 0"], 1, "", "DivisionByZeroError"),
    ],
)
def test_eval(scadlens, words, code, out, err):
    result = scadlens("eval", *words)
    assert result[:2] == (code, out)
    assert err in result[2] if err else result[2] == ""


def test_eval_in_a_models_scope(scadlens, tmp_path):
    model = "use <lib.scad>\nwall = 2; outer = 30 + wall; assert(false);"
    write_files(tmp_path, {"m.scad": model, "libs/lib.scad": "function twice(x) = 2 * x;"})
    words = ["eval", "--file", "m.scad", "--library-path", "libs"]
    assert scadlens(*words, "twice(outer)") == (0, "64\n", "")
    assert scadlens(*words, "-D", "wall=5", "twice(outer)") == (0, "70\n", "")


@pytest.mark.parametrize(
    ("source", "code", "out", "err"),
    [
        ('echo(1, b = "x"); echo();', 0, 'ECHO: 1, b = "x"\nECHO: \n', ""),
        ("echo(nowhere);", 0, "ECHO: undef\n", "unknown-variable"),
        ("include <absent.scad>\necho(a);", 0, "ECHO: undef\n", "missing-file"),
        ("a = 1;\na = 2; echo(a);", 0, "ECHO: 2\n", "overwritten-variable"),
        ("echo(1); assert(false); echo(2);", 1, "ECHO: 1\n", "assertion-failed"),
        ("echo(1); echo(2", 1, "", "syntax-error"),
        ("echo(1); echo(5 | 2);", 1, "", "needs-newer-version"),
        ("function f() = -f(); echo(1); echo(f()); echo(2);", 1, "ECHO: 1\n", "endless-recursion"),
        ("r = rands(0, 1, 1)[0]; if (r < 2) echo(is_num(r));", 0, "ECHO: true\n", ""),
        ('if (dxf_dim(file = "a", name = "b")) echo(1);', 1, "", "skipped"),
    ],
)
def test_run(scadlens, tmp_path, source, code, out, err):
    write_files(tmp_path, {"m.scad": source})
    result = scadlens("run", "m.scad")
    assert result[:2] == (code, out)
    assert err in result[2] if err else result[2] == ""


def test_a_syntax_error_in_an_included_file_stops_the_run(scadlens, tmp_path):
    write_files(tmp_path, {"m.scad": "include <part.scad>\necho(1);", "part.scad": "a = ;"})
    code, out, err = scadlens("run", "m.scad")
    assert (code, out) == (1, "")
    assert "part.scad" in err


def test_flags_win_over_scadlens_toml(scadlens, tmp_path):
    write_files(tmp_path, {"scadlens.toml": 'target = "snapshot"', "sub/m.scad": "echo([3 : 1]);"})
    assert scadlens("run", "sub/m.scad")[1] == "ECHO: [3 : 1 : 1]\n"
    assert scadlens("run", "--target", "2021.01", "sub/m.scad")[1] == "ECHO: [1 : 1 : 3]\n"


def test_run_says_what_stopped_it_whatever_is_silenced(tmp_path, capsys):
    (tmp_path / "scadlens.toml").write_text('[rules]\nassertion-failed = "off"')
    (tmp_path / "m.scad").write_text('assert(false, "Too thin");  // scadlens: ignore')
    assert main(["run", str(tmp_path / "m.scad")]) == 1
    assert "Too thin" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "words", "out"),
    [
        (
            "translate([1, 0, 0]) cube([w, 2, 3]);",
            [],
            "3D, 5 × 2 × 3\nfrom [1, 0, 0] to [6, 2, 3]\n",
        ),
        ("if ($preview) cube(9); else square(w);", [], "2D, 5 × 5\nfrom [0, 0] to [5, 5]\n"),
        ("echo(w);", [], "It makes nothing.\n"),
        (
            "square(w);",
            ["--format=json"],
            '{"dimensions": 2, "min": [0.0, 0.0], "max": [5.0, 5.0], "exact": true}\n',
        ),
        (
            'text("a");',
            ["--format=json"],
            '{"dimensions": 2, "min": null, "max": null, "exact": false}\n',
        ),
    ],
)
def test_measure(scadlens, tmp_path, text, words, out):
    write_files(tmp_path, {"model.scad": f"w = 1; {text}"})
    assert scadlens("measure", "-D", "w=5", *words, "model.scad")[:2] == (0, out)


def test_measure_gives_no_size_for_a_model_that_fails(scadlens, tmp_path):
    write_files(tmp_path, {"model.scad": "cube(1); assert(false);"})
    assert scadlens("measure", "model.scad")[:2] == (1, "")
