"""When the server collects its garbage."""

from __future__ import annotations

import gc
import sys

# A collection is due once memory has grown by so many blocks of some 50 bytes, and by this share.
_FEWEST_BLOCKS, _GROWTH = 300_000, 0.2
_BLOCKS_ALLOWED = 1_200_000  # below which none is worth its time


class Collector:
    """Python counts containers, and so overlooks a few dead scopes that hold a large mesh."""

    def __init__(self) -> None:
        # What the imports made never becomes garbage, and trees are too many for the usual limits.
        gc.freeze()
        self._kept = sys.getallocatedblocks()
        gc.set_threshold(1_000_000 if self._kept else 200_000, 5, 5)

    def collect_if_due(self) -> None:
        """For when nobody is waiting."""
        blocks, room = sys.getallocatedblocks(), max(self._kept * _GROWTH, _FEWEST_BLOCKS)
        if not blocks:
            self._collect_blindly()
        elif blocks > max(self._kept + room, _BLOCKS_ALLOWED):
            # Most garbage is young, and a full collection takes long.
            gc.collect(1)
            if sys.getallocatedblocks() > self._kept + room / 2:
                gc.collect()
                self._kept = sys.getallocatedblocks()

    def _collect_blindly(self) -> None:
        """Pyodide counts no blocks. If Python has collected by itself, much was made."""
        _, young, middle = gc.get_count()
        if young or middle:
            gc.collect()
