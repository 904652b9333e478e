import pytest_asyncio

from tests.lsp.editor import start_editor


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def shared_editor(tmp_path_factory):
    """Starting a server costs more than most tests do."""
    async with start_editor(tmp_path_factory.mktemp("workspace")) as editor:
        yield editor


@pytest_asyncio.fixture(loop_scope="module")
async def editor(shared_editor, tmp_path):
    """With a folder of its own, no open files and no settings."""
    shared_editor.folder = tmp_path
    shared_editor.received.clear()
    shared_editor.client.progress_reports.clear()
    yield shared_editor
    for buffer in [*shared_editor.buffers]:
        buffer.close()
    shared_editor.configure(rules={})
    # By its reply, all that this test caused has arrived.
    await shared_editor.command("scadlens.describeTarget", {"uri": tmp_path.as_uri()})
