"""The entry point. It starts a worker first, and imports only the command that is called for."""

import importlib
import io
import os
import signal
import sys
from collections.abc import Sequence

from workbench.runner.spawning import start_early

_REJECTED = 2
_WITHOUT_A_MODEL = frozenset(("engines", "completion", "--version", "--help", "-h"))


def main(words: Sequence[str] | None = None) -> int:
    if words is None and _WITHOUT_A_MODEL.isdisjoint(sys.argv):
        start_early()
    _write_utf8()
    try:
        status = _run(sys.argv[1:] if words is None else list(words))
        sys.stdout.flush()
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return 128 + signal.SIGPIPE
    return status


def _run(words: list[str]) -> int:
    from workbench.cli.arguments import parse
    from workbench.language.source import printable
    from workbench.runner.results import Refused

    arguments = parse(words)
    try:
        status: int = importlib.import_module(f"workbench.cli.{arguments.command}").run(arguments)
    except Refused as refusal:
        print(printable(f"riscal-tui: {refusal}"), file=sys.stderr)
        return _REJECTED
    return status


def _write_utf8() -> None:
    """RISCAL can't be shown in ASCII alone, whatever `LANG` says; and a path may be any bytes."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
