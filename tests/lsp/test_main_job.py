"""Values, findings and fixes, as an editor gets them."""

import pytest
from pygls.exceptions import JsonRpcInvalidParams

from tests.lsp.editor import edited, start_editor

pytestmark = pytest.mark.asyncio(loop_scope="module")


def text_edits(action, buffer):
    return action["edit"].get("changes", {}).get(buffer.uri, [])


async def outcomes(buffer, part, **context):
    """What each action on offer would make of the text."""
    actions = await buffer.actions(part, **context)
    return [edited(buffer.text, text_edits(action, buffer)) for action in actions]


async def test_hover_gives_the_value_and_range_of_the_operation(editor):
    model = editor.open("wall = 2.5;\nouter = 30 + 2 * wall;\n")
    found = await model.ask("hover", position=model.at("30 |+"))
    assert "35" in found["contents"]["value"]
    assert found["contents"]["kind"] == "markdown"
    assert found["range"] == model.range_of("30 + 2 * wall")
    model.replace("2.5", "4.5")
    assert "39" in await model.hover("30 |+")


async def test_findings_follow_each_version(editor):
    model = editor.open('echo([1, 2, 3] * [4, 5]);\necho("3" < 5);\n')
    first, _ = await model.diagnostics("size-mismatch", "mismatched-comparison")
    assert first["range"] == model.range_of("[1, 2, 3] * [4, 5]")
    assert (first["severity"], first["source"]) == (2, "scadlens")
    model.replace("[4, 5]", "[4, 5, 6]")
    await model.diagnostics("mismatched-comparison")


async def test_closing_withdraws_the_findings(editor):
    model = editor.open("echo([1, 2, 3] * [4, 5]);")
    await model.diagnostics("size-mismatch")
    model.close()
    await editor.until(lambda: not editor.published(model.uri)[-1]["diagnostics"])
    assert await model.hover("|*") == ""


async def test_a_finding_in_a_module_points_at_the_call(editor):
    model = editor.open("module m(v) { echo(v * [1, 2]); }\nm([1, 2, 3]);\n")
    (found,) = await model.diagnostics("size-mismatch")
    places = [each["location"] for each in found["relatedInformation"]]
    assert (model.uri, 1) in [(place["uri"], place["range"]["start"]["line"]) for place in places]


async def test_broken_text_leaves_the_rest_its_values(editor):
    model = editor.open("above = 6 * 7;\ncube([1, 2\nbelow = 8 * 9;\n")
    await model.diagnostics("syntax-error")
    assert "42" in await model.hover("|above")
    assert "72" in await model.hover("|below")


async def test_pow_becomes_an_exponent(editor):
    model = editor.open("a = 1; echo(pow(a + 1, 2));")
    assert "a = 1; echo((a + 1) ^ 2);" in await outcomes(model, "pow", only=["quickfix"])


async def test_fix_all(editor):
    model = editor.open("echo(pow(2, 3));\necho(pow(pow(2, 3), 4));\n")
    fixed = await outcomes(model, "echo", only=["source.fixAll"])
    assert fixed == ["echo(2 ^ 3);\necho((2 ^ 3) ^ 4);\n"]


async def test_the_oldest_target_gets_the_way_back(editor):
    editor.configure(target="2019.05")
    model = editor.open("echo(2 ^ 3);\necho(pow(4, 5));\n")
    await model.diagnostics("needs-newer-version")
    assert "echo(pow(2, 3));\necho(pow(4, 5));\n" in await outcomes(model, "^")
    assert not any("4 ^ 5" in text for text in await outcomes(model, "pow"))


async def test_raising_the_target_keeps_the_rest_of_the_settings_file(editor):
    before = '# For the old laptop.\ntarget = "2019.05"\n'
    settings = editor.write("scadlens.toml", before)
    model = editor.open("echo(2 ^ 3);")
    changes = [action["edit"].get("changes", {}) for action in await model.actions("^")]
    (edits,) = [each[settings.as_uri()] for each in changes if settings.as_uri() in each]
    assert edited(before, edits) == '# For the old laptop.\ntarget = "2021.01"\n'


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("[overrides]\ntarget = [10, 20]\n", "target = @\n[overrides]\ntarget = [10, 20]\n"),
        ("target = 2021.01\n[overrides]\ntarget = 1\n", "target = @\n[overrides]\ntarget = 1\n"),
        (
            "overrides.a = '''\ntarget = 1\n'''\n'target' = 2021.01 # old\n",
            "overrides.a = '''\ntarget = 1\n'''\n'target' = @ # old\n",
        ),
        ("target = \n", None),
    ],
    ids=["table", "both", "string", "half-typed"],
)
async def test_raising_the_target_sets_only_the_top_level_key(editor, before, after):
    editor.write("scadlens.toml", "")
    settings = editor.open(before, "scadlens.toml", language="toml")
    actions = await editor.open("echo(1 << 3);").actions("<<")
    edits = [x["edit"]["changes"][settings.uri] for x in actions if "Follow" in x["title"]]
    expected = [after.replace("@", '"snapshot"')] if after else []
    assert [edited(before, each) for each in edits] == expected


