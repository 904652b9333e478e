"""Text on its way to a terminal."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def harmless(text: str) -> str:
    """A model's control characters must not steer the terminal."""
    return _CONTROL.sub("\ufffd", text.replace("\t", "    "))


def tell(notices: Iterable[str]) -> None:
    for notice in notices:
        print(f"scadlens: {harmless(notice)}", file=sys.stderr)
