"""The Python API. Each call does its work in worker processes, which end before it returns."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from workbench.api_arguments import checked_names, checked_options, checked_parameters, wrong_type
from workbench.language.choices import Choices
from workbench.language.files import UnreadableFile, read_model, with_line_feeds
from workbench.runner import batch
from workbench.runner.outline import Outline
from workbench.runner.report import DiagnosticReport, ModelReport, diagnostic_reports, report_of
from workbench.runner.results import JobFailed, Refused
from workbench.runner.session import Session
from workbench.runner.settings import Settings


class ModelError(Exception):
    """The model or the call was rejected, or a goal can't be translated."""

    def __init__(self, message: str, diagnostics: Iterable[DiagnosticReport] = ()) -> None:
        super().__init__(message)
        self.diagnostics = list(diagnostics)


@dataclass(frozen=True, kw_only=True)
class Model:
    """A model without errors, as `load` gives it."""

    path: str
    parameters: dict[str, int]
    names: list[str]  # of its theorems, operations and systems
    diagnostics: list[DiagnosticReport]
    _outline: Outline = field(repr=False)


def load(
    path: str | os.PathLike[str] | None = None,
    *,
    text: str | None = None,
    parameters: Mapping[str, int] | None = None,
    choices: Choices = Settings.choices,
    timeout: float = Settings.timeout,
    memory: int = Settings.memory,
) -> Model:
    """Read a file, or take `text`, and compute its constants and types."""
    if text is None and path is None:
        raise TypeError("load() needs a path or a text")
    if not isinstance(path, str | os.PathLike | None):
        wrong_type("path", "a string or a path", path)
    if not isinstance(text, str | None):
        wrong_type("text", "a string", text)
    name = "<text>" if path is None else os.fsdecode(path)
    settings = Settings(
        parameters=checked_parameters(parameters or {}),
        **checked_options({"choices": choices, "timeout": timeout, "memory": memory, "jobs": 1}),
    )
    with _session(name, settings) as session:
        text = read_model(Path(name))[0] if text is None else with_line_feeds(text)
        outline = _accepted(session, name, text, settings)
        batch.require_declared(list(settings.parameters), list(outline.parameters))
    return Model(
        path=name,
        parameters=dict(outline.parameters),
        names=[subject.goal.name for subject in outline.subjects],
        diagnostics=diagnostic_reports(outline.diagnostics, outline.source),
        _outline=outline,
    )


def check(model: Model, *, only: Iterable[str] = (), **options: Any) -> ModelReport:
    """Decide the model's goals. The options are those of `riscal-tui check`, with `_` for `-`."""
    settings = replace(_settings(model, options), only=checked_names(only))
    with _session(model.path, settings) as session:
        batch.require_installed(settings.engine)
        work = batch.Batch(session, _outline(session, model, settings), settings)
        list(work)
        return report_of(model.path, work)


def translate(model: Model, name: str, **options: Any) -> str:
    """The SMT-LIB script of one goal. Its first comment says what a solver's answer means."""
    settings = replace(_settings(model, options), jobs=1)  # one script needs only one worker
    if not isinstance(name, str):
        wrong_type("name", "a string", name)
    with _session(model.path, settings) as session:
        outline = _outline(session, model, settings)
        goal = batch.the_goal(session, outline, name)
        return session.translate(outline, goal, settings.options).result().text


def _accepted(session: Session, path: str, text: str, settings: Settings) -> Outline:
    outline = batch.analysed(session, text, settings)
    if outline.rejected:
        shown = (diagnostic.render(outline.source, path) for diagnostic in outline.diagnostics)
        raise ModelError("\n".join(shown), diagnostic_reports(outline.diagnostics, outline.source))
    return outline


def _outline(session: Session, model: Model, settings: Settings) -> Outline:
    """The outline to check. Under other choices than it was loaded with, it is made anew."""
    version = model._outline.version
    if version.choices == settings.choices:
        return model._outline
    return _accepted(session, model.path, version.text, settings)


def _settings(model: Model, options: Mapping[str, object]) -> Settings:
    if not isinstance(model, Model):
        wrong_type("model", "what load() returns", model)
    given = checked_options({"choices": model._outline.version.choices, **options})
    return Settings(parameters=model.parameters, **given)


@contextmanager
def _session(path: str, settings: Settings) -> Iterator[Session]:
    try:
        with Session(settings.jobs, settings.limits) as session:
            yield session
    except (Refused, JobFailed, UnreadableFile) as problem:
        raise ModelError(f"{path}: {problem}") from None
