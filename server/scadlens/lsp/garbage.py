"""When the server collects its garbage."""

from __future__ import annotations

import gc
import sys

# A collection is due once memory has grown by this share, and by so many blocks of some 50 bytes.
_GROWTH, _FEWEST_BLOCKS = 0.25, 300_000


class Collector:
    """Python counts containers, and so overlooks a few dead scopes that hold a large mesh."""

    def __init__(self) -> None:
        # What the imports made never becomes garbage, and trees are too many for the usual limits.
        gc.freeze()
        gc.set_threshold(200_000, 5, 5)
        self._kept = sys.getallocatedblocks()

    def collect_if_due(self) -> None:
        """For when nobody is waiting."""
        if sys.getallocatedblocks() > self._kept + max(self._kept * _GROWTH, _FEWEST_BLOCKS):
            gc.collect()
            self._kept = sys.getallocatedblocks()
