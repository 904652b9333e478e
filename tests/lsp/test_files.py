"""Open files follow the files that they include and use."""

import asyncio
import contextlib
import shutil
from unittest.mock import Mock

import pytest

from scadlens.lsp.indexer import Indexer
from scadlens.program.files import Files
from tests.lsp.editor import FAULTY_SERVER, PATIENCE, patiently, start_editor
from tests.support import write_files

pytestmark = pytest.mark.asyncio(loop_scope="module")

FITTING, TOO_LONG = "function size() = [1, 2];", "function size() = [1, 2, 3];"
CREATED, DELETED = 1, 3
each_link = pytest.mark.parametrize("link", ["include", "use"])


def open_model(editor, link="include", name="part.scad"):
    return editor.open(f"{link} <{name}>\necho(size() * [10, 20]);\n")


@each_link
async def test_an_unsaved_buffer_wins_until_it_is_closed(editor, link):
    editor.write("part.scad", TOO_LONG)
    model = open_model(editor, link)
    await model.diagnostics("size-mismatch")
    part = editor.open(FITTING, "part.scad")
    await model.diagnostics()
    part.replace("2]", "4]")
    assert "90" in await model.hover("|* [10")
    part.close()
    await model.diagnostics("size-mismatch")


@each_link
async def test_an_edit_refreshes_the_findings_and_hints_of_dependants(editor, link):
    part, model = editor.open(FITTING, "part.scad"), open_model(editor, link)
    await model.diagnostics()
    await model.hints()
    editor.received.clear()
    part.replace("2]", "2, 3]")
    await model.diagnostics("size-mismatch")
    await editor.until(lambda: editor.heard("workspace/inlayHint/refresh"))


@each_link
async def test_a_change_on_disk_is_noticed_unannounced(editor, link):
    editor.write("inner.scad", FITTING)
    editor.write("part.scad", "include <inner.scad>")
    model = open_model(editor, link)
    await model.diagnostics()
    editor.write("inner.scad", TOO_LONG)
    await model.diagnostics("size-mismatch")


async def test_a_request_sees_the_disk_as_it_is(editor):
    editor.write("part.scad", FITTING)
    model = open_model(editor)
    assert "50" in await model.hover("|* [10")
    editor.write("part.scad", FITTING.replace("2", "40"))
    assert "810" in await model.hover("|* [10")


async def test_a_missing_file_appears_and_goes(editor):
    model = open_model(editor, name="parts/lid.scad")
    await model.diagnostics("missing-file")
    part = editor.write("parts/lid.scad", FITTING)
    await model.diagnostics()
    patiently(part.unlink)
    await model.diagnostics("missing-file")


async def test_a_watcher_is_asked_for_and_its_events_update_the_index(tmp_path):
    async with start_editor(tmp_path) as editor:
        (asked,) = await editor.until(lambda: editor.heard("client/registerCapability"))
        assert asked["registrations"][0]["method"] == "workspace/didChangeWatchedFiles"
        library = editor.open("module lid() { cube(wall); }")
        await library.diagnostics("unknown-variable")
        created = {"uri": editor.write("sizes.scad", "wall = 2;").as_uri(), "type": 1}
        editor.notify("workspace/didChangeWatchedFiles", changes=[created])
        await library.diagnostics()


async def test_a_folder_that_is_renamed_or_deleted_updates_the_index(tmp_path):
    def announce(*changes):
        events = [{"uri": (tmp_path / name).as_uri(), "type": kind} for name, kind in changes]
        editor.notify("workspace/didChangeWatchedFiles", changes=events)

    async def until_defined_in(*names):
        expected = [(tmp_path / name / "deep" / "sizes.scad").as_uri() for name in names]
        async with asyncio.timeout(PATIENCE):
            while True:
                found = await editor.ask("workspace/symbol", query="wall")
                if [each["location"]["uri"] for each in found] == expected:
                    return
                await asyncio.sleep(0.02)

    async with start_editor(tmp_path) as editor:
        library = editor.open("module lid() { cube(wall); }")
        await library.diagnostics("unknown-variable")
        editor.write("old/deep/sizes.scad", "wall = 2;")
        announce(("old", CREATED))
        await until_defined_in("old")
        patiently(lambda: (tmp_path / "old").rename(tmp_path / "new.v2"))
        announce(("old", DELETED), ("new.v2", CREATED))
        await until_defined_in("new.v2")
        await library.diagnostics()
        patiently(lambda: shutil.rmtree(tmp_path / "new.v2"))
        announce(("new.v2", DELETED))
        await library.diagnostics("unknown-variable")


