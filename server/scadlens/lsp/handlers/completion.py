"""Completion and signature help."""

from __future__ import annotations

from lsprotocol import types

from scadlens.features.completion.completion import complete
from scadlens.features.completion.items import Completion, Rank, Suggestion
from scadlens.features.docs.documentation import input_blocks, summary_blocks
from scadlens.features.markup import Block
from scadlens.features.signature_help import Help, signature_help_at
from scadlens.features.value_lookup import ValueLookup
from scadlens.lsp.handlers.conversions import Json, json_range, project_around, project_at
from scadlens.lsp.server import Server
from scadlens.syntax.document import Document

_ITEM = "text_document.completion.completion_item"
_SIGNATURE = "text_document.signature_help.signature_information"
_ITEM_KINDS = {
    "variable": types.CompletionItemKind.Variable,
    "constant": types.CompletionItemKind.Constant,
    "function": types.CompletionItemKind.Function,
    "module": types.CompletionItemKind.Module,
    "argument": types.CompletionItemKind.Property,
    "keyword": types.CompletionItemKind.Keyword,
    "color": types.CompletionItemKind.Color,
    "word": types.CompletionItemKind.Value,
    "file": types.CompletionItemKind.File,
    "folder": types.CompletionItemKind.Folder,
}
# What a client knows that does not list its kinds.
_FIRST_KINDS = range(1, types.CompletionItemKind.Reference + 1)
# The kinds that a character asks for. `<` and `/` are also operators, which ask for nothing.
_TRIGGERS = {
    "<": ("file", "folder"),
    "/": ("file", "folder"),
    "\\": ("file", "folder"),
    '"': ("color", "word"),
    "$": ("variable",),
}


def register(server: Server) -> None:
    _register_completion(server)
    _register_signature_help(server)


def _register_completion(server: Server) -> None:
    latest: list[Suggestion] = []
    options = types.CompletionOptions([*_TRIGGERS], resolve_provider=True)

    @server.feature(types.TEXT_DOCUMENT_COMPLETION, options)
    def completions(params: types.CompletionParams) -> Json | None:
        place = server.analysis_at(params.text_document.uri, params.position)
        if place is None:
            return None
        analysis, offset = place
        found = complete(project_around(server, analysis.resolver), ValueLookup(analysis), offset)
        if found is None:
            return None
        asked_for = _TRIGGERS.get((params.context and params.context.trigger_character) or "")
        if asked_for and not any(each.kind in asked_for for each in found.suggestions):
            return None
        latest[:] = found.suggestions
        return {
            "isIncomplete": not found.is_whole,
            "items": _items(server, analysis.document, found),
        }

    @server.feature(types.COMPLETION_ITEM_RESOLVE)
    def resolve(item: types.CompletionItem) -> types.CompletionItem:
        index = item.data
        suggestion = latest[index] if type(index) is int and 0 <= index < len(latest) else None
        if suggestion and suggestion.label == item.label and suggestion.explain:
            formats = f"{_ITEM}.documentation_format"
            item.documentation = _documentation(server, suggestion.explain(), formats)
        return item


def _items(server: Server, document: Document, completion: Completion) -> list[Json]:
    capability = server.client.capability
    takes_snippets = capability(f"{_ITEM}.snippet_support")
    shows_details = capability(f"{_ITEM}.label_details_support")
    shows_deprecation = capability(f"{_ITEM}.deprecated_support")
    known = capability("text_document.completion.completion_item_kind.value_set") or _FIRST_KINDS
    kinds = {name: int(kind) for name, kind in _ITEM_KINDS.items() if kind in known}
    where = json_range(server, document, completion.span)
    items = []
    for index, each in enumerate(completion.suggestions):
        # Named arguments keep the order of the signature.
        order = f"{index:05}" if each.rank is Rank.ARGUMENT else each.label
        order = f"{not each.fits:d}{each.rank:d}{each.is_alias:d}{order}"
        item: Json = {"label": each.label, "sortText": order, "data": index}
        if each.edit:
            span, added = each.edit
            item["additionalTextEdits"] = [
                {"range": json_range(server, document, span), "newText": added}
            ]
        if server.client.is_vscode and (command := _follow_up(each)):
            item["command"] = {"title": "", "command": command}
        if each.kind in kinds:
            item["kind"] = kinds[each.kind]
        if each.detail:
            item["detail"] = each.detail
            if shows_details:
                item["labelDetails"] = {"description": each.detail}
        if each.is_deprecated and shows_deprecation:
            item["deprecated"] = True
        text = each.text
        if each.snippet and takes_snippets:
            text, item["insertTextFormat"] = each.snippet, int(types.InsertTextFormat.Snippet)
        # Editors differ on whether `$`, `.` and `-` are a part of the word to replace.
        if each.label[0] == "$" or each.kind in ("file", "folder", "color", "word"):
            item["filterText"] = each.label.strip('"')
            item["textEdit"] = {"range": where, "newText": text or each.label}
        elif text:
            item["insertText"] = text
        items.append(item)
    return items


def _follow_up(suggestion: Suggestion) -> str | None:
    """VS Code's command for what the user will want next."""
    snippet = suggestion.snippet or ""
    if suggestion.kind == "folder" or "<$1>" in snippet:
        return "editor.action.triggerSuggest"
    is_call = suggestion.kind in ("function", "module") and "(" in snippet and "()" not in snippet
    return "editor.action.triggerParameterHints" if is_call else None


def _register_signature_help(server: Server) -> None:
    options = types.SignatureHelpOptions(["(", ","], retrigger_characters=["=", ")"])

    @server.feature(types.TEXT_DOCUMENT_SIGNATURE_HELP, options)
    def signature_help(params: types.SignatureHelpParams) -> types.SignatureHelp | None:
        place = project_at(server, params)
        found = place and signature_help_at(*place)
        return _signature_help(server, found) if found else None


def _signature_help(server: Server, found: Help) -> types.SignatureHelp:
    signature, width = found.signature, server.client.positions.width
    formats = f"{_SIGNATURE}.documentation_format"
    takes_offsets = server.client.capability(
        f"{_SIGNATURE}.parameter_information.label_offset_support"
    )
    parameters, start = [], width(f"{signature.name}(")
    for each in signature.inputs:
        end = start + width(each.label)
        documentation = _documentation(server, input_blocks(each), formats)
        label = (start, end) if takes_offsets else each.label
        parameters.append(types.ParameterInformation(label, documentation))
        start = end + len(", ")
    summary = _documentation(server, summary_blocks(signature), formats)
    # Without a number, a client would mark the first parameter.
    active = len(parameters) if found.active is None else found.active
    information = types.SignatureInformation(signature.text, summary, parameters, active)
    return types.SignatureHelp([information], active_signature=0, active_parameter=active)


def _documentation(
    server: Server, blocks: list[Block], formats: str
) -> types.MarkupContent | str | None:
    if not blocks:
        return None
    content = server.client.markup(blocks, formats)
    return content if server.client.capability(formats) else content.value
