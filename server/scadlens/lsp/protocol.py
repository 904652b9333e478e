"""pygls's protocol, changed so that a request can wait or be cancelled, and is always answered."""

from __future__ import annotations

import json
import logging
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from lsprotocol import types
from lsprotocol.types import ErrorCodes, LSPErrorCodes
from pygls.exceptions import JsonRpcException
from pygls.protocol import LanguageServerProtocol

from scadlens.lsp.notices import without_links
from scadlens.lsp.scheduler import Scheduler
from scadlens.lsp.transport import Channel
from scadlens.values.budget import Cancelled

logger = logging.getLogger(__name__)

Json = dict[str, Any]

_EDITS = (types.TEXT_DOCUMENT_DID_CHANGE, types.TEXT_DOCUMENT_DID_CLOSE)
# pygls would keep the text in its own way, and run these where they cannot wait or be cancelled.
_TAKEN_OVER = (
    types.TEXT_DOCUMENT_DID_OPEN,
    *_EDITS,
    types.WORKSPACE_EXECUTE_COMMAND,
    types.WINDOW_WORK_DONE_PROGRESS_CANCEL,
    types.SHUTDOWN,
)


@dataclass
class _Request:
    message: Json
    arrived_at: float = field(default_factory=time.monotonic)
    is_cancelled: bool = False
    may_wait: bool = True


class _NotYet(Exception):
    """The request is to be handled again later."""


