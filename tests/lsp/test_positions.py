"""Lines and characters, as each client counts them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lsprotocol import types

from scadlens.lsp.buffer import Buffer
from scadlens.lsp.positions import Positions
from scadlens.syntax.document import Document
from tests.lsp.editor import start_editor

over_the_wire = pytest.mark.asyncio(loop_scope="module")
ENCODINGS = ["utf-8", "utf-16", "utf-32"]
texts = st.text("a\r\n\f\x85\u2028é🔩\ud800", max_size=12)


@over_the_wire
@pytest.mark.parametrize("encoding", ENCODINGS)
async def test_each_encoding_counts_astral_characters_and_lone_surrogates(tmp_path, encoding):
    async with start_editor(tmp_path, {"general": {"positionEncodings": [encoding]}}) as editor:
        assert editor.served["positionEncoding"] == encoding
        model = editor.open('label = "é🔩\ud800€"; side = 6 * 7; echo([1] * [1, 2]);')
        model.replace("7", "9")
        found = await model.ask("hover", position=model.at("6 |*"))
        assert "54" in found["contents"]["value"]
        assert found["range"] == model.range_of("6 * 9")
        assert "🔩" in await model.hover("|label")
        problems = [
            each for each in await model.diagnostics("size-mismatch") if each["severity"] < 4
        ]
        assert problems[0]["range"] == model.range_of("[1] * [1, 2]")


@over_the_wire
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
async def test_only_line_feed_and_carriage_return_end_a_line(editor, line_end):
    model = editor.open(line_end.join(["/* \f \x85 \u2028 */", "a = 1;", "side = 6 * 7;", ""]))
    model.replace("7", "9")
    found = await model.ask("hover", position={"line": 2, "character": 9})
    assert "54" in found["contents"]["value"]
    assert found["range"] == model.range_of("6 * 9")


@over_the_wire
async def test_positions_past_the_end_mean_the_end(editor):
    def insertion(line, character, text):
        position = {"line": line, "character": character}
        return {"range": {"start": position, "end": position}, "text": text}

    model = editor.open("a = 6\nb = a")
    model.send_changes([insertion(0, 99, " * 7;"), insertion(99, 99, " + 1;")])
    model.text = "a = 6 * 7;\nb = a + 1;"
    assert "43" in await model.hover("|b =")
    far = {"line": 2**31 - 1, "character": 2**31 - 1}
    assert await model.ask("hover", position=far) is None
    assert len(await model.ask("inlayHint", range={"start": far, "end": model.position(0)})) == 2


@over_the_wire
async def test_many_edits_in_one_change_apply_in_order(editor):
    model = editor.open("count = 0;\n" + "// padding\n" * 20_000)
    model.send_changes([{"range": model.range(8, 8), "text": "1 + "}] * 200)
    assert "200" in await model.hover("|count")


@given(
    st.sampled_from(ENCODINGS), texts, st.lists(st.tuples(st.integers(0), st.integers(0), texts))
)
def test_a_buffer_follows_any_edits(encoding, text, edits):
    buffer, positions = Buffer(text), Positions(encoding)
    for first, second, new in edits:
        # No position lies between a CR and its LF.
        places = [at for at in range(len(text) + 1) if text[max(at - 1, 0) : at + 1] != "\r\n"]
        start, end = sorted(places[number % len(places)] for number in (first, second))
        document = Document("", text, [], [])
        where = types.Range(positions.position(document, start), positions.position(document, end))
        assert positions.span(document, where) == (start, end)
        buffer.apply(types.TextDocumentContentChangePartial(where, new), positions)
        text = text[:start] + new + text[end:]
        assert buffer.text == text


@pytest.mark.parametrize(("encoding", "character"), [("utf-8", 3), ("utf-16", 2)])
def test_a_position_within_a_character_means_its_start(encoding, character):
    assert Positions(encoding).column("a🔩b", character) == 1
