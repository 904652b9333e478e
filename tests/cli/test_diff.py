"""A diff applies to the file as it is saved, and is harmless on a terminal."""

import shutil
import subprocess
import sys

import pytest

from scadlens.cli import main

BEFORE, AFTER = 'echo("Größe",pow(2, 3));\n', 'echo("Größe", pow(2, 3));\n'
each_command = pytest.mark.parametrize(
    ("command", "after"),
    [
        (["format"], AFTER),
        (["check", "--select=prefer-exponent"], BEFORE.replace("pow(2, 3)", "2 ^ 3")),
    ],
)


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.skipif(sys.platform == "win32" or not shutil.which("patch"), reason="needs patch")
@each_command
@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "cp1252"])
@pytest.mark.parametrize("name", ["a.scad", "große Box.scad"])
def test_patch_applies_it(tmp_path, capsysbinary, command, after, codec, name):
    (tmp_path / name).write_bytes(BEFORE.encode(codec))
    assert main([*command, "--diff"]) == 1
    subprocess.run(["patch", "-p0", "-t"], input=capsysbinary.readouterr().out, check=True)
    assert (tmp_path / name).read_bytes() == after.encode(codec)


@each_command
def test_a_diff_of_utf_16_is_readable(tmp_path, capsys, command, after):
    (tmp_path / "a.scad").write_bytes(BEFORE.encode("utf-16"))
    main([*command, "--diff"])
    assert f"+{after}" in capsys.readouterr().out


@each_command
@pytest.mark.parametrize("codec", ["utf-8-sig", "latin-1", "utf-16"])
def test_a_terminal_gets_harmless_text(tmp_path, capsys, monkeypatch, command, after, codec):
    (tmp_path / "a.scad").write_bytes(f"// \x1b \x9b \x9d\n{BEFORE}".encode(codec))
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    main([*command, "--diff"])
    out = capsys.readouterr().out
    assert f"+{after}" in out
    assert not {"\x1b", "\x9b", "\x9d"} & set(out)
