"""The entry point. Each command's module is imported only when it is called for."""

import importlib
import io
import os
import signal
import sys
from collections.abc import Sequence

from workbench.cli.arguments import parse
from workbench.language.source import printable
from workbench.runner.results import Refused

REJECTED = 2


def main(words: Sequence[str] | None = None) -> int:
    _write_utf8()
    arguments = parse(sys.argv[1:] if words is None else list(words))
    command = importlib.import_module(f"workbench.cli.{arguments.command}")
    try:
        status: int = command.run(arguments)
        sys.stdout.flush()
    except Refused as refusal:
        print(printable(f"riscal-tui: {refusal}"), file=sys.stderr)
        return REJECTED
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return 128 + signal.SIGPIPE
    return status


def _write_utf8() -> None:
    """RISCAL can't be shown in ASCII alone, whatever `LANG` says; and a path may be any bytes."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
