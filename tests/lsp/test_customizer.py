"""Presets, overrides and sweeps in the editor."""

import pytest

pytestmark = pytest.mark.asyncio(loop_scope="module")

MODEL = "width = 60; // [10:120]\ninner = width - 12;\ncube(inner);\n"


async def test_values_follow_the_preset_and_its_file(editor):
    editor.write("model.json", '{"parameterSets": {"Wide": {"width": "99"}}}')
    model = editor.open(MODEL)
    assert (await editor.command("scadlens.listPresets", {"uri": model.uri}))["names"] == ["Wide"]
    editor.configure(presets={model.uri: "Wide"})
    assert (await model.hints())[:2] == ["= 99", "= 87"]
    assert "Set by the preset `Wide`" in await model.hover("|width -")
    assert (await editor.command("scadlens.describeTarget", {"uri": model.uri}))["preset"] == "Wide"
    editor.write("model.json", "{")
    (shown,) = await editor.until(lambda: editor.heard("window/showMessage"))
    assert "not valid JSON" in shown["message"]
    assert (await model.hints())[0] == "= 48"


async def test_overrides(editor):
    editor.configure(overrides={"width": 20, "$preview": False})
    model = editor.open("width = 60;\nshown = $preview ? 0 : width;\n")
    assert await model.hints() == ["= 20", "= 20"]


async def test_a_sweeps_findings_stay_until_the_next_edit(editor):
    model = editor.open(MODEL)
    await editor.command("scadlens.sweep", {"uri": model.uri})
    await editor.until(lambda: (editor.published(model.uri) or [{}])[-1].get("diagnostics"))
    (found,) = editor.published(model.uri)[-1]["diagnostics"]
    assert found["message"].startswith("With `width = 10`: ")
    model.replace("12;", "13;")
    await editor.until(lambda: editor.published(model.uri)[-1]["version"] == 2)
    assert editor.published(model.uri)[-1]["diagnostics"] == []


async def test_a_second_sweep_finds_the_same(editor):
    model = editor.open(MODEL + "echo([1] * [1, 2]);\n")
    for _ in range(2):
        editor.received.clear()
        await editor.command("scadlens.sweep", {"uri": model.uri})
        (told,) = await editor.until(lambda: editor.heard("window/showMessage"))
        assert "1 new fault" in told["message"]
        await editor.until(
            lambda: any(len(x["diagnostics"]) == 2 for x in editor.published(model.uri))
        )


async def test_a_sweep_can_be_cancelled(editor):
    choices = ", ".join(map(str, range(500)))
    slow = "for (i = [1 : n ? 1e3 : 1], j = [1 : 1e3]) cube(i);"
    model = editor.open(f"n = 0; // [{choices}]\n{slow}\n")
    await editor.command("scadlens.sweep", {"uri": model.uri})
    await editor.until(lambda: editor.progress("Sweeping"))
    (token,) = [
        k for k, x in editor.client.progress_reports.items() if x and "Sweeping" in x[0].title
    ]
    editor.notify("window/workDoneProgress/cancel", token=token)
    await editor.until(lambda: editor.progress("Sweeping")[0][-1] == "end")
    assert editor.heard("window/showMessage") == []
