"""Decides jobs on a Dask cluster. There, each runs in a worker process of ours, as it does here."""

import asyncio
import contextlib
import logging
import re
import threading
import time
import uuid
from concurrent.futures import Future, InvalidStateError, wait
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, Self

from workbench.runner.decision import Job
from workbench.runner.results import JobFailed, Refused, Result
from workbench.runner.session import Session
from workbench.runner.versions import Versioned, engine_version

CONNECT_SECONDS = 5.0
PATIENCE_SECONDS = 30.0  # with a cluster that has no workers
_LOOK_SECONDS = 0.25
_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[0-9a-fA-F:]+\]):(?P<port>[0-9]{1,5})")


class Cluster:
    """A connection to a Dask scheduler. Closing it stops our jobs, and not the cluster."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._client = _connect(address)
        self._pending: dict[Future[Result], Any] = {}  # Dask drops a job whose future is dropped
        self._lost = ""
        self._closed = threading.Event()
        try:
            self.threads = self._await_workers()
            self._require_same_release()
        except BaseException:
            self.close()
            raise
        threading.Thread(target=self._watch, name="cluster", daemon=True).start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._closed.set()
        # Asking a closing client for a result can block the one thread that all callbacks share.
        for future in list(self._pending):
            future.cancel()
        with contextlib.suppress(OSError):
            self._client.close(timeout=CONNECT_SECONDS)

    def decide(self, job: Job, measured: bool = False) -> Future[Result]:
        """Do as `Session.decide` does. Dask runs a job again if its machine is lost."""
        future: Future[Result] = Future()
        key = f"riscal-{uuid.uuid4().hex}"  # never that of a result which Dask has kept
        if self._lost:
            future.set_exception(JobFailed(self._lost))
            return future
        try:
            remote = self._client.submit(partial(_decide_here, job, measured, key), key=key)
        except Exception as error:  # Dask has no one class for a client that has closed
            future.set_exception(self._failure(error))
            return future
        self._pending[future] = remote
        future.add_done_callback(self._release)
        remote.add_done_callback(partial(self._deliver, future))
        return future

    def _release(self, future: Future[Result]) -> None:
        self._pending.pop(future).release()

    def _deliver(self, future: Future[Result], remote: Any) -> None:
        with contextlib.suppress(InvalidStateError):  # cancelled, or given up for lost
            if future.done():
                return
            try:
                result = remote.result(timeout=PATIENCE_SECONDS)
            except BaseException as error:  # a cancelled job's error is no `Exception`
                future.set_exception(self._failure(error))
            else:
                future.set_result(result)

    def _failure(self, error: BaseException) -> JobFailed:
        if isinstance(error, JobFailed):
            return error
        return JobFailed(f"the cluster at {self._address} lost the job ({type(error).__name__})")

    def _await_workers(self) -> int:
        """The number of jobs that the cluster can run at once, as soon as there are any."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < deadline:
            try:
                threads: int = sum(self._client.nthreads().values())
            except Exception:
                raise Refused(f"the Dask scheduler at {self._address} went away") from None
            if threads or self._closed.wait(_LOOK_SECONDS):
                return threads
        raise Refused(
            f"the Dask scheduler at {self._address} has had no workers for {PATIENCE_SECONDS:g} s; "
            "start some with `dask worker`"
        )

    def _require_same_release(self) -> None:
        own = engine_version("eval")
        need = f"riscal-tui {own} must be installed for the Dask scheduler and all its workers"
        try:
            found = self._client.run(engine_version, "eval")
            found[self._address] = self._client.run_on_scheduler(partial(engine_version, "eval"))
        except Exception as error:
            raise Refused(f"{need} ({type(error).__name__}: {error})") from None
        for address, version in found.items():
            if version != own:
                raise Refused(f"{need}, but {address} has {version}")

    def _watch(self) -> None:
        """Fail all jobs once the cluster has no workers left; Dask would wait for ever."""
        try:
            while not self._closed.wait(4 * _LOOK_SECONDS):
                self._await_workers()
        except Refused as refusal:
            self._lost = str(refusal)
            for future in list(self._pending):
                with contextlib.suppress(InvalidStateError):
                    future.set_exception(JobFailed(self._lost))


def _connect(address: str) -> Any:
    match = _ADDRESS.fullmatch(address)  # given none, Dask would find or start a cluster itself
    if not match or not 0 < int(match["port"]) < 2**16:
        raise Refused(f"`{address}` is no scheduler's address: expected `tcp://HOST:PORT`")
    try:
        from distributed import Client
    except ImportError:
        raise Refused(
            "`--cluster` needs Dask; get it with `pip install 'dask[distributed]'`, "
            "or `pip install '.[cluster]'` in the checkout"
        ) from None
    for logger in ("distributed", "distributed.client"):  # we say what went wrong
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    make: Any = Client
    try:
        return make(address, timeout=CONNECT_SECONDS, set_as_default=False, direct_to_workers=False)
    except Exception as error:  # what answers there may be anything
        raise Refused(
            f"no Dask scheduler can be reached at {address} ({_cause(error)}); "
            "check the address, and that the scheduler and any SSH tunnel are running"
        ) from None


def _cause(error: BaseException) -> str:
    """The system's own words for a failure, which Dask wraps in several errors."""
    while inner := error.__cause__ or getattr(error, "real_error", None):
        error = inner
    if isinstance(error, OSError) and error.strerror:
        return error.strerror.lower()
    is_late = isinstance(error, OSError | asyncio.CancelledError)
    return f"no Dask answer within {CONNECT_SECONDS:g} s" if is_late else repr(error)


_idle_sessions: SimpleQueue[Session] = SimpleQueue()  # on a Dask worker: one for each thread


def _decide_here(job: Job, measured: bool, key: str) -> Result | None:
    """Decide a job on a Dask worker. Dask can't interrupt us, so we ask if it still wants it."""
    from distributed import get_worker

    try:
        session = _idle_sessions.get_nowait()
    except Empty:
        session = Session(1)
    future = session.decide(job, measured)
    try:
        while not wait([future], _LOOK_SECONDS).done:
            task = get_worker().state.tasks.get(key)
            if task is None or task.state == "cancelled":
                return None
        result = future.result()
        return Versioned(**vars(result), version=engine_version(result.engine))
    finally:
        future.cancel()
        _idle_sessions.put(session)
