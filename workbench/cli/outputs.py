"""Files that a command writes its results to."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from workbench.runner.results import Refused


def require_writable(path: Path, model: Path) -> None:
    with writing(path):
        if path.exists() and model.exists() and path.samefile(model):
            raise Refused(f"{path} is the model; name another file for the results")
        if not path.parent.is_dir():
            raise Refused(f"{path} can't be written: there is no folder {path.parent}")
        if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            cause = "it is a folder" if path.is_dir() else "permission denied"
            raise Refused(f"{path} can't be written: {cause}")


@contextlib.contextmanager
def writing(path: object) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise Refused(f"{path} can't be written: {error.strerror}") from None
