"""Bytes that are the same for two values only if one can stand for the other.

Python's own equality takes `true` for 1 and -0 for 0, and the pickler is as quick.
"""

from __future__ import annotations

import pickle
from typing import Any

from scadlens.evaluate.observer import Observer
from scadlens.values.value import Range, Undef

_LONGEST = 2_000_000


class _Unfit(Exception):
    pass


class _Sink:
    """A list that holds one list twice, over and over, would be written out without end."""

    def __init__(self) -> None:
        self.data = b""

    def write(self, data: bytes) -> None:
        self.data += data
        if len(self.data) > _LONGEST:
            raise _Unfit


class Fingerprints(pickle.Pickler):
    def __init__(self, observer: Observer) -> None:
        self._sink = _Sink()
        super().__init__(self._sink, 4)
        self.fast = True  # no back references, which would tell equal lists apart
        self._observer = observer
        self._overlooks_origins = False

    def of(self, value: object, overlooks_origins: bool = False) -> bytes | None:
        """None for a function, an unknown, and an undef with a history that it must keep."""
        self._sink.data, self._overlooks_origins = b"", overlooks_origins
        try:
            self.dump(value)
        except (_Unfit, RecursionError):
            return None
        return self._sink.data

    def reducer_override(self, value: object) -> Any:
        """Only asked about what is none of Python's plain types."""
        if type(value) is Undef:
            is_overlooked = self._overlooks_origins and not self._observer.has_watched(value)
            if value.origin is None or is_overlooked:
                return list, ()
        elif type(value) is Range:
            return list, (value.start, value.step, value.end)
        elif value is list:
            return NotImplemented
        raise _Unfit
