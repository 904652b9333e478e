"""Connects the server to standard streams or to a loopback port."""

from __future__ import annotations

import contextlib
import gc
import logging
import os
import signal
import socket
import sys
import time
from typing import BinaryIO, NoReturn, cast

from pygls.io_ import StdoutWriter

from scadlens.evaluate.deep_thread import start_deep_thread
from scadlens.lsp.handlers import create_server
from scadlens.lsp.transport import bodies_in

_LOOPBACK = "127.0.0.1"


def serve(port: int | None) -> int:
    """Serves one client: on stdio without a port. Ends the process when the client is done."""
    logging.basicConfig(
        stream=sys.stderr, level=logging.WARNING, format="%(levelname)s: %(message)s"
    )
    signal.signal(signal.SIGINT, lambda *_: _exit(130))
    try:
        incoming, outgoing = _standard_streams() if port is None else _accept(port)
    except OSError as error:
        print(f"scadlens: cannot listen on port {port}: {error.strerror}", file=sys.stderr)
        return 2
    server = create_server()
    protocol = server.protocol
    protocol.set_writer(StdoutWriter(outgoing))
    protocol.on_exit = _exit
    # A run is pure Python, and must give way to a keystroke sooner than the usual 5 ms.
    sys.setswitchinterval(0.0005)
    # What the imports made never becomes garbage, and trees are too many for the usual threshold.
    gc.freeze()
    gc.set_threshold(50_000, 5, 5)
    start_deep_thread(lambda: protocol.work(lambda: server.publisher.catch_up()), "handler")

    def read() -> None:
        try:
            with contextlib.suppress(ConnectionError):
                for body in bodies_in(incoming):
                    protocol.receive(body)
        finally:
            protocol.end()

    # Reading elsewhere leaves this thread free to take a signal, on Windows too.
    start_deep_thread(read, "reader")
    while True:
        time.sleep(0.5)


def _standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """Descriptor 1 is pointed at stderr, since one stray `print` there ends the conversation."""
    outgoing = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    return sys.stdin.buffer, outgoing


def _accept(port: int) -> tuple[BinaryIO, BinaryIO]:
    with socket.create_server((_LOOPBACK, port)) as listener:
        host, port = listener.getsockname()
        print(f"Listening on {host}:{port}", file=sys.stderr, flush=True)
        connection, _ = listener.accept()
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return cast(BinaryIO, connection.makefile("rb")), cast(BinaryIO, connection.makefile("wb"))


def _exit(code: int) -> NoReturn:
    """At once: other threads may be blocked on input or deep in a run."""
    os._exit(code)
