"""Finds the files to check in a folder."""

from __future__ import annotations

import glob
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

from scadlens.program.encoding import read_text
from scadlens.program.settings import folder_holding

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec

_ENDINGS = (".scad", ".yasl")
_Ignores = list[tuple[str, "GitIgnoreSpec"]]  # each with its folder, outermost first


def expanded(words: list[str]) -> list[str]:
    """The shells of Windows leave `*.scad` to the program."""
    found = []
    for word in words:
        is_pattern = ("*" in word or "?" in word) and not os.path.lexists(word)
        matches = sorted(glob.glob(word.replace("[", "[[]"))) if is_pattern else []
        found += matches or [word]
    return found


def files_under(folder: str) -> Iterator[str]:
    """The source files that .gitignore does not hide. An unreadable folder is given as it is."""
    return _walk(
        folder,
        [found for parent in _parents_in_repository(folder) for found in _ignores_in(parent)],
    )


def _walk(folder: str, inherited: _Ignores) -> Iterator[str]:
    ignores = inherited + _ignores_in(folder)
    try:
        with os.scandir(folder) as listing:
            entries = sorted(listing, key=lambda entry: entry.name)
    except OSError:
        yield folder
        return
    for entry in entries:
        if entry.is_dir(follow_symlinks=False):
            if entry.name != ".git" and not _is_ignored(os.path.join(entry.path, ""), ignores):
                yield from _walk(entry.path, ignores)
        elif entry.name.lower().endswith(_ENDINGS) and not _is_ignored(entry.path, ignores):
            yield entry.path


def _is_ignored(path: str, ignores: _Ignores) -> bool:
    for folder, spec in reversed(ignores):
        verdict = spec.check_file(path.removeprefix(os.path.join(folder, ""))).include
        if verdict is not None:
            return verdict
    return False


def _ignores_in(folder: str) -> _Ignores:
    try:
        lines = read_text(os.path.join(folder, ".gitignore")).text.splitlines()
    except OSError:
        return []
    from pathspec import GitIgnoreSpec  # slow to import

    return [(folder, GitIgnoreSpec.from_lines(filter(_is_valid, lines)))]


def _is_valid(pattern: str) -> bool:
    """Git passes over a pattern that it cannot read."""
    from pathspec import GitIgnoreSpec

    try:
        GitIgnoreSpec.from_lines([pattern])
    except ValueError:
        return False
    return True


def _parents_in_repository(folder: str) -> list[str]:
    parents: list[str] = []
    top = folder_holding(".git", folder) or folder
    while folder != top:
        folder = os.path.dirname(folder)
        parents.insert(0, folder)
    return parents
