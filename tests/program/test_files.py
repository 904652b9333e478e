import os
import sys

import pytest

from scadlens.program.files import Files, Missing
from scadlens.program.program import Program
from scadlens.program.search_path import library_folders
from scadlens.program.settings import Settings
from tests.support import echoes_of, program_of, write_files


def test_search_order(tmp_path, monkeypatch):
    places = ["model", "configured", "listed", "home/.local/share/OpenSCAD/libraries"]
    write_files(tmp_path, {f"{place}/lib.scad": f'echo("{place}");' for place in places})
    monkeypatch.setenv("OPENSCADPATH", os.pathsep.join(["", str(tmp_path / "listed")]))
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    paths = (str(tmp_path / "configured"),)
    for place in places[: 4 if sys.platform == "linux" else 3]:
        echoes = echoes_of("include <lib.scad>", tmp_path / "model", library_paths=paths)
        assert echoes == [f'"{place}"']
        (tmp_path / place / "lib.scad").unlink()


@pytest.mark.parametrize(
    ("platform", "environment", "expected"),
    [
        (
            "win32",
            {"OPENSCADPATH": r"C:\libs;D:\more libs", "USERPROFILE": r"C:\Users\me"},
            [r"C:\libs", r"D:\more libs", r"C:\Users\me\Documents\OpenSCAD\libraries"],
        ),
        (
            "darwin",
            {"OPENSCADPATH": "/a:/b;c", "HOME": "/Users/me"},
            ["/a", "/b;c", "/Users/me/Documents/OpenSCAD/libraries"],
        ),
        ("linux", {"HOME": "/home/me"}, ["/home/me/.local/share/OpenSCAD/libraries"]),
    ],
)
def test_library_folders(platform, environment, expected):
    assert library_folders([], environment, platform)[: len(expected)] == expected


@pytest.mark.parametrize(
    "place",
    [
        "snap/openscad/current/.local/share",
        "snap/openscad-nightly/current/.local/share",
        ".var/app/org.openscad.OpenSCAD/data",
    ],
)
def test_the_library_folders_of_snap_and_flatpak(place):
    folders = library_folders([], {"HOME": "/home/me"}, "linux")
    assert f"/home/me/{place}/OpenSCAD/libraries" in folders


@pytest.mark.parametrize(
    ("environment", "programs"),
    [({}, r"C:\Program Files (x86)"), ({"PROGRAMFILES(X86)": r"D:\Old"}, r"D:\Old")],
)
def test_the_library_folder_of_a_32_bit_installation(environment, programs):
    assert rf"{programs}\OpenSCAD\libraries" in library_folders([], environment, "win32")


def test_an_unsaved_buffer_wins_over_the_disk(tmp_path):
    write_files(tmp_path, {"lib.scad": "size = 1;"})
    files, path = Files(), str(tmp_path / "lib.scad")
    program = Program(files.open(str(tmp_path / "m.scad"), "include <lib.scad>"), files, Settings())
    assert program.main_scope.variables["size"].text == "size = 1;"
    assert program.links.are_current()
    files.open(path, "size = 2;")
    assert not program.links.are_current()
    assert files.read(path).text == "size = 2;"
    files.close(path)
    assert program.links.are_current()


@pytest.mark.skipif(os.name == "nt", reason="needs symbolic links")
@pytest.mark.parametrize(("kept", "closed"), [("lib", "alias"), ("alias", "lib")])
def test_unsaved_text_outlasts_a_buffer_of_another_spelling(tmp_path, kept, closed):
    write_files(tmp_path, {"lib.scad": "a = 1;"})
    (tmp_path / "alias.scad").symlink_to("lib.scad")
    files, other = Files(), str(tmp_path / f"{closed}.scad")
    unsaved = files.open(str(tmp_path / f"{kept}.scad"), "a = 2;")
    files.open(other, "a = 1;")
    files.close(other)
    assert files.read(other) is unsaved
    files.close(unsaved.path)
    assert files.read(other).text == "a = 1;"


def test_a_file_that_is_no_longer_included_leaves_the_program(tmp_path):
    write_files(tmp_path, {"lib.scad": "size = 1;"})
    before = program_of("include <lib.scad>", tmp_path)
    assert "size" in before.main_scope.variables
    main = before.files.open(before.main.path, "cube();")
    assert Program(main, before.files, before.settings, before).documents == [main]


@pytest.mark.skipif(os.name == "nt", reason="needs a named pipe")
def test_only_regular_files_are_read(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "folder").mkdir()
    text = f"include <pipe>\nuse <folder>\ninclude <{os.devnull}>\ninclude <a\0b>\ninclude <>"
    reasons = [missing.reason for _, missing, _ in program_of(text, tmp_path).main_scope.missing]
    assert reasons[:3] == ["it is not a file", "it is a folder", "it is not a file"]
    assert len(reasons) == 5


def test_a_font_is_not_read_as_a_model(tmp_path):
    write_files(tmp_path, {"face.ttf": b"\0\1\0\0"})
    layout = program_of("use <face.ttf>", tmp_path).main_scope
    assert (layout.uses, layout.missing) == ([], [])


def test_includes_that_double_at_each_level_end(tmp_path):
    twice = {f"{n}.scad": f"include <{n + 1}.scad>\n" * 2 for n in range(40)}
    write_files(tmp_path, {**twice, "40.scad": "a = 1;"})
    [(_, missing, _)] = program_of("include <0.scad>", tmp_path).main_scope.missing
    assert missing.is_too_large


def test_an_oversized_file_is_refused(tmp_path):
    (tmp_path / "huge.scad").write_bytes(b" " * 16_000_001)
    found = Files().read(str(tmp_path / "huge.scad"))
    assert isinstance(found, Missing)
    assert found.is_too_large


def test_a_linked_file_finds_its_includes_beside_the_real_one(tmp_path):
    files = {"real/part.scad": "include <size.scad>", "real/size.scad": 'echo("real");'}
    write_files(
        tmp_path, {**files, "size.scad": 'echo("link");', "shelf/size.scad": 'echo("shelf");'}
    )
    for link in ("part.scad", "shelf/stocked.scad"):
        (tmp_path / link).symlink_to(tmp_path / "real/part.scad")
    shelf = (str(tmp_path / "shelf"),)
    text = "include <part.scad>\ninclude <stocked.scad>"
    assert echoes_of(text, tmp_path, library_paths=shelf) == ['"real"', '"shelf"']
