from contextlib import suppress

import pytest

from scadlens.program.files import Files
from scadlens.program.workspace import Workspace
from scadlens.values.budget import Cancelled
from tests.support import write_files


@pytest.fixture
def workspace(tmp_path):
    write_files(tmp_path, {"parts/lids/old.scad": "old = 1;", "notes/a.txt": ""})
    return Workspace([str(tmp_path)], Files())


def test_an_interrupted_refresh_leaves_the_newer_result(workspace, tmp_path):
    def interrupt(done, total):
        write_files(tmp_path, {"new.scad": "new = 1;"})
        workspace.refresh()

    workspace.refresh(interrupt)
    assert workspace.definers("variable", "new") == [str(tmp_path / "new.scad")]


def test_a_refresh_goes_on_if_the_newer_one_is_cancelled(workspace):
    def cancel(done, total):
        raise Cancelled

    def interrupt(done, total):
        with suppress(Cancelled):
            workspace.refresh(cancel)

    workspace.refresh(interrupt)
    assert workspace.revision


def test_the_folders_with_models_are_known_before_a_refresh_ends(workspace, tmp_path):
    names, seen = ["parts", "parts/lids", "notes", "notes/a.txt"], []

    def look(done, total):
        seen.extend(x for x in names if workspace.has_seen_folder(str(tmp_path / x)))

    workspace.refresh(look)
    assert seen == ["parts", "parts/lids"]
