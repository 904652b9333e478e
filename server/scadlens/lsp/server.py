"""The server object that handlers are registered on."""

from __future__ import annotations

import logging

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from scadlens import __version__
from scadlens.lsp.client import Client
from scadlens.lsp.protocol import Protocol
from scadlens.lsp.publisher import Publisher
from scadlens.lsp.session import Session
from scadlens.rules.model import Model

logger = logging.getLogger(__name__)


class Server(LanguageServer):
    protocol: Protocol
    # These exist from `initialize` on.
    client: Client
    session: Session
    publisher: Publisher

    def __init__(self) -> None:
        super().__init__("scadlens", __version__, protocol_cls=Protocol)

    def begin(self, params: types.InitializeParams) -> None:
        self.client = Client(params)
        self.session = Session(self, self.client)
        self.publisher = Publisher(self)

    def model_at(self, uri: str, position: types.Position) -> tuple[Model, int] | None:
        """The model of an open OpenSCAD document, and the position as an offset in it."""
        model = self.session.model(uri)
        return (model, self.client.positions.offset(model.document, position)) if model else None

    def warn(self, message: str) -> None:
        self.tell(message, types.MessageType.Warning)

    def tell(self, message: str, kind: types.MessageType = types.MessageType.Info) -> None:
        # VS Code makes a link, to a command too, of `[label](target)` in a notification.
        self.window_show_message(types.ShowMessageParams(kind, message.replace("](", "] (")))

    def publish(
        self, path: str, diagnostics: list[types.Diagnostic], version: int | None = None
    ) -> None:
        params = types.PublishDiagnosticsParams(self.client.uri(path), diagnostics, version)
        self.text_document_publish_diagnostics(params)

    def report_server_error(self, error: Exception, source: object) -> None:
        """To the log. pygls would show a popup and log nothing."""
        logger.error("%s", error, exc_info=error)
