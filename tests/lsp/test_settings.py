"""Settings apply without a restart, however a client hands them over."""

import pytest

from tests.lsp.editor import patiently, start_editor

pytestmark = pytest.mark.asyncio(loop_scope="module")

MODEL = "echo(2 ^ 3);\necho([1] * [1, 2]);\n"


async def test_pushed_settings_apply(editor):
    model = editor.open(MODEL)
    await model.diagnostics("size-mismatch")
    editor.configure(target="2019.05", rules={"size-mismatch": "off"})
    await model.diagnostics("needs-newer-version")
    editor.notify("workspace/didChangeConfiguration", settings={"target": "auto"})
    await model.diagnostics("size-mismatch")


async def test_library_paths_apply(editor):
    library = editor.write("libraries/gears.scad", "teeth = 42;")
    model = editor.open("include <gears.scad>\necho(teeth);")
    await model.diagnostics("missing-file")
    editor.configure(libraryPaths=[str(library.parent)])
    await model.diagnostics()


async def test_a_faulty_setting_is_named_and_the_others_apply(editor):
    editor.configure(target="2019.05", rules={"no-such-rule": "off", "size-mismatch": "off"})
    await editor.open(MODEL).diagnostics("needs-newer-version")
    (warning,) = editor.heard("window/showMessage")
    assert "no-such-rule" in warning["message"]


async def test_settings_are_pulled_on_top_of_the_initialization_options(tmp_path):
    options = {"target": "2019.05", "rules": {"size-mismatch": "off"}}
    settings = {"rules": {"needs-newer-version": "off"}}
    async with start_editor(tmp_path, options=options, settings=settings) as editor:
        model = editor.open(MODEL)
        await model.diagnostics()
        editor.client.set_configuration(None, section="scadlens")
        editor.notify("workspace/didChangeConfiguration", settings=None)
        await model.diagnostics("needs-newer-version")
        editor.client.set_configuration({"target": "snapshot"}, section="scadlens")
        editor.notify("workspace/didChangeConfiguration", settings={"another": {"tool": 1}})
        await model.diagnostics()


async def test_a_settings_file_appears_above_and_goes(editor):
    model = editor.open(MODEL, "parts/lid.scad")
    await model.diagnostics("size-mismatch")
    settings = editor.write("scadlens.toml", '[rules]\nsize-mismatch = "off"')
    await model.diagnostics()
    patiently(settings.unlink)
    await model.diagnostics("size-mismatch")


@pytest.mark.parametrize("fault", ['target = "1999"', "target = = 1"])
@pytest.mark.parametrize("is_deleted", [False, True])
async def test_a_faulty_settings_file_is_reported_until_it_is_dealt_with(editor, fault, is_deleted):
    settings = editor.write("scadlens.toml", f"# Ours.\n{fault}\n")
    await editor.open(MODEL).diagnostics("size-mismatch")
    (report,) = editor.published(settings.as_uri())
    assert [each["range"]["start"]["line"] for each in report["diagnostics"]] == [1]
    if is_deleted:
        patiently(settings.unlink)
    else:
        editor.write("scadlens.toml", 'target = "snapshot"')
    await editor.until(lambda: not editor.published(settings.as_uri())[-1]["diagnostics"])
    assert len(editor.heard("window/showMessage")) == 1
