"""A client that sends any bytes, for what a well-behaved one cannot say."""

import itertools
import json
import queue
import subprocess
import threading
from contextlib import contextmanager, suppress

from tests.lsp.editor import PATIENCE, SERVE


class RawClient:
    def __init__(self, incoming, outgoing):
        self.received = []
        self._outgoing = outgoing
        self._ids = itertools.count(1)
        self._inbox = queue.Queue()
        threading.Thread(target=self._read, args=[incoming], daemon=True).start()

    def _read(self, stream):
        """Strictly: anything but a header where one is due ends the conversation."""
        with suppress(OSError, ValueError):  # The test may close the stream first.
            while (header := stream.readline()).startswith(b"Content-Length: "):
                stream.readline()
                self._inbox.put(json.loads(stream.read(int(header.split()[1]))))
        self._inbox.put(None)

    def write(self, data):
        self._outgoing.write(data)
        self._outgoing.flush()

    def send_body(self, body):
        self.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))

    def send(self, **message):
        self.send_body(json.dumps({"jsonrpc": "2.0", **message}).encode())

    def notify(self, method, **params):
        self.send(method=method, params=params)

    def begin(self, method, **params):
        """Sends a request, and gives its id."""
        self.send(id=(request_id := next(self._ids)), method=method, params=params)
        return request_id

    def take(self, is_wanted):
        """The first such message that has not been taken yet."""
        while not (found := [message for message in self.received if is_wanted(message)]):
            message = self._inbox.get(timeout=PATIENCE)
            assert message is not None, "The server has gone."
            self.received.append(message)
        self.received.remove(found[0])
        return found[0]

    def heard(self, method):
        return self.take(lambda message: message.get("method") == method)

    def reply_to(self, request_id):
        return self.take(lambda message: "method" not in message and message["id"] == request_id)

    def ask(self, method, **params):
        return self.reply_to(self.begin(method, **params))

    def initialize(self, capabilities=None, **params):
        reply = self.ask("initialize", capabilities=capabilities or {}, **params)
        self.notify("initialized")
        return reply["result"]

    def open(self, uri, text):
        item = {"uri": uri, "languageId": "scad", "version": 1, "text": text}
        self.notify("textDocument/didOpen", textDocument=item)

    def begin_hover(self, uri, line=0, character=0):
        position = {"line": line, "character": character}
        return self.begin("textDocument/hover", textDocument={"uri": uri}, position=position)

    def hover(self, uri, line=0, character=0):
        result = self.reply_to(self.begin_hover(uri, line, character))["result"]
        return result and result["contents"]["value"]

    def diagnostics(self, uri, is_wanted=lambda diagnostics: True):
        def is_match(message):
            is_publication = message.get("method") == "textDocument/publishDiagnostics"
            params = message.get("params")
            return is_publication and params["uri"] == uri and is_wanted(params["diagnostics"])

        return self.take(is_match)["params"]["diagnostics"]


@contextmanager
def start_raw(command=SERVE, log=None):
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=log) as process:
        client = RawClient(process.stdout, process.stdin)
        client.process = process
        try:
            yield client
        finally:
            process.kill()
