"""Small pieces of English for messages and hovers."""

from __future__ import annotations

from collections.abc import Sequence


def one_line(text: str, width: int) -> str:
    line = " ".join(text[: width * 20].split())
    return line if len(line) <= width and len(text) <= width * 20 else line[: width - 1] + "…"


def capitalised(phrase: str) -> str:
    return phrase[:1].upper() + phrase[1:]


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str], conjunction: str) -> str:
    *others, last = [f"`{name}`" for name in names]
    return f"{', '.join(others)} {conjunction} {last}" if others else last
