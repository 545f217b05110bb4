"""Writing a file in place. That can fail halfway, so both of its texts are first kept elsewhere."""

import contextlib
import errno
import os
import shutil
import stat
import tempfile
from pathlib import Path

from workbench.folders import temporary_folder, user_folder


def overwrite(target: Path, data: bytes) -> None:
    """Raises `OSError`. The file then has its old bytes, or the message says where they are."""
    with open(_open_for_writing(target), "r+b", buffering=0) as file:
        descriptor, old = file.fileno(), file.readall()
        mode = stat.S_IMODE(os.fstat(descriptor).st_mode)
        copies = _keep_copies(target, old, data)
        try:
            _fill(descriptor, data)
        except BaseException:
            try:
                _fill(descriptor, old)
            except OSError as error:
                damage = f"it may be damaged, and its old and new text are in {copies}"
                raise OSError(error.errno, f"{error.strerror}; {damage}") from None
            shutil.rmtree(copies, ignore_errors=True)
            raise
        shutil.rmtree(copies, ignore_errors=True)
        with contextlib.suppress(OSError):  # writing clears the set-user and set-group bits
            os.fchmod(descriptor, mode)


def _open_for_writing(target: Path) -> int:
    """The owner may write a read-only file; callers have asked whether that is wanted."""
    try:
        return os.open(target, os.O_RDWR)
    except PermissionError:
        status = target.stat()
        if status.st_uid != os.geteuid():
            raise
    target.chmod(stat.S_IMODE(status.st_mode) | stat.S_IRUSR | stat.S_IWUSR)
    try:
        return os.open(target, os.O_RDWR)
    finally:
        target.chmod(stat.S_IMODE(status.st_mode))


def _fill(descriptor: int, data: bytes) -> None:
    """The file is cut to length last, so that a full disk still has room for its old text."""
    written = 0
    while written < len(data):
        written += os.pwrite(descriptor, data[written:], written)
    os.ftruncate(descriptor, len(data))
    os.fsync(descriptor)


def _keep_copies(target: Path, old: bytes, new: bytes) -> Path:
    """A new private folder with the files `old`, `new` and `path`, in the first place with room."""
    files = {"old": old, "new": new, "path": os.fsencode(target)}
    try:
        return _folder_with(files, user_folder("state") / "saving")
    except OSError as error:
        if fallback := temporary_folder():
            with contextlib.suppress(OSError):
                return _folder_with(files, fallback / "saving")
        problem = f"it has to be written in place, and no safe copy can be kept ({error.strerror})"
        raise OSError(errno.EIO, problem) from None


def _folder_with(files: dict[str, bytes], parent: Path) -> Path:
    parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(prefix="", dir=parent))
    try:
        for name, data in files.items():
            with open(folder / name, "xb") as file:
                _fill(file.fileno(), data)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    return folder
