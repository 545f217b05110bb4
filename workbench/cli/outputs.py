"""Files that a command writes its results to."""

import contextlib
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from workbench.cli.loading import STANDARD_INPUT
from workbench.language.files import UnreadableFile, read_model
from workbench.runner.results import Refused


def require_writable(path: Path, model_names: Sequence[str]) -> None:
    """Refuse a file for results that can't be written, or that is a model."""
    models = [Path("/dev/stdin" if name == STANDARD_INPUT else name) for name in model_names]
    with writing(path):
        if path.is_file():
            _refuse_model(path, models)
        if not path.parent.is_dir():
            raise Refused(f"{path} can't be written: there is no folder {path.parent}")
        if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            cause = "it is a folder" if path.is_dir() else "permission denied"
            raise Refused(f"{path} can't be written: {cause}")


def _refuse_model(path: Path, models: Sequence[Path]) -> None:
    # Unlike `Path.exists`, this raises no error for a model in a folder that is closed to us.
    if any(os.path.exists(model) and path.samefile(model) for model in models):
        raise Refused(f"{path} is the model; name another file for the results")
    # In `--junit *.txt`, the option takes the first of the models.
    if any(path.suffix == model.suffix for model in models) and _has_declaration(path):
        raise Refused(f"{path} holds a model; name another file for the results")


def _has_declaration(path: Path) -> bool:
    from workbench.language.parser import parse  # most runs leave all parsing to the workers

    try:
        return any(parsed.tree for parsed in parse(read_model(path)[0]))
    except UnreadableFile:
        return False


@contextlib.contextmanager
def writing(path: object) -> Iterator[None]:
    """Turn a failed write to this file into a refusal that names it."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise Refused(f"{path} can't be written: {error.strerror}") from None
