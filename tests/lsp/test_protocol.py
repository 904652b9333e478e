"""Every request gets a reply, and no fault takes the server down."""

import pytest
from lsprotocol.types import ErrorCodes, LSPErrorCodes

from tests.lsp.editor import FAULTY_SERVER, MODERN
from tests.lsp.models import NO_LIMIT, RUNAWAY, SLOW
from tests.lsp.raw import start_raw


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    return tmp_path_factory.mktemp("log") / "stderr"


@pytest.fixture(scope="module")
def shared_client(log):
    with log.open("w") as stream, start_raw(FAULTY_SERVER, stream) as client:
        client.initialize(MODERN, initializationOptions={"limits": NO_LIMIT})
        yield client


@pytest.fixture
def uri(tmp_path):
    return (tmp_path / "model.scad").as_uri()


@pytest.fixture
def client(shared_client, uri):
    """Whatever a test does, the server must go on working, and show no popup."""
    yield shared_client
    shared_client.open(uri, "side = 6 * 7;")
    assert "42" in shared_client.hover(uri)
    shared_client.notify("textDocument/didClose", textDocument={"uri": uri})
    assert "window/showMessage" not in [each.get("method") for each in shared_client.received]


def error_in(reply):
    assert "result" not in reply
    return reply["error"]["code"]


def begin_command(client, name):
    return client.begin("workspace/executeCommand", command=name, arguments=[{"uri": ""}])


def command(client, name):
    return client.reply_to(begin_command(client, name))


def codes(diagnostics):
    return [each.get("code") for each in diagnostics if each["severity"] < 4]


def test_requests_are_cancelled_at_work_and_in_the_queue(client, uri):
    at_work = begin_command(client, "work until cancelled")
    client.heard("window/showMessage")
    queued = client.begin_hover(uri)
    client.notify("$/cancelRequest", id=queued)
    client.notify("$/cancelRequest", id=at_work)
    assert error_in(client.reply_to(at_work)) == LSPErrorCodes.RequestCancelled
    assert error_in(client.reply_to(queued)) == LSPErrorCodes.RequestCancelled


def test_a_request_that_waits_for_a_run_is_cancelled(client, uri):
    client.open(uri, RUNAWAY + "side = 6 * 7;")
    waiting = client.begin_hover(uri)
    assert "42" in client.hover(uri, line=1)
    client.notify("$/cancelRequest", id=waiting)
    assert error_in(client.reply_to(waiting)) == LSPErrorCodes.RequestCancelled


def test_a_request_that_waits_for_a_run_is_answered_when_the_document_closes(client, uri):
    client.open(uri, RUNAWAY)
    waiting = client.begin_hover(uri)
    client.notify("textDocument/didClose", textDocument={"uri": uri})
    assert "result" in client.reply_to(waiting)


@pytest.mark.parametrize(
    "params",
    [
        None,
        [],
        {"textDocument": {"uri": "untitled:1"}},
        {"textDocument": {"uri": "untitled:1"}, "position": {"line": -1, "character": 0}},
        {"textDocument": 3, "position": "here"},
    ],
)
def test_invalid_parameters(client, params):
    client.send(id="odd", method="textDocument/hover", params=params)
    assert error_in(client.reply_to("odd")) == ErrorCodes.InvalidParams


@pytest.mark.parametrize("method", ["scadlens/nothing", "$/nothing", "textDocument/didOpen"])
def test_unknown_request(client, method):
    client.send(id="odd", method=method)
    assert error_in(client.reply_to("odd")) == ErrorCodes.MethodNotFound


@pytest.mark.parametrize(
    ("body", "request_id", "code"),
    [
        (b'{"jsonrpc": "2.0", "id": 1,', None, ErrorCodes.ParseError),
        (b"\xff\xfe\xfd", None, ErrorCodes.ParseError),
        (b"", None, ErrorCodes.ParseError),
        (b"[]", None, ErrorCodes.InvalidRequest),
        (b'{"id": [], "method": "shutdown"}', None, ErrorCodes.InvalidRequest),
        (b'{"id": "odd", "method": 3}', "odd", ErrorCodes.InvalidRequest),
    ],
)
def test_malformed_message(client, body, request_id, code):
    client.send_body(body)
    assert error_in(client.reply_to(request_id)) == code


