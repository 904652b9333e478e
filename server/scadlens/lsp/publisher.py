"""What the server does between messages: it tells the client what has changed."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

from lsprotocol import types

from scadlens.lsp.diagnostics import FAULT, carried_over, diagnostic_for, findings_of
from scadlens.lsp.open_file import OpenFile
from scadlens.lsp.typing_pause import SECONDS_OF_REST, shown_while_typing
from scadlens.rules.finding import Finding, graded
from scadlens.syntax.document import Document
from scadlens.values.budget import Cancelled

if TYPE_CHECKING:
    from scadlens.lsp.server import Server

_SECONDS_BETWEEN_LOOKS = 0.4
_SECONDS_BETWEEN_SAVES = 10


class Publisher:
    """Checks the open files when no message is waiting, and sends their diagnostics."""

    def __init__(self, server: Server) -> None:
        self._server = server
        self._session = server.session
        self._looked_at = self._saved_at = time.monotonic()

    def catch_up(self) -> bool:
        """Does a little, and says whether there is more."""
        session = self._session
        if session.unchecked:
            file = session.unchecked[-1]
            try:
                self._check(file)
            except Cancelled:
                return True
            except Exception as error:
                file.log_fault(error)
                self._publish_fault(file)
            session.unchecked.remove(file)
            return True
        if session.hints_are_outdated:
            session.hints_are_outdated = False
            if session.client.capability("workspace.inlay_hint.refresh_support"):
                self._server.workspace_inlay_hint_refresh(None)
        self._end_pauses()
        self._tend_disk()
        return bool(session.unchecked)

    def _tend_disk(self) -> None:
        now, files = time.monotonic(), self._session.files
        if now > self._looked_at + _SECONDS_BETWEEN_LOOKS:
            self._looked_at = now
            if files.have_changed():
                self._session.note_change()
                self._session.indexer.refresh()
        if now > self._saved_at + _SECONDS_BETWEEN_SAVES:
            self._saved_at = now
            files.save_cache()

    def _check(self, file: OpenFile) -> None:
        if file.is_yasl:
            self._check_yasl(file)
            return
        earlier, analysis = file.analysis, self._session.analysis(file.uri)
        if analysis is None:
            self._publish_fault(file)
        elif file.published_for != (analysis, file.version):
            # A request that came in the meantime needs the new model, and goes before the rules.
            if analysis is not earlier and self._server.scheduler.has_tasks:
                raise Cancelled
            found = findings_of(analysis)
            if file.is_running:
                found += carried_over(file.findings, found, analysis)
            found = self._without_half_typed(file, found, analysis.document)
            program, swept = file.swept
            self._publish(file, analysis, found + (swept if program is file.program else []))

    def _without_half_typed(
        self, file: OpenFile, found: list[Finding], document: Document
    ) -> list[Finding]:
        has_rested = time.monotonic() > file.edited_at + SECONDS_OF_REST
        shown = found
        if file.keystroke:
            shown = shown_while_typing(found, file.findings, document, file.keystroke, has_rested)
        file.holds_findings_back = len(shown) < len(found) and not has_rested
        return shown

    def _end_pauses(self) -> None:
        for file in self._session.open_files.values():
            if file.holds_findings_back and time.monotonic() > file.edited_at + SECONDS_OF_REST:
                file.holds_findings_back, file.published_for = False, None
                self._session.unchecked.append(file)

    def _check_yasl(self, file: OpenFile) -> None:
        document, yasl = self._session.document(file), self._session.yasl(file)
        settings = self._session.settings(file.folder)
        if file.published_for != ((yasl, settings), file.version):
            self._publish(file, (yasl, settings), graded(document, yasl.findings, settings))

    def _publish(self, file: OpenFile, source: object, findings: list[Finding]) -> None:
        own = [finding for finding in findings if finding.location.document.path == file.path]
        self._send(file, source, [diagnostic_for(each, self._session.client) for each in own])
        file.findings = own

    def _publish_fault(self, file: OpenFile) -> None:
        """Earlier findings would be stale, and none at all would pass for a clean file."""
        if file.published_for != (FAULT, file.version):
            self._send(file, FAULT, [FAULT])
            file.findings = []

    def _send(self, file: OpenFile, source: object, diagnostics: list[types.Diagnostic]) -> None:
        self._server.publish(file.path, diagnostics, file.version)
        file.published_for = (source, file.version)
