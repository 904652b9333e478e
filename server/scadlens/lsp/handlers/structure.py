"""The outline, workspace symbols, folding, selection ranges and formatting."""

from __future__ import annotations

from collections.abc import Iterator

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from scadlens.features import folding, formatting, outline
from scadlens.features.outline import Entry
from scadlens.lsp.handlers.conversions import (
    SYMBOL_KINDS,
    Json,
    json_location,
    json_range,
    open_document,
)
from scadlens.lsp.scheduler import polling
from scadlens.lsp.server import Server
from scadlens.syntax.document import Document, Span

_DEEPEST_SELECTION = 100
_WIDEST_INDENT = 32


def register(server: Server) -> None:
    _register_symbols(server)
    _register_ranges(server)
    _register_formatting(server)


def _register_symbols(server: Server) -> None:
    def nested(document: Document, base: int, entry: Entry) -> Json:
        return {
            "name": entry.name,
            "detail": entry.detail,
            "kind": int(SYMBOL_KINDS[entry.kind]),
            "range": json_range(server, document, _moved(entry.whole, base)),
            "selectionRange": json_range(server, document, _moved(entry.name_span, base)),
            "children": [nested(document, base, child) for child in entry.children],
        }

    def flat(document: Document, base: int, entry: Entry, container: str) -> Iterator[Json]:
        yield {
            "name": entry.name,
            "kind": int(SYMBOL_KINDS[entry.kind]),
            "location": json_location(server, document, _moved(entry.whole, base)),
            "containerName": container,
        }
        for child in entry.children:
            yield from flat(document, base, child, entry.name)

    @server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    def document_symbols(params: types.DocumentSymbolParams) -> list[Json] | None:
        document = open_document(server, params.text_document.uri)
        if document is None:
            return None
        entries = outline.outline_of(document)
        if server.client.capability(
            "text_document.document_symbol.hierarchical_document_symbol_support"
        ):
            return [nested(document, base, entry) for base, entry in entries]
        return [symbol for base, entry in entries for symbol in flat(document, base, entry, "")]

    @server.feature(types.WORKSPACE_SYMBOL)
    def workspace_symbols(params: types.WorkspaceSymbolParams) -> list[Json]:
        session = server.session
        for file in session.open_files.values():
            session.document(file)
        workspace = session.indexer.workspace()
        return [
            {"name": name, "kind": int(SYMBOL_KINDS[kind]), "location": json_location(server, *at)}
            for name, kind, at in outline.workspace_symbols(
                workspace, params.query, server.protocol.poll
            )
        ]


def _moved(span: Span, base: int) -> Span:
    return Span(base + span.start, base + span.end)


def _register_ranges(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_FOLDING_RANGE)
    def folding_ranges(params: types.FoldingRangeParams) -> list[Json] | None:
        document = open_document(server, params.text_document.uri)
        if document is None:
            return None
        # Whole lines suit every client, and it can show one fold for each line.
        by_line: dict[int, Json] = {}
        for start, end, kind, keeps_last_line in folding.folds_in(document):
            first, last = document.lines.line_of(start), document.lines.line_of(end)
            last -= keeps_last_line
            if first < last and first not in by_line:
                by_line[first] = {"startLine": first, "endLine": last}
                by_line[first] |= {"kind": kind} if kind else {}
        most = server.client.capability("text_document.folding_range.range_limit")
        return list(by_line.values())[:most]

    @server.feature(types.TEXT_DOCUMENT_SELECTION_RANGE)
    def selection_ranges(params: types.SelectionRangeParams) -> list[Json] | None:
        document = open_document(server, params.text_document.uri)
        if document is None:
            return None
        found = []
        for position in params.positions:
            offset = server.client.positions.offset(document, position)
            chain: Json = {}
            for span in folding.selections_at(document, offset)[-_DEEPEST_SELECTION:]:
                parent = {"parent": chain} if chain else {}
                chain = {"range": json_range(server, document, span), **parent}
            found.append(chain)
        return found


def _register_formatting(server: Server) -> None:
    def edits(
        uri: str, options: types.FormattingOptions, only: types.Range | None
    ) -> list[Json] | None:
        document = open_document(server, uri)
        if document is None:
            return None
        indent = " " * min(options.tab_size, _WIDEST_INDENT) if options.insert_spaces else "\t"
        try:
            with polling(server.protocol.give_way):
                found = formatting.format_edits(document, indent)
        except formatting.NotFormatted as reason:
            server.warn(f"Nothing was formatted: {reason}")
            return None
        if open_document(server, uri) is not document:
            raise JsonRpcException("The text has changed.", types.LSPErrorCodes.ContentModified)
        if only is not None:
            start, end = server.client.positions.span(document, only)
            start = document.lines.start(document.lines.line_of(start))
            found = [edit for edit in found if start <= edit.span.start and edit.span.end <= end]
        return [{"range": json_range(server, document, at), "newText": text} for at, text in found]

    @server.feature(types.TEXT_DOCUMENT_FORMATTING)
    def format_document(params: types.DocumentFormattingParams) -> list[Json] | None:
        return edits(params.text_document.uri, params.options, None)

    @server.feature(types.TEXT_DOCUMENT_RANGE_FORMATTING)
    def format_range(params: types.DocumentRangeFormattingParams) -> list[Json] | None:
        return edits(params.text_document.uri, params.options, params.range)
