"""A dead cycle that holds much is let go between jobs."""

import gc
import sys
import weakref

import pytest

from scadlens.lsp.garbage import Collector


class Cycle:
    def __init__(self):
        self.itself = self
        self.mesh = [(n + 0.5, n + 0.25) for n in range(450_000)]


@pytest.fixture
def usual_collector():
    limits = gc.get_threshold()
    yield
    gc.unfreeze()
    gc.set_threshold(*limits)


@pytest.mark.parametrize("counts_blocks", [True, False], ids=["CPython", "Pyodide"])
def test_a_large_cycle_is_collected(usual_collector, monkeypatch, counts_blocks):
    if not counts_blocks:
        monkeypatch.setattr(sys, "getallocatedblocks", lambda: 0)
    collector = Collector()
    dead = weakref.ref(Cycle())
    assert dead() is not None
    collector.collect_if_due()
    assert dead() is None
