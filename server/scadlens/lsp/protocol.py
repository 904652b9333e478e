"""pygls's protocol, changed so that reading never waits on work and every request gets a reply.

The reading thread only queues messages. One other thread handles them in order, so handlers share
state without locks, and does whatever else there is to do when the queue is empty.
"""

from __future__ import annotations

import json
import logging
import queue
import threading
import time
from collections.abc import Callable
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.protocol import LanguageServerProtocol

from scadlens.values.budget import Cancelled

logger = logging.getLogger(__name__)

# How long a request waits for a run before it is answered with what there is.
_PATIENCE_SECONDS = 2.0
_IDLE_SECONDS = 0.5
_EDITS = (types.TEXT_DOCUMENT_DID_CHANGE, types.TEXT_DOCUMENT_DID_CLOSE)


class NotYet(Exception):
    """The answer needs the run that is under way. The request is handled again later."""


class Protocol(LanguageServerProtocol):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        for method in (types.TEXT_DOCUMENT_DID_OPEN, *_EDITS):
            del self.fm.builtin_features[method]
        self.may_wait = False  # whether the handler at work may raise `NotYet`
        self.on_edit_queued: Callable[[str], None] = lambda uri: None
        self.on_exit: Callable[[int], None] = lambda code: None
        self._tasks: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self._unanswered: dict[object, bool] = {}  # by id: whether the client has cancelled it
        self._waiting: list[tuple[float, Any]] = []
        self._at_work_on: object = None
        self._is_initialized = False
        self._writing = threading.RLock()

    @property
    def is_shut_down(self) -> bool:
        return self._shutdown

    def structure_message(self, data: dict[str, Any]) -> Any:
        try:
            return super().structure_message(data)
        except JsonRpcException:
            if "id" in data and "method" in data:
                self._refuse(data["id"], types.ErrorCodes.InvalidParams, "Invalid parameters.")
            raise

    def handle_message(self, message: Any) -> None:
        """Called on the reading thread."""
        method = getattr(message, "method", None)
        if method == types.CANCEL_REQUEST:
            if message.params.id in self._unanswered:
                self._unanswered[message.params.id] = True
            self.post(self.retry_waiting)
            return
        if method and hasattr(message, "id"):
            self._unanswered[message.id] = False
        if method in _EDITS:
            self.on_edit_queued(message.params.text_document.uri)
        self.post(lambda: self._handle(message, time.monotonic() + _PATIENCE_SECONDS))

    def post(self, task: Callable[[], None]) -> None:
        """Have the handling thread do something. Any thread may ask."""
        self._tasks.put(task)

    def work(self, when_idle: Callable[[], bool]) -> None:
        """The handling thread. `when_idle` does a little, and says whether there is more."""
        has_more = False
        while True:
            try:
                try:
                    self._tasks.get(timeout=0 if has_more else _IDLE_SECONDS)()
                    has_more = True
                except queue.Empty:
                    has_more = False
                    self.retry_waiting()
                    has_more = self._is_initialized and not self._shutdown and when_idle()
            except Exception:
                logger.exception("A task failed.")

    def retry_waiting(self, is_last_chance: bool = False) -> None:
        waiting, self._waiting = self._waiting, []
        for deadline, request in waiting:
            self._answer(request, 0 if is_last_chance else deadline)

    def poll(self) -> None:
        """Raises `Cancelled` if the client no longer wants the request that is being handled."""
        if self._unanswered.get(self._at_work_on):
            raise Cancelled

    def _handle(self, message: Any, deadline: float) -> None:
        method = getattr(message, "method", None)
        if method in (*_EDITS, types.SHUTDOWN):
            self.retry_waiting(is_last_chance=True)
        if method == types.EXIT:
            self.on_exit(0 if self._shutdown else 1)
        elif method and hasattr(message, "id"):
            self._answer(message, deadline)
        elif self._is_initialized and hasattr(message, "jsonrpc"):
            super().handle_message(message)

    def _answer(self, request: Any, deadline: float) -> None:
        if self._shutdown:
            self._refuse(request.id, types.ErrorCodes.InvalidRequest, "The server is shut down.")
        elif not self._is_initialized and request.method != types.INITIALIZE:
            self._refuse(request.id, types.ErrorCodes.ServerNotInitialized, "Not initialized.")
        elif request.method in self.fm.features and request.method not in self.fm.builtin_features:
            self._call_feature(request, deadline)
        else:
            self._is_initialized = True
            self.may_wait = False
            super().handle_message(request)

    def _call_feature(self, request: Any, deadline: float) -> None:
        self._at_work_on, self.may_wait = request.id, time.monotonic() < deadline
        try:
            self.poll()
            self._send_response(request.id, self.fm.features[request.method](request.params))
        except NotYet:
            self._waiting.append((deadline, request))
        except Cancelled:
            self._refuse(request.id, types.LSPErrorCodes.RequestCancelled, "Cancelled.")
        except JsonRpcException as refusal:
            self._send_response(request.id, error=refusal.to_response_error())
        except Exception as error:
            logger.exception("%s failed.", request.method)
            self._refuse(request.id, types.ErrorCodes.InternalError, f"scadlens failed: {error!r}")
        finally:
            self._at_work_on, self.may_wait = None, False

    def _refuse(self, request_id: Any, code: int, message: str) -> None:
        self._send_response(request_id, error=types.ResponseError(code, message))

    def _send_response(self, msg_id: Any, result: Any = None, error: Any = None) -> None:
        self._unanswered.pop(msg_id, None)
        if error is None:
            try:
                # pygls would log a result that it cannot write, and leave the client waiting.
                plain = json.loads(json.dumps(result, default=self._serialize_message))
            except Exception:
                logger.exception("A result cannot be written as JSON.")
                error = types.ResponseError(types.ErrorCodes.InternalError, "Unwritable result.")
            else:
                self._send_data({"jsonrpc": self.VERSION, "id": msg_id, "result": plain})
                return
        self._send_data({"jsonrpc": self.VERSION, "id": msg_id, "error": error})

    def _send_data(self, data: Any) -> None:
        with self._writing:
            super()._send_data(data)
