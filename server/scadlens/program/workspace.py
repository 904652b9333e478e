"""The OpenSCAD files under some folders, and the names that they define."""

from __future__ import annotations

import os
import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from scadlens.program.encoding import read_text
from scadlens.program.files import Files
from scadlens.program.program import Program
from scadlens.program.resolver import Resolver
from scadlens.program.search_path import canonical
from scadlens.program.symbols import Namespace
from scadlens.syntax.document import MAX_CHARACTERS, Document
from scadlens.syntax.splitter import split
from scadlens.syntax.stamps import Stamp, stamp_of
from scadlens.syntax.tokens import FILE_LINK, NAME

# Someone may open their home folder. Nearer files are taken first.
_MOST_FILES = 5_000
_MOST_FOLDERS = 5_000
_MOST_INCLUDERS = 12
_HEAD = re.compile(rf"({FILE_LINK})|(function|module)\s+({NAME})|({NAME})\s*=")


class _Summary(NamedTuple):
    stamp: Stamp
    defined: frozenset[tuple[str, str]]
    included: frozenset[str]  # in lower case, without their folders


class Workspace:
    """Reads the folders when first asked, and again at each `refresh`."""

    def __init__(self, folders: Sequence[str], files: Files, are_libraries: bool = False) -> None:
        self.folders = folders
        self._are_libraries = are_libraries
        self.files = files
        self._summaries: dict[str, _Summary] = {}
        self._including: tuple[Program | None, list[Program]] = None, []  # the latest answer
        self.revision = 0  # goes up whenever a refresh finds a change
        self._last_begun = self._last_ended = 0  # refreshes, by their numbers
        self._folders_seen: set[str] = set()  # that have had a .scad file below, in lower case

    def holds(self, path: str) -> bool:
        return any(path.startswith(os.path.join(folder, "")) for folder in self.folders)

    def paths(self) -> list[str]:
        """The .scad files."""
        if not self.revision:
            self.refresh()
        return list(self._summaries)

    def refresh(self, progress: Callable[[int, int], None] = lambda done, total: None) -> None:
        """`progress` may refresh too. If that gets to its end, its newer result stands."""
        number = self._last_begun = self._last_begun + 1
        paths = list(_scad_files(self.folders, self.folders if self._are_libraries else ()))
        self._note_folders_of(paths)
        summaries = {}
        for done, path in enumerate(paths):
            progress(done, len(paths))
            if self._last_ended > number:
                return
            if summary := _summarise(path, self._summaries.get(path)):
                summaries[path] = summary
        is_changed = summaries != self._summaries or not self.revision
        self._summaries, self._last_ended = summaries, number
        self.revision += is_changed

    def _note_folders_of(self, paths: Sequence[str]) -> None:
        for folder in {os.path.dirname(path) for path in paths}:
            folder = canonical(folder).lower()
            while folder not in self._folders_seen:
                self._folders_seen.add(folder)
                folder = os.path.dirname(folder)

    def has_seen_folder(self, path: str) -> bool:
        """Whether a refresh, even one still under way, has found a .scad file below the path."""
        return path.lower() in self._folders_seen

    def definers(self, namespace: Namespace, name: str) -> list[str]:
        """The files whose top level defines the name. A variable may hold a function."""
        keys = {(namespace, name), ("variable" if namespace == "function" else namespace, name)}
        paths, summaries = self.paths(), self._summaries
        return [path for path in paths if path in summaries and keys & summaries[path].defined]

    def definers_by_name(
        self, namespace: Namespace, is_wanted: Callable[[str], bool]
    ) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for path, summary in self._summaries.items():
            for name in sorted(
                x for kind, x in summary.defined if kind == namespace and is_wanted(x)
            ):
                found.setdefault(name, []).append(path)
        return found

    def may_provide(self, namespace: Namespace, name: str, program: Program) -> bool:
        """Whether another file defines the name, or hands it to the main file by including it."""
        if any(path != program.main.path for path in self.definers(namespace, name)):
            return True
        includers = self.including_programs(program)
        return any(
            x.main_scope.missing or Resolver(x).top_level(namespace, name) for x in includers
        )

    def including_programs(self, program: Program) -> list[Program]:
        """Of the nearest files that do include the main file, as opposed to one of its name."""
        path, found = program.main.path, []
        if self._including[0] is program:
            return self._including[1]
        for other in self.includers([path])[:_MOST_INCLUDERS] if self.paths() else ():
            document = self.files.read(other)
            if isinstance(document, Document):
                includer = Program(document, self.files, program.settings)
                if any(each.path == path for each in includer.with_included(document)):
                    found.append(includer)
        self._including = program, found
        return found

    def defining(self, is_wanted: Callable[[str], object]) -> Iterator[str]:
        """The files whose top level, as last saved, defines a name that is wanted."""
        for path in self.paths():
            summary = self._summaries.get(path)
            if summary and any(is_wanted(name) for _, name in summary.defined):
                yield path

    def includers(self, paths: Sequence[str]) -> list[str]:
        """The other files that may include one of these, directly or not, nearest first."""
        found = list(paths)
        for included in found:
            name = os.path.basename(included).lower()
            found += [
                other
                for other, summary in self._summaries.items()
                if name in summary.included and other not in found
            ]
        return found[len(paths) :]


def is_scad(path: str) -> bool:
    return path.lower().endswith(".scad")


def _scad_files(roots: Sequence[str], linked: Sequence[str]) -> Iterator[str]:
    pending, files_left = deque(roots), _MOST_FILES
    for _ in range(_MOST_FOLDERS):
        if not pending:
            return
        try:
            with os.scandir(pending.popleft()) as listing:
                entries = sorted(listing, key=lambda entry: entry.name)
        except OSError:
            continue
        for entry in entries:
            # A library is often a link to its clone. Deeper links might lead round in a circle.
            if entry.is_dir(follow_symlinks=os.path.dirname(entry.path) in linked):
                if not entry.name.startswith(".") and entry.name != "node_modules":
                    pending.append(entry.path)
            elif is_scad(entry.name) and (files_left := files_left - 1) >= 0:
                yield entry.path


def _summarise(path: str, known: _Summary | None) -> _Summary | None:
    stamp = stamp_of(path)
    if stamp is None or (known and known.stamp == stamp):
        return known if stamp else None
    try:
        text = read_text(path).text if stamp.size <= MAX_CHARACTERS else ""
    except OSError:
        return None
    defined, included = set(), set()
    for head in filter(None, (_HEAD.match(text, start) for start, _ in split(text))):
        link, keyword, definition, variable = head.groups()
        if link is None:
            defined.add((keyword or "variable", definition or variable))
        elif link.startswith("include"):
            included.add(re.split(r"[</\\]", link.rstrip(">"))[-1].lower())
    if os.path.islink(path):
        included.add(os.path.basename(os.path.realpath(path)).lower())
    return _Summary(stamp, frozenset(defined), frozenset(included))
