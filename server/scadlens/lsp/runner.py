"""Finishes in the background what a quick pass left pending."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable
from typing import TYPE_CHECKING

from scadlens.evaluate.evaluation import Options
from scadlens.evaluate.fallback import Reading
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
    """Runs models in full on background threads, and hands each result to the handling thread."""

    def __init__(self, server: Server, on_end: Callable[[], None]) -> None:
        self._server = server
        self._foreground = server.protocol.foreground
        self._on_end = on_end
        self._threads = Background("runner", _RUNS_AT_ONCE)

    def start(
        self, file: OpenFile, quick: Reading, read: Callable[[Options], Reading], options: Options
    ) -> None:
        """The run goes on for as long as `quick` is the file's reading, and then replaces it."""

        def run() -> None:
            try:
                outcome = self._run(file, quick, read, options)
            except Cancelled:
                return
            except Exception:
                logger.exception("The run of %s failed.", file.path)
                outcome = quick
            self._foreground.post(lambda: end(outcome))

        def end(outcome: Reading) -> None:
            if file.reading is quick:
                file.take(outcome)
                file.is_running = False
                self._on_end()

        file.is_running = True
        self._threads.submit(run)

    def _run(
        self, file: OpenFile, quick: Reading, read: Callable[[Options], Reading], options: Options
    ) -> Reading:
        title = f"Running {os.path.basename(file.path)}"
        with Progress(self._server, title) as progress:

            def poll() -> None:
                self._foreground.give_way()
                if file.reading is not quick:
                    raise Cancelled
                progress.tick()

            poll()
            return read(options._replace(is_quick=False, poll=poll))
