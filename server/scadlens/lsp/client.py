"""What the client can do, and the conversions that depend on it."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

from lsprotocol import types
from pygls.capabilities import ServerCapabilitiesBuilder, get_capability

from scadlens.features.markup import Block, as_markdown, as_plain_text
from scadlens.lsp.positions import Positions
from scadlens.lsp.uris import path_of, uri_of
from scadlens.program.program import Location

# The protocol has no way to ask about images. VS Code and its kin show them, and parse with this.
_PARSER_WITH_IMAGES = "marked"


class Client:
    """The editor at the other end: its capabilities, its folders and its spelling of URIs."""

    def __init__(self, params: types.InitializeParams) -> None:
        self._capabilities = params.capabilities
        self.positions = Positions(
            ServerCapabilitiesBuilder.choose_position_encoding(params.capabilities)
        )
        parser = self.capability("general.markdown.parser")
        self._shows_images = parser == _PARSER_WITH_IMAGES or not (parser or params.client_info)
        # These know VS Code's own commands, and ours knows more.
        self.is_vscode = parser == _PARSER_WITH_IMAGES
        experimental = params.capabilities.experimental
        self.is_ours = isinstance(experimental, dict) and bool(experimental.get("scadlens"))
        uris = [folder.uri for folder in params.workspace_folders or ()]
        uris = uris or ([params.root_uri] if params.root_uri else [])
        self.folders = [path for path in map(path_of, uris) if os.path.isabs(path)]
        # A client knows its documents by its own spelling of their URIs.
        self.spellings: dict[str, str] = {}

    def capability(self, name: str) -> Any:
        """As in `text_document.hover.content_format`. None if the client does not say."""
        return get_capability(self._capabilities, name)

    def uri(self, path: str) -> str:
        return self.spellings.get(path) or uri_of(path)

    def location(self, location: Location) -> types.Location:
        return types.Location(self.uri(location.document.path), self.positions.range(*location))

    def markup(self, blocks: Sequence[Block], formats_capability: str) -> types.MarkupContent:
        """In the format that the client prefers for the feature."""
        formats = self.capability(formats_capability) or [types.MarkupKind.PlainText]
        if formats[0] == types.MarkupKind.Markdown:
            text = as_markdown(blocks, self._shows_images, with_commands=self.is_ours)
            return types.MarkupContent(types.MarkupKind.Markdown, text)
        return types.MarkupContent(types.MarkupKind.PlainText, as_plain_text(blocks))
