"""Shows a text that is too long for a hover or a message as a read-only document."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from lsprotocol import types

from scadlens.lsp.uris import uri_of
from scadlens.values.value import Value

if TYPE_CHECKING:
    from scadlens.lsp.server import Server

SCHEME = "scadlens"
_MOST_KEPT = 8


class Pages:
    """Our own client asks for a page's text. Any other gets a temporary file."""

    def __init__(self, server: Server) -> None:
        self._server = server
        self._texts: dict[str, str] = {}
        self._paths: list[str] = []
        self._count = 0
        self.hovered: list[tuple[str, Value]] = []  # what the latest hover shows only in part

    @property
    def can_be_shown(self) -> bool:
        return bool(self._server.client.capability("window.show_document.support"))

    def show(self, title: str, text: str) -> None:
        self._count += 1
        name = (
            f"{re.sub(r'[^A-Za-z0-9_]+', '-', title).strip('-')[:40] or 'value'}.{self._count}.txt"
        )
        if self._server.client.is_ours:
            uri = f"{SCHEME}:/{name}"
            self._texts = dict([*self._texts.items(), (uri, text)][-_MOST_KEPT:])
        else:
            path = os.path.join(self._folder, name)
            with open(path, "w", encoding="utf-8", errors="replace") as file:
                file.write(text)
            os.chmod(path, 0o400)
            self._paths.append(path)
            uri = uri_of(path)
        self._server.window_show_document(types.ShowDocumentParams(uri, take_focus=True))

    def text_of(self, uri: str) -> str | None:
        return self._texts.get(uri)

    def remove_files(self) -> None:
        if "_folder" in vars(self):
            # Windows does not remove a file that is read-only.
            for path in self._paths:
                with suppress(OSError):
                    os.chmod(path, 0o600)
            shutil.rmtree(self._folder, ignore_errors=True)

    @cached_property
    def _folder(self) -> str:
        return tempfile.mkdtemp(prefix="scadlens-")
