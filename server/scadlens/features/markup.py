"""Rich text as data, written out as Markdown or as plain text.

Only the classes here make formatting. Every `str` is text, and is escaped to stay so.
"""

from __future__ import annotations

import base64
import json
import os
import re
from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple, TypeAlias
from urllib.parse import quote

from scadlens.program.program import Location


class Code(NamedTuple):
    text: str


class Strong(NamedTuple):
    text: str


class Link(NamedTuple):
    label: str
    location: Location


class Picture(NamedTuple):
    """Left out for a client that shows no images, so it must not be all that tells something."""

    svg: str
    description: str


class Command(NamedTuple):
    """A link that runs one of the server's commands. Left out for a client that cannot."""

    label: str
    name: str
    argument: object


Inline: TypeAlias = str | Code | Strong | Link | Picture | Command


class Paragraph(NamedTuple):
    parts: Sequence[Inline]


class Bullets(NamedTuple):
    items: Sequence[Sequence[Inline]]


class CodeBlock(NamedTuple):
    text: str
    language: str = "scad"


class Divider(NamedTuple):
    """A horizontal line."""


Block: TypeAlias = Paragraph | Bullets | CodeBlock | Divider

# Beside Markdown's own marks: what would make a link without brackets, or an image of a link.
_ACTIVE = re.compile(r"[\\`*_\[\]<>&~|$@]|:(?=//)|(?<=www)\.|!$", re.IGNORECASE)
_OPENS_BLOCK = re.compile(r"^(\d+(?=[.)](?: |$))|(?=[-+#]))")
_BREAKS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]+")


def paragraph(*parts: Inline) -> Paragraph:
    return Paragraph(parts)


def prose(text: str) -> list[Inline]:
    """Text in which backticks mark code, as in a message or a comment."""
    pieces = re.split(r"`([^`]+)`", text)
    return [Code(piece) if index % 2 else piece for index, piece in enumerate(pieces) if piece]


def line_link(location: Location, seen_from: str) -> Link:
    """ "line 4", with the file's name if it is another file than `seen_from`."""
    path = location.document.path
    file = "" if path == seen_from else f"{os.path.basename(path)}, "
    return Link(f"{file}line {location.line}", location)


def as_markdown(
    blocks: Sequence[Block], with_pictures: bool = False, with_commands: bool = False
) -> str:
    def line(parts: Sequence[Inline]) -> str:
        kept = [part for part in parts if with_commands or not isinstance(part, Command)]
        text = "".join(_inline_markdown(part, with_pictures) for part in kept).strip()
        return _OPENS_BLOCK.sub(r"\1\\", text)

    written = []
    for block in blocks:
        match block:
            case Paragraph(parts):
                written.append(line(parts))
            case Bullets(items):
                written.append("\n".join(f"- {line(item)}" for item in items))
            case CodeBlock(text, language):
                fence = _backticks_beyond(text, least=3)
                written.append(f"{fence}{language}\n{text}\n{fence}")
            case Divider():
                written.append("---")
    return "\n\n".join(filter(None, written))


def _inline_markdown(part: Inline, with_pictures: bool) -> str:
    match part:
        case Code(text):
            text, ticks = _BREAKS.sub(" ", text) or " ", _backticks_beyond(text, least=1)
            padding = " " if "`" in text else ""
            return f"{ticks}{padding}{text}{padding}{ticks}"
        case Strong(text):
            return f"**{_escaped(text.strip())}**"
        case Link(label, location):
            path = PurePath(location.document.path)
            if not path.is_absolute():
                return _escaped(label)
            return f"[{_escaped(label)}]({path.as_uri()}#L{location.line})"
        case Command(label, name, argument):
            return f"[{_escaped(label)}](command:{name}?{quote(json.dumps([argument]), safe='')})"
        case Picture(svg, description):
            data = base64.b64encode(svg.encode()).decode()
            picture = f"![{_escaped(description)}](data:image/svg+xml;base64,{data})"
            return picture if with_pictures else ""
    return _escaped(part)


def _escaped(text: str) -> str:
    return _ACTIVE.sub(lambda found: "\\" + found[0], _BREAKS.sub(" ", text))


def _backticks_beyond(text: str, least: int) -> str:
    return "`" * max([least, *[len(run) + 1 for run in re.findall("`+", text)]])


def as_plain_text(blocks: Sequence[Block]) -> str:
    def line(parts: Sequence[Inline]) -> str:
        texts = [
            p if isinstance(p, str) else p[0] for p in parts if not isinstance(p, Picture | Command)
        ]
        return "".join(texts).strip()

    written = []
    for block in blocks:
        match block:
            case Paragraph(parts):
                written.append(line(parts))
            case Bullets(items):
                written.append("\n".join(f"- {line(item)}" for item in items))
            case CodeBlock(text, _):
                written.append(text)
    return "\n\n".join(filter(None, written))
