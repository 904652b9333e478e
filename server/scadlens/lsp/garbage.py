"""When the server collects its garbage."""

from __future__ import annotations

import gc
import sys

# In blocks of some 50 bytes. A full collection takes long, so it also waits for a share of growth.
_BLOCKS_FOR_YOUNG, _BLOCKS_FOR_FULL, _GROWTH = 100_000, 300_000, 0.2


class Collector:
    """Python counts containers, and so overlooks a few dead scopes that hold a large mesh."""

    def __init__(self) -> None:
        # What the imports made never becomes garbage, and trees are too many for the usual limits.
        gc.freeze()
        gc.set_threshold(200_000, 5, 5)
        self._after_last = self._after_full = sys.getallocatedblocks()

    def collect_if_due(self) -> None:
        """For when nobody is waiting."""
        blocks = sys.getallocatedblocks()
        if not blocks:
            self._collect_blindly()
            return
        self._after_last = min(self._after_last, blocks)
        if blocks < self._after_last + _BLOCKS_FOR_YOUNG:
            return
        gc.collect(1)
        self._after_last = sys.getallocatedblocks()
        if self._after_last > self._after_full + max(self._after_full * _GROWTH, _BLOCKS_FOR_FULL):
            gc.collect()
            self._after_last = self._after_full = sys.getallocatedblocks()

    def _collect_blindly(self) -> None:
        """Pyodide counts no blocks. If Python has collected by itself, much was made."""
        _, young, middle = gc.get_count()
        if young or middle:
            gc.collect()
