"""The thread that handles messages, and those for slow work, which give way to it."""

from __future__ import annotations

import logging
import queue
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from scadlens.evaluate.deep_thread import start_deep_thread
from scadlens.values.budget import Cancelled

logger = logging.getLogger(__name__)

Task = Callable[[], None]

# Bounded, since the foreground may need a lock that the thread giving way holds.
_MOST_SECONDS_GIVEN = 0.05


class Foreground:
    """The handling thread's queue of tasks."""

    def __init__(self) -> None:
        self._tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()
        self._is_resting = threading.Event()

    @property
    def has_tasks(self) -> bool:
        return not self._tasks.empty()

    def post(self, task: Task) -> None:
        """Any thread may."""
        self._tasks.put(task)

    def next_task(self, seconds: float) -> Task | None:
        if not seconds and not self.has_tasks:
            return None
        with self.resting():
            try:
                return self._tasks.get(timeout=seconds)
            except queue.Empty:
                return None

    @contextmanager
    def resting(self) -> Iterator[None]:
        self._is_resting.set()
        try:
            yield
        finally:
            self._is_resting.clear()

    def give_way(self) -> None:
        """For other threads to call often: Python runs one at a time, and would share evenly."""
        if not self._is_resting.is_set():
            self._is_resting.wait(_MOST_SECONDS_GIVEN)


class Background:
    """Each thread does one job at a time. A job may end early by raising `Cancelled`."""

    def __init__(self, name: str, threads: int = 1) -> None:
        self._jobs: queue.SimpleQueue[Task] = queue.SimpleQueue()
        for _ in range(threads):
            start_deep_thread(self._work, name)

    def submit(self, job: Task) -> None:
        self._jobs.put(job)

    def _work(self) -> None:
        while True:
            try:
                self._jobs.get()()
            except Cancelled:
                continue
            except Exception:
                logger.exception("A background job failed.")
