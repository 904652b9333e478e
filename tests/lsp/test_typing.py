"""What the editor shows around the values while a model is being written."""

import asyncio
from pathlib import Path

import pytest

from scadlens.lsp.uris import path_of
from tests.lsp.editor import codes_in, edited, start_editor

pytestmark = pytest.mark.asyncio(loop_scope="module")


async def typed(model, text, at=None):
    """The codes that are published straight after each key."""
    at, seen = len(model.text) if at is None else at, []
    for offset, letter in enumerate(text, at):
        model.splice(offset, offset, letter)

        def current():
            return [x for x in model.editor.published(model.uri) if x["version"] == model.version]

        seen += codes_in((await model.editor.until(current))[0])
    return seen


async def test_an_unfinished_statement_is_marked_only_once_the_typing_rests(editor):
    model = editor.open("size = 3;\n")
    assert await typed(model, "cube(size") == []
    await model.diagnostics("syntax-error")


async def test_a_name_is_not_unknown_while_it_is_typed(editor):
    model = editor.open("size = 3;\ncube(1);\n")
    model.replace("1", "")
    assert await typed(model, "size, ", at=model.text.index(")")) == []


async def first_offers(model, needle):
    items = (await model.ask("completion", position=model.at(needle)))["items"]
    word = needle.partition("|")[0].split()[-1].strip('"')
    fitting = [x for x in items if x.get("filterText", x["label"]).startswith(word)]
    return sorted(fitting, key=lambda item: item["sortText"])


@pytest.mark.parametrize(
    ("needle", "first"),
    [
        ("side = BO|", "BOTTOM"),
        ("center = t|", "true"),
        ('halign = "|', "left"),
        ('style = "|', "round"),
        ("valign = ba|", '"baseline"'),
    ],
)
async def test_what_fits_comes_first(editor, needle, first):
    model = editor.open(
        "BOLT = 3; BOM = [2, 0, 7]; BOTTOM = [0, 0, -1]; BOT = BOTTOM; TOP = [0, 0, 1];\n"
        'module m(side = TOP, style) if (style == "round") sphere();\n'
        'm(side = BO); m(style = ""); cube(center = t); text(halign = "", valign = ba);\n'
    )
    assert (await first_offers(model, needle))[0]["label"] == first


async def test_a_library_name_brings_its_include(editor):
    editor.write("shelf/kit/std.scad", "module wobbly_box() {}")
    editor.configure(libraryPaths=["${workspaceFolder}/../" + f"{editor.folder.name}/shelf"])
    model = editor.open("cube(1);\nwobb")
    while not (offers := await first_offers(model, "\nwobb|")):
        await asyncio.sleep(0.05)
    assert edited(model.text, offers[0]["additionalTextEdits"]).startswith(
        "include <kit/std.scad>\n"
    )


async def test_all_echoes_in_order_with_their_places(editor):
    library = editor.write("lib.scad", '\nmodule m() echo("two\\nlines");')
    model = editor.open("use <lib.scad>\necho(1);\nm();\nx = echo(0) 1;\n")
    echoes = await editor.command("scadlens.listEchoes", {"uri": model.uri})
    assert [x["text"] for x in echoes] == ["0", "1", '"two\nlines"']
    assert Path(path_of(echoes[2]["location"]["uri"])) == library
    assert 'ECHO: "two\nlines"' in await model.hover("\n|m()")


async def test_a_long_answer_opens_as_a_page(editor):
    model = editor.open("rows = [for (i = [1 : 99]) [i, i / 3]];\necho(rows);")
    await model.evaluate("[for (i = [1 : 99]) [i, i / 3]]")
    (shown,) = await editor.until(lambda: editor.heard("window/showDocument"))
    assert (
        Path(path_of(shown["uri"]))
        .read_text()
        .endswith("  [98, 32.666666666666664],\n  [99, 33],\n]\n")
    )


async def test_pages_are_removed_at_shutdown(tmp_path):
    async with start_editor(tmp_path) as editor:
        await editor.open("x = [for (i = [1 : 999]) i];").evaluate("[for (i = [1 : 999]) i]")
        (shown,) = await editor.until(lambda: editor.heard("window/showDocument"))
        page = Path(path_of(shown["uri"]))
        assert page.exists()
    assert not page.parent.exists()


async def test_a_hover_in_compiled_code_has_every_value(editor):
    model = editor.open("v = [for (i = [1 : 5000]) let(a = i * 2) a + 1];")
    assert "ran 5,000 times · from 3 to 10001" in await model.hover("a |+ 1")
    while "= 2 … 10000" not in (hints := await model.hints()):
        assert hints[0].startswith("= 2, 4, 6")


async def test_formatting_holds_up_no_other_request(editor):
    large, small = editor.open("cube( 1 );\n" * 8_000, "large.scad"), editor.open("a = 6 * 7;")
    formatting = large.ask("formatting", options={"tabSize": 2, "insertSpaces": True})
    assert "42" in await small.hover("|a")
    assert not formatting.done()
    assert len(await formatting) == 16_000


async def test_one_wrong_setting_leaves_the_others(editor):
    editor.configure(rules={"no-such-rule": "off", "size-mismatch": "off"}, target="snapshot")
    model = editor.open("echo([1] * [1, 2], 1 | 2, gone);")
    await model.diagnostics("unknown-variable")
    assert "no-such-rule" in editor.heard("window/showMessage")[0]["message"]


async def test_a_repositorys_limits_have_a_ceiling(editor):
    editor.write("scadlens.toml", "[limits]\nsize = 1_000_000_000\n")
    (finding,) = await editor.open("x = rands(0, 1, 5e7, 1); echo(x[0]);").diagnostics(
        "evaluation-limit"
    )
    assert "10,000,000" in finding["message"]


async def test_the_users_own_limit_may_pass_the_ceiling(editor):
    editor.write("scadlens.toml", "[limits]\nsize = 1_000_000_000\n")
    editor.configure(limits={"size": 30_000_000})
    (finding,) = await editor.open("x = rands(0, 1, 5e7, 1); echo(x[0]);").diagnostics(
        "evaluation-limit"
    )
    assert "30,000,000" in finding["message"]


async def test_the_target_fix_keeps_unsaved_settings(editor):
    editor.write("scadlens.toml", 'target = "2021.01"\n')
    settings = editor.open('# mine\ntarget = "2021.01"\n', "scadlens.toml", language="toml")
    actions = await editor.open("echo(1 | 2);").actions("|")
    (edits,) = next(x for x in actions if "Follow" in x["title"])["edit"]["changes"].values()
    assert edited(settings.text, edits) == '# mine\ntarget = "snapshot"\n'
