"""After any edits, every request answers as it does for a freshly opened document."""

import os
import random

import attrs
import pytest
import pytest_asyncio
from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInternalError, JsonRpcMethodNotFound

from tests.lsp.editor import start_editor

pytestmark = pytest.mark.asyncio(loop_scope="module")

SEEDS = range(int(os.environ.get("SCADLENS_TEST_SEEDS", "8")))
LIBRARY = "depth = 4;\nfunction half(x) = x / 2;\nmodule plate(w) { cube([w, depth, 1]); }\n"
MODEL = """\
include <library.scad>
wall = 2.5; // [1:5] shell 🔩
outer = 30 + 2 * wall;\r
sizes = [for (i = [1 : 3]) half(i) * outer];
tilt = [0, 0, 1] * [3, 4];
function area(r, n = 2) = let (k = r + 1) pow(k, n);
// Drills one hole.
module hole(d) { echo(d * 11, $fn); children(); }
hole(3, $fn = 8) color("red") plate(area(wall));
if (tilt) hole(sizes[1]); else echo("é", sizes.x);
"""
ANY_CONTEXT = {"diagnostics": [], "includeDeclaration": True, "triggerKind": 1, "frameId": 0}
PIECES = [
    *'()[]{};,="+*^<$ \n\r\f7é🔩',
    *["", "", "", "/*", "*/", "//", "wall", "outer", "half(", "undef", "module ", "use "],
    *["wall = 9;\n", "depth = wall;\n", "function half(x) = -x;\n", "hole(5);\n", "$fn = 3;\n"],
    *["use <library.scad>\n", "include <gone.scad>\n", "assert(wall > 3);\n"],
]


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def editors(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workspace")
    (folder / "library.scad").write_text(LIBRARY)
    options = {"inlayHints": {"parameterNames": True}}
    async with (
        start_editor(folder, options=options) as editing,
        start_editor(folder, options=options) as opening,
    ):
        yield editing, opening


def some_span(buffer, chance, longest):
    start = chance.randint(0, len(buffer.text))
    ends = (start, min(start + chance.randint(0, longest), len(buffer.text)))
    # No position lies between a CR and its LF.
    return [at - (buffer.text[max(at - 1, 0) : at + 1] == "\r\n") for at in ends]


def some_edit(buffer, chance):
    start, end = some_span(buffer, chance, chance.choice([0, 0, 1, 12]))
    if chance.random() < 0.4:
        start = end = buffer.text.rfind("\n", 0, start) + 1
    buffer.splice(start, end, chance.choice(PIECES))


def requests_at(buffer, start, end):
    """Each of the protocol's requests about a document, so that new features are covered too."""
    known = {
        "position": ("position", buffer.position(start)),
        "positions": ("positions", [buffer.position(start)]),
        "range": ("range", buffer.range(start, end)),
        "context": ("context", {**ANY_CONTEXT, "stoppedLocation": buffer.range(start, end)}),
        "new_name": ("newName", "renamed"),
        "options": ("options", {"tabSize": 4, "insertSpaces": True}),
        "color": ("color", {"red": 0, "green": 0, "blue": 1, "alpha": 1}),
    }
    for method, (_, reply, params, _) in types.METHOD_TO_TYPES.items():
        if method.startswith("textDocument/") and reply:
            needed = {
                field.name for field in attrs.fields(params) if field.default is attrs.NOTHING
            }
            needed.remove("text_document")
            if needed <= known.keys():
                yield method.removeprefix("textDocument/"), dict(known[name] for name in needed)


def without_history(value):
    """Without the numbers that count edits and requests."""
    if isinstance(value, dict):
        return {k: without_history(v) for k, v in value.items() if k not in ("version", "resultId")}
    return [without_history(each) for each in value] if isinstance(value, list | tuple) else value


async def answer(buffer, method, params):
    try:
        return without_history(await buffer.ask(method, **params))
    except JsonRpcInternalError:
        raise
    except JsonRpcException as refusal:
        return type(refusal)


async def findings(buffer):
    def current():
        return [
            p for p in buffer.editor.published(buffer.uri) if p.get("version") == buffer.version
        ]

    return (await buffer.editor.until(current))[-1]["diagnostics"]


@pytest.mark.parametrize("seed", SEEDS)
async def test_edits_equal_fresh(editors, seed):
    (editing, opening), chance, unserved = editors, random.Random(seed), set()
    editing.received.clear()
    edited = editing.open(MODEL)
    for _ in range(8):
        for _ in range(chance.randint(1, 3)):
            some_edit(edited, chance)
        opening.received.clear()
        fresh = opening.open(edited.text)
        for _ in range(3):
            for method, params in requests_at(edited, *some_span(edited, chance, 40)):
                if method not in unserved:
                    expected = await answer(fresh, method, params)
                    assert await answer(edited, method, params) == expected, (method, edited.text)
                    if expected is JsonRpcMethodNotFound:
                        unserved.add(method)
        # A whole new text is no typing, so no finding is held back.
        edited.send_changes([{"text": edited.text}])
        assert await findings(edited) == await findings(fresh), edited.text
        fresh.close()
    assert not unserved & {"hover", "inlayHint", "codeAction", "documentColor"}
