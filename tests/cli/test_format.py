import io
import sys

import pytest

from tests.support import write_files

MESSY, TIDY = "a=1;cube( a );\n", "a = 1;\ncube(a);\n"


def test_check_and_diff_change_nothing(scadlens, tmp_path):
    write_files(tmp_path, {"a.scad": MESSY, "b.scad": TIDY})
    assert scadlens("format", "--check")[:2] == (1, "a.scad\n")
    code, out, _ = scadlens("format", "--diff", "a.scad")
    assert (code, "+cube(a);\n" in out) == (1, True)
    assert (tmp_path / "a.scad").read_text() == MESSY


def test_a_file_keeps_its_encoding_and_line_ends(scadlens, tmp_path):
    write_files(tmp_path, {"a.scad": 'text( "Größe" );\r\n'.encode("cp1252")})
    assert scadlens("format", "*.scad")[0] == 0
    assert (tmp_path / "a.scad").read_bytes() == 'text("Größe");\r\n'.encode("cp1252")
    assert scadlens("format", "--check")[0] == 0


def test_a_file_that_cannot_be_formatted_is_left(scadlens, tmp_path):
    write_files(tmp_path, {"a.scad": "cube( [1;\n", "b.scad": MESSY})
    code, _, err = scadlens("format")
    assert (code, "a.scad is left as it is" in err) == (2, True)
    assert [(tmp_path / x).read_text() for x in ("a.scad", "b.scad")] == ["cube( [1;\n", TIDY]


def test_yasl_is_refused_by_name_and_passed_over_in_a_folder(scadlens, tmp_path):
    write_files(tmp_path, {"a.yasl": "echo  1", "b.scad": MESSY})
    code, _, err = scadlens("format", "a.yasl", "b.scad")
    assert (code, "a.yasl is left as it is" in err) == (2, True)
    assert [(tmp_path / x).read_text() for x in ("a.yasl", "b.scad")] == ["echo  1", TIDY]
    code, _, err = scadlens("format")
    assert (code, "a.yasl" in err) == (0, False)


@pytest.mark.parametrize(("text", "code", "out"), [(MESSY, 0, TIDY), ("cube( [1;", 2, "cube( [1;")])
def test_standard_input_always_comes_back(scadlens, monkeypatch, text, code, out):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert scadlens("format", "-")[:2] == (code, out)


@pytest.mark.parametrize(
    "head",
    ["a=1; b=2; // [1:5]\n", "  // no caption\nb=2;\n", "b=2; module m(){}\n", "/* [A] */ b=2;\n"],
)
def test_the_customizer_shows_the_same(scadlens, tmp_path, head):
    write_files(tmp_path, {"a.scad": f"{head}\nmodule n(){{cube( 1 );}}\n"})
    before = scadlens("parameters", "--format=json", "a.scad")
    assert scadlens("format")[0] == 0
    assert scadlens("parameters", "--format=json", "a.scad") == before
    assert "cube(1);" in (tmp_path / "a.scad").read_text()
