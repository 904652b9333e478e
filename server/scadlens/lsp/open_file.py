"""A document that is open in the editor, and what is known of it so far."""

from __future__ import annotations

import logging
import os
import time
from collections.abc import Container
from typing import TYPE_CHECKING

from lsprotocol import types

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.fallback import Need, Reading
from scadlens.evaluate.observer import Detail
from scadlens.evaluate.records import RecordCache
from scadlens.lsp.buffer import Buffer
from scadlens.lsp.positions import Positions
from scadlens.lsp.typing_pause import Keystroke
from scadlens.lsp.uris import path_of
from scadlens.program.encoding import Encoding, read_text
from scadlens.program.program import Program
from scadlens.rules.finding import Finding
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Document

if TYPE_CHECKING:
    from scadlens.yasl import YaslAnalysis

logger = logging.getLogger(__name__)

_MOST_LINES_TYPED = 2  # by Enter between braces


class OpenFile:
    """One open document's text, its latest analysis, and what is reused between edits."""

    def __init__(self, item: types.TextDocumentItem) -> None:
        self.uri = item.uri
        self.path = path_of(item.uri)
        self.version = item.version
        self.edited_at = time.monotonic()
        self.buffer = Buffer(item.text)
        self.keystroke: Keystroke | None = None
        self.holds_findings_back = False
        self.is_yasl = item.language_id == "yasl" or self.path.lower().endswith(".yasl")
        self.note_encoding()
        # These two are None from an edit until they are next needed.
        self.document: Document | None = None
        self.yasl: YaslAnalysis | None = None
        # These are the latest, which may be of older text.
        self.program: Program | None = None
        self.reading: Reading | None = None
        self.need: Need | None = None  # outlives the reading, to steady the next one
        self.analysis: FileAnalysis | None = None
        self.cache = RecordCache()
        self.edited_chunks: Container[Chunk] = ()  # by the latest edit
        self.is_running = False
        # The nodes that hints and hovers have asked about, the latest last.
        self.sampled: dict[tree.Node, None] = {}
        self.detail = Detail.PROBLEMS  # of the latest run
        self.findings: list[Finding] = []  # as last published
        self.swept: tuple[Program | None, list[Finding]] = None, []  # for which `program`
        self.published_for: object = None
        self._logged_fault = ""

    @property
    def folder(self) -> str | None:
        return os.path.dirname(self.path) or None

    @property
    def reached(self) -> set[str]:
        """The other files that it was last seen to include or use."""
        documents = self.program.documents if self.program else []
        return {document.path for document in documents} - {self.path}

    def edit(self, params: types.DidChangeTextDocumentParams, positions: Positions) -> None:
        for change in params.content_changes:
            end = self.buffer.apply(change, positions)
            is_typed = end is not None and change.text.count("\n") <= _MOST_LINES_TYPED
            self.keystroke = Keystroke(end or 0, len(change.text)) if is_typed else None
        self.version, self.edited_at = params.text_document.version, time.monotonic()
        self.document = self.yasl = None

    def take(self, reading: Reading) -> None:
        self.reading, self.need, self.analysis = reading, reading.need, None

    def forget_evaluation(self) -> None:
        """This also ends the run that is under way."""
        self.reading, self.analysis, self.is_running = None, None, False

    def note_encoding(self) -> None:
        """The editor sends decoded text, so only the disk can tell what OpenSCAD will get."""
        try:
            self.encoding = read_text(self.path).encoding if self.folder else Encoding()
        except (OSError, ValueError):
            self.encoding = Encoding()

    def log_fault(self, error: Exception) -> None:
        """Once, though each request and keystroke may meet it again."""
        if self._logged_fault != repr(error):
            self._logged_fault = repr(error)
            logger.error("%s cannot be analysed.", self.path, exc_info=error)
