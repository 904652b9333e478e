"""Just enough of an editor to time a server, or to see that an installed one works."""

import json
import subprocess
from pathlib import Path
from typing import Any, Self


class Editor:
    """One server with one open document. Lines that are edited or hovered must be ASCII."""

    def __init__(self, command: list[str], path: Path) -> None:
        self.server = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._uri, self._text = path.as_uri(), path.read_text("utf-8")
        self._version, self._last_id = 1, 0
        self._published: dict[str, Any] = {}
        self._request("initialize", {"rootUri": path.parent.as_uri(), "capabilities": {}})
        self._send(method="initialized", params={})
        document = {"uri": self._uri, "languageId": "scad", "version": 1, "text": self._text}
        self._send(method="textDocument/didOpen", params={"textDocument": document})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._request("shutdown", None)
        self._send(method="exit")
        self.server.wait()

    def replace(self, old: str, new: str) -> None:
        start = self._text.index(old)
        where = {"start": self._position(start), "end": self._position(start + len(old))}
        self._text, self._version = self._text.replace(old, new, 1), self._version + 1
        document = {"uri": self._uri, "version": self._version}
        params = {"textDocument": document, "contentChanges": [{"range": where, "text": new}]}
        self._send(method="textDocument/didChange", params=params)

    def hover(self, at: str) -> str:
        position = self._position(self._text.index(at))
        params = {"textDocument": {"uri": self._uri}, "position": position}
        return str(self._request("textDocument/hover", params)["contents"]["value"])

    def codes(self) -> list[str]:
        """Of the first diagnostics for the current text."""
        while self._published.get("version") != self._version:
            self._receive()
        return [diagnostic["code"] for diagnostic in self._published["diagnostics"]]

    def wait_for_run(self) -> None:
        """A list of the echoes is only given once the whole model has run."""
        params = {"command": "scadlens.listEchoes", "arguments": [{"uri": self._uri}]}
        self._request("workspace/executeCommand", params)
        self.codes()

    def _position(self, offset: int) -> dict[str, int]:
        column = offset - self._text.rfind("\n", 0, offset) - 1
        return {"line": self._text.count("\n", 0, offset), "character": column}

    def _request(self, method: str, params: object) -> Any:
        self._last_id += 1
        self._send(id=self._last_id, method=method, **({"params": params} if params else {}))
        while (message := self._receive()).get("id") != self._last_id:
            continue
        return message["result"]

    def _send(self, **message: object) -> None:
        assert self.server.stdin is not None
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def _receive(self) -> Any:
        assert self.server.stdout is not None
        length = 0
        while header := self.server.stdout.readline().strip():
            if header.lower().startswith(b"content-length"):
                length = int(header.split(b":")[1])
        message = json.loads(self.server.stdout.read(length))
        if message.get("method") == "textDocument/publishDiagnostics":
            self._published = message["params"]
        return message
