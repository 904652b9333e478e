"""A document that is open in the editor, and what is known of it so far."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from lsprotocol import types

from scadlens.evaluate.records import Memory
from scadlens.lsp.buffer import Buffer
from scadlens.lsp.uris import path_of
from scadlens.program.encoding import Encoding, read_text
from scadlens.rules.finding import Finding
from scadlens.rules.model import Model
from scadlens.syntax.document import Document

if TYPE_CHECKING:
    from scadlens.yasl import YaslAnalysis


class OpenFile:
    def __init__(self, item: types.TextDocumentItem) -> None:
        self.uri = item.uri
        self.path = path_of(item.uri)
        self.version = item.version
        self.buffer = Buffer(item.text)
        self.is_yasl = item.language_id == "yasl" or self.path.lower().endswith(".yasl")
        self.encoding = Encoding()
        self.memory = Memory()
        # Counts the edits that have arrived, handled or not, so that work can tell it is outdated.
        self.edits_queued = 0
        self.document: Document | None = None  # None from an edit until it is next needed
        self.model: Model | None = None  # the latest, which may be of older text
        self.yasl: YaslAnalysis | None = None
        self.findings: list[Finding] = []  # as last published
        self.published: object = None  # what those were published for
        self.published_version: int | None = None

    @property
    def folder(self) -> str | None:
        return os.path.dirname(self.path) or None

    def note_encoding(self) -> None:
        """The editor sends decoded text, so only the disk can tell what OpenSCAD will get."""
        try:
            self.encoding = read_text(self.path).encoding if self.folder else Encoding()
        except (OSError, ValueError):
            self.encoding = Encoding()
