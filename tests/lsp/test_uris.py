"""URIs, as each client and system spells them."""

import pytest

from scadlens.lsp.uris import path_of, uri_of

over_the_wire = pytest.mark.asyncio(loop_scope="module")


@pytest.mark.parametrize(
    ("uri", "path"),
    [
        ("file:///c%3A/My%20Models/a.scad", r"C:\My Models\a.scad"),
        ("file:///C:/My%20Models/a.scad", r"C:\My Models\a.scad"),
        ("file://localhost/c:/a.scad", r"C:\a.scad"),
        ("file://server/share/caf%C3%A9.scad", r"\\server\share\café.scad"),
        ("file://wsl%24/Debian/a.scad", r"\\wsl$\Debian\a.scad"),
        ("file:////server/share/a.scad", r"\\server\share\a.scad"),
    ],
)
def test_windows(uri, path):
    assert path_of(uri, is_windows=True) == path
    assert path_of(uri_of(path, is_windows=True), is_windows=True) == path


@pytest.mark.parametrize(
    ("uri", "path"),
    [
        ("file:///m/a%20b%23c%3Fd%3Be%25.scad", "/m/a b#c?d;e%.scad"),
        ("file:///m/a b#c?d;e+f.scad", "/m/a b#c?d;e+f.scad"),
        ("file:///m/caf%c3%a9.scad", "/m/café.scad"),
        ("file:///m/café.scad", "/m/café.scad"),
        ("file:/m/./a.scad", "/m/a.scad"),
    ],
)
def test_posix(uri, path):
    assert path_of(uri, is_windows=False) == path
    assert path_of(uri_of(path, is_windows=False), is_windows=False) == path


@over_the_wire
@pytest.mark.parametrize(
    "uri", ["untitled:Untitled-1", "git:/m/a.scad?%7B%7D", "vscode-vfs://[/a.scad", "file:///a%00b"]
)
async def test_a_document_that_is_no_file_is_served(editor, uri):
    model = editor.open("side = 6 * 7; echo([1] * [1, 2]);", uri=uri)
    assert "42" in await model.hover("|side")
    await model.diagnostics("size-mismatch")


@over_the_wire
async def test_odd_names_find_their_neighbours_and_keep_the_clients_spelling(editor):
    part = editor.write("café #1; 100%/part.scad", "v = [1];")
    uri = part.with_name("model.scad").as_uri().replace("%3B", ";").replace("%C3%A9", "%c3%a9")
    await editor.open("include <part.scad>\necho(v * [1, 2]);", uri=uri).diagnostics(
        "size-mismatch"
    )
