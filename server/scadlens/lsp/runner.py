"""Finishes what a quick pass left pending."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable
from typing import TYPE_CHECKING

from scadlens.evaluate.evaluation import Options
from scadlens.evaluate.fallback import Reading
from scadlens.lsp.open_file import OpenFile
from scadlens.lsp.progress import Progress
from scadlens.lsp.scheduler import Task
from scadlens.values.budget import Cancelled

if TYPE_CHECKING:
    from scadlens.lsp.server import Server

logger = logging.getLogger(__name__)


def start_run(
    server: Server, file: OpenFile, read: Callable[[Options], Reading], options: Options
) -> None:
    """The run goes on for as long as the file's reading stays the same, and then replaces it."""
    quick = file.reading
    assert quick is not None

    def run(poll: Task) -> None:
        with Progress(server, f"Running {os.path.basename(file.path)}", poll) as progress:
            try:
                outcome = read(options._replace(is_quick=False, poll=progress.tick))
            except Cancelled:
                raise
            except Exception:
                logger.exception("The run of %s failed.", file.path)
                outcome = quick
        if file.reading is quick:
            file.take(outcome)
            file.is_running = False
            server.session.note_end_of_run()

    file.is_running = True
    server.scheduler.submit(run, is_wanted=lambda: file.reading is quick)
