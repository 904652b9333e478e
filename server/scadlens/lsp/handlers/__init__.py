"""The protocol's methods. A handler converts its parameters, asks a feature, and converts back."""

from __future__ import annotations

from scadlens.lsp.handlers import (
    actions,
    commands,
    completion,
    customizer,
    lifecycle,
    navigation,
    semantic_tokens,
    structure,
    values,
)
from scadlens.lsp.server import Server


def create_server() -> Server:
    server = Server()
    features = (
        values,
        commands,
        actions,
        completion,
        customizer,
        navigation,
        structure,
        semantic_tokens,
    )
    for module in (lifecycle, *features):
        module.register(server)
    return server
