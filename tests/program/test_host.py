"""Network shares, with mocks only, and the spellings of one file."""

import os

import pytest

from scadlens.features.completion.paths import complete_path
from scadlens.program import host
from scadlens.program.files import Files
from scadlens.program.search_path import library_folders
from scadlens.program.settings import Choices, settings_for
from scadlens.syntax.document import Span
from tests.rules.support import findings_of, only_finding
from tests.support import program_of, write_files

SHARE = r"\\nas.invalid\models"


@pytest.fixture
def touched(monkeypatch):
    """Acts as Windows, and notes each path on a share instead of going there."""
    monkeypatch.setattr(host, "PLATFORM", "win32")
    paths = []

    def guarded(look):
        def guard(path, *rest, **options):
            if "nas.invalid" not in str(path):
                return look(path, *rest, **options)
            paths.append(path)
            raise FileNotFoundError

        return guard

    for name in ("stat", "lstat", "listdir", "scandir"):
        monkeypatch.setattr(os, name, guarded(getattr(os, name)))
    # On Windows these go to the system by themselves.
    for name in ("exists", "isdir", "islink", "lexists"):
        look = getattr(os.path, name)
        monkeypatch.setattr(
            os.path, name, lambda x, look=look: "nas.invalid" not in str(x) and look(x)
        )
    return paths


@pytest.mark.parametrize("share", [SHARE, "//nas.invalid/models", r"\\?\UNC\nas.invalid\models"])
def test_a_share_is_refused_untouched(touched, tmp_path, share):
    assert "network share" in only_finding(f"include <{share}/../a.scad>", tmp_path).message
    text = f"use <{share}/"
    assert (
        complete_path(program_of(text, tmp_path), Span(0, len(text)), len(text)).suggestions == []
    )
    assert touched == []


def test_an_import_from_a_share_is_not_looked_for(touched, tmp_path):
    assert findings_of('import("//nas.invalid/models/a.stl");', tmp_path) == []
    assert touched == []


@pytest.mark.parametrize(
    "text",
    [
        "include < //nas.invalid/models/a.scad>",
        "use < //nas.invalid/models/a.scad>",
        'import(" //nas.invalid/models/a.stl");',
        r'surface(file = "\n//nas.invalid/models/a.dat");',
    ],
)
def test_a_share_is_not_searched_for_a_similar_name(touched, tmp_path, text):
    assert only_finding(text, tmp_path).code == "missing-file"
    # As it is written, the name is a path below the model's own folder.
    assert [path for path in touched if host.share_of(str(path))] == []


def test_a_trusted_share_is_looked_at(touched, tmp_path):
    program_of(rf"include <{SHARE}\a.scad>", tmp_path, trusted_shares=(SHARE.upper(),))
    assert touched


def test_a_repository_cannot_name_a_share_as_a_library(touched, tmp_path):
    write_files(tmp_path, {"scadlens.toml": 'library-paths = ["//nas.invalid/models/libs"]'})
    assert settings_for(str(tmp_path), Choices()).library_paths == ()
    assert settings_for(str(tmp_path), Choices(trusted_shares=(SHARE,))).library_paths
    assert touched == []


def test_drives_as_the_bundled_python_sees_them():
    assert host.as_local(r"C:\Users\me", has_mounted_drives=True) == "/c:/Users/me"
    assert host.as_host("/c:/Users/me", has_mounted_drives=True) == "c:/Users/me"


def test_the_case_that_the_disk_has(tmp_path):
    write_files(tmp_path, {"Parts/lib.scad": ""})
    assert host.in_true_case(str(tmp_path / "parts" / "LIB.scad")) == str(
        tmp_path / "Parts" / "lib.scad"
    )


def test_unsaved_text_is_found_under_another_spelling(tmp_path):
    write_files(tmp_path, {"lib.scad": "a = 1;"})
    other = tmp_path / "Lib.scad"
    if not other.exists():
        other.symlink_to(tmp_path / "lib.scad")
    files = Files()
    unsaved = files.open(str(tmp_path / "lib.scad"), "a = 2;")
    assert files.read(str(other)) is unsaved


def test_a_moved_documents_folder():
    environment = {"USERPROFILE": r"C:\Users\me", "SCADLENS_DOCUMENTS": r"D:\Dokumente"}
    assert library_folders([], environment, "win32")[0] == r"D:\Dokumente\OpenSCAD\libraries"


@pytest.mark.skipif(os.name != "nt", reason="asks Windows")
def test_windows_is_asked_for_documents():
    import platformdirs

    assert library_folders([], {})[0].startswith(platformdirs.user_documents_dir())