def test_headers_in_any_case_and_order(client):
    body = b'{"jsonrpc": "2.0", "id": "odd", "method": "nothing"}'
    client.write(b"content-length:%d\r\nContent-Type: text/json\r\n\r\n%s" % (len(body), body))
    assert error_in(client.reply_to("odd")) == ErrorCodes.MethodNotFound


def test_initializing_twice(client):
    assert error_in(client.ask("initialize", capabilities={})) == ErrorCodes.InvalidRequest


def test_odd_notifications_and_replies_get_no_reply(client, uri):
    client.notify("scadlens/nothing")
    client.notify("$/cancelRequest", id="never asked")
    client.notify("$/cancelRequest")
    client.notify("textDocument/didChange", textDocument=3)
    client.notify(
        "textDocument/didChange", textDocument={"uri": uri, "version": 2}, contentChanges=[]
    )
    client.send(id="never asked", result=None)
    client.send(id=None, error={"code": ErrorCodes.ParseError, "message": "What?"})
    assert client.hover(uri) is None
    assert all("method" in message for message in client.received)


def test_the_client_may_refuse_our_requests(client, uri):
    client.open(uri, RUNAWAY + "side = 6 * 7;")
    for method in ("client/registerCapability", "workspace/configuration"):
        client.send(id=client.heard(method)["id"], error={"code": -32601, "message": "No."})
    creation = client.heard("window/workDoneProgress/create")
    client.send(id=creation["id"], error={"code": -32603, "message": "No."})
    assert "42" in client.hover(uri, line=1)
    assert "$/progress" not in [each.get("method") for each in client.received]


@pytest.mark.parametrize("name", ["unwritable", "not a number"])
def test_a_result_that_is_no_json_becomes_an_error(client, name):
    assert error_in(command(client, name)) == ErrorCodes.InternalError


def test_stray_output_goes_to_the_log(client, log):
    assert command(client, "print")["result"] is None
    assert "stray output" in log.read_text()


def test_a_fault_in_a_notification_is_logged(client, log, uri):
    client.notify("textDocument/willSave", textDocument={"uri": uri}, reason=1)
    client.hover(uri)
    assert "notification fault" in log.read_text()


def test_a_fault_in_a_rule_leaves_the_others(client, log, uri):
    client.open(uri, 'echo("a" * 2, [1] * [1, 2]); // rule fault')
    assert codes(client.diagnostics(uri)) == ["size-mismatch"]
    assert "RuntimeError: rule fault" in log.read_text()


def test_a_fault_in_a_feature_leaves_the_others(client, log, uri):
    client.open(uri, "side = 6 * 7; // hint fault")
    where = {"start": {"line": 0, "character": 0}, "end": {"line": 1, "character": 0}}
    reply = client.ask("textDocument/inlayHint", textDocument={"uri": uri}, range=where)
    assert error_in(reply) == ErrorCodes.InternalError
    assert "42" in client.hover(uri)
    assert "RuntimeError: hint fault" in log.read_text()


def test_a_fault_in_the_analysis_is_shown_and_not_tried_over_and_over(client, log, uri):
    client.open(uri, "side = 6 * 7; // pass fault")
    assert codes(client.diagnostics(uri)) == [None]
    assert client.hover(uri) is None
    for _ in range(100):
        attempts = command(client, "attempts")["result"]["pass fault"]
    assert attempts < 10
    assert log.read_text().count("RuntimeError: pass fault") == 1


def test_a_fault_in_the_run_leaves_what_the_quick_pass_found(client, log, uri):
    client.open(uri, SLOW + "echo([1] * [1, 2]); // run fault")
    assert codes(client.diagnostics(uri)) == ["size-mismatch"]
    assert "90000" not in client.hover(uri)
    assert "RuntimeError: run fault" in log.read_text()
