"""A thread for slow work."""

from __future__ import annotations

import logging
import queue
from collections.abc import Callable

from scadlens.evaluate.stack import start_deep_thread
from scadlens.values.budget import Cancelled

logger = logging.getLogger(__name__)


class Background:
    """Does one job at a time. A job may end early by raising `Cancelled`."""

    def __init__(self, name: str) -> None:
        self._jobs: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        start_deep_thread(self._work, name)

    def submit(self, job: Callable[[], None]) -> None:
        self._jobs.put(job)

    def _work(self) -> None:
        while True:
            try:
                self._jobs.get()()
            except Cancelled:
                continue
            except Exception:
                logger.exception("A background job failed.")
