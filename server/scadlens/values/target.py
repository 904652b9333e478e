"""The OpenSCAD releases whose behaviour scadlens follows."""

from __future__ import annotations

from enum import Enum


class Target(Enum):
    """A release, oldest first."""

    V2019_05 = "2019.05"
    V2021_01 = "2021.01"
    SNAPSHOT = "snapshot"

    def has(self, first_release: Target) -> bool:
        """Whether this release has what came with `first_release`."""
        return self.value >= first_release.value


DEFAULT_TARGET = Target.V2021_01
