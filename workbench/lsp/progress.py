"""Shows in the editor how far a check has got, and lets the user stop it."""

import asyncio
import uuid
from collections.abc import Callable

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from workbench.lsp.checking import Checker
from workbench.lsp.connection import Connection

_TICK = 0.5  # seconds between reports


async def show_progress(
    connection: Connection,
    title: str,
    check: asyncio.Task[str],
    checker: Checker,
    stop: Callable[[], None],
) -> None:
    """Reports until the `check` has ended, and then its summary. No verdict waits for this."""
    if not connection.capability("window.work_done_progress"):
        return
    progress, token = connection.work_done_progress, str(uuid.uuid4())
    try:
        await progress.create_async(token)
    except JsonRpcException:  # the editor may decline
        return
    progress.begin(token, types.WorkDoneProgressBegin(title, cancellable=True, percentage=0))
    progress.tokens[token].add_done_callback(lambda _: None if check.done() else stop())
    await asyncio.wait([check], timeout=_TICK)
    while not check.done():
        progress.report(token, _report(checker))
        await asyncio.wait([check], timeout=_TICK)
    words = "stopped" if check.cancelled() or check.exception() else check.result()
    progress.end(token, types.WorkDoneProgressEnd(message=words))


def _report(checker: Checker) -> types.WorkDoneProgressReport:
    done, total, running = checker.progress()
    at_work = [name if p.share is None else f"{name} {p.share:.0%}" for name, p in running.items()]
    return types.WorkDoneProgressReport(
        message=", ".join([f"{done} of {total} done", *at_work]),
        percentage=100 * done // max(total, 1),
    )
