"""Caches the bytecode of the methods that `dataclasses` generates.

Python compiles those anew at each start, and for our classes and Textual's that is a fifth of all
the time spent importing. Only our own programs use this, and never a caller of the API.
"""

import dataclasses
import marshal
import sys
from typing import Any

from workbench.sealed import SealedFile

_MOST_METHODS = 5_000  # those of earlier releases are dropped in the end


class _Compiler:
    """Stands in for `exec`. Bytecode is looked up by its whole source, so it can't be outdated."""

    def __init__(self) -> None:
        self._file = SealedFile(
            f"methods-1-{sys.implementation.cache_tag}.cache", sys.version.encode()
        )
        self._bytecode: dict[str, bytes] = self._file.read() or {}
        self._new: dict[str, bytes] = {}

    def __call__(self, source: str, *name_spaces: Any) -> None:
        if source in self._bytecode:
            code = marshal.loads(self._bytecode[source])
        else:
            code = compile(source, "<string>", "exec", dont_inherit=True)
            self._bytecode[source] = self._new[source] = marshal.dumps(code)
        exec(code, *name_spaces)

    def store(self) -> None:
        if self._new:
            stored = self._file.read() or {}  # another process may have added its own
            self._file.write(stored | self._new if len(stored) < _MOST_METHODS else self._new)
            self._new = {}


def use_cache() -> None:
    """If a later `dataclasses` no longer calls `exec`, this has no effect."""
    if "exec" not in vars(dataclasses):
        vars(dataclasses)["exec"] = _Compiler()


def store_cache() -> None:
    """Keep what has been compiled so far for the next start."""
    if isinstance(compiler := vars(dataclasses).get("exec"), _Compiler):
        compiler.store()
