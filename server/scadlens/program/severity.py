"""How much a finding matters."""

from __future__ import annotations

from enum import StrEnum


class Severity(StrEnum):
    """Gravest first. An error or a warning makes `check` fail."""

    ERROR = "error"
    WARNING = "warning"
    INFO = "info"
    HINT = "hint"

    @property
    def is_loud(self) -> bool:
        return self is Severity.ERROR or self is Severity.WARNING


def milder(one: Severity, other: Severity | None) -> Severity:
    return max(one, other or one, key=list(Severity).index)
