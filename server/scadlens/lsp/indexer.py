"""Reads the workspace in the background."""

from __future__ import annotations

import os
import threading

from pygls.lsp.server import LanguageServer

from scadlens.lsp.background import Background
from scadlens.lsp.client import Client
from scadlens.lsp.progress import Progress
from scadlens.program.files import Files
from scadlens.program.workspace import Workspace

# A small workspace is read in less, and then the first diagnostics are already the whole.
_SECONDS_WAITED = 0.1


class Indexer:
    def __init__(self, server: LanguageServer, client: Client, files: Files) -> None:
        self._server = server
        self._client = client
        self._files = files
        self._thread = Background("indexer")
        self._workspaces: dict[tuple[str, ...], Workspace] = {}
        self._queued: set[Workspace] = set()

    def workspace(self, folder: str | None = None) -> Workspace:
        """The editor's folders, or for a file outside them, its own folder. Maybe not read yet."""
        roots = tuple(self._client.folders)
        if folder and not Workspace(roots, self._files).holds(os.path.join(folder, "")):
            roots = (folder,)
        if roots not in self._workspaces:
            workspace = self._workspaces[roots] = Workspace(roots, self._files)
            self._read(workspace).wait(_SECONDS_WAITED)
        return self._workspaces[roots]

    def ready_workspace(self, folder: str | None) -> Workspace | None:
        workspace = self.workspace(folder)
        return workspace if workspace.revision else None

    def refresh(self) -> None:
        for workspace in self._workspaces.values():
            if workspace not in self._queued:
                self._read(workspace)

    def _read(self, workspace: Workspace) -> threading.Event:
        done = threading.Event()

        def read() -> None:
            self._queued.discard(workspace)
            with Progress(self._server, self._client, "Indexing OpenSCAD files") as progress:
                workspace.refresh(progress.tick)
            done.set()

        self._queued.add(workspace)
        self._thread.submit(read)
        return done
