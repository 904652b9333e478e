"""Reads the workspace, between other work."""

from __future__ import annotations

import os
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from scadlens.lsp.progress import Progress
from scadlens.lsp.scheduler import Task
from scadlens.program.files import Files
from scadlens.program.workspace import Workspace, is_scad
from scadlens.values.budget import Cancelled

if TYPE_CHECKING:
    from scadlens.lsp.server import Server

# A small workspace is read in less, and then the first diagnostics are already the whole.
_SECONDS_WAITED = 0.05


class Indexer:
    """Keeps a `Workspace` for each set of folders."""

    def __init__(self, server: Server, files: Files) -> None:
        self._server = server
        self._files = files
        self._workspaces: dict[tuple[str, ...], Workspace] = {}
        self._queued: set[Workspace] = set()

    def workspace(self, folder: str | None = None) -> Workspace:
        """The editor's folders, or for a file outside them, its own folder. Maybe not read yet."""
        roots = tuple(self._server.client.folders)
        if folder and not Workspace(roots, self._files).holds(os.path.join(folder, "")):
            roots = (folder,)
        if roots not in self._workspaces:
            self._add(roots, Workspace(roots, self._files))
        return self._workspaces[roots]

    def ready_workspace(self, folder: str | None) -> Workspace | None:
        workspace = self.workspace(folder)
        return workspace if workspace.revision else None

    def ready_libraries(self, folders: Sequence[str]) -> Workspace | None:
        """The files in the library folders, once they are read."""
        key = ("<libraries>", *folders)
        if key not in self._workspaces:
            self._add(key, Workspace(folders, self._files, are_libraries=True))
        return self._workspaces[key] if self._workspaces[key].revision else None

    def refresh(self) -> None:
        for workspace in self._workspaces.values():
            if workspace not in self._queued:
                self._read_later(workspace)

    def is_affected_by(self, path: str) -> bool:
        """Whether it can matter that something there has come, changed or gone."""
        was_folder = any(each.has_seen_folder(path) for each in self._workspaces.values())
        return is_scad(path) or was_folder or os.path.isdir(path)

    def _add(self, key: tuple[str, ...], workspace: Workspace) -> None:
        self._workspaces[key], deadline = workspace, time.monotonic() + _SECONDS_WAITED

        def watch_the_time(*_: int) -> None:
            if time.monotonic() > deadline:
                raise Cancelled

        with suppress(Cancelled):
            workspace.refresh(watch_the_time)
        if not workspace.revision:
            self._read_later(workspace)

    def _read_later(self, workspace: Workspace) -> None:
        def read(poll: Task) -> None:
            self._queued.discard(workspace)
            with Progress(self._server, "Indexing OpenSCAD files", poll) as progress:
                workspace.refresh(progress.tick)
            self._server.session.note_change()

        self._queued.add(workspace)
        self._server.scheduler.submit(read)
