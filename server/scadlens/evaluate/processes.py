"""Spreads runs over the machine's cores."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from concurrent.futures import Executor
    from multiprocessing.connection import Connection

_MOST_WORKERS = 60  # Windows allows no more.


def core_count() -> int:
    if sys.platform == "emscripten":
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_WORKERS)


def relax_garbage_collector() -> None:
    """Trees and values are many and mostly live on, so frequent collections find nothing."""
    gc.set_threshold(500_000, 10, 100)


@contextmanager
def worker_pool(count: int, prepare: Callable[[Any], None], argument: object) -> Iterator[Executor]:
    """The workers end at once when this is left or this process dies, whatever they are doing."""
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    # Forking is unsafe once there are threads.
    context = get_context("spawn")
    lifeline, held_end = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(count, context, _start_worker, (lifeline, prepare, argument))
    try:
        yield pool
    finally:
        held_end.close()
        pool.shutdown(cancel_futures=True)
        lifeline.close()


def _start_worker(lifeline: Connection, prepare: Callable[[Any], None], argument: object) -> None:
    import signal
    import threading

    def end_with_lifeline() -> None:
        try:
            lifeline.recv()
        finally:
            os._exit(0)

    threading.Thread(target=end_with_lifeline, daemon=True).start()
    # Ctrl-C reaches every process. The first one answers it, and the others end without a word.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    relax_garbage_collector()
    prepare(argument)
