"""Standard output and standard error, set up so that no failed write is taken for a verdict."""

import io
import os
import select
import sys
from typing import TYPE_CHECKING, TextIO

from workbench.language.source import printable

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


class OutputLost(Exception):
    """Standard output can't be written. It is no `OSError`, which libraries tend to swallow."""

    def __init__(self, cause: OSError) -> None:
        super().__init__(f"standard output can't be written: {cause.strerror}")
        self.has_no_reader = isinstance(cause, BrokenPipeError)


class _Outlet(io.FileIO):
    """A stream that remembers its first failure, and drops all that is written after it."""

    failure: OSError | None = None

    def write(self, data: "ReadableBuffer", /) -> int:
        rest = memoryview(data)
        size = len(rest)
        while rest and not self.failure:
            try:
                rest = rest[os.write(self.fileno(), rest) :]
            except BlockingIOError:  # another program has made the shared stream non-blocking
                select.select([], [self], [])
            except OSError as error:
                self.failure = error
                if self.fileno() == 1:  # a lost diagnostic is no reason to withhold the results
                    raise OutputLost(error) from None
        return size


def prepare_streams() -> None:
    """Call this before anything is opened or written.

    Text goes out as UTF-8 whatever `LANG` says, since RISCAL can't be shown in ASCII alone.
    """
    for descriptor in range(3):
        try:
            os.fstat(descriptor)
        except OSError:
            # It is closed, so the next open file would take its number. This one is opened the
            # wrong way round, so that using the stream still fails.
            os.open(os.devnull, os.O_WRONLY if descriptor == 0 else os.O_RDONLY)
    if sys.stdout is sys.__stdout__:
        sys.stdout = _text_stream(1, sys.stdout)
    if sys.stderr is sys.__stderr__:
        sys.stderr = _text_stream(2, sys.stderr)


def finish_output() -> None:
    """Raises `OutputLost` unless all output has arrived, whichever thread wrote it."""
    sys.stdout.flush()
    outlet = getattr(sys.stdout, "buffer", None)
    if isinstance(outlet, _Outlet) and outlet.failure:
        raise OutputLost(outlet.failure)


def complain(message: str) -> None:
    """Write a line to standard error, after the program's name and safe for a terminal."""
    print(printable(f"riscal-tui: {message}"), file=sys.stderr)


def _text_stream(descriptor: int, original: TextIO | None) -> TextIO:
    return io.TextIOWrapper(
        _Outlet(descriptor, "w", closefd=False),
        encoding="utf-8",
        errors="replace",  # a path may be any bytes
        line_buffering=descriptor == 2 or os.isatty(descriptor),
        write_through=getattr(original, "write_through", False),
    )
