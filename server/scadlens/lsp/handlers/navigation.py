"""Definitions, references, highlights, links, rename and the call hierarchy."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from scadlens.features.references import call_hierarchy, navigation, rename
from scadlens.features.references.call_hierarchy import Caller
from scadlens.features.references.project import Project
from scadlens.lsp.handlers.conversions import (
    SYMBOL_KINDS,
    Json,
    json_location,
    project_around,
    project_at,
)
from scadlens.lsp.server import Server
from scadlens.lsp.uris import path_of
from scadlens.program.program import Program
from scadlens.program.resolver import Resolver
from scadlens.syntax.document import Document, Edit


def register(server: Server) -> None:
    _register_lookups(server)
    _register_rename(server)
    _register_call_hierarchy(server)


def _register_lookups(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_DEFINITION)
    def definition(
        params: types.DefinitionParams,
    ) -> list[types.LocationLink] | list[types.Location] | None:
        client, place = server.client, project_at(server, params)
        found = place and navigation.definitions_at(*place)
        if place is None or found is None:
            return None
        origin, targets = found
        if not client.capability("text_document.definition.link_support"):
            return [client.location(target.name) for target in targets]
        return [
            types.LocationLink(
                client.uri(name.document.path),
                client.positions.range(name.document, whole),
                client.positions.range(*name),
                client.positions.range(place[0].document, origin),
            )
            for name, whole in targets
        ]

    @server.feature(types.TEXT_DOCUMENT_REFERENCES)
    def references(params: types.ReferenceParams) -> list[Json] | None:
        place = project_at(server, params)
        if place is None:
            return None
        found = navigation.references_at(*place, params.context.include_declaration)
        return [json_location(server, *location) for location in found]

    @server.feature(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)
    def highlights(params: types.DocumentHighlightParams) -> list[types.DocumentHighlight] | None:
        place = server.analysis_at(params.text_document.uri, params.position)
        if place is None:
            return None
        (analysis, offset), kinds = place, types.DocumentHighlightKind
        return [
            types.DocumentHighlight(
                server.client.positions.range(analysis.document, span),
                kinds.Write if is_write else kinds.Read,
            )
            for span, is_write in navigation.highlights_at(analysis.resolver, offset)
        ]

    @server.feature(types.TEXT_DOCUMENT_DOCUMENT_LINK, types.DocumentLinkOptions())
    def links(params: types.DocumentLinkParams) -> list[types.DocumentLink] | None:
        client, analysis = server.client, server.session.analysis(params.text_document.uri)
        if analysis is None:
            return None
        return [
            types.DocumentLink(
                client.positions.range(analysis.document, span), client.uri(file.path)
            )
            for span, file in navigation.path_links(analysis.program)
        ]


def _register_rename(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)
    def prepare(params: types.PrepareRenameParams) -> types.Range | None:
        place = project_at(server, params)
        if place is None:
            return None
        with _refusal_as_error():
            return server.client.positions.range(place[0].document, rename.prepare_rename(*place))

    @server.feature(types.TEXT_DOCUMENT_RENAME)
    def renamed(params: types.RenameParams) -> types.WorkspaceEdit | None:
        place = project_at(server, params)
        if place is None:
            return None
        # Not every client reports what changes on disk, and a file that is missed would break.
        place[0].workspace.refresh(lambda done, total: server.protocol.poll())
        with _refusal_as_error():
            return _workspace_edit(server, rename.rename(*place, params.new_name))


@contextmanager
def _refusal_as_error() -> Iterator[None]:
    try:
        yield
    except rename.Refusal as refusal:
        raise JsonRpcException(str(refusal), types.LSPErrorCodes.RequestFailed.value) from None


def _workspace_edit(
    server: Server, edits: Mapping[Document, Sequence[Edit]]
) -> types.WorkspaceEdit:
    client, open_files = server.client, server.session.open_files
    converted = {
        document.path: [client.positions.text_edit(document, edit) for edit in own]
        for document, own in edits.items()
    }
    if not client.capability("workspace.workspace_edit.document_changes"):
        return types.WorkspaceEdit({client.uri(path): own for path, own in converted.items()})
    changes = []
    for path, own in converted.items():
        version = open_files[path].version if path in open_files else None
        file = types.OptionalVersionedTextDocumentIdentifier(client.uri(path), version)
        changes.append(types.TextDocumentEdit(file, own))
    return types.WorkspaceEdit(document_changes=changes)


def _register_call_hierarchy(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY)
    def prepare(params: types.CallHierarchyPrepareParams) -> list[types.CallHierarchyItem] | None:
        place = project_at(server, params)
        caller = place and call_hierarchy.caller_at(*place)
        return [_item(server, caller)] if caller else None

    @server.feature(types.CALL_HIERARCHY_INCOMING_CALLS)
    def incoming(
        params: types.CallHierarchyIncomingCallsParams,
    ) -> list[types.CallHierarchyIncomingCall]:
        project, offset = _place_of(server, params.item)
        if project is None or offset is None:
            return []
        return [
            types.CallHierarchyIncomingCall(
                _item(server, caller),
                [server.client.positions.range(caller.target.name.document, s) for s in spans],
            )
            for caller, spans in call_hierarchy.incoming_calls(project, offset).items()
        ]

    @server.feature(types.CALL_HIERARCHY_OUTGOING_CALLS)
    def outgoing(
        params: types.CallHierarchyOutgoingCallsParams,
    ) -> list[types.CallHierarchyOutgoingCall]:
        project, offset = _place_of(server, params.item)
        if project is None:
            return []
        return [
            types.CallHierarchyOutgoingCall(
                _item(server, callee),
                [server.client.positions.range(project.document, span) for span in spans],
            )
            for callee, spans in call_hierarchy.outgoing_calls(project, offset).items()
        ]


def _item(server: Server, caller: Caller) -> types.CallHierarchyItem:
    (name, whole), positions = caller.target, server.client.positions
    return types.CallHierarchyItem(
        caller.name,
        SYMBOL_KINDS[caller.kind],
        server.client.uri(name.document.path),
        positions.range(name.document, whole),
        positions.range(*name),
        detail=None if caller.kind == "file" else os.path.basename(name.document.path),
    )


def _place_of(server: Server, item: types.CallHierarchyItem) -> tuple[Project | None, int | None]:
    """The item's file need not be open. A file's top level has no offset."""
    session, path = server.session, path_of(item.uri)
    for file in session.open_files.values():
        session.document(file)
    document = session.files.read(path)
    if not isinstance(document, Document):
        return None, None
    program = Program(document, session.files, session.settings(os.path.dirname(path)))
    offset = server.client.positions.offset(document, item.selection_range.start)
    is_file = item.kind == types.SymbolKind.File
    return project_around(server, Resolver(program)), None if is_file else offset
