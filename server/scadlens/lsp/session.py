"""Keeps each open file's model in step with its text, the disk and the settings.

A quick pass, which leaves slow statements pending, answers at once. The full run follows in the
background, and an edit cancels it.
"""

from __future__ import annotations

import logging
import os
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from lsprotocol import types

from scadlens.evaluate.evaluation import Evaluation, Options
from scadlens.evaluate.machine import Detail
from scadlens.lsp.background import Background
from scadlens.lsp.client import Client
from scadlens.lsp.configuration import Configuration
from scadlens.lsp.diagnostics import carried_over, diagnostic_for, settings_diagnostic
from scadlens.lsp.indexer import Indexer
from scadlens.lsp.open_file import OpenFile
from scadlens.lsp.progress import Progress
from scadlens.lsp.uris import path_of
from scadlens.program.files import Files
from scadlens.program.program import Location, Program
from scadlens.program.settings import Settings, SettingsError, settings_for
from scadlens.rules.engine import findings_in
from scadlens.rules.finding import Finding
from scadlens.rules.model import Model
from scadlens.syntax.document import Document
from scadlens.values.budget import Cancelled

if TYPE_CHECKING:
    from scadlens.lsp.server import Server
    from scadlens.yasl import YaslAnalysis

logger = logging.getLogger(__name__)

_SECONDS_BETWEEN_SAVES = 10


