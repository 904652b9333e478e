"""Reads the workspace in the background."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from scadlens.lsp.progress import Progress
from scadlens.lsp.threads import Background
from scadlens.program.files import Files
from scadlens.program.workspace import Workspace

if TYPE_CHECKING:
    from scadlens.lsp.server import Server

# A small workspace is read in less, and then the first diagnostics are already the whole.
_SECONDS_WAITED = 0.05


class Indexer:
    """Keeps a `Workspace` for each set of folders, read on a background thread."""

    def __init__(self, server: Server, files: Files, on_change: Callable[[], None]) -> None:
        self._server = server
        self._foreground = server.protocol.foreground
        self._files = files
        self._on_change = on_change
        self._thread = Background("indexer")
        self._workspaces: dict[tuple[str, ...], Workspace] = {}
        self._queued: set[Workspace] = set()

    def workspace(self, folder: str | None = None) -> Workspace:
        """The editor's folders, or for a file outside them, its own folder. Maybe not read yet."""
        roots = tuple(self._server.client.folders)
        if folder and not Workspace(roots, self._files).holds(os.path.join(folder, "")):
            roots = (folder,)
        if roots not in self._workspaces:
            workspace = self._workspaces[roots] = Workspace(roots, self._files)
            with self._foreground.resting():
                self._read(workspace).wait(_SECONDS_WAITED)
        return self._workspaces[roots]

    def ready_workspace(self, folder: str | None) -> Workspace | None:
        workspace = self.workspace(folder)
        return workspace if workspace.revision else None

    def ready_libraries(self, folders: Sequence[str]) -> Workspace | None:
        """The files in the library folders, once they are read."""
        key = ("<libraries>", *folders)
        if key not in self._workspaces:
            self._workspaces[key] = Workspace(folders, self._files, are_libraries=True)
            self._read(self._workspaces[key])
        return self._workspaces[key] if self._workspaces[key].revision else None

    def refresh(self) -> None:
        for workspace in self._workspaces.values():
            if workspace not in self._queued:
                self._read(workspace)

    def _read(self, workspace: Workspace) -> threading.Event:
        is_read = threading.Event()

        def read() -> None:
            self._queued.discard(workspace)
            with Progress(self._server, "Indexing OpenSCAD files") as progress:

                def tick(done: int, total: int) -> None:
                    self._foreground.give_way()
                    progress.tick(done, total)

                workspace.refresh(tick)
            is_read.set()
            self._foreground.post(self._on_change)

        self._queued.add(workspace)
        self._thread.submit(read)
        return is_read
