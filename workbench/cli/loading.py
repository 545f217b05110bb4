"""Reading and loading the models that the command line names."""

import sys
from pathlib import Path

from workbench.language.files import UnreadableFile, read_model
from workbench.runner.batch import analysed, require_declared
from workbench.runner.outline import Outline
from workbench.runner.results import Refused
from workbench.runner.session import Session
from workbench.runner.settings import Settings

STANDARD_INPUT = "-"


def read_named(path: str) -> str:
    """The text of a file, or of standard input for `-`. Raises `UnreadableFile`."""
    return read_model(0 if path == STANDARD_INPUT else Path(path))[0]


def read_text(path: str) -> str:
    """The text of a model without which the command can't go on."""
    try:
        return read_named(path)
    except UnreadableFile as problem:
        raise Refused(f"{path}: {problem}") from None


def show_diagnostics(outline: Outline, path: str) -> None:
    for diagnostic in outline.diagnostics:
        print(diagnostic.render(outline.source, path), file=sys.stderr)


def load(session: Session, path: str, settings: Settings) -> Outline:
    """Shows the diagnostics on standard error, and refuses a model with errors."""
    outline = analysed(session, read_text(path), settings)
    show_diagnostics(outline, path)
    if outline.rejected:
        raise Refused(f"{path} was rejected")
    require_declared(list(settings.parameters), list(outline.parameters))
    return outline
