"""Threads with room for the recursion that models and their syntax trees need."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from typing import TypeVar

_T = TypeVar("_T")
# Elsewhere a stack is only reserved, but Windows commits all of it.
_STACK_BYTES = (48 if sys.platform == "win32" else 250) * 2**20
FRAMES = 100_000


def with_frame_room(work: Callable[[], _T]) -> _T:
    """`work()`, under one huge frame.

    CPython keeps frames in blocks of 16 KB, and gives one back to the system as soon as it is
    empty. A recursion that goes to and fro across the edge of a block spends a third of its time
    on that. The block for this frame has room to spare, which is only touched as it is needed.
    """
    return work()


with_frame_room.__code__ = with_frame_room.__code__.replace(co_stacksize=2**20)


def start_deep_thread(work: Callable[[], object], name: str) -> threading.Thread:
    sys.setrecursionlimit(max(FRAMES, sys.getrecursionlimit()))
    usual = threading.stack_size(_STACK_BYTES)
    try:
        thread = threading.Thread(target=with_frame_room, args=(work,), name=name, daemon=True)
        thread.start()
    finally:
        threading.stack_size(usual)
    return thread


def with_deep_stack(work: Callable[[], _T]) -> _T:
    """`work()`, on such a thread."""
    results: list[_T] = []
    errors: list[BaseException] = []

    def attempt() -> None:
        try:
            results.append(work())
        except BaseException as error:
            errors.append(error)

    thread = start_deep_thread(attempt, "scadlens")
    # On Windows, Ctrl-C does not end a wait.
    while thread.is_alive():
        thread.join(0.1)
    if errors:
        raise errors[0]
    return results[0]
