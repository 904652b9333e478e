"""The programs that a search for a name has to look through."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Collection, Iterator
from functools import cached_property

from scadlens.program.encoding import read_text
from scadlens.program.files import Files
from scadlens.program.program import Program
from scadlens.program.resolver import Resolver
from scadlens.program.settings import Settings
from scadlens.program.workspace import Workspace
from scadlens.syntax.document import Document

# A part file that many models include means much the same in all of them.
_MOST_INCLUDERS_ASKED = 4


class Project:
    """One file, and the workspace around it. Made for one request."""

    def __init__(
        self,
        resolver: Resolver,
        workspace: Workspace,
        poll: Callable[[], None] = lambda: None,
        settings_in: Callable[[str | None], Settings] | None = None,
    ) -> None:
        """`poll` is called often, and may raise to end a long search."""
        self.resolver = resolver
        self.program = resolver.program
        self.document = self.program.main
        self.workspace = workspace
        self.poll = poll
        self._settings_in = settings_in or (lambda folder: self.program.settings)
        self._resolvers = {self.document.path: resolver}

    def resolver_for(self, path: str) -> Resolver | None:
        """For the program that has this file as its main one."""
        if path not in self._resolvers:
            files: Files = self.program.files
            document = files.read(path)
            if not isinstance(document, Document):
                return None
            settings = self._settings_in(os.path.dirname(path) or None)
            self._resolvers[path] = Resolver(Program(document, files, settings))
        return self._resolvers[path]

    def includer_resolvers(self) -> Iterator[Resolver]:
        """The file's own resolver, and then its includers', whose names it may lean on."""
        yield self.resolver
        yield from self._includers

    @cached_property
    def _includers(self) -> list[Resolver]:
        path = self.document.path
        saved = self.workspace.includers([path])
        unsaved = [
            other
            for other, buffer in self.program.files.buffers.items()
            if other != path and os.path.basename(path) in buffer.text
        ]
        nearest = list(dict.fromkeys(unsaved + saved))[:_MOST_INCLUDERS_ASKED]
        resolvers = filter(None, map(self.resolver_for, nearest))
        return [each for each in resolvers if path in each.program.main_scope.entries]

    def resolvers_seeing(self, names: Collection[str]) -> Iterator[Resolver]:
        """For each open file, and each workspace file that holds or includes one of the words."""
        buffers, pattern = self.program.files.buffers, word_pattern(names)
        holders = [path for path in self.workspace.paths() if self._holds(path, pattern)]
        paths = list(dict.fromkeys([self.document.path, *buffers, *holders]))
        for path in paths + self.workspace.includers(paths):
            self.poll()
            if resolver := self.resolver_for(path):
                yield resolver

    def _holds(self, path: str, pattern: re.Pattern[str]) -> bool:
        self.poll()
        try:
            return pattern.search(read_text(path).text) is not None
        except OSError:
            return False

    def is_own(self, path: str) -> bool:
        """Whether a file is the user's to change, as opposed to an installed library's."""
        return self.workspace.holds(path) or (
            path in self.program.files.buffers and not is_installed(path, self.program)
        )


def is_installed(path: str, program: Program) -> bool:
    return Workspace(program.library_folders, program.files).holds(path)


def word_pattern(names: Collection[str]) -> re.Pattern[str]:
    """Finds the names, and now and then the end of a longer one: looking behind is slow."""
    return re.compile(rf"(?:{'|'.join(map(re.escape, names))})(?![A-Za-z0-9_])")
