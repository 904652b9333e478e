"""Message bodies to and from a byte stream, each after its `Content-Length` header."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import BinaryIO, NamedTuple

_LENGTH = re.compile(rb"content-length:\s*(\d{1,10})\s*$", re.IGNORECASE)


class Channel(NamedTuple):
    """The way to the client."""

    # Waits up to so many seconds for a message's body. An empty one is the end of the input.
    receive: Callable[[float], bytes | None]
    send: Callable[[bytes], None]
    exit: Callable[[int], None]


def bodies_in(stream: BinaryIO) -> Iterator[bytes]:
    """Until the stream ends. Whatever lies between messages is passed over."""
    length = None
    for line in stream:
        if found := _LENGTH.search(line):
            length = int(found[1])
        elif length is not None and not line.strip():
            yield stream.read(length)
            length = None


def framed(body: bytes) -> bytes:
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)
