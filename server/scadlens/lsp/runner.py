"""Finishes in the background what a quick pass left pending."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable
from typing import TYPE_CHECKING

from scadlens.evaluate.evaluation import Evaluation, Options
from scadlens.lsp.open_file import OpenFile
from scadlens.lsp.progress import Progress
from scadlens.lsp.threads import Background
from scadlens.values.budget import Cancelled

if TYPE_CHECKING:
    from scadlens.lsp.server import Server

logger = logging.getLogger(__name__)

# Several, so that one file's runaway holds up no other. Few, since each may take much memory.
_RUNS_AT_ONCE = 4


class Runner:
    def __init__(self, server: Server, on_end: Callable[[], None]) -> None:
        self._server = server
        self._foreground = server.protocol.foreground
        self._on_end = on_end
        self._threads = Background("runner", _RUNS_AT_ONCE)

    def start(self, file: OpenFile, quick: Evaluation, options: Options) -> None:
        """The run goes on for as long as `quick` is the file's evaluation, and then replaces it."""

        def run() -> None:
            try:
                outcome = self._run(file, quick, options)
            except Cancelled:
                return
            except Exception:
                logger.exception("The run of %s failed.", file.path)
                outcome = quick
            self._foreground.post(lambda: end(outcome))

        def end(outcome: Evaluation) -> None:
            if file.evaluation is quick:
                file.evaluation, file.model, file.is_running = outcome, None, False
                self._on_end()

        file.is_running = True
        self._threads.submit(run)

    def _run(self, file: OpenFile, quick: Evaluation, options: Options) -> Evaluation:
        title = f"Running {os.path.basename(file.path)}"
        with Progress(self._server, self._server.client, title) as progress:

            def poll() -> None:
                self._foreground.give_way()
                if file.evaluation is not quick:
                    raise Cancelled
                progress.tick()

            poll()
            return Evaluation(
                quick.program, options._replace(is_quick=False, poll=poll), file.memory
            )
