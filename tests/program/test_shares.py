"""A network share among the library paths of a scadlens.toml, with mocks only."""

from unittest.mock import Mock

import pytest

from scadlens.cli import main
from scadlens.lsp.disk import WatchedFiles
from scadlens.lsp.settings_files import SettingsFiles
from scadlens.program.settings import Choices, settings_for
from tests.program.test_host import touched  # noqa: F401
from tests.support import write_files

SHARE = "//nas.invalid/models"


@pytest.fixture
def folder(tmp_path, touched):  # noqa: F811
    stored = f'library-paths = ["{SHARE}/libs", "vendor"]'
    write_files(tmp_path, {"scadlens.toml": stored, "a.scad": "", "parts/b.scad": ""})
    yield str(tmp_path)
    assert touched == []


@pytest.mark.parametrize(
    ("listed", "given", "is_trusted"),
    [
        (f"{SHARE}/mine", Choices(), True),
        ("", Choices(library_paths=(f"{SHARE}/mine",)), True),
        ("", Choices(trusted_shares=(SHARE,)), True),
        ("//nas.invalid/other", Choices(), False),
    ],
)
def test_the_users_own_folders_grant_trust(folder, monkeypatch, listed, given, is_trusted):
    monkeypatch.setenv("OPENSCADPATH", listed)
    settings = settings_for(folder, given)
    assert any(path.endswith("libs") for path in settings.library_paths) == is_trusted
    assert settings.library_paths[-1].endswith("vendor")
    assert bool(settings.notices) != is_trusted


@pytest.mark.parametrize("words", [["check"], ["run", "a.scad"], ["eval", "--file=a.scad", "1"]])
def test_a_command_tells_of_a_refusal_once(folder, monkeypatch, capsys, words):
    monkeypatch.chdir(folder)
    assert main(words) == 0
    assert capsys.readouterr().err.count("libs` is not searched: it is on a network share") == 1


def test_the_editor_is_told_of_a_refusal_once(folder):
    server = Mock()
    files = SettingsFiles(server, WatchedFiles())
    for each in (folder, None, folder):
        files.settings_for(each, Choices())
    (call,) = server.warn.call_args_list
    assert "network share" in call.args[0]
