"""Message bodies to and from a byte stream, each after its `Content-Length` header."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import BinaryIO

_LENGTH = re.compile(rb"content-length:\s*(\d{1,10})\s*$", re.IGNORECASE)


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
