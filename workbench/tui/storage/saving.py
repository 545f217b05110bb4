"""Writing a file so that it is either all old or all new, whatever happens."""

import contextlib
import errno
import os
import stat
from pathlib import Path


def is_read_only(path: Path) -> bool:
    """Renaming would replace such a file without complaint."""
    with contextlib.suppress(OSError):
        return not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK))
    return False


def write_atomically(path: Path, data: bytes, new_mode: int = 0o666, durable: bool = True) -> None:
    """Through any symlink, keeping mode, owner and attributes. Raises `OSError`."""
    target = Path(os.path.realpath(path))
    old = _replaceable(target)
    temporary = target.with_name(f".riscal-{os.urandom(6).hex()}.tmp")
    flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL
    descriptor = os.open(temporary, flags, 0o600 if old else new_mode)
    try:
        with open(descriptor, "wb") as file:
            file.write(data)
            file.flush()
            if old:
                _copy_identity(target, old, descriptor)
            if durable:
                os.fsync(descriptor)
        os.replace(temporary, target)
    except BaseException:
        temporary.unlink(missing_ok=True)
        raise


def _replaceable(target: Path) -> os.stat_result | None:
    try:
        status = target.stat()
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(status.st_mode):
        raise OSError(errno.EINVAL, "it is not a regular file")
    return status


def _copy_identity(target: Path, old: os.stat_result, descriptor: int) -> None:
    """As far as this user and this file system allow."""
    for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
        with contextlib.suppress(OSError):
            os.fchown(descriptor, owner, group)
    with contextlib.suppress(OSError):
        os.fchmod(descriptor, stat.S_IMODE(old.st_mode))
    if hasattr(os, "listxattr"):  # access lists are among them
        with contextlib.suppress(OSError):
            for name in os.listxattr(target):
                os.setxattr(descriptor, name, os.getxattr(target, name))


def cause(error: OSError) -> str:
    if isinstance(error, FileNotFoundError):
        return "its folder doesn't exist"
    words = error.strerror or str(error)
    return words[:1].lower() + words[1:]
