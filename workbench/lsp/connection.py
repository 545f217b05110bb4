"""The connection to the editor: pygls, on standard input and output."""

import asyncio
import contextlib
import logging
import os
import signal
import sys
import threading
import traceback
from collections.abc import Coroutine, Iterator
from importlib.metadata import version
from operator import attrgetter
from typing import Any, TypeVar

from lsprotocol import types
from pygls import exceptions
from pygls.io_ import StdinAsyncReader, run_async
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method
from pygls.protocol.json_rpc import RPCMessage

from workbench.language.source import printable

NAME = "riscal-tui"
_Answer = TypeVar("_Answer")


class RequestFailed(exceptions.JsonRpcException):
    """A request can't be carried out. The editor shows the message, which says why."""

    CODE = types.LSPErrorCodes.RequestFailed.value


class _Protocol(LanguageServerProtocol):
    """pygls's protocol, but each request gets an answer, even a malformed or an untimely one."""

    def structure_message(self, data: dict[str, Any]) -> Any:
        if "jsonrpc" in data and "method" in data:
            data.setdefault("params", None)
        try:
            return super().structure_message(data)
        except exceptions.JsonRpcException:
            problem = f"the parameters of {data.get('method')} are not as the protocol has them"
            refusal = exceptions.JsonRpcInvalidParams(problem)
            if "id" in data and "method" in data:
                self._send_response(data["id"], error=refusal.to_response_error())
            raise refusal from None

    def handle_message(self, message: RPCMessage) -> None:
        method, request = getattr(message, "method", None), getattr(message, "id", None)
        refusal: exceptions.JsonRpcException
        if self._workspace is None and method not in (types.INITIALIZE, types.EXIT):
            refusal = exceptions.JsonRpcServerNotInitialized()
        elif self._shutdown and method != types.EXIT:
            refusal = exceptions.JsonRpcInvalidRequest("the server has been shut down")
        else:
            super().handle_message(message)
            return
        if method and request is not None:
            self._send_response(request, error=refusal.to_response_error())

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(
        self, params: types.DidChangeTextDocumentParams
    ) -> Iterator[Any]:
        """Leaves the edits to our `Buffer`. pygls would alter their positions as it made them."""
        yield self.fm.features[types.TEXT_DOCUMENT_DID_CHANGE], (params,), None


class _Output:
    """Standard output, for the protocol alone. Whatever else is printed goes to standard error."""

    def __init__(self) -> None:
        self._file = open(os.dup(1), "wb")  # noqa: SIM115
        os.dup2(2, 1)

    def write(self, data: bytes) -> None:
        try:
            self._file.write(data)
            self._file.flush()
        except OSError:  # the editor has gone; the workers end with this process
            os._exit(128 + signal.SIGPIPE)

    def close(self) -> None:
        """It stays open until the process ends, since a last task may yet write."""


class Connection(LanguageServer):
    """What the server can ask of the editor, and tell it."""

    def __init__(self) -> None:
        super().__init__(NAME, version(NAME), protocol_cls=_Protocol)

    async def listen(self) -> None:
        """Handles messages until the input ends. The message `exit` raises `SystemExit`."""
        logging.getLogger("pygls").setLevel(logging.CRITICAL)  # see `report_server_error`
        self.protocol.set_writer(_Output())
        with contextlib.suppress(OSError):  # an input that can't be read has ended too
            await run_async(
                threading.Event(),
                StdinAsyncReader(sys.stdin.buffer),
                self.protocol,
                error_handler=self.report_server_error,
            )

    def capability(self, path: str) -> Any:
        """One of the editor's capabilities, such as `window.work_done_progress`, or None."""
        try:
            return attrgetter(path)(self.client_capabilities)
        except AttributeError:  # a group on the way is None
            return None

    def show(self, message: str, kind: types.MessageType = types.MessageType.Warning) -> None:
        self.window_show_message(types.ShowMessageParams(kind, f"{NAME}: {printable(message)}"))

    def spawn(self, work: Coroutine[Any, Any, _Answer]) -> asyncio.Task[_Answer]:
        """Starts a task, whose failure is reported as a bug."""
        task = asyncio.create_task(work)
        task.add_done_callback(self._report_failure)
        return task

    def _report_failure(self, task: asyncio.Task[Any]) -> None:
        if not task.cancelled() and (error := task.exception()):
            self._report_bug(error)

    def report_server_error(self, error: Exception, source: object) -> None:
        if isinstance(error, exceptions.JsonRpcInternalError):
            self._report_bug(error)
        elif source is not exceptions.FeatureRequestError:  # else the answer has said it
            self.show(f"a message from the editor is ignored: {error}")

    def _report_bug(self, error: BaseException) -> None:
        traceback.print_exception(error)  # editors keep standard error in their log
        self.show("this is a bug; please report it with the editor's log", types.MessageType.Error)
