"""Sizes and places as text."""

from __future__ import annotations

from collections.abc import Sequence

from scadlens.shapes.form import Box
from scadlens.values.printing import format_number

_DECIMALS = 3


def length_text(length: float, decimals: int = _DECIMALS) -> str:
    return format_number(round(length, decimals) + 0.0)


def size_text(box: Box) -> str:
    """`21 × 13 × 3`."""
    size = " × ".join(length_text(side, _decimals_for(box)) for side in box.size)
    return size if box.is_exact else f"at most {size}"


def corners_text(box: Box) -> tuple[str, str]:
    return _point_text(box.low, _decimals_for(box)), _point_text(box.high, _decimals_for(box))


def _point_text(point: Sequence[float], decimals: int) -> str:
    return f"[{', '.join(length_text(x, decimals) for x in point)}]"


def _decimals_for(box: Box) -> int:
    """A model in metres must not come out as all zeros."""
    return _DECIMALS if max(box.size) >= 1 else 3 * _DECIMALS
