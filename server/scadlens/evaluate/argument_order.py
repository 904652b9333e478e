"""The order in which OpenSCAD 2021.01 evaluates a call's arguments.

It puts them into a hash table by parameter name, and goes through that. The order shows when an
argument echoes, or reads a `$` variable that another one sets. This is the table of GCC's C++
library, which the Linux and Windows builds use. Mostly it gives the last argument first.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

_BUCKET_COUNTS = (13, 29, 59, 127, 257, 541, 1109)
_MULTIPLIER, _SEED, _WORD = 0xC6A4A7935BD1E995, 0xC70F6907, 2**64


def in_table_order(names: Iterable[str]) -> list[str]:
    """`names` are all different, in the order that they are first given."""
    sizes = iter(_BUCKET_COUNTS)
    buckets = next(sizes)
    table: list[str] = []
    for name in names:
        if len(table) == buckets and (grown := next(sizes, None)):
            buckets, old, table = grown, table, []
            for each in old:
                _insert(table, each, buckets)
        _insert(table, name, buckets)
    return table


def _insert(table: list[str], name: str, buckets: int) -> None:
    """A name goes before the others of its bucket, or if there are none, before all."""
    bucket = _hash(name) % buckets
    table.insert(next((i for i, x in enumerate(table) if _hash(x) % buckets == bucket), 0), name)


@lru_cache(maxsize=4_096)
def _hash(name: str) -> int:
    """MurmurHash64A."""
    data = name.encode()
    state = _SEED ^ len(data) * _MULTIPLIER % _WORD
    for start in range(0, len(data), 8):
        word = int.from_bytes(data[start : start + 8], "little")
        state = state ^ (_mixed(word * _MULTIPLIER % _WORD) if start + 8 <= len(data) else word)
        state = state * _MULTIPLIER % _WORD
    state = _mixed(state)
    return state ^ state >> 47


def _mixed(word: int) -> int:
    return (word ^ word >> 47) * _MULTIPLIER % _WORD
