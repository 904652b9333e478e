"""Completion, navigation and structure over the wire, for a rich client and for a bare one."""

import sys

import pytest
import pytest_lsp
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pytest_lsp import ClientServerConfig

MODEL = """\
use <parts.scad>
note = "🔩"; wall = 2;
module lid(size) {
    peg(d=wall);
}
lid(wall);
"""
PARTS = "// A *round* peg.\nmodule peg(d, h = 2) cylinder(h, d = d);\n"
MARKDOWN = [types.MarkupKind.Markdown]
RICH = types.ClientCapabilities(
    workspace=types.WorkspaceClientCapabilities(
        workspace_edit=types.WorkspaceEditClientCapabilities(document_changes=True)
    ),
    text_document=types.TextDocumentClientCapabilities(
        completion=types.CompletionClientCapabilities(
            completion_item=types.ClientCompletionItemOptions(
                snippet_support=True, documentation_format=MARKDOWN
            )
        ),
        signature_help=types.SignatureHelpClientCapabilities(
            signature_information=types.ClientSignatureInformationOptions(
                MARKDOWN, types.ClientSignatureParameterInformationOptions(True)
            )
        ),
        definition=types.DefinitionClientCapabilities(link_support=True),
        document_symbol=types.DocumentSymbolClientCapabilities(
            hierarchical_document_symbol_support=True
        ),
        rename=types.RenameClientCapabilities(prepare_support=True),
    ),
)
BARE = types.ClientCapabilities(text_document=types.TextDocumentClientCapabilities())
SERVER = ClientServerConfig(server_command=[sys.executable, "-m", "scadlens", "serve"])


