"""Files that a command writes its results to."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from workbench.cli.loading import STANDARD_INPUT
from workbench.runner.results import Refused


def require_writable(path: Path, model_name: str) -> None:
    """Refuse a file for results that can't be written, or that is the model itself."""
    model = Path("/dev/stdin" if model_name == STANDARD_INPUT else model_name)
    with writing(path):
        if path.is_file() and model.exists() and path.samefile(model):
            raise Refused(f"{path} is the model; name another file for the results")
        if not path.parent.is_dir():
            raise Refused(f"{path} can't be written: there is no folder {path.parent}")
        if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            cause = "it is a folder" if path.is_dir() else "permission denied"
            raise Refused(f"{path} can't be written: {cause}")


@contextlib.contextmanager
def writing(path: object) -> Iterator[None]:
    """Turn a failed write to this file into a refusal that names it."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise Refused(f"{path} can't be written: {error.strerror}") from None
