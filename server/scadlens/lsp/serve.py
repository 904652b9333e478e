"""Connects the server to standard streams, to a loopback port, or to the program that embeds it."""

from __future__ import annotations

import contextlib
import logging
import os
import queue
import signal
import socket
import sys
import threading
from collections.abc import Callable
from typing import BinaryIO, NoReturn, cast

from scadlens.evaluate.deep_thread import FRAMES, start_deep_thread, with_frame_room
from scadlens.lsp.garbage import Collector
from scadlens.lsp.handlers import create_server
from scadlens.lsp.transport import Channel, bodies_in, framed

_LOOPBACK = "127.0.0.1"


def serve(port: int | None) -> int:
    """Serves one client: on stdio without a port. Ends the process when the client is done."""
    signal.signal(signal.SIGINT, lambda *_: _exit(130))
    try:
        incoming, outgoing = _standard_streams() if port is None else _accept(port)
    except OSError as error:
        print(f"scadlens: cannot listen on port {port}: {error.strerror}", file=sys.stderr)
        return 2
    # The thread that reads must get its turn sooner than the usual 5 ms.
    sys.setswitchinterval(0.0005)
    thread = start_deep_thread(lambda: _serve_on(_stream_channel(incoming, outgoing)), "server")
    # On Windows, Ctrl-C does not end a wait.
    while thread.is_alive():
        thread.join(0.5)
    return _exit(1)  # Only a fault ends that thread without the process.


def serve_embedded(
    receive: Callable[[float], str | None], send: Callable[[str], None], end: Callable[[int], None]
) -> None:
    """For a Python without threads. `receive` waits so many seconds, and gives "" at the end."""

    def received(seconds: float) -> bytes | None:
        text = receive(seconds)
        return None if text is None else text.encode("utf-8", "surrogatepass")

    sys.setrecursionlimit(FRAMES)
    channel = Channel(received, lambda body: send(body.decode()), end)
    with_frame_room(lambda: _serve_on(channel))


def _serve_on(channel: Channel) -> NoReturn:
    logging.basicConfig(
        stream=sys.stderr, level=logging.WARNING, format="%(levelname)s: %(message)s"
    )
    server = create_server()
    server.protocol.connect(channel, when_idle=lambda: server.publisher.catch_up())
    server.scheduler.run(between_jobs=Collector().collect_if_due)


def _stream_channel(incoming: BinaryIO, outgoing: BinaryIO) -> Channel:
    """Windows cannot ask a pipe whether it has input, so a thread waits for that."""
    bodies: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def read() -> None:
        try:
            with contextlib.suppress(OSError):
                for body in bodies_in(incoming):
                    bodies.put(body or b" ")
        finally:
            bodies.put(b"")

    def receive(seconds: float) -> bytes | None:
        try:
            return bodies.get(timeout=seconds) if seconds or not bodies.empty() else None
        except queue.Empty:
            return None

    def send(body: bytes) -> None:
        try:
            outgoing.write(framed(body))
            outgoing.flush()
        except OSError:
            _exit(1)

    threading.Thread(target=read, name="reader", daemon=True).start()
    return Channel(receive, send, _exit)


def _standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """They are moved aside: a stray `print`, or a child process, would end the conversation."""
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return incoming, outgoing


def _accept(port: int) -> tuple[BinaryIO, BinaryIO]:
    with socket.create_server((_LOOPBACK, port)) as listener:
        host, port = listener.getsockname()
        print(f"Listening on {host}:{port}", file=sys.stderr, flush=True)
        connection, _ = listener.accept()
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return cast(BinaryIO, connection.makefile("rb")), cast(BinaryIO, connection.makefile("wb"))


def _exit(code: int) -> NoReturn:
    """At once: the other threads may be blocked on input or deep in a run."""
    os._exit(code)
