"""An editor on pytest-lsp's client. Messages are plain JSON, and `|` in a needle is the cursor."""

import asyncio
import contextlib
import os
import re
import shlex
import sys
import time
from contextlib import asynccontextmanager
from pathlib import Path

from lsprotocol import types
from pygls.protocol import default_converter
from pytest_lsp import ClientServerConfig, LanguageClient
from pytest_lsp.client import DEFAULT_CLIENT_FEATURES, register_lsp_features
from pytest_lsp.protocol import LanguageClientProtocol

# With this, the same tests run on another way of starting the server.
SERVE = shlex.split(os.environ.get("SCADLENS_TEST_SERVER", "")) or [
    sys.executable,
    "-m",
    "scadlens",
    "serve",
]
FAULTY_SERVER = [sys.executable, str(Path(__file__).with_name("faulty_server.py"))]
PATIENCE = 60  # seconds, for a test that has failed to say so
MODERN = {
    "textDocument": {
        "hover": {"contentFormat": ["markdown", "plaintext"]},
        "publishDiagnostics": {"relatedInformation": True, "tagSupport": {"valueSet": [1, 2]}},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
        "inlayHint": {},
    },
    "window": {"workDoneProgress": True, "showDocument": {"support": True}},
    "workspace": {
        "configuration": True,
        "didChangeWatchedFiles": {"dynamicRegistration": True},
        "inlayHint": {"refreshSupport": True},
        "workspaceEdit": {"documentChanges": True, "resourceOperations": ["create"]},
    },
}
_CONVERTER = default_converter()
_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
_LINE_END = re.compile(r"\r\n?|\n")


class _RecordingProtocol(LanguageClientProtocol):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.received = []
        self.has_news = asyncio.Event()

    def handle_message(self, message):
        super().handle_message(message)
        if hasattr(message, "method"):
            self.received.append(_CONVERTER.unstructure(message))
            self.has_news.set()


def _make_client():
    client = LanguageClient(protocol_cls=_RecordingProtocol, converter_factory=lambda: _CONVERTER)
    acknowledged = (types.CLIENT_REGISTER_CAPABILITY, types.WORKSPACE_INLAY_HINT_REFRESH)
    features = {method: lambda params: None for method in acknowledged}
    features[types.WINDOW_SHOW_DOCUMENT] = lambda params: types.ShowDocumentResult(True)
    register_lsp_features(client, {**DEFAULT_CLIENT_FEATURES, **features})
    return client


def _typed(method, params):
    return _CONVERTER.structure(params, types.METHOD_TO_TYPES[method][2])


@asynccontextmanager
async def start_editor(folder, capabilities=MODERN, *, command=SERVE, options=None, settings=None):
    """`options` are sent with `initialize`, and `settings` only when the server asks."""
    # So that two servers list the members of a set in the same order.
    environment = {**os.environ, "PYTHONHASHSEED": "0"}
    client = await ClientServerConfig(command, _make_client, environment).start()
    client.set_configuration(settings, section="scadlens")
    hello = {
        "capabilities": capabilities,
        "rootUri": folder.as_uri(),
        "initializationOptions": options,
    }
    try:
        result = await client.initialize_session(_typed(types.INITIALIZE, hello))
        yield Editor(client, folder, _CONVERTER.unstructure(result.capabilities))
    finally:
        await asyncio.wait_for(client.shutdown_session(), PATIENCE)
        await client.stop()


