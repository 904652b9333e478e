"""Slow and endless statements, which run in the background."""

import pytest

from tests.lsp.editor import MODERN, codes_in, start_editor
from tests.lsp.models import LOW_LIMIT, NO_LIMIT, RUNAWAY, SLOW

pytestmark = pytest.mark.asyncio(loop_scope="module")

# Only a full run can tell that the sizes differ.
SLOW_MISTAKE = "echo([for (i = [1 : 300], j = [1 : 300]) i] * [1, 2]);\n"


async def test_other_lines_answer_beside_a_runaway(editor):
    editor.configure(limits=NO_LIMIT)
    model = editor.open(RUNAWAY + "side = 6 * 7;\necho([1] * [1, 2]);\n")
    stuck = model.ask("hover", position=model.at("|endless"))
    assert "42" in await model.hover("|side")
    assert "= 42" in await model.hints()
    await model.diagnostics("size-mismatch")
    assert not stuck.done()
    model.replace("7", "9")
    assert "54" in await model.hover("|side")
    assert stuck.done()


async def test_the_limit_is_reported_when_the_run_ends(editor):
    editor.configure(limits=LOW_LIMIT)
    model = editor.open(RUNAWAY)
    await model.diagnostics("evaluation-limit")
    model.replace("[0 : 9000], j = [0 : 9000]", "[0 : 1], j = [0 : 1]")
    await model.diagnostics()


@pytest.mark.parametrize("end", [lambda m: m.replace(RUNAWAY, ""), lambda m: m.close()])
async def test_a_long_run_shows_progress_until_an_edit_or_closing_cancels_it(editor, end):
    editor.configure(limits=NO_LIMIT)
    model = editor.open(RUNAWAY)
    await editor.until(lambda: editor.progress("model.scad") == [["begin"]])
    end(model)
    await editor.until(lambda: editor.progress("model.scad") == [["begin", "end"]])


async def test_hints_are_refreshed_when_the_run_ends(editor):
    model = editor.open(SLOW)
    while "= 90000" not in await model.hints():
        await editor.until(lambda: editor.heard("workspace/inlayHint/refresh"))
        editor.received.clear()


async def test_a_client_that_cannot_refresh_gets_whole_hints_at_once(tmp_path):
    async with start_editor(tmp_path, {"textDocument": MODERN["textDocument"]}) as editor:
        assert await editor.open(SLOW).hints() == ["= 90000"]


async def test_hover_and_evaluate_selection_wait_for_a_slow_value(editor):
    model = editor.open(SLOW + "more = total + 1;\n")
    assert "90001" in await model.hover("|more")
    model.replace("300], j", "400], j")
    assert (await model.evaluate("total + 1")).endswith("120001")


async def test_hover_waits_for_a_slow_value_that_comes_through_a_list(editor):
    model = editor.open(SLOW + "pair = [total, 1];\nmore = pair[0] + 1;\n")
    assert "90001" in await model.hover("|more")


async def test_a_definition_shows_its_values_so_far_beside_a_runaway(editor):
    editor.configure(limits=NO_LIMIT)
    model = editor.open(RUNAWAY + "function twice(x) = 2 * x;\necho(twice(21));\n")
    stuck = model.ask("hover", position=model.at("|endless"))
    assert "42" in await model.hover("2 |* x")
    assert not stuck.done()
    model.close()
    await stuck


async def test_a_finding_stays_while_the_run_that_will_find_it_again_is_under_way(editor):
    editor.configure(limits=NO_LIMIT)
    model = editor.open("n = 300;\n" + SLOW_MISTAKE.replace("300", "n", 1))
    await model.diagnostics("size-mismatch")
    editor.received.clear()
    model.replace("n = 300;\n", "n = 301;\n" + RUNAWAY)
    (kept,) = [d for d in await model.diagnostics("size-mismatch") if d["severity"] == 2]
    assert kept["range"]["start"] == model.at("echo(|")
    model.replace(RUNAWAY, "")
    await model.hover("|* [1, 2]")
    await model.diagnostics("size-mismatch")
    assert all(codes_in(each) == ["size-mismatch"] for each in editor.published(model.uri))


async def test_a_kept_finding_goes_when_the_run_does_not_find_it(editor):
    model = editor.open("n = 0;\necho([for (i = [1 : 300], j = [1 : 300]) i][n - 1] + 1);\n")
    (code,) = await editor.until(
        lambda: [c for p in editor.published(model.uri) for c in codes_in(p)]
    )
    await model.diagnostics(code)
    model.replace("n = 0", "n = 1")
    await model.diagnostics()


async def test_a_mended_finding_goes_without_waiting_for_a_runaway(editor):
    editor.configure(limits=NO_LIMIT)
    model = editor.open(RUNAWAY + "v = [1];\necho(v * [1, 2]);\n")
    await model.diagnostics("size-mismatch")
    model.replace("[1];", "[1, 2];")
    await model.diagnostics()


@pytest.mark.parametrize("is_renumbered", [True, False])
async def test_edits_that_change_nothing_do_not_lose_the_run(editor, is_renumbered):
    model = editor.open(SLOW_MISTAKE)
    for changes in [[], [{"text": model.text}]] * 10:
        model.version -= not is_renumbered
        model.send_changes(changes)
        await model.ask("documentColor")
    await model.diagnostics("size-mismatch")


async def test_a_burst_of_edits_ends_in_the_findings_of_the_last(editor):
    model = editor.open(SLOW_MISTAKE)
    for size in range(300, 330):
        model.replace(f"{size}], j", f"{size + 1}], j")
        if size % 3 == 0:
            await model.ask("documentColor")
    (found,) = await model.diagnostics("size-mismatch")
    assert "99000" in found["message"].replace(",", "")
    versions = [each["version"] for each in editor.published(model.uri)]
    assert versions == sorted(versions)


async def test_a_runaway_does_not_hold_up_another_file(editor):
    editor.configure(limits=NO_LIMIT)
    await editor.open(RUNAWAY, "runaway.scad").diagnostics()
    await editor.open(SLOW_MISTAKE).diagnostics("size-mismatch")
