"""How the server starts, listens and ends."""

import signal
import socket
import subprocess
import sys

import pytest
from lsprotocol.types import ErrorCodes

from tests.lsp.editor import PATIENCE, SERVE
from tests.lsp.models import NO_LIMIT, RUNAWAY
from tests.lsp.raw import RawClient, start_raw

URI = "untitled:Untitled-1"
command_line_only = pytest.mark.skipif("serve" not in SERVE, reason="The server is embedded.")


@pytest.fixture
def busy_client():
    with start_raw() as client:
        client.initialize(initializationOptions={"limits": NO_LIMIT})
        client.open(URI, RUNAWAY)
        client.diagnostics(URI)
        yield client


def test_nothing_is_served_before_initialize():
    with start_raw() as client:
        client.open(URI, "side = 6 * 7;")
        assert client.ask("initialize")["error"]["code"] == ErrorCodes.InvalidParams
        refusal = client.reply_to(client.begin_hover(URI))
        assert refusal["error"]["code"] == ErrorCodes.ServerNotInitialized
        assert client.initialize(rootUri="memory:/models")["serverInfo"]["name"] == "scadlens"
        assert client.hover(URI) is None


def test_values_from_a_newer_protocol_are_accepted():
    capabilities = {
        "textDocument": {
            "hover": {"contentFormat": ["asciidoc", "markdown"]},
            "documentSymbol": {"symbolKind": {"valueSet": [1, 999]}},
        },
        "workspace": {"workspaceEdit": {"resourceOperations": ["create", "copy"]}},
    }
    with start_raw() as client:
        client.initialize(capabilities, trace="compact")
        client.open(URI, "side = 6 * 7;")
        assert "42" in client.hover(URI)


def test_shutdown_answers_what_waits_and_refuses_the_rest(busy_client):
    waiting = busy_client.begin_hover(URI)
    assert busy_client.ask("shutdown")["result"] is None
    assert "result" in busy_client.reply_to(waiting)
    refusal = busy_client.reply_to(busy_client.begin_hover(URI))
    assert refusal["error"]["code"] == ErrorCodes.InvalidRequest
    busy_client.send(method="exit")
    assert busy_client.process.wait(PATIENCE) == 0


def test_exit_without_shutdown(busy_client):
    busy_client.send(method="exit")
    assert busy_client.process.wait(PATIENCE) == 1


@pytest.mark.parametrize("part", ["create_server", "bodies_in"])
def test_a_thread_that_dies_ends_the_process(part):
    script = f"from scadlens.lsp import serve; serve.{part} = lambda *_: 1 / 0; serve.serve(None)"
    with start_raw([sys.executable, "-c", script], subprocess.PIPE) as client:
        assert client.process.wait(PATIENCE) == 1


def test_input_that_ends_within_a_message(busy_client):
    busy_client.write(b'Content-Length: 100\r\n\r\n{"id"')
    busy_client.process.stdin.close()
    assert busy_client.process.wait(PATIENCE) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="The signal would reach the tests too.")
@command_line_only
def test_interrupt(busy_client):
    busy_client.process.send_signal(signal.SIGINT)
    assert busy_client.process.wait(PATIENCE) == 130


@command_line_only
def test_tcp_listens_on_loopback_and_ends_with_its_client():
    command = [*SERVE, "--tcp", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            host, port = process.stderr.readline().split()[-1].split(":")
            assert host == "127.0.0.1"
            with socket.create_connection((host, int(port))) as connection:
                client = RawClient(connection.makefile("rb"), connection.makefile("wb"))
                client.initialize()
                client.open(URI, "side = 6 * 7;")
                assert "42" in client.hover(URI)
                client.ask("shutdown")
                connection.shutdown(socket.SHUT_WR)
                assert process.wait(PATIENCE) == 0
        finally:
            process.kill()


@command_line_only
def test_a_port_that_is_taken_is_a_wrong_call():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [*SERVE, "--tcp", "--port", str(taken.getsockname()[1])]
        result = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert result.returncode == 2
    assert "Traceback" not in result.stderr
