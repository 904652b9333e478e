"""Nothing that an editor shows as a notification can hold a link."""

import pytest
from pygls.exceptions import JsonRpcException

from tests.lsp.models import NO_LIMIT, RUNAWAY

pytestmark = pytest.mark.asyncio(loop_scope="module")

LINK, PLAIN = "[go](there)", "[go] (there)"


async def test_no_link_in_a_message(editor):
    editor.configure(rules={LINK: "off"})
    (told,) = await editor.until(lambda: editor.heard("window/showMessage"))
    assert PLAIN in told["message"]


async def test_no_link_in_a_refusal(editor):
    with pytest.raises(JsonRpcException) as refusal:
        await editor.command(LINK)
    assert PLAIN in refusal.value.message


async def test_no_link_in_a_title_of_progress(editor):
    editor.configure(limits=NO_LIMIT)
    editor.open(RUNAWAY, f"{LINK}.scad")
    await editor.until(lambda: editor.progress("Running"))
    assert editor.progress(PLAIN)
