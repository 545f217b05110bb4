"""Starts the workbench, and sees to it that no way of ending it loses text."""

from __future__ import annotations

import gc
import os
import signal
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from workbench import generated_methods
from workbench.hiding import hidden
from workbench.language.files import UnreadableFile
from workbench.runner.batch import require_installed
from workbench.runner.results import Refused
from workbench.runner.session import Session
from workbench.runner.settings import Method, Settings
from workbench.tui.config import load_config
from workbench.tui.storage.model_file import ModelFile

if TYPE_CHECKING:
    from workbench.tui.app import Workbench

_THREAD_TURN = 0.001  # seconds; the pool must not wait long for a plan or a frame to be finished
_GRACE = 2  # seconds to put the terminal back in order


def launch(path: Path | None, given: dict[str, Any], theme: str | None, ascii: bool) -> int:
    """Runs the workbench, and gives its exit status. `given` is the command line's settings."""
    gc.disable()  # nearly all that starting allocates is here to stay
    config = load_config()
    config.theme, config.ascii = theme or config.theme, ascii or config.ascii
    settings = Settings(**config.defaults | given)
    if "engine" in given:
        require_installed(settings.engine)
    try:
        file = ModelFile(path) if path else None
    except UnreadableFile as problem:
        raise Refused(f"{path}: {problem}") from None
    if not os.environ.get("NO_COLOR"):
        os.environ.pop("NO_COLOR", None)  # an empty one doesn't count, but would for Textual
    with Session(settings.jobs, settings.limits) as session:  # its workers warm up meanwhile
        _import_asyncio()
        from workbench.tui.app import Workbench
        from workbench.tui.textual_internals import guard_input

        guard_input()
        app = Workbench(session, settings, config, file)
        app.main.after_first_frame = partial(_settle_in, session, settings.method)
        sys.setswitchinterval(_THREAD_TURN)
        return _run(app)


def _settle_in(session: Session, method: Method) -> None:
    """Does what need not precede the first frame, and would take a core from it."""
    gc.freeze()
    gc.set_threshold(20_000)
    gc.enable()
    generated_methods.store_cache()
    session.expect(method)


def _import_asyncio() -> None:
    """Imports asyncio with `ssl` hidden.

    It does without TLS if `ssl` can't be imported, and that saves a third of its time.
    """
    with hidden("ssl"):
        import asyncio  # noqa: F401


def _run(app: Workbench) -> int:
    for number in (signal.SIGHUP, signal.SIGTERM, signal.SIGINT):
        signal.signal(number, partial(_end, app))
    try:
        app.run()
    finally:
        kept = app.main.files.keep_unsaved()
    if kept:
        print("riscal-tui: your unsaved text will be offered at the next start", file=sys.stderr)
    return app.return_code or 0


def _end(app: Workbench, number: int, _frame: object) -> None:
    """Handles a signal by keeping the unsaved text and ending. The workers end with the process.

    With the terminal gone, Textual blocks for ever on its output. So this is a plain handler,
    which runs even then, and a hang-up doesn't wait for the app.
    """
    app.main.files.keep_unsaved()
    if number == signal.SIGHUP or not app.end_soon(128 + number):
        os._exit(128 + number)
    signal.signal(signal.SIGALRM, lambda *_: os._exit(128 + number))
    signal.alarm(_GRACE)
