"""Keeps each open file's model in step with its text, the disk and the settings.

A quick pass, which leaves slow statements pending, answers at once. The full run follows as a job.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from lsprotocol import types

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.evaluation import Evaluation, Options
from scadlens.evaluate.fallback import Reading, read_model
from scadlens.evaluate.observer import Detail
from scadlens.features.value_lookup import ValueLookup
from scadlens.lsp.buffer import Buffer
from scadlens.lsp.client import Client
from scadlens.lsp.configuration import Configuration
from scadlens.lsp.disk import WatchedFiles
from scadlens.lsp.indexer import Indexer
from scadlens.lsp.open_file import OpenFile
from scadlens.lsp.runner import start_run
from scadlens.lsp.settings_files import SettingsFiles
from scadlens.lsp.uris import path_of
from scadlens.program.program import Program
from scadlens.program.settings import FILE_NAME, Settings
from scadlens.syntax.document import Document
from scadlens.values.budget import Cancelled

if TYPE_CHECKING:
    from scadlens.lsp.server import Server
    from scadlens.yasl import YaslAnalysis

_MOST_SAMPLED = 300


class Session:
    """The open files and all that is known of them. Handlers ask it for a `FileAnalysis`."""

    def __init__(self, server: Server, client: Client) -> None:
        self.client = client
        self.configuration = Configuration()
        self.files = WatchedFiles()
        self.files.own_folders = client.folders
        self.open_settings: dict[str, Buffer] = {}  # each scadlens.toml that is open, by path
        self.open_files: dict[str, OpenFile] = {}  # by path
        self.indexer = Indexer(server, self.files)
        # What the publisher has yet to look at. The file that was edited last comes last.
        self.unchecked: list[OpenFile] = []
        self.hints_are_outdated = False
        self._server = server
        self._poll = server.protocol.poll
        self._settings_files = SettingsFiles(server, self.files)

    @property
    def is_running(self) -> bool:
        return any(file.is_running for file in self.open_files.values())

    def file(self, uri: str) -> OpenFile | None:
        return self.open_files.get(path_of(uri))

    def open(self, item: types.TextDocumentItem) -> None:
        if os.path.basename(path_of(item.uri)) == FILE_NAME:
            self.open_settings[path_of(item.uri)] = Buffer(item.text)
            return
        if earlier := self.file(item.uri):
            self.close(earlier)
        file = OpenFile(item)
        self.open_files = {**self.open_files, file.path: file}
        self.client.spellings[file.path] = item.uri
        self.note_change()

    def close(self, file: OpenFile) -> None:
        self.hints_are_outdated |= self._reaches_open_file(file)
        file.forget_evaluation()
        self.open_files = {path: each for path, each in self.open_files.items() if each is not file}
        self.files.close(file.path)
        del self.client.spellings[file.path]
        self.note_change()

    def configure(self, configuration: Configuration) -> None:
        self.hints_are_outdated |= configuration != self.configuration and bool(self.open_files)
        self.configuration = configuration
        self.note_change()

    def note_change(self) -> None:
        """Anything may have changed. Which files it bears on is found out by checking them."""
        self.files.watch_afresh()
        self._settings_files.withdraw_fixed_faults()
        self.unchecked = sorted(self.open_files.values(), key=lambda file: file.edited_at)

    def note_end_of_run(self) -> None:
        self.hints_are_outdated = True
        self.note_change()

    def settings(self, folder: str | None) -> Settings:
        folder = folder or next(iter(self.client.folders), None)
        return self._settings_files.settings_for(folder, self.configuration.choices)

    def settings_of(self, file: OpenFile) -> Settings:
        name = self.configuration.presets.get(file.path)
        preset = None if name is None else self._settings_files.preset_for(file.path, name)
        return self.settings(file.folder)._replace(preset=preset)

    def document(self, file: OpenFile) -> Document:
        if file.document is None:
            text = file.buffer.text
            file.document = (
                Document(file.path, text, [], [])
                if file.is_yasl
                else self.files.open(file.path, text)
            )
        return file.document

    def yasl(self, file: OpenFile) -> YaslAnalysis:
        from scadlens.yasl import analyse

        if file.yasl is None:
            file.yasl = analyse(self.document(file).text)
        return file.yasl

    def analysis(self, uri: str) -> FileAnalysis | None:
        """Of the current text. None unless it is an open OpenSCAD document that can be analysed."""
        file = self.file(uri)
        if file is None or file.is_yasl:
            return None
        try:
            evaluation, need, _ = self._reading(file)
            workspace = self.indexer.ready_workspace(file.folder)
            libraries = self.indexer.ready_libraries(evaluation.program.library_folders)
            basis = FileAnalysis.basis_of(workspace, libraries, file.encoding)
            if file.analysis is None or file.analysis.basis != basis:
                file.analysis = FileAnalysis(evaluation, workspace, file.encoding, need, libraries)
        except Cancelled:
            raise
        except Exception as error:
            file.forget_evaluation()
            file.log_fault(error)
        return file.analysis

    def evaluations_reaching(self, analysis: FileAnalysis) -> list[Evaluation]:
        """The runs of the other open files that include or use this one."""
        path = analysis.document.path
        # Bringing every open file up to date would take too long, and few are likely to matter.
        likely = [
            file
            for file in self.open_files.values()
            if file.path != path
            and (path in file.reached or os.path.basename(path) in self.document(file).text)
        ]
        analyses = [(file, self.analysis(file.uri)) for file in likely]
        return [other.evaluation for file, other in analyses if other and path in file.reached]

    def _reading(self, file: OpenFile) -> Reading:
        # Any of them may be included.
        for each in self.open_files.values():
            self.document(each)
        document, settings, old = self.document(file), self.settings_of(file), file.program
        is_same_text = old is not None and old.main is document
        is_current = old and is_same_text and old.settings == settings and old.links.are_current()
        if file.reading and is_current:
            return file.reading
        if file not in self.unchecked:
            self.unchecked.append(file)
        reached_open_file = self._reaches_open_file(file)
        file.forget_evaluation()
        file.program = Program(document, self.files, settings, old)
        file.detail = Detail.PROBLEMS
        if old is not None and not is_same_text:
            file.edited_chunks = document.start_of.keys() - old.main.start_of.keys()
            file.sampled = {x: None for x in file.sampled if file.program.locate(x)}
        read, options = self._reader(file), self._options(file)
        file.take(reading := read(options))
        self._settings_files.tell_preset_problems(reading.evaluation.program)
        # A client asks again by itself only for the hints of the text that was edited.
        if is_same_text or reached_open_file or self._reaches_open_file(file):
            self.hints_are_outdated = True
        if not reading.is_final:
            start_run(self._server, file, read, options)
        return reading

    def _reader(self, file: OpenFile) -> Callable[[Options], Reading]:
        assert file.program is not None
        return partial(
            read_model, file.program, cache=file.cache, earlier=file.need, edited=file.edited_chunks
        )

    def _options(self, file: OpenFile) -> Options:
        watched, sampled = frozenset(self.open_files), frozenset(file.sampled)
        return Options(file.detail, watched, sampled, is_quick=True, poll=self._poll)

    def look_closer(self, values: ValueLookup) -> bool:
        """Starts runs for the values that were lacking. False if there is nothing to wait for.

        Keeping every value would make each run many times slower.
        """
        is_due = False
        for file in self.open_files.values() if values.lacking or values.lacks_trail else ():
            if file.reading is None or file.reading.evaluation not in values.evaluations:
                continue
            evaluation = file.reading.evaluation
            lacking = [node for node in values.lacking if evaluation.lacks_samples(node)]
            needs_all = values.lacks_trail and file.detail is not Detail.VALUES
            is_due |= file.is_running
            if not file.is_running and (needs_all or any(x not in file.sampled for x in lacking)):
                file.sampled = dict.fromkeys([*[*file.sampled][-_MOST_SAMPLED:], *lacking])
                file.detail, is_due = Detail.VALUES if needs_all else file.detail, True
                start_run(self._server, file, self._reader(file), self._options(file))
        return is_due

    def _reaches_open_file(self, file: OpenFile) -> bool:
        return not file.reached.isdisjoint(self.open_files)
