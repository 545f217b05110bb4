"""Loading the one model of a command that can't go on without it."""

import sys
from pathlib import Path

from workbench.language.files import UnreadableFile, read_model
from workbench.runner.batch import analysed, require_declared
from workbench.runner.outline import Outline
from workbench.runner.results import Refused
from workbench.runner.session import Session
from workbench.runner.settings import Settings


def read_text(path: str) -> str:
    try:
        return read_model(Path(path))[0]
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