class Session:
    """Everything here runs on the handling thread, unless it says otherwise."""

    def __init__(self, server: Server, client: Client) -> None:
        self.client = client
        self.configuration = Configuration()
        self.files = Files()
        self.open_files: dict[str, OpenFile] = {}  # by path
        self.indexer = Indexer(server, client, self.files)
        self._server = server
        self._runner = Background("runner")
        self._settings_errors: dict[str, str] = {}
        self._saved_at = time.monotonic()

    def file(self, uri: str) -> OpenFile | None:
        return self.open_files.get(path_of(uri))

    def note_edit_queued(self, uri: str) -> None:
        """Called on the reading thread."""
        if file := self.file(uri):
            file.edits_queued += 1

    def document(self, file: OpenFile) -> Document:
        if file.document is None:
            text, file.yasl = file.buffer.text, None
            is_scad = not file.is_yasl
            file.document = (
                self.files.open(file.path, text) if is_scad else Document(file.path, text, [], [])
            )
        return file.document

    def yasl(self, file: OpenFile) -> YaslAnalysis:
        from scadlens.yasl import analyse

        text = self.document(file).text
        if file.yasl is None:
            file.yasl = analyse(text)
        return file.yasl

    def model(self, uri: str) -> Model | None:
        """Of the current text. None unless the URI is of an open OpenSCAD document."""
        file = self.file(uri)
        return self._model(file, self._server.protocol.poll) if file and not file.is_yasl else None

    def evaluations_reaching(self, model: Model) -> list[Evaluation]:
        """The runs of the other open files that include or use this one."""
        others = [
            self._model(file, self._server.protocol.poll)
            for file in self.open_files.values()
            if file.model is not None
            and file.model is not model
            and any(each.path == model.document.path for each in file.model.other_documents)
        ]
        return [other.evaluation for other in others]

    def settings(self, folder: str | None) -> Settings:
        """A faulty scadlens.toml is reported on that file, and passed over."""
        folder = folder or next(iter(self.client.folders), None)
        try:
            settings = settings_for(folder, self.configuration.choices)
        except SettingsError as error:
            if error.path and self._settings_errors.get(error.path) != error.problem:
                self._settings_errors[error.path] = error.problem
                self._send_diagnostics(error.path, [settings_diagnostic(error)])
                self._server.warn(str(error))
            return settings_for(None, self.configuration.choices)
        if settings.file and self._settings_errors.pop(settings.file, None):
            self._send_diagnostics(settings.file, [])
        return settings

    def _model(self, file: OpenFile, poll: Callable[[], None]) -> Model:
        for each in self.open_files.values():
            self.document(each)
        document, settings, old = self.document(file), self.settings(file.folder), file.model
        workspace = self.indexer.ready_workspace(file.folder)
        is_current = old and old.document is document and old.program.settings == settings
        if old and is_current and old.program.links_are_current():
            if old.basis != Model.basis_of(workspace, file.encoding):
                old = file.model = Model(old.evaluation, workspace, file.encoding)
            return old
        program = Program(document, self.files, settings, old.program if old else None)
        options = Options(Detail.VALUES, self._watched(program), is_quick=True, poll=poll)
        file.model = Model(Evaluation(program, options, file.memory), workspace, file.encoding)
        return file.model

    def _watched(self, program: Program) -> frozenset[str]:
        reached = {*program.layout.entries, *[document.path for document in program.documents]}
        return frozenset(reached & self.open_files.keys())

    def catch_up(self) -> bool:
        """Publishes for one file that needs it. Also notices what changed on disk unannounced."""
        for file in sorted(self.open_files.values(), key=lambda each: each.document is not None):
            try:
                if self._catch_up(file):
                    return True
            except Cancelled:
                return True
            except Exception:
                if file.published != (failure := ("failed", file.version)):
                    file.published = failure
                    logger.exception("%s cannot be analysed.", file.path)
        if time.monotonic() > self._saved_at + _SECONDS_BETWEEN_SAVES:
            self._saved_at = time.monotonic()
            self.files.save_cache()
        return False

    def _catch_up(self, file: OpenFile) -> bool:
        if file.is_yasl:
            return self._catch_up_yasl(file)
        model = self._model(file, _cancelling_at_edit(file))
        if file.published == (model, file.version):
            return False
        if not model.evaluation.is_complete:
            self._start_full_run(file, model)
        found = findings_of(model)
        if not model.evaluation.is_complete:
            found += carried_over(file.findings, found, model)
        was_caused_by_edit = file.published_version != file.version
        self._publish(file, model, found)
        if not was_caused_by_edit or len(self.open_files) > 1:
            self._server.refresh_hints()
        return True

    def _catch_up_yasl(self, file: OpenFile) -> bool:
        analysis, severities = self.yasl(file), self.settings(file.folder).severities
        if file.published == ((analysis, severities), file.version):
            return False
        found = [
            Finding(Location(self.document(file), span), message, code=code, severity=severity)
            for span, code, message in analysis.findings
            if (severity := severities[code])
        ]
        self._publish(file, (analysis, severities), found)
        return True

    def _start_full_run(self, file: OpenFile, quick: Model) -> None:
        watched, title = self._watched(quick.program), f"Running {os.path.basename(file.path)}"
        stop_at_edit = _cancelling_at_edit(file)

        def run() -> None:
            with Progress(self._server, self.client, title) as progress:

                def poll() -> None:
                    stop_at_edit()
                    if file.model is not quick:
                        raise Cancelled
                    progress.tick()

                options = Options(Detail.VALUES, watched, poll=poll)
                full = Model(
                    Evaluation(quick.program, options, file.memory), quick.workspace, quick.encoding
                )
            self._server.protocol.post(lambda: finish(full))

        def finish(full: Model) -> None:
            if file.model is quick:
                file.model = full

        self._runner.submit(run)

    def _publish(self, file: OpenFile, source: object, findings: list[Finding]) -> None:
        file.published, file.findings = (source, file.version), findings
        file.published_version = file.version
        own = [finding for finding in findings if finding.location.document.path == file.path]
        diagnostics = [diagnostic_for(finding, self.client) for finding in own]
        self._send_diagnostics(file.path, diagnostics, file.version)

    def _send_diagnostics(
        self, path: str, diagnostics: list[types.Diagnostic], version: int | None = None
    ) -> None:
        params = types.PublishDiagnosticsParams(self.client.uri(path), diagnostics, version)
        self._server.text_document_publish_diagnostics(params)

    def open(self, item: types.TextDocumentItem) -> None:
        file = OpenFile(item)
        file.note_encoding()
        self.open_files = {**self.open_files, file.path: file}
        self.client.spellings[file.path] = item.uri

    def close(self, file: OpenFile) -> None:
        self._send_diagnostics(file.path, [])
        self.open_files = {path: each for path, each in self.open_files.items() if each is not file}
        self.files.close(file.path)
        del self.client.spellings[file.path]


def findings_of(model: Model) -> list[Finding]:
    """A rule that fails is logged, and the others still report."""
    return findings_in(model, on_fault=lambda code: logger.exception("The rule %s failed.", code))


def _cancelling_at_edit(file: OpenFile) -> Callable[[], None]:
    edits = file.edits_queued

    def poll() -> None:
        if file.edits_queued != edits:
            raise Cancelled

    return poll
