"""Decides what the server's one thread does next: messages first, then idle work, then jobs.

A job is slow work that calls `poll` often. Whatever has come in meanwhile is done within that call,
on top of the job's stack, so nothing needs a lock and no second thread is needed.
"""

from __future__ import annotations

import logging
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn

from scadlens.values.budget import Cancelled, allowance

logger = logging.getLogger(__name__)

Task = Callable[[], None]

_SECONDS_BETWEEN_IDLE_WORK = 0.1
_SECONDS_ASLEEP = 0.25
# A newer job interrupts an older one, so that a runaway holds up no other file. Each takes memory.
_JOBS_AT_ONCE = 4
# A job may be deep in a recursion, and what interrupts it needs room of its own.
_FRAMES_FOR_INTERRUPTION = 200_000
_CALLS_BETWEEN_POLLS = 5_000


class Scheduler:
    def __init__(self) -> None:
        # Waits up to so many seconds for input, and posts a task for each message.
        self.read: Callable[[float], None] = time.sleep
        # Does a little, and says whether there is more.
        self.when_idle: Callable[[], bool] = lambda: False
        self._tasks: deque[Task] = deque()
        self._jobs: deque[Task] = deque()
        self._jobs_under_way = 0
        self._idle_work_due = 0.0

    @property
    def has_tasks(self) -> bool:
        self.read(0)
        return bool(self._tasks)

    def post(self, task: Task) -> None:
        self._tasks.append(task)

    def submit(
        self, work: Callable[[Task], None], is_wanted: Callable[[], bool] = lambda: True
    ) -> None:
        """`work` is given a `poll`, which raises `Cancelled` once it is no longer wanted."""

        def poll() -> None:
            self.give_way()
            if not is_wanted():
                raise Cancelled
            if self._jobs and self._jobs_under_way < _JOBS_AT_ONCE:
                with _interruption():
                    self._run_job()

        self._jobs.append(lambda: work(poll) if is_wanted() else None)

    def run(self, between_jobs: Task) -> NoReturn:
        while True:
            self._catch_up()
            between_jobs()
            if self._jobs:
                self._run_job()
            else:
                self.read(_SECONDS_ASLEEP)

    def give_way(self) -> None:
        """Handles what has come in."""
        if self.has_tasks or time.monotonic() > self._idle_work_due:
            with _interruption():
                self._catch_up()

    def _catch_up(self) -> None:
        has_more = True
        while has_more:
            try:
                if self.has_tasks:
                    self._tasks.popleft()()
                else:
                    has_more = self.when_idle()
            except Exception:
                logger.exception("A task failed.")
                has_more = bool(self._tasks)
        self._idle_work_due = time.monotonic() + _SECONDS_BETWEEN_IDLE_WORK

    def _run_job(self) -> None:
        self._jobs_under_way += 1
        try:
            self._jobs.popleft()()
        except Cancelled:
            pass
        except Exception:
            logger.exception("A job failed.")
        finally:
            self._jobs_under_way -= 1
            self._idle_work_due = 0.0


@contextmanager
def _interruption() -> Iterator[None]:
    frames = sys.getrecursionlimit()
    sys.setrecursionlimit(frames + _FRAMES_FOR_INTERRUPTION)
    try:
        with allowance(None):
            yield
    finally:
        sys.setrecursionlimit(max(frames, sys.getrecursionlimit() - _FRAMES_FOR_INTERRUPTION))


@contextmanager
def polling(poll: Task) -> Iterator[None]:
    """Calls `poll` now and then from within another project's code, which knows nothing of it."""
    calls, earlier = 0, sys.gettrace()

    def on_call(*_: object) -> None:
        nonlocal calls
        calls += 1
        if calls % _CALLS_BETWEEN_POLLS == 0:
            poll()

    sys.settrace(on_call)
    try:
        yield
    finally:
        sys.settrace(earlier)
