"""Bounds on the work of one evaluation. The same check lets an edit cancel it."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple

_STEPS_BETWEEN_POLLS = 2_000
# An element of a list costs far less to handle than a call or a turn of a loop.
_ELEMENTS_PER_STEP = 16
# Walking a list in Python costs more than copying it, and starting the walk is not free.
_WALKED_PER_STEP = 4
_STEPS_PER_WALK = 3


class Limits(NamedTuple):
    """What one top-level statement may use."""

    steps: int = 20_000_000  # each about as long as a short compiled call
    depth: int = 10_000  # nested calls
    size: int = 5_000_000  # elements of a list, or characters of a string


class LimitExceeded(Exception):
    """The evaluation needs more than one of its limits allows."""

    def __init__(self, limit: Literal["steps", "depth", "size", "turns", "tail calls"]) -> None:
        self.limit = limit


class Cancelled(Exception):
    """The text changed, so the evaluation's result is no longer wanted."""


class Budget:
    """Counts steps down. Hot code subtracts from `fuel` and calls `refuel` when it is negative."""

    __slots__ = ("_poll", "_reserve", "fuel", "limits")

    def __init__(self, limits: Limits, poll: Callable[[], None] = lambda: None) -> None:
        """`poll` is called every so often, and raises `Cancelled` to stop the work."""
        self.limits = limits
        self._poll = poll
        self.fuel = 0
        self._reserve = limits.steps

    @property
    def steps_left(self) -> int:
        return self._reserve + self.fuel

    def restart(self, steps: int) -> None:
        self.fuel = 0
        self._reserve = steps

    def spend(self, steps: int) -> None:
        self.fuel -= steps
        if self.fuel < 0:
            self.refuel()

    def refuel(self) -> None:
        left = self.steps_left
        if left < 0:
            raise LimitExceeded("steps")
        self.fuel = min(left, _STEPS_BETWEEN_POLLS)
        self._reserve = left - self.fuel
        self._poll()

    def activate(self) -> None:
        """Make this the budget that `charge` draws on in the calling thread."""
        _active.budget = self


class _Active(threading.local):
    budget: Budget | None = None


_active = _Active()


def deactivate() -> None:
    _active.budget = None


@contextmanager
def allowance(steps: int | None) -> Iterator[None]:
    """For work that is no part of the run that is under way. None sets no bound."""
    outer, _active.budget = _active.budget, None if steps is None else Budget(Limits(steps))
    try:
        yield
    finally:
        _active.budget = outer


def charge(elements: int) -> None:
    """Pay, before the work, for making or visiting a list or string of this length."""
    budget = _active.budget
    if budget is not None:
        if elements > budget.limits.size:
            raise LimitExceeded("size")
        budget.spend(1 + elements // _ELEMENTS_PER_STEP)


def charge_work(elements: int) -> None:
    """Pay for handling this many elements one by one. They may add up to more than a list holds."""
    budget = _active.budget
    if budget is not None:
        budget.spend(_STEPS_PER_WALK + elements // _WALKED_PER_STEP)
