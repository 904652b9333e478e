"""Bytes to text and back, for files as people save them."""

from __future__ import annotations

import codecs
import errno
import os
import stat
from typing import NamedTuple

from scadlens.syntax.document import MAX_CHARACTERS

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_MOST_BYTES = 4 * MAX_CHARACTERS + 8


class Encoding(NamedTuple):
    codec: str = "utf-8"
    mark: bytes = b""  # the byte-order mark

    def encode(self, text: str) -> bytes:
        return self.mark + text.encode(self.codec, "surrogateescape")


class Decoded(NamedTuple):
    text: str  # with its line ends as they are
    encoding: Encoding


def decode(data: bytes) -> Decoded:
    """Any bytes decode, in an encoding that gives the same bytes back."""
    if _is_loosely_utf8(data):
        mark = codecs.BOM_UTF8 if data.startswith(codecs.BOM_UTF8) else b""
        return Decoded(data[len(mark) :].decode("utf-8", "surrogateescape"), Encoding(mark=mark))
    for encoding in (_apparent_encoding(data), Encoding("cp1252")):
        try:
            return Decoded(data[len(encoding.mark) :].decode(encoding.codec), encoding)
        except UnicodeDecodeError:
            continue
    return Decoded(data.decode("latin-1"), Encoding("latin-1"))


def _is_loosely_utf8(data: bytes) -> bool:
    """Marked as UTF-8, or mostly that. A code page hardly ever forms UTF-8 by chance."""
    if data.isascii() or b"\0" in data[:200]:
        return False
    if data.startswith(codecs.BOM_UTF8):
        return True
    text = data.decode("utf-8", "replace")
    strays = text.count("\ufffd")
    return 0 < strays <= len(text) - len(text.encode("ascii", "ignore")) - strays


def _apparent_encoding(data: bytes) -> Encoding:
    for mark, codec in _MARKS.items():
        if data.startswith(mark):
            return Encoding(codec, mark)
    # Without a mark, UTF-16 shows in the zero byte beside each ASCII character.
    head = data[:200]
    for codec, half in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if 2 * half.count(0) > len(half):
            return Encoding(codec)
    return Encoding()


def read_text(path: str) -> Decoded:
    """Raises OSError for anything but a regular file: a device or a pipe might never end."""
    mode = os.stat(path).st_mode
    if not stat.S_ISREG(mode):
        raise OSError(errno.EINVAL, "it is a folder" if stat.S_ISDIR(mode) else "it is not a file")
    with open(path, "rb") as file:
        size = os.fstat(file.fileno()).st_size
        return decode(file.read(min(size, _MOST_BYTES)))
