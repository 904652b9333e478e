"""The protocol's methods. A handler converts its parameters, asks a feature, and converts back."""

from __future__ import annotations

from scadlens.lsp.handlers import (
    actions,
    completion,
    lifecycle,
    navigation,
    semantic_tokens,
    structure,
    values,
)
from scadlens.lsp.server import Server


def create_server() -> Server:
    server = Server()
    for module in (lifecycle, values, actions, completion, navigation, structure, semantic_tokens):
        module.register(server)
    return server