class Editor:
    def __init__(self, client, folder, served):
        self.client = client
        self.folder = folder
        self.served = served  # the server's capabilities
        self.received = client.protocol.received
        self.buffers = []

    def ask(self, method, **params):
        """Sends the request at once. The task gives its result."""
        reply = self.client.protocol.send_request(method, _typed(method, params))

        async def result():
            found = await asyncio.wait_for(asyncio.wrap_future(reply), PATIENCE)
            return _CONVERTER.unstructure(found)

        return asyncio.ensure_future(result())

    def notify(self, method, **params):
        self.client.protocol.notify(method, _typed(method, params))

    def command(self, name, *arguments):
        return self.ask("workspace/executeCommand", command=name, arguments=arguments)

    def configure(self, **settings):
        self.notify("workspace/didChangeConfiguration", settings={"scadlens": settings})

    def heard(self, method):
        """The parameters of each such message from the server."""
        return [message.get("params") for message in self.received if message["method"] == method]

    async def until(self, condition):
        """The condition's first true value. It is tried after each message from the server."""
        async with asyncio.timeout(PATIENCE):
            while not (outcome := condition()):
                self.client.protocol.has_news.clear()
                await self.client.protocol.has_news.wait()
        return outcome

    def published(self, uri):
        return [p for p in self.heard("textDocument/publishDiagnostics") if p["uri"] == uri]

    def progress(self, title):
        """The kinds of report so far, for each piece of work with that in its title."""
        work = self.client.progress_reports.values()
        return [[r.kind for r in each] for each in work if each and title in each[0].title]

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        # In one step, so that the server never sees half of it.
        draft = path.with_name("draft")
        draft.write_text(text, "utf-8")
        return patiently(lambda: draft.replace(path))

    def open(self, text, name="model.scad", *, uri=None, language="scad"):
        buffer = Buffer(self, uri or (self.folder / name).as_uri(), text)
        item = {"uri": buffer.uri, "languageId": language, "version": 1, "text": text}
        self.notify("textDocument/didOpen", textDocument=item)
        self.buffers.append(buffer)
        return buffer


class Buffer:
    def __init__(self, editor, uri, text):
        self.editor = editor
        self.uri = uri
        self.text = text
        self.version = 1

    def position(self, offset):
        *above, line = _LINE_END.split(self.text[:offset])
        codec, unit = _CODECS[self.editor.served["positionEncoding"]]
        return {"line": len(above), "character": len(line.encode(codec, "surrogatepass")) // unit}

    def range(self, start, end):
        return {"start": self.position(start), "end": self.position(end)}

    def at(self, needle):
        return self.position(self.text.index(needle.replace("|", "")) + needle.index("|"))

    def range_of(self, part):
        return self.range(self.text.index(part), self.text.index(part) + len(part))

    def splice(self, start, end, new):
        change = {"range": self.range(start, end), "text": new}
        self.text = self.text[:start] + new + self.text[end:]
        self.send_changes([change])

    def replace(self, old, new):
        self.splice(self.text.index(old), self.text.index(old) + len(old), new)

    def send_changes(self, changes):
        self.version += 1
        document = {"uri": self.uri, "version": self.version}
        self.editor.notify("textDocument/didChange", textDocument=document, contentChanges=changes)

    def close(self):
        self.editor.notify("textDocument/didClose", textDocument={"uri": self.uri})
        self.editor.buffers.remove(self)

    def ask(self, method, **params):
        return self.editor.ask(f"textDocument/{method}", textDocument={"uri": self.uri}, **params)

    async def hover(self, needle):
        found = await self.ask("hover", position=self.at(needle))
        return found["contents"]["value"] if found else ""

    async def hints(self):
        found = await self.ask("inlayHint", range=self.range(0, len(self.text)))
        return [hint["label"] for hint in found]

    def actions(self, part, **context):
        context = {"diagnostics": [], **context}
        return self.ask("codeAction", range=self.range_of(part), context=context)

    def evaluate(self, part):
        selection = {"uri": self.uri, "range": self.range_of(part)}
        return self.editor.command("scadlens.evaluate", selection)

    async def diagnostics(self, *codes):
        """Waits until this version's problems, hints aside, are exactly those."""

        def latest():
            last = self.editor.published(self.uri)[-1:]
            is_current = last and last[0].get("version") == self.version
            return last[0] if is_current and codes_in(last[0]) == [*codes] else None

        return (await self.editor.until(latest))["diagnostics"]


def codes_in(published):
    return [each.get("code") for each in published["diagnostics"] if each["severity"] < 4]


def edited(text, edits):
    """The text after the protocol's edits, if it is ASCII."""
    starts = [0, *[found.end() for found in _LINE_END.finditer(text)]]

    def offsets(edit):
        ends = (edit["range"]["start"], edit["range"]["end"])
        return [starts[end["line"]] + end["character"] for end in ends]

    for edit in sorted(edits, key=offsets, reverse=True):
        start, end = offsets(edit)
        text = text[:start] + edit["newText"] + text[end:]
    return text


def patiently(change):
    """Windows refuses to remove or replace a file while the server is reading it."""
    for _ in range(100):
        with contextlib.suppress(PermissionError):
            return change()
        time.sleep(0.05)
    return change()
