"""Hover, inlay hints and colours."""

from __future__ import annotations

from lsprotocol import types

from scadlens.evaluate.evaluation import PENDING
from scadlens.features import colors, hints, selection
from scadlens.features.hover import hover
from scadlens.features.markup import Block, CodeBlock, Paragraph, prose
from scadlens.features.value_lookup import ValueLookup
from scadlens.lsp.open_file import OpenFile
from scadlens.lsp.server import Server
from scadlens.syntax import tree
from scadlens.syntax.document import Span

_HOVER_FORMATS = "text_document.hover.content_format"
# How many seconds a request waits for a run, before it is answered with what there is.
PATIENCE_FOR_A_VALUE, _PATIENCE_FOR_MORE_VALUES, _PATIENCE_FOR_HINTS = 10.0, 0.3, 3.0


def values_of(server: Server, uri: str) -> ValueLookup | None:
    analysis = server.session.analysis(uri)
    return (
        ValueLookup(analysis, server.session.evaluations_reaching(analysis)) if analysis else None
    )


def wait_for_run(server: Server, values: ValueLookup, offset: int) -> None:
    """Not for long in a definition that has values to show: the run may never call it again."""
    if not server.session.is_running or values.is_settled_at(offset):
        return
    node = selection.expression_at(values, Span(offset, offset))
    is_pending = node is not None and values.value(node) is PENDING
    is_in_definition = any(
        isinstance(each, tree.FunctionDefinition | tree.ModuleDefinition)
        for each in values.analysis.document.nodes_at(offset)
    )
    has_values = is_in_definition and not is_pending and (node is None or values.samples(node))
    server.protocol.postpone(_PATIENCE_FOR_MORE_VALUES if has_values else PATIENCE_FOR_A_VALUE)


def register(server: Server) -> None:
    _register_values(server)
    _register_colors(server)


def _register_values(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_HOVER)
    def hovered(params: types.HoverParams) -> types.Hover | None:
        file = server.session.file(params.text_document.uri)
        if file is None:
            return None
        document, positions = server.session.document(file), server.client.positions
        offset = positions.offset(document, params.position)
        found = None
        if file.is_yasl:
            found = _yasl_hover(server, file, offset)
        elif values := values_of(server, file.uri):
            wait_for_run(server, values, offset)
            found = hover.hover_at(values, offset)
            server.pages.hovered = values.cut
            if server.session.look_closer(values):
                server.protocol.postpone(PATIENCE_FOR_A_VALUE)
        if found is None:
            return None
        content = server.client.markup(found.blocks, _HOVER_FORMATS)
        return types.Hover(content, positions.range(document, found.span))

    @server.feature(types.TEXT_DOCUMENT_INLAY_HINT)
    def inlay_hints(params: types.InlayHintParams) -> list[types.InlayHint] | None:
        file = server.session.file(params.text_document.uri)
        if file is None:
            return None
        document, positions = server.session.document(file), server.client.positions
        span, kinds = positions.span(document, params.range), server.session.configuration.hints
        found = []
        if file.is_yasl:
            labels = server.session.yasl(file).hints() if kinds.values else []
            found = [hints.Hint(at, f"= {label}") for at, label in labels if span.holds(at)]
        elif values := values_of(server, file.uri):
            # A client that cannot be told to ask again gets one chance at the whole answer.
            asks_again = server.client.capability("workspace.inlay_hint.refresh_support")
            found = hints.hints_in(values, span, kinds)
            is_running = server.session.is_running and not values.is_settled
            if (server.session.look_closer(values) or is_running) and not asks_again:
                server.protocol.postpone(_PATIENCE_FOR_HINTS)
        return [
            types.InlayHint(
                positions.position(document, hint.offset),
                hint.label,
                kind=types.InlayHintKind.Parameter if hint.is_parameter else None,
                padding_left=not hint.is_parameter,
                padding_right=hint.is_parameter,
            )
            for hint in found
        ]


def _yasl_hover(server: Server, file: OpenFile, offset: int) -> hover.Hover | None:
    found = server.session.yasl(file).hover(offset)
    if found is None:
        return None
    blocks: list[Block] = [CodeBlock(found.source if found.value is None else found.value, "yasl")]
    blocks += [Paragraph(prose(note)) for note in [found.type_name, *found.notes] if note]
    return hover.Hover(Span(*found.span), blocks)


def _register_colors(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_DOCUMENT_COLOR)
    def document_colors(params: types.DocumentColorParams) -> list[types.ColorInformation]:
        analysis = server.session.analysis(params.text_document.uri)
        return (
            [
                types.ColorInformation(
                    server.client.positions.range(analysis.document, span), types.Color(*rgba)
                )
                for span, rgba in colors.colors_in(analysis)
            ]
            if analysis
            else []
        )

    @server.feature(types.TEXT_DOCUMENT_COLOR_PRESENTATION)
    def spellings(params: types.ColorPresentationParams) -> list[types.ColorPresentation]:
        analysis, color = server.session.analysis(params.text_document.uri), params.color
        if analysis is None:
            return []
        start, end = server.client.positions.span(analysis.document, params.range)
        rgba = (color.red, color.green, color.blue, color.alpha)
        return [
            types.ColorPresentation(text, types.TextEdit(params.range, text))
            for text in colors.spellings(rgba, like=analysis.document.text[start:end])
        ]
