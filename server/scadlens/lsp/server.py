"""The server object that handlers are registered on."""

from __future__ import annotations

import logging

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from scadlens import __version__
from scadlens.evaluate.analysis import FileAnalysis
from scadlens.lsp.client import Client
from scadlens.lsp.notices import without_links
from scadlens.lsp.pages import Pages
from scadlens.lsp.protocol import Protocol
from scadlens.lsp.publisher import Publisher
from scadlens.lsp.session import Session

logger = logging.getLogger(__name__)


class Server(LanguageServer):
    """What every handler is given: the client, the session, and ways to tell the user."""

    protocol: Protocol
    # These exist from `initialize` on.
    client: Client
    session: Session
    publisher: Publisher
    cancelled_progress: object = None  # the token of the latest that the user has cancelled

    def __init__(self) -> None:
        super().__init__("scadlens", __version__, protocol_cls=Protocol)
        self.scheduler = self.protocol.scheduler
        self.pages = Pages(self)

    def begin(self, params: types.InitializeParams) -> None:
        self.client = Client(params)
        self.session = Session(self, self.client)
        self.publisher = Publisher(self)

    def analysis_at(self, uri: str, position: types.Position) -> tuple[FileAnalysis, int] | None:
        """The model of an open OpenSCAD document, and the position as an offset in it."""
        analysis = self.session.analysis(uri)
        return (
            (analysis, self.client.positions.offset(analysis.document, position))
            if analysis
            else None
        )

    def warn(self, message: str) -> None:
        self.tell(message, types.MessageType.Warning)

    def tell(self, message: str, kind: types.MessageType = types.MessageType.Info) -> None:
        self.window_show_message(types.ShowMessageParams(kind, without_links(message)))

    def publish(
        self, path: str, diagnostics: list[types.Diagnostic], version: int | None = None
    ) -> None:
        params = types.PublishDiagnosticsParams(self.client.uri(path), diagnostics, version)
        self.text_document_publish_diagnostics(params)

    def report_server_error(self, error: Exception, source: object) -> None:
        """To the log. pygls would show a popup and log nothing."""
        logger.error("%s", error, exc_info=error)
