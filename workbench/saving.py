"""Writing a file so that no failure loses its text, and nothing but its text changes."""

import contextlib
import errno
import os
import stat
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from workbench.overwriting import overwrite

# With these, the folder refuses a new file or a renaming, though the file itself may be writable:
# the folder is read-only or sticky, or the file is mounted into a container.
_FOLDER_REFUSES = (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY, errno.EXDEV)


def is_read_only(path: Path) -> bool:
    """Whether the file is protected, so that the user should be asked before it is written."""
    with contextlib.suppress(OSError):
        return not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK))
    return False


def write_safely(path: Path, data: bytes) -> None:
    """Write a file of the user's, keeping its links, owner, group, mode and extended attributes.

    A new file is renamed over it where that keeps all of these. Otherwise it is overwritten in
    place, after a safe copy. Raises `OSError`.
    """
    target = Path(os.path.realpath(path))
    try:
        old = target.stat()
    except FileNotFoundError:
        write_atomically(target, data)
        return
    if not stat.S_ISREG(old.st_mode):
        raise OSError(errno.EINVAL, "it is not a regular file")
    if old.st_nlink > 1 or not _replace(target, old, data):
        overwrite(target, data)


def write_atomically(path: Path, data: bytes, new_mode: int = 0o666, durable: bool = True) -> None:
    """Put a new file at `path`, which is never seen half written. Raises `OSError`."""
    with _file_beside(path, data, new_mode) as (temporary, file):
        if durable:
            os.fsync(file.fileno())
        os.replace(temporary, path)


def _replace(target: Path, old: os.stat_result, data: bytes) -> bool:
    """Rename a file that is just like it over the target, and say whether that was possible."""
    try:
        with _file_beside(target, data, 0o600) as (temporary, file):
            if not _copy_identity(target, old, file.fileno()):
                return False
            os.fsync(file.fileno())
            os.replace(temporary, target)
    except OSError as error:
        if error.errno in _FOLDER_REFUSES:
            return False
        raise
    return True


@contextlib.contextmanager
def _file_beside(target: Path, data: bytes, mode: int) -> Iterator[tuple[Path, BinaryIO]]:
    """A new file that holds `data`. It is removed afterwards, unless it has been renamed."""
    temporary = target.with_name(f".riscal-{os.urandom(6).hex()}.tmp")
    descriptor = os.open(temporary, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode)
    try:
        with open(descriptor, "wb") as file:
            file.write(data)
            file.flush()
            yield temporary, file
    finally:
        temporary.unlink(missing_ok=True)


def _copy_identity(target: Path, old: os.stat_result, descriptor: int) -> bool:
    """Give the open file the target's owner, group, attributes and mode, if that is possible."""
    try:
        if _ownership(os.fstat(descriptor)) != _ownership(old):
            os.fchown(descriptor, old.st_uid, old.st_gid)
        wanted, present = _attributes(target), _attributes(descriptor)
        for name in present.keys() - wanted.keys():  # such as the folder's default access list
            os.removexattr(descriptor, name)
        for name, value in wanted.items() - present.items():
            os.setxattr(descriptor, name, value)
        if os.fstat(descriptor).st_mode != old.st_mode:
            os.fchmod(descriptor, stat.S_IMODE(old.st_mode))
    except OSError:
        return False
    new = os.fstat(descriptor)  # some file systems ignore what they can't do
    return (_ownership(new), new.st_mode) == (_ownership(old), old.st_mode)


def _ownership(status: os.stat_result) -> tuple[int, int]:
    return status.st_uid, status.st_gid


def _attributes(file: Path | int) -> dict[str, bytes]:
    """The extended attributes, among which are access lists."""
    if not hasattr(os, "listxattr"):
        raise OSError(errno.ENOSYS, "this system's attributes can't be read from Python")
    try:
        return {name: os.getxattr(file, name) for name in os.listxattr(file)}
    except OSError as error:
        if error.errno == errno.ENOTSUP:
            return {}
        raise


def cause(error: OSError) -> str:
    """The reason for a failed write, as the end of a sentence."""
    if isinstance(error, FileNotFoundError):
        return "its folder doesn't exist"
    words = error.strerror or str(error)
    return words[:1].lower() + words[1:]
