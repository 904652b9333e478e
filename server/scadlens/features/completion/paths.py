"""Completes the path after `include <` and `use <`."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from itertools import islice

from scadlens.features.completion.items import Completion, Rank, Suggestion
from scadlens.program.program import Program
from scadlens.program.workspace import is_scad
from scadlens.syntax.document import Span

_MOST_ENTRIES = 2_000


def complete_path(program: Program, link: Span, offset: int) -> Completion | None:
    text = program.main.text
    start = text.index("<", link.start) + 1
    if offset < start:
        return None
    typed = text[start:offset]
    name = re.split(r"[/\\]", typed)[-1]
    folder = typed.removesuffix(name).replace("\\", "/")
    closing = "" if text[link.end - 1] == ">" else ">"
    own_folder = os.path.dirname(program.main.path)
    found: dict[str, Suggestion] = {}
    for root in filter(None, [own_folder, *program.library_folders]):
        rank = Rank.FILE if root == own_folder else Rank.LIBRARY
        path = os.path.join(root, folder)
        for entry in _entries(path) if program.links.may_touch(path) else ():
            if os.path.isdir(entry):
                found.setdefault(entry.name, Suggestion(f"{entry.name}/", "folder", rank))
            elif is_scad(entry.name) and os.path.normpath(entry) != program.main.path:
                file = Suggestion(entry.name, "file", rank, text=entry.name + closing)
                found.setdefault(entry.name, file)
    return Completion(Span(offset - len(name), offset), list(found.values()))


def _entries(folder: str) -> Iterator[os.DirEntry[str]]:
    try:
        with os.scandir(folder) as listing:
            entries = sorted(islice(listing, _MOST_ENTRIES), key=lambda entry: entry.name)
    except (OSError, ValueError):
        entries = []
    return (entry for entry in entries if not entry.name.startswith("."))