async def test_raising_the_target_creates_the_settings_file(editor):
    model = editor.open("echo(1 << 3);")
    changes = [action["edit"].get("documentChanges") for action in await model.actions("<<")]
    ((creation, filling),) = filter(None, changes)
    assert creation == {"kind": "create", "uri": (editor.folder / "scadlens.toml").as_uri()}
    await model.diagnostics("needs-newer-version")
    editor.write("scadlens.toml", edited("", filling["edits"]))
    await model.diagnostics()


async def test_hints_follow_their_settings(editor):
    model = editor.open("side = 6 * 7;\necho(side + 1);\ncylinder(2, 3);\n")
    value, echo, size = await model.hints()
    assert "42" in value and "43" in echo and size.endswith("× 2")
    editor.configure(
        inlayHints={"values": False, "echoes": False, "sizes": False, "parameterNames": True}
    )
    await editor.until(lambda: editor.heard("workspace/inlayHint/refresh"))
    assert [label.split()[0] for label in await model.hints()] == ["h", "r1"]


async def test_colours_are_shown_and_picked(editor):
    model = editor.open('color("red") cube(1);')
    (found,) = await model.ask("documentColor")
    assert found["color"] == {"red": 1, "green": 0, "blue": 0, "alpha": 1}
    blue = {"red": 0, "green": 0, "blue": 1, "alpha": 1}
    offered = await model.ask("colorPresentation", color=blue, range=found["range"])
    assert 'color("blue") cube(1);' in [edited(model.text, [each["textEdit"]]) for each in offered]


async def test_evaluate_selection_answers_and_shows_the_answer(editor):
    model = editor.open("a = 6; width = 30 + 2 * a;")
    answer = await model.evaluate("2 * a")
    assert answer.endswith("12")
    assert [shown["message"] for shown in editor.heard("window/showMessage")] == [answer]


async def test_describe_target_names_where_it_is_set(editor):
    async def described():
        uri = (editor.folder / "model.scad").as_uri()
        return await editor.command("scadlens.describeTarget", {"uri": uri})

    assert (await described())["target"] == "2021.01"
    settings = editor.write("scadlens.toml", 'target = "2019.05"')
    assert await described() == {"target": "2019.05", "origin": str(settings)}
    editor.configure(target="snapshot")
    assert (await described())["target"] == "snapshot"


@pytest.mark.parametrize(
    "call",
    [
        ("scadlens.nothing", {"uri": "untitled:1"}),
        ("scadlens.describeTarget",),
        ("scadlens.describeTarget", "untitled:1"),
        ("scadlens.describeTarget", {"uri": 1}),
        ("scadlens.evaluate", {"uri": "untitled:1"}),
        ("scadlens.evaluate", {"uri": "untitled:1", "range": {"start": 1, "end": 2}}),
        ("scadlens.evaluate", {"uri": "untitled:1"}, 2),
    ],
)
async def test_a_command_refuses_wrong_arguments(editor, call):
    with pytest.raises(JsonRpcInvalidParams):
        await editor.command(*call)


async def test_yasl_has_hover_hints_findings_and_evaluation(editor):
    script = editor.open('const n = 85 // 2\necho n + "a"\n', "sums.yasl", language="yasl")
    assert "42" in await script.hover("85 |//")
    assert await script.hints() == ["= 42"]
    assert await script.evaluate("85 // 2") == "42"
    (found,) = await script.diagnostics("invalid-operands")
    assert found["range"] == script.range_of('n + "a"')
    script.replace('"a"', "1")
    await script.diagnostics()
    assert "43" in await script.hover("n |+")


async def test_a_client_that_can_do_nothing_gets_plain_text(tmp_path):
    async with start_editor(tmp_path, {}) as editor:
        model = editor.open("side = 6 * 7; // in mm\necho(pow(side, 2));")
        found = (await model.ask("hover", position=model.at("|side")))["contents"]
        assert found["kind"] == "plaintext"
        assert "42" in found["value"] and "```" not in found["value"]
        assert not await model.actions("pow")
        await model.diagnostics()
        assert {each["method"] for each in editor.received} == {"textDocument/publishDiagnostics"}
