"""Shows work in the editor once it has gone on long enough to notice."""

from __future__ import annotations

import time
import uuid
from typing import TYPE_CHECKING

from lsprotocol import types

from scadlens.lsp.notices import without_links
from scadlens.lsp.scheduler import Task
from scadlens.values.budget import Cancelled

if TYPE_CHECKING:
    from scadlens.lsp.server import Server

_SECONDS_UNANNOUNCED = 0.4
_SECONDS_BETWEEN_REPORTS = 0.25


class Progress:
    """A context for the work, which calls `tick` often."""

    def __init__(
        self, server: Server, title: str, poll: Task, is_cancellable: bool = False
    ) -> None:
        self._poll = poll
        self._server = server
        self._is_cancellable = is_cancellable
        self._title = without_links(title)
        self._is_supported = bool(server.client.capability("window.work_done_progress"))
        self._token = str(uuid.uuid4())
        self._next_report = time.monotonic() + _SECONDS_UNANNOUNCED
        self._creation: object = None
        self._is_created = self._has_begun = False

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *_: object) -> None:
        if self._has_begun:
            self._send(types.WorkDoneProgressEnd())

    def tick(self, done: int = 0, total: int = 0) -> None:
        """Polls, and raises `Cancelled` too once the user has asked for that."""
        self._poll()
        if self._token == self._server.cancelled_progress:
            raise Cancelled
        if not self._is_supported or time.monotonic() < self._next_report:
            return
        percentage = 100 * done // total if total else None
        if self._creation is None:
            self._creation = self._server.window_work_done_progress_create(
                types.WorkDoneProgressCreateParams(self._token), self._created
            )
        elif self._is_created:
            self._next_report = time.monotonic() + _SECONDS_BETWEEN_REPORTS
            if not self._has_begun:
                self._has_begun = True
                self._send(
                    types.WorkDoneProgressBegin(
                        self._title, cancellable=self._is_cancellable, percentage=percentage
                    )
                )
            elif total:
                self._send(types.WorkDoneProgressReport(percentage=percentage))

    def _created(self, _: object) -> None:
        self._is_created = True

    def _send(self, value: object) -> None:
        self._server.progress(types.ProgressParams(self._token, value))