class Protocol(LanguageServerProtocol):
    """Takes each message to its handler, and sees that it is answered."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        for method in _TAKEN_OVER:
            del self.fm.builtin_features[method]
        _accept_newer_values(self._converter)
        self.scheduler = Scheduler()
        self._unanswered: dict[object, _Request] = {}  # by id
        self._waiting: list[_Request] = []
        self._at_work_on: _Request | None = None
        self._edits_waiting = 0

    def connect(self, channel: Channel, when_idle: Callable[[], bool]) -> None:
        """`when_idle` does a little, and says whether there is more."""

        def read(seconds: float) -> None:
            while (body := channel.receive(seconds)) is not None:
                if not body:
                    self.scheduler.post(self._exit)
                    return
                self._receive(body)
                seconds = 0

        def idle() -> bool:
            if not self._is_initialized or self._shutdown:
                return False
            self._retry_waiting()
            return when_idle()

        self._channel, self.scheduler.read, self.scheduler.when_idle = channel, read, idle

    # For handlers.

    def poll(self) -> None:
        """Raises `Cancelled` if the work in hand is no longer wanted.

        That is a request that the client has cancelled, or idle work that an edit has overtaken.
        """
        self.scheduler.read(0)
        request = self._at_work_on
        if request.is_cancelled if request else self._edits_waiting:
            raise Cancelled

    def give_way(self) -> None:
        """For a slow request: later messages are handled first, and may change any text."""
        request, self._at_work_on = self._at_work_on, None
        try:
            self.scheduler.give_way()
        finally:
            self._at_work_on = request
        self.poll()

    def postpone(self, patience: float) -> None:
        """Has the request handled again later, unless it has waited that many seconds already."""
        request = self._at_work_on
        if request and request.may_wait and time.monotonic() < request.arrived_at + patience:
            raise _NotYet

    # Reading.

    def _receive(self, body: bytes) -> None:
        try:
            message = json.loads(body)
        except (ValueError, RecursionError):
            self._refuse(None, ErrorCodes.ParseError, "The message is not JSON.")
            return
        match message:
            case {"method": types.CANCEL_REQUEST, "params": {"id": int() | str() as request_id}}:
                if request := self._unanswered.get(request_id):
                    request.is_cancelled = True
                    self.scheduler.post(self._retry_waiting)
            case {"method": str(), "id": int() | str() as request_id}:
                asked = self._unanswered[request_id] = _Request(message)
                self.scheduler.post(lambda: self._answer(asked))
            case {"method": str(method)} if message.get("id") is None:
                self._edits_waiting += method in _EDITS
                self.scheduler.post(lambda: self._take_notice(message))
            case {"id": int() | str() | None} if "method" not in message:
                self._take_reply(message)
            case {"id": int() | str() as request_id}:
                self._refuse(request_id, ErrorCodes.InvalidRequest, "The method is not a name.")
            case _:
                self._refuse(None, ErrorCodes.InvalidRequest, "The message is not a request.")

    def _exit(self) -> None:
        self._channel.exit(0 if self._shutdown else 1)

    def _take_reply(self, reply: Json) -> None:
        """At once, since work in hand may be waiting to show its progress."""
        self._result_types.pop(reply["id"], None)
        future = self._request_futures.pop(reply["id"], None)
        if "error" in reply:
            logger.warning("The client refused a request: %s", reply["error"])
        elif future:
            future.set_result(reply.get("result"))

    # Handling.

    @property
    def _is_initialized(self) -> bool:
        return hasattr(self, "server_capabilities")

    def _take_notice(self, notice: Json) -> None:
        method = notice["method"]
        if method in _EDITS:
            self._edits_waiting -= 1
            self._end_waiting()
        if method == types.EXIT:
            self._exit()
        elif self._is_initialized and not self._shutdown and self._serves(method):
            self._handle_notification(method, self._params_of(notice))

    def _answer(self, request: _Request) -> None:
        request_id, method = request.message["id"], request.message["method"]
        if method == types.SHUTDOWN:
            self._end_waiting()
        self._at_work_on = request
        try:
            self._check_is_allowed(method)
            self.poll()
            params = self._params_of(request.message)
            if method in self.fm.builtin_features:
                self._handle_request(request_id, method, params)
            else:
                self._shutdown = method == types.SHUTDOWN
                self._send_response(request_id, self.fm.features[method](params))
        except _NotYet:
            self._waiting.append(request)
        except Cancelled:
            self._refuse(request_id, LSPErrorCodes.RequestCancelled, "Cancelled.")
        except JsonRpcException as refusal:
            self._send_response(request_id, error=refusal.to_response_error())
        except Exception as error:
            logger.exception("%s failed.", method)
            self._refuse(request_id, ErrorCodes.InternalError, f"scadlens failed: {error!r}")
        finally:
            self._at_work_on = None

    def _check_is_allowed(self, method: str) -> None:
        if self._shutdown:
            raise JsonRpcException("The server is shut down.", ErrorCodes.InvalidRequest)
        if method == types.INITIALIZE and self._is_initialized:
            raise JsonRpcException("Initialized already.", ErrorCodes.InvalidRequest)
        if method != types.INITIALIZE and not self._is_initialized:
            raise JsonRpcException("Not initialized.", ErrorCodes.ServerNotInitialized)
        if not self._serves(method) or self.get_result_type(method) is None:
            raise JsonRpcException(f"There is no request {method}.", ErrorCodes.MethodNotFound)

    def _serves(self, method: str) -> bool:
        return method in self.fm.features or method in self.fm.builtin_features

    def _params_of(self, message: Json) -> Any:
        # Some clients send `{}` or `[]` for no parameters.
        if message["method"] == types.SHUTDOWN:
            return None
        kind: Any = self.get_message_type(message["method"])
        try:
            return self._converter.structure(message, kind).params
        except Exception as error:
            problem = f"The parameters of {message['method']} are invalid."
            raise JsonRpcException(problem, ErrorCodes.InvalidParams) from error

    def _retry_waiting(self) -> None:
        waiting, self._waiting = self._waiting, []
        for request in waiting:
            self._answer(request)

    def _end_waiting(self) -> None:
        """Requests are about the text as it was, so they make do with what is known of it."""
        for request in self._waiting:
            request.may_wait = False
        self._retry_waiting()

    # Writing.

    def _refuse(self, request_id: Any, code: int, message: str) -> None:
        self._send_response(request_id, error=types.ResponseError(code, message))

    def _send_response(self, msg_id: Any, result: Any = None, error: Any = None) -> None:
        self._unanswered.pop(msg_id, None)
        if error is not None:
            error = types.ResponseError(error.code, without_links(error.message), error.data)
        outcome = {"result": result} if error is None else {"error": error}
        try:
            self._send_data({"jsonrpc": self.VERSION, "id": msg_id, **outcome})
        except Exception:
            logger.exception("A result cannot be written as JSON.")
            self._refuse(msg_id, ErrorCodes.InternalError, "The result cannot be written.")

    def _send_data(self, data: Any) -> None:
        body = json.dumps(data, default=self._serialize_message, allow_nan=False)
        self._channel.send(body.encode())


def _accept_newer_values(converter: Any) -> None:
    """A newer protocol adds to the enumerations, and such a value is kept as it comes."""

    def structure(value: object, kind: type[Enum]) -> object:
        try:
            return kind(value)
        except ValueError:
            return value

    for kind in vars(types).values():
        if isinstance(kind, type) and issubclass(kind, Enum):
            converter.register_structure_hook(kind, structure)
