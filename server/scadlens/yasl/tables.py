"""Tables. YASL prints one in the order of its hash slots, so the slots are modelled."""

from __future__ import annotations

import math
import struct
from collections.abc import Iterable
from itertools import count
from typing import TypeAlias

from scadlens.yasl.values import Container, Known

Key: TypeAlias = bool | int | float | bytes
Entry: TypeAlias = tuple[Key, Known]
_Slots: TypeAlias = list[Entry | None]

_FIRST_CAPACITY = 30
_FULLEST_PERCENT = 70
_START_SEED, _STRIDE_SEED = 37, 67
_WORD = 2**64


class Table(Container):
    kind = "table"

    def __init__(self, entries: Iterable[Entry], capacity: int = _FIRST_CAPACITY) -> None:
        """Of two entries with one key, the later stays."""
        slots, used = _rehashed([], capacity), 0
        for entry in entries:
            if used * 100 // len(slots) > _FULLEST_PERCENT:
                capacity *= 2
                slots = _rehashed(slots, capacity)
            position = _position(slots, entry[0])
            used += slots[position] is None
            slots[position] = entry
        self.capacity = capacity
        self.entries = [entry for entry in slots if entry]
        self._slots = slots
        super().__init__([half for entry in self.entries for half in entry])

    def get(self, key: Known) -> Known:
        if key is None or isinstance(key, Container):
            return None
        entry = self._slots[_position(self._slots, key)]
        return entry[1] if entry else None


def _rehashed(old: _Slots, capacity: int) -> _Slots:
    length = next(n for n in count(capacity) if all(n % d for d in range(2, math.isqrt(n) + 1)))
    slots: _Slots = [None] * length
    for entry in filter(None, old):
        slots[_position(slots, entry[0])] = entry
    return slots


def _position(slots: _Slots, key: Key) -> int:
    """The slot that holds the key, or the empty one that would."""
    position, stride = _hash(key, _START_SEED, len(slots)), 0
    while (entry := slots[position]) and not (type(entry[0]) is type(key) and entry[0] == key):
        stride = stride or _hash(key, _STRIDE_SEED, len(slots)) or 1
        position = (position + stride) % len(slots)
    return position


def _hash(key: Key, seed: int, modulus: int) -> int:
    mixed = 0
    if isinstance(key, bytes):
        for signed_byte in memoryview(key).cast("b"):
            mixed = (mixed * seed ^ signed_byte) % _WORD % modulus
        return mixed
    quarters = struct.unpack("<4H", struct.pack("<d" if isinstance(key, float) else "<q", key))
    for place, quarter in enumerate(quarters):
        mixed ^= seed ** (place + 1) * quarter ** (4 - place)
    return mixed % _WORD % modulus