class Navigator:
    def __init__(self, client, folder):
        self.client = client
        self.folder = folder
        self.document = types.TextDocumentIdentifier((folder / "main.scad").as_uri())

    async def start(self, capabilities):
        (self.folder / "parts.scad").write_text(PARTS)
        result = await self.client.initialize_session(
            types.InitializeParams(capabilities, root_uri=self.folder.as_uri())
        )
        self.open(self.document.uri, MODEL)
        return result.capabilities

    def open(self, uri, text):
        self.document = types.TextDocumentIdentifier(uri)
        item = types.TextDocumentItem(uri, "scad", 7, text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    async def ask(self, method, place=None, **more):
        method = f"textDocument/{method}"
        more |= {"position": types.Position(*place)} if place else {}
        params = types.METHOD_TO_TYPES[method][2](text_document=self.document, **more)
        return await self.client.protocol.send_request_async(method, params)


@pytest_lsp.fixture(config=SERVER)
async def navigating_client(lsp_client: pytest_lsp.LanguageClient):
    yield
    await lsp_client.shutdown_session()


@pytest.fixture
def navigator(navigating_client, tmp_path):
    return Navigator(navigating_client, tmp_path)


def start_of(where):
    return where.start.line, where.start.character


async def test_a_rich_client(navigator):
    assert (await navigator.start(RICH)).completion_provider.resolve_provider
    [peg] = [i for i in (await navigator.ask("completion", (6, 0))).items if i.label == "peg"]
    assert (peg.insert_text, peg.documentation) == ("peg(${1:d});", None)
    resolved = await navigator.client.completion_item_resolve_async(peg)
    assert r"A \*round\* peg." in resolved.documentation.value

    [signature] = (await navigator.ask("signatureHelp", (3, 8))).signatures
    assert signature.label[slice(*signature.parameters[1].label)] == "h = 2"
    assert signature.active_parameter == 0
    [link] = await navigator.ask("definition", (5, 5))
    assert start_of(link.target_selection_range) == (1, 13)
    symbols = await navigator.ask("documentSymbol")
    assert [start_of(each.selection_range) for each in symbols] == [(1, 0), (1, 13), (2, 7)]

    changes = (await navigator.ask("rename", (3, 8), new_name="width")).document_changes
    assert [(each.text_document.version, len(each.edits)) for each in changes] == [
        (7, 1),
        (None, 2),
    ]
    with pytest.raises(JsonRpcException, match="no name here"):
        await navigator.ask("prepareRename", (1, 8))
    with pytest.raises(JsonRpcException, match="already defined"):
        await navigator.ask("rename", (1, 0), new_name="wall")


async def test_a_bare_client(navigator):
    await navigator.start(BARE)
    items = (await navigator.ask("completion", (6, 0))).items
    assert not any(item.insert_text_format or item.label_details for item in items)
    [signature] = (await navigator.ask("signatureHelp", (3, 8))).signatures
    assert (signature.parameters[1].label, signature.documentation) == ("h = 2", "A *round* peg.")
    [location] = await navigator.ask("definition", (3, 4))
    assert location.uri.endswith("parts.scad")
    assert [s.location.uri for s in await navigator.ask("documentSymbol")] == [
        navigator.document.uri
    ] * 3
    assert len((await navigator.ask("rename", (3, 8), new_name="width")).changes) == 2


async def test_structure(navigator):
    await navigator.start(BARE)
    assert [(f.start_line, f.end_line) for f in await navigator.ask("foldingRange")] == [(2, 3)]
    [selection] = await navigator.ask("selectionRange", positions=[types.Position(3, 11)])
    assert [start_of(selection.range), start_of(selection.parent.range)] == [(3, 10), (3, 8)]
    [link] = await navigator.ask("documentLink")
    [symbol] = await navigator.client.workspace_symbol_async(types.WorkspaceSymbolParams("pg"))
    assert link.target == symbol.location.uri

    [peg] = await navigator.ask("prepareCallHierarchy", (3, 4))
    incoming = types.CallHierarchyIncomingCallsParams(peg)
    [call] = await navigator.client.call_hierarchy_incoming_calls_async(incoming)
    outgoing = types.CallHierarchyOutgoingCallsParams(call.from_)
    [back] = await navigator.client.call_hierarchy_outgoing_calls_async(outgoing)
    assert (call.from_.name, back.to.name) == ("lid", "peg")


async def test_a_difference_in_tokens_leads_to_the_whole_answer(navigator):
    await navigator.start(BARE)
    first = await navigator.ask("semanticTokens/full")
    assert list(first.data[:10]) == [1, 0, 4, 0, 1, 0, 13, 4, 0, 1]
    change = types.TextDocumentContentChangeWholeDocument(
        MODEL.replace("peg(", "\ncube(size); peg(")
    )
    changed = types.VersionedTextDocumentIdentifier(8, navigator.document.uri)
    navigator.client.text_document_did_change(types.DidChangeTextDocumentParams(changed, [change]))
    delta = await navigator.ask("semanticTokens/full/delta", previous_result_id=first.result_id)
    data, [edit] = list(first.data), delta.edits
    data[edit.start : edit.start + edit.delete_count] = edit.data
    assert data == list((await navigator.ask("semanticTokens/full")).data)


async def test_formatting_edits_or_says_why_not(navigator):
    await navigator.start(BARE)
    options = types.FormattingOptions(4, True)
    line = types.Range(types.Position(3, 0), types.Position(3, 16))
    edits = await navigator.ask("rangeFormatting", range=line, options=options)
    assert [(start_of(edit.range), edit.new_text) for edit in edits] == [
        ((3, 9), " "),
        ((3, 10), " "),
    ]
    navigator.open("untitled:Untitled-1", "module m() {")
    assert await navigator.ask("formatting", options=options) is None
    assert "unclosed" in navigator.client.messages[-1].message


async def test_odd_documents_and_positions(navigator):
    await navigator.start(BARE)
    methods = [
        "completion",
        "signatureHelp",
        "definition",
        "documentHighlight",
        "prepareCallHierarchy",
    ]
    navigator.open("untitled:Untitled-1", "w = 1; cube(w")
    assert all([await navigator.ask(method, (99, 99)) for method in methods[:-1]])
    assert list((await navigator.ask("rename", (0, 0), new_name="v")).changes) == [
        "untitled:Untitled-1"
    ]
    navigator.open((navigator.folder / "a.yasl").as_uri(), "let x = 1;")
    closed = types.TextDocumentIdentifier((navigator.folder / "parts.scad").as_uri())
    for document in (navigator.document, closed):
        navigator.document = document
        for method in methods:
            assert await navigator.ask(method, (1, 8)) is None
        for method in ("documentSymbol", "foldingRange", "documentLink", "semanticTokens/full"):
            assert await navigator.ask(method) is None
