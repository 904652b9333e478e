"""Tells whether a file has changed, without reading it."""

from __future__ import annotations

import os
from typing import NamedTuple


class Stamp(NamedTuple):
    size: int
    modified: int
    changed: int  # its attributes, which shows a new file that was given the old one's time


def stamp_of(path: str) -> Stamp | None:
    """None if there is no file."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return Stamp(status.st_size, status.st_mtime_ns, status.st_ctime_ns)
