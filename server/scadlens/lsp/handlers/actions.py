"""Quick fixes, fix-all and refactorings."""

from __future__ import annotations

from collections.abc import Sequence

from lsprotocol import types

from scadlens.features import actions
from scadlens.features.actions import Action
from scadlens.lsp.diagnostics import diagnostic_for, findings_of
from scadlens.lsp.handlers.values import values_of
from scadlens.lsp.server import Server


def register(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions([*actions.KINDS]))
    def code_actions(params: types.CodeActionParams) -> list[types.CodeAction] | None:
        values = values_of(server, params.text_document.uri)
        if values is None or not server.client.capability(
            "text_document.code_action.code_action_literal_support"
        ):
            return None
        analysis, only = values.analysis, params.context.only
        span = server.client.positions.span(analysis.document, params.range)
        findings = findings_of(analysis)
        offered: list[Action] = []
        if _is_wanted(actions.QUICK_FIX, only):
            unsaved = {path: buffer.text for path, buffer in server.session.open_settings.items()}
            place = actions.Surroundings(server.client.folders, unsaved)
            offered += actions.quick_fixes(analysis, findings, span, place)
        if _is_wanted(actions.REWRITE, only):
            offered += actions.refactorings(values, span)
        if _is_wanted(actions.FIX_ALL, only):
            offered += actions.fix_all(analysis, findings)
        return [converted for action in offered if (converted := _converted(server, action))]


def _is_wanted(kind: str, only: Sequence[str] | None) -> bool:
    return not only or any(kind == each or kind.startswith(f"{each}.") for each in only)


def _converted(server: Server, action: Action) -> types.CodeAction | None:
    client = server.client
    uri = client.uri(action.document.path)
    edits = [client.positions.text_edit(action.document, edit) for edit in action.edits]
    edit = types.WorkspaceEdit(changes={uri: edits})
    if action.creates_file:
        operations = client.capability("workspace.workspace_edit.resource_operations") or ()
        if types.ResourceOperationKind.Create not in operations:
            return None
        created = types.OptionalVersionedTextDocumentIdentifier(uri)
        changes = (types.CreateFile(uri), types.TextDocumentEdit(created, edits))
        edit = types.WorkspaceEdit(document_changes=changes)
    return types.CodeAction(
        action.title,
        kind=action.kind,
        diagnostics=[diagnostic_for(action.finding, client)] if action.finding else None,
        is_preferred=action.is_preferred or None,
        edit=edit,
    )
