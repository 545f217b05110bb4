"""Copies of unsaved text, private to the user, for when a workbench ends without being asked to."""

import contextlib
import fcntl
import hashlib
import json
import os
from pathlib import Path
from typing import NamedTuple

from workbench.folders import user_folder
from workbench.saving import write_atomically


class Draft(NamedTuple):
    """A recovery copy: a model's text as some workbench had it without saving it."""

    file: Path  # the copy itself
    model: Path
    text: str
    base: str  # the fingerprint of the saved text that it was edited from
    time: float

    @property
    def is_live(self) -> bool:
        """Whether its workbench still runs. Where locks don't work, a copy counts as left over."""
        try:
            with _lock_file(self.file).open("rb") as lock:
                fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except OSError as error:
            return isinstance(error, BlockingIOError)
        return False

    def discard(self) -> None:
        if not self.is_live:
            _remove(self.file)


def _lock_file(copy: Path) -> Path:
    """Gives the file that a copy's workbench keeps locked.

    The copy itself can't hold the lock, since each new version replaces it.
    """
    return copy.with_suffix(".lock")


def _remove(copy: Path) -> None:
    for file in (copy, _lock_file(copy)):
        with contextlib.suppress(OSError):
            file.unlink()


def fingerprint(text: str) -> str:
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()[:20]


def _folder() -> Path:
    return user_folder("state") / "recovery"


def drafts(model: Path | None = None) -> list[Draft]:
    """Gives the copies of one model or of all, the newest first."""
    prefix = fingerprint(os.path.realpath(model)) if model else ""
    found = []
    with contextlib.suppress(OSError):
        found = [draft for file in _folder().glob(f"{prefix}*.json") if (draft := _read(file))]
    return sorted(found, key=lambda draft: -draft.time)


def _read(file: Path) -> Draft | None:
    with contextlib.suppress(OSError, ValueError):
        match json.loads(file.read_bytes()):
            case {"model": str(model), "text": str(text), "base": str(base)}:
                return Draft(file, Path(model), text, base, file.stat().st_mtime)
    return None


class Recovery:
    """Each workbench has a copy of its own, so that two on one model lose nothing.

    It holds a lock while it has a copy. The system lifts that however the process ends.
    """

    def __init__(self, model: Path) -> None:
        self._model = os.path.realpath(model)
        self._file = _folder() / f"{fingerprint(self._model)}-{os.urandom(4).hex()}.json"
        self._lock: int | None = None  # the descriptor of the lock file

    def keep(self, text: str, saved_text: str) -> None:
        """Raises `OSError`."""
        self._file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._file.parent.chmod(0o700)
        if self._lock is None:
            self._lock = os.open(_lock_file(self._file), os.O_RDWR | os.O_CREAT, 0o600)
        with contextlib.suppress(OSError):
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        record = {"format": 1, "model": self._model, "text": text, "base": fingerprint(saved_text)}
        write_atomically(self._file, json.dumps(record).encode(), 0o600, durable=False)

    def clear(self) -> None:
        _remove(self._file)
        self.release()

    def release(self) -> None:
        """Leaves the copy, if there is one, to the next workbench."""
        lock, self._lock = self._lock, None
        if lock is not None:
            os.close(lock)
