"""The text of files: an editor's unsaved buffer if there is one, and otherwise the disk's."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from scadlens.program.encoding import Encoding, read_text
from scadlens.program.host import as_local, resolved
from scadlens.program.search_path import canonical
from scadlens.syntax.document import MAX_CHARACTERS, Document
from scadlens.syntax.library import Library
from scadlens.syntax.stamps import Stamp, stamp_of


class Missing(NamedTuple):
    """Why a file cannot be had."""

    reason: str
    is_too_large: bool = False


NOT_FOUND = Missing("it is not in this file's folder or in any library folder")
_ANY_STAMP = Stamp(0, 0, 0)


class _Loaded(NamedTuple):
    stamp: Stamp
    content: Library | Missing
    encoding: Encoding


class Files:
    """Gives the same `Document` for as long as a file stays the same."""

    def __init__(self) -> None:
        self.buffers: dict[str, Document] = {}
        self.own_folders: Sequence[str] = ()  # a file in these is known by its place there
        self._loaded: dict[str, _Loaded] = {}
        self._resolved: dict[str, tuple[Stamp | None, str]] = {}
        # What each buffer's path resolves to, the latest edited last. Several may be one file.
        self._real_paths: dict[str, str] = {}

    def open(self, path: str, text: str) -> Document:
        """Make `text` the file's content, whatever the disk holds."""
        document = self.buffers.get(path)
        if document is None or document.text != text:
            document = Document.parse(path, text, document)
            self.buffers = {**self.buffers, path: document}
            self._real_paths.pop(path, None)
            self._real_paths[path] = self._resolve(path, stamp_of(path))
        return document

    def close(self, path: str) -> None:
        self.buffers = {other: kept for other, kept in self.buffers.items() if other != path}
        self._real_paths.pop(path, None)

    def read(self, path: str) -> Document | Missing:
        if buffer := self.buffers.get(path):
            return buffer
        stamp = stamp_of(path)
        if stamp is None:
            self._loaded.pop(path, None)
            return NOT_FOUND
        real = self._resolve(path, stamp)
        for other in reversed(self._real_paths):
            if self._real_paths[other] == real:
                return self.buffers[other]
        path = path if real == path else self._known_as(path, real)
        loaded = self._loaded.get(path)
        if loaded is None or loaded.stamp != stamp:
            loaded = self._loaded[path] = _load(path, stamp)
        return loaded.content

    def _resolve(self, path: str, stamp: Stamp | None) -> str:
        known = self._resolved.get(path)
        if known is None or known[0] != stamp:
            known = self._resolved[path] = stamp, canonical(resolved(path)) if stamp else path
        return known[1]

    def _known_as(self, path: str, real: str) -> str:
        """Outside the user's folders a link stays, since it may be what puts a library in place."""
        for folder in self.own_folders:
            prefix = os.path.join(self._resolve(folder, _ANY_STAMP), "")
            if real.startswith(prefix):
                return os.path.join(folder, real.removeprefix(prefix))
        return real if real.lower() == path.lower() else path

    def exists(self, path: str) -> bool:
        return stamp_of(path) is not None

    def encoding_of(self, path: str) -> Encoding:
        """How a file that `read` took from the disk is saved."""
        loaded = self._loaded.get(path)
        return loaded.encoding if loaded and path not in self.buffers else Encoding()

    def find(
        self, name: str, folders: Iterable[str], otherwise: Missing = NOT_FOUND
    ) -> Document | Missing:
        """The first readable file of that name, or else the first reason that tells something."""
        outcome = otherwise
        for folder in folders:
            found = self.read(_joined(folder, name))
            if isinstance(found, Document):
                return found
            if outcome is NOT_FOUND:
                outcome = found
        return outcome

    def save_cache(self) -> None:
        """Keep what has been parsed for the next process."""
        for loaded in list(self._loaded.values()):
            if isinstance(loaded.content, Library):
                loaded.content.save()


def _load(path: str, stamp: Stamp) -> _Loaded:
    try:
        text, encoding = read_text(path)
    except OSError as error:
        return _Loaded(stamp, Missing(str(error.strerror).lower()), Encoding())
    if len(text) > MAX_CHARACTERS:
        reason = f"it is over {MAX_CHARACTERS:,} characters long"
        return _Loaded(stamp, Missing(reason, is_too_large=True), encoding)
    return _Loaded(stamp, Library(path, text), encoding)


def _joined(folder: str, name: str) -> str:
    path = os.path.join(folder, as_local(name))
    # Out of a linked folder, `..` leads to the parent of the real one.
    if ".." in name and not os.path.exists(canonical(path)) and os.path.exists(path):
        return os.path.realpath(path)
    return canonical(path)