async def test_other_files_do_not_bear_on_the_index(tmp_path):
    write_files(tmp_path, {"a.stl": "", "parts/a.scad": ""})
    indexer = Indexer(Mock(**{"client.folders": [str(tmp_path)]}), Files())
    indexer.workspace().refresh()
    shutil.rmtree(tmp_path / "parts")
    (tmp_path / "new").mkdir()
    names = ["a.stl", "gone.stl", "gone.SCAD", "parts", "new"]
    assert [x for x in names if indexer.is_affected_by(str(tmp_path / x))] == names[2:]


async def test_indexing_shows_progress_and_holds_nothing_up(tmp_path_factory):
    async with start_editor(tmp_path_factory.mktemp("vast"), command=FAULTY_SERVER) as editor:
        library = editor.open("side = 6 * 7;\nmodule lid() { cube(wall); }")
        assert "42" in await library.hover("|side")
        await library.diagnostics()
        await editor.until(lambda: any("report" in each for each in editor.progress("Indexing")))
        await editor.command("go on indexing", {"uri": ""})
        await library.diagnostics("unknown-variable")
        assert editor.progress("Indexing")[0][-1] == "end"


@each_link
async def test_a_part_shows_the_values_from_the_open_model(editor, link):
    part = editor.open("module hole(d) { echo(d * 11); }", "part.scad")
    model = editor.open(f"{link} <part.scad>\nhole(7);")
    assert "77" in await part.hover("d |* 11")
    model.replace("7", "8")
    assert "88" in await part.hover("d |* 11")
    model.close()
    assert "88" not in await part.hover("d |* 11")


async def test_a_part_reached_through_a_used_file_shows_them_too(editor):
    editor.write("library.scad", "use <part.scad>\nmodule plate() { hole(7); }")
    part = editor.open("module hole(d) { echo(d * 11); }", "part.scad")
    await editor.open("use <library.scad>\nplate();").diagnostics()
    assert "77" in await part.hover("d |* 11")


async def test_files_that_include_each_other_come_to_rest(editor):
    first = editor.open("include <second.scad>\na = 6 * 7;", "first.scad")
    second = editor.open("include <first.scad>\nb = 8 * 9;", "second.scad")
    first.replace("7", "9")
    assert "54" in await first.hover("|a =")
    assert "72" in await second.hover("|b =")
    # Hints are refreshed only when there is nothing left to publish.
    editor.received.clear()
    second.replace("9", "7")
    await editor.until(lambda: editor.heard("workspace/inlayHint/refresh"))


async def test_a_document_that_is_opened_again_starts_afresh(editor):
    await editor.open("echo([1] * [1, 2]);").diagnostics("size-mismatch")
    again = editor.open("echo(6 * 7);")
    await again.diagnostics()
    assert "42" in await again.hover("|*")


@pytest.mark.parametrize("name", ["linked/sizes.scad", "SIZES.scad"])
async def test_rename_reaches_an_includer_that_spells_the_file_differently(editor, name):
    sizes = editor.open("wall = 1;", "sizes.scad")
    editor.write("sizes.scad", sizes.text)
    with contextlib.suppress(OSError):
        (editor.folder / "linked").symlink_to(editor.folder)
    if not (editor.folder / name).exists():
        pytest.skip("This disk has no such other spelling.")
    model = editor.open(f"include <{name}>\necho(wall);")
    edit = await sizes.ask("rename", position=sizes.at("|wall"), newName="shell")
    assert {x["textDocument"]["uri"] for x in edit["documentChanges"]} == {sizes.uri, model.uri}
