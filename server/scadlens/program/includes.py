"""Finds the file that defines a name, and the line that would bring it in."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from typing import NamedTuple

from scadlens.program.program import Program
from scadlens.program.symbols import Namespace
from scadlens.program.workspace import Workspace
from scadlens.syntax import tree
from scadlens.syntax.document import Document, Edit, Span
from scadlens.syntax.lines import line_end_of

# A library's own demonstrations define the same few names over and over.
_NOT_FOR_USE = re.compile(r"(^|/)(tests?|examples?|demos?|docs?|tutorials?)/", re.IGNORECASE)
# BOSL2 and its kin want this file included before any other.
_CORE = "std.scad"


class Source(NamedTuple):
    """A file that the main file could link to."""

    path: str
    name: str  # as a link from the main file spells it
    is_library: bool


def sources_of(
    namespace: Namespace, name: str, program: Program, *places: Workspace | None
) -> list[Source]:
    """The files that define the name, the likeliest first."""
    paths = [path for place in places if place for path in place.definers(namespace, name)]
    return ranked(paths, program)


def ranked(paths: list[str], program: Program) -> list[Source]:
    """Those in a folder that the model already draws on come first, and then the nearest."""
    in_use = {os.path.dirname(each.path) for each in program.documents if each is not program.main}
    found = [x for path in dict.fromkeys(paths) if (x := _source(path, program))]
    return sorted(
        found,
        key=lambda x: (os.path.dirname(x.path) not in in_use, x.is_library, x.name.count("/")),
    )


def _source(path: str, program: Program) -> Source | None:
    folder = os.path.dirname(program.main.path)
    shelf = next((x for x in program.library_folders if path.startswith(os.path.join(x, ""))), None)
    is_library = shelf is not None and not folder.startswith(os.path.dirname(path))
    try:
        name = os.path.relpath(path, shelf if is_library else folder).replace(os.sep, "/")
    except ValueError:  # On another drive, or the main file has no folder.
        return None
    is_usable = path != program.main.path and not re.search(r"[>\r\n\t]", name)
    return Source(path, name, is_library) if is_usable and not _NOT_FOR_USE.search(name) else None


def links_for(source: Source, namespace: Namespace, program: Program) -> list[str]:
    """The lines to add. A file that makes shapes of its own is used, so that those stay out."""
    document = program.files.read(source.path)
    if not isinstance(document, Document):
        return []
    if namespace != "variable" and not source.is_library and makes_shapes(document):
        return [f"use <{source.name}>"]
    names = [source.name]
    core = program.files.read(os.path.join(os.path.dirname(source.path), _CORE))
    if source.is_library and isinstance(core, Document) and core not in program.documents:
        parts = {link for _, link in core.links} | {_CORE}
        folder, _, file = source.name.rpartition("/")
        names = [f"{folder}/{_CORE}".lstrip("/"), *names[file in parts :]]
    return [f"include <{name}>" for name in names]


def makes_shapes(document: Document) -> bool:
    statements = tree.flattened(document.outline)
    return any(isinstance(each, tree.ModuleCall | tree.If) for each in statements)


def adding(lines: list[str], document: Document) -> Edit:
    """Below the links that the file opens with, or else at its top."""
    text, offset = document.text, 0
    line_end = line_end_of(text)
    added = "".join(line + line_end for line in lines)
    for end in _opening_link_ends(document):
        offset = document.lines.start(document.lines.line_of(end) + 1)
    if offset == len(text) and text[-1:] not in ("", "\n", "\r"):
        added = line_end + added
    return Edit(Span(offset, offset), added)


def _opening_link_ends(document: Document) -> Iterator[int]:
    for chunk, start in document.start_of.items():
        if chunk.text == ";":
            continue
        line = document.lines.line_of(start)
        rest = document.text[start + len(chunk.text) : document.lines.end(line)].strip(" \t;")
        if not re.match(r"(include|use)\s*<", chunk.text) or rest[:2] not in ("", "//"):
            return
        yield start + len(chunk.text)
