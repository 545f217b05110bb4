"""`riscal-tui check MODEL…`"""

import argparse
import contextlib
import json
from concurrent.futures import Future, InvalidStateError, wait
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.cli import options
from workbench.cli.loading import STANDARD_INPUT, read_named
from workbench.cli.outputs import require_writable
from workbench.cli.text_report import TextReport
from workbench.language.files import UnreadableFile, is_stream
from workbench.language.lexer import code_tokens
from workbench.runner.batch import (
    Batch,
    Decide,
    Interrupted,
    analysed,
    rejection,
    require_declared,
    require_installed,
)
from workbench.runner.outline import Outline
from workbench.runner.report import ModelReport, report_of, worst_status
from workbench.runner.results import Refused
from workbench.runner.session import Session
from workbench.runner.settings import Settings

if TYPE_CHECKING:
    from workbench.cli.handout import Handout


def run(arguments: argparse.Namespace) -> int:
    settings = options.settings(arguments)
    if arguments.watch and arguments.json:
        raise Refused("`--watch` never ends, so it can't give the one document of `--json`")
    if arguments.watch and arguments.export_why is not None:
        raise Refused("`--watch` never ends, so it can't give the one file of `--export-why`")
    for model in arguments.models:
        if arguments.watch and (model == STANDARD_INPUT or is_stream(Path(model))):
            raise Refused(f"`--watch` needs a file, but `{model}` is a pipe or a device")
    if arguments.junit:
        require_writable(Path(arguments.junit), arguments.models)
    with contextlib.ExitStack() as stack:
        session = stack.enter_context(Session(settings.jobs, settings.limits))
        elsewhere: Decide | None = None
        if arguments.cluster is None:
            require_installed(settings.engine)
        else:
            from workbench.runner.cluster import Cluster

            elsewhere = stack.enter_context(Cluster(arguments.cluster)).decide
        checker = _Checker(session, settings, arguments, elsewhere)
        return checker.watch() if arguments.watch else checker.check_all()


def _with_parameters_checked(outlines: dict[str, Outline], given: list[str]) -> dict[str, Outline]:
    """Reject all the models if none declares a given parameter, which is then likely mistyped."""
    declared = dict.fromkeys(name for o in outlines.values() for name in _parameter_names(o))
    try:
        require_declared(given, list(declared))
    except Refused as refusal:
        refused = rejection("", str(refusal))
        return {path: o if o.rejected else refused for path, o in outlines.items()}
    return outlines


def _parameter_names(outline: Outline) -> list[str]:
    """The outline of a rejected model may lack some, so its text is searched for `val N: ℕ`."""
    names = list(outline.parameters)
    if outline.rejected:
        tokens = list(code_tokens(outline.version.text))
        kinds = [token.kind for token in tokens]
        for at in range(len(tokens)):
            if kinds[at : at + 4] == ["val", "NAME", ":", "ℕ"] and kinds[at + 4 : at + 5] != ["["]:
                names.append(tokens[at + 1].text)
    return names


class _Checker:
    """Checks all the named models, once or after each save."""

    def __init__(
        self,
        session: Session,
        settings: Settings,
        arguments: argparse.Namespace,
        elsewhere: Decide | None,
    ) -> None:
        self._session = session
        self._settings = settings
        self._arguments = arguments
        self._elsewhere = elsewhere
        self._saved: Future[None] = Future()
        self._handout: Handout | None = None
        if arguments.export_why is not None:
            from workbench.cli import handout

            path = Path(arguments.export_why)
            self._handout = handout.Handout(path, arguments.models, arguments.overwrite)

    def check_all(self) -> int:
        paths = self._arguments.models
        outlines = {path: self._outline(path) for path in dict.fromkeys(paths)}
        outlines = _with_parameters_checked(outlines, list(self._settings.parameters))
        reports = [self._check(path, outlines[path]) for path in paths]
        if self._arguments.json:
            print(json.dumps({"schema": 1, "models": [report.as_json() for report in reports]}))
        if self._arguments.junit:
            from workbench.cli.junit import write_junit

            write_junit(reports, Path(self._arguments.junit))
        if self._handout:
            self._handout.write()
        return worst_status(reports)

    def _outline(self, path: str) -> Outline:
        try:
            return analysed(self._session, read_named(path), self._settings)
        except UnreadableFile as problem:
            return rejection("", str(problem))

    def _check(self, path: str, outline: Outline) -> ModelReport:
        try:
            batch = Batch(self._session, outline, self._settings, self._elsewhere)
        except Refused as refusal:
            batch = Batch(self._session, rejection("", str(refusal)), self._settings)
        batch.interruption = self._saved
        try:
            if self._arguments.json:
                list(batch)
            else:
                TextReport(path, batch, self._arguments.explain).show()
        finally:  # a session itself stops the work that a save outdates; a cluster must be told
            if self._elsewhere:
                for future in batch.futures:
                    future.cancel()
        if self._handout:
            self._handout.add(path, batch)
        return report_of(path, batch, self._arguments.explain and self._arguments.json)

    def _note_save(self, _: object) -> None:
        with contextlib.suppress(InvalidStateError):  # a second save before the next round
            self._saved.set_result(None)

    def watch(self) -> int:
        from workbench.runner.watch import FileWatcher, read

        with contextlib.ExitStack() as watchers:
            for path in map(Path, self._arguments.models):
                watcher = FileWatcher(path, read(path), self._note_save)
                watchers.callback(watcher.close)
            while True:
                self._saved = Future()
                with contextlib.suppress(Interrupted):
                    self.check_all()
                    print("Waiting for a save; Ctrl-C ends.\n", flush=True)
                    wait([self._saved])
