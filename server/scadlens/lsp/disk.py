"""Notices changes on disk that no client announces."""

from __future__ import annotations

from scadlens.program.files import Files, Missing
from scadlens.syntax.document import Document
from scadlens.syntax.stamps import stamp_of


class WatchedFiles(Files):
    """Keeps an eye on each path that is looked up, whether or not a file is there.

    Not every client has a watcher, and none watches libraries outside the workspace.
    """

    def __init__(self) -> None:
        super().__init__()
        self._watched: dict[str, object] = {}

    def read(self, path: str) -> Document | Missing:
        self.watch(path)
        return super().read(path)

    def exists(self, path: str) -> bool:
        self.watch(path)
        return super().exists(path)

    def watch(self, path: str) -> None:
        """Before the path is read, or a change in between would be missed."""
        if path not in self._watched:
            self._watched[path] = stamp_of(path)

    def watch_afresh(self) -> None:
        """For when every path that still matters is about to be looked up again."""
        self._watched = {}

    def have_changed(self) -> bool:
        return any(stamp_of(path) != stamp for path, stamp in self._watched.copy().items())
