"""The folders in which the product keeps a user's own files."""

import contextlib
import os
import stat
from pathlib import Path
from typing import Literal

import platformdirs

_NO_HOME = Path("/nonexistent")  # by convention, the home of an account that has none


def user_folder(kind: Literal["config", "state", "cache"]) -> Path:
    """It may not exist yet. A user without a home folder gets one among the temporary files."""
    find = {
        "config": platformdirs.user_config_path,
        "state": platformdirs.user_state_path,
        "cache": platformdirs.user_cache_path,
    }[kind]
    with contextlib.suppress(RuntimeError):
        folder = find("riscal-tui")
        if folder.is_absolute():  # older releases of platformdirs leave the `~` in place
            return folder
    return (temporary_folder() or _NO_HOME) / kind


def temporary_folder() -> Path | None:
    """The user's private folder among the temporary files, if one can be had."""
    import tempfile  # slow to import, and seldom needed

    with contextlib.suppress(OSError):
        folder = Path(tempfile.gettempdir(), f"riscal-tui-{os.geteuid()}")
        if make_private(folder) and not folder.is_symlink():
            return folder
    return None


def make_private(folder: Path) -> bool:
    """Create the folder if it is missing, and say whether it is closed to all other users."""
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.stat()
    except OSError:
        return False
    return status.st_uid == os.geteuid() and not status.st_mode & (stat.S_IRWXG | stat.S_IRWXO)
