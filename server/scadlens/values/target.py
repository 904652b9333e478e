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

    @property
    def title(self) -> str:
        """As people call it."""
        return "the development snapshot" if self is Target.SNAPSHOT else f"OpenSCAD {self.value}"

    @staticmethod
    def of_version(version: str) -> Target | None:
        """The one to follow for what `openscad --version` prints, such as "2025.07.18"."""
        year, _, rest = version.partition(".")
        if not (version.isascii() and len(year) == 4 and (year + rest[:2]).isdigit()):
            return None
        release = f"{year}.{rest[:2]}"
        if release < Target.V2021_01.value:
            return Target.V2019_05
        return Target.V2021_01 if release == Target.V2021_01.value else Target.SNAPSHOT


DEFAULT_TARGET = Target.V2021_01
