"""Files in the user's cache that are believed only if they are whole, and private to the user."""

import contextlib
import marshal
import os
import zlib
from typing import Any

from workbench.folders import make_private, user_folder

_CHECKSUM_BYTES = 4


class SealedFile:
    """It holds what `marshal` can store. What it holds is ignored unless it was made from the
    same `source`, and a file that can't be read or written is as good as none."""

    def __init__(self, name: str, source: bytes) -> None:
        folder = user_folder("cache")
        self._path = folder / name if make_private(folder) else None
        self._source = source

    def read(self) -> Any:
        if self._path:
            # A later Python may have written it, and four zeros pass for the checksum of nothing.
            with contextlib.suppress(OSError, ValueError, EOFError):
                content = self._path.read_bytes()
                data = content[_CHECKSUM_BYTES:]
                if content.startswith(_checksum(data)):
                    source, value = marshal.loads(data)
                    return value if source == self._source else None
        return None

    def write(self, value: Any) -> None:
        if self._path:
            data = marshal.dumps((self._source, value))
            temporary = self._path.with_suffix(f".{os.getpid()}")
            with contextlib.suppress(OSError):
                try:
                    temporary.write_bytes(_checksum(data) + data)
                    temporary.replace(self._path)
                finally:
                    temporary.unlink(missing_ok=True)


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(_CHECKSUM_BYTES)
