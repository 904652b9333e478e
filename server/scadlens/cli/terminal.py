"""Text on its way to a terminal."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable
from typing import TextIO

from scadlens.program.encoding import decode

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def harmless(text: str) -> str:
    """A model's control characters must not steer the terminal."""
    return _CONTROL.sub("\ufffd", text.replace("\t", "    "))


def tell(notices: Iterable[str]) -> None:
    for notice in notices:
        print(f"scadlens: {harmless(notice)}", file=sys.stderr)


def print_value(text: str, stream: TextIO) -> None:
    """A model's own output, which stays exact unless it goes to a terminal."""
    print(_with_lines_harmless(text) if stream.isatty() else text, file=stream)


def write_exactly(content: str | bytes) -> None:
    """To stdout, with its line ends as they are: Windows would add a CR to each."""
    data = content.encode("utf-8", "surrogateescape") if isinstance(content, str) else content
    if sys.stdout.isatty():
        data = _with_lines_harmless(decode(data).text).encode("utf-8", "replace")
    sys.stdout.flush()
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()


def _with_lines_harmless(text: str) -> str:
    return "\n".join(map(harmless, text.replace("\r\n", "\n").split("\n")))
