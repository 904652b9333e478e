"""Sweeps a model's Customizer settings in the background."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING

from scadlens.lsp.open_file import OpenFile
from scadlens.lsp.progress import Progress
from scadlens.lsp.threads import Background
from scadlens.program.program import Program
from scadlens.rules.sweep.sweep import Swept, sweep
from scadlens.values.budget import Cancelled
from scadlens.values.text import counted

if TYPE_CHECKING:
    from scadlens.lsp.server import Server


class Sweeper:
    """One sweep at a time. It ends when its model changes, and so do its findings."""

    def __init__(self, server: Server, on_end: Callable[[], None]) -> None:
        self._server = server
        self._foreground = server.protocol.foreground
        self._on_end = on_end
        self._thread = Background("sweeper")
        self._latest = object()

    def start(self, file: OpenFile, program: Program) -> None:
        """`program` is the file's, for the release that it is read as."""
        this = self._latest = object()
        current, known, name = file.program, file.findings, os.path.basename(file.path)

        def run() -> None:
            with Progress(self._server, f"Sweeping {name}", is_cancellable=True) as progress:

                def report(done: int, total: int) -> None:
                    self._foreground.give_way()
                    if self._latest is not this or file.program is not current or not file.reading:
                        raise Cancelled
                    progress.tick(done, total)

                swept = sweep(program, known, report)
            self._foreground.post(lambda: end(swept))

        def end(swept: Swept) -> None:
            file.swept, file.published_for = (current, swept.findings), None
            faults = counted(len(swept.findings), "new fault") if swept.findings else "no new fault"
            self._server.tell(f"{name}: {faults} at {counted(swept.settings, 'other setting')}.")
            self._on_end()

        self._thread.submit(run)
