"""Waiting for the session's futures, which complete on another thread."""

import asyncio
from collections.abc import Iterable
from concurrent.futures import Future
from typing import Any


async def settled(future: Future[Any]) -> None:
    """Waits until it is done. Cancelling the wait leaves it running, for whoever else wants it."""
    if not future.done():
        loop, done = asyncio.get_running_loop(), asyncio.Event()
        future.add_done_callback(lambda _: loop.call_soon_threadsafe(done.set))
        await done.wait()


async def completed(futures: Iterable[Future[Any]]) -> None:
    """Waits until all have an answer or have failed. Cancelling the wait cancels them."""
    await asyncio.gather(*map(asyncio.wrap_future, futures), return_exceptions=True)
