"""What the handlers of names and structure share."""

from __future__ import annotations

import os
from typing import Any, TypeAlias

from lsprotocol import types

from scadlens.features.references.project import Project, is_installed
from scadlens.lsp.server import Server
from scadlens.program.resolver import Resolver
from scadlens.syntax.document import Document, Span

# For long answers: lsprotocol's objects take ten times as long to build and to write out.
Json: TypeAlias = dict[str, Any]

SYMBOL_KINDS = {
    "variable": types.SymbolKind.Variable,
    "function": types.SymbolKind.Function,
    "module": types.SymbolKind.Module,
    "tab": types.SymbolKind.Namespace,
    "file": types.SymbolKind.File,
}


def project_at(server: Server, params: Any) -> tuple[Project, int] | None:
    """For any request with a document and a position."""
    found = server.analysis_at(params.text_document.uri, params.position)
    return (project_around(server, found[0].resolver), found[1]) if found else None


def project_around(server: Server, resolver: Resolver) -> Project:
    session, path = server.session, resolver.program.main.path
    # Opening a file of an installed library does not make that library the user's own.
    folder = None if is_installed(path, resolver.program) else os.path.dirname(path)
    workspace = session.indexer.workspace(folder)
    return Project(resolver, workspace, server.protocol.poll, session.settings)


def open_document(server: Server, uri: str) -> Document | None:
    """For what needs the text of an OpenSCAD document, and none of its values."""
    file = server.session.file(uri)
    return server.session.document(file) if file and not file.is_yasl else None


def json_range(server: Server, document: Document, span: Span) -> Json:
    start, end = (server.client.positions.position(document, offset) for offset in span)
    return {
        "start": {"line": start.line, "character": start.character},
        "end": {"line": end.line, "character": end.character},
    }


def json_location(server: Server, document: Document, span: Span) -> Json:
    return {"uri": server.client.uri(document.path), "range": json_range(server, document, span)}
