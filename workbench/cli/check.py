"""`riscal-tui check MODEL…`"""

import argparse
import contextlib
import json
from concurrent.futures import Future, InvalidStateError, wait
from pathlib import Path

from workbench.cli import options
from workbench.cli.outputs import require_writable
from workbench.cli.text_report import TextReport
from workbench.language.files import UnreadableFile, read_model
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


def run(arguments: argparse.Namespace) -> int:
    settings = options.settings(arguments)
    if arguments.watch and arguments.json:
        raise Refused("`--watch` never ends, so it can't give the one document of `--json`")
    for model in arguments.models if arguments.junit else ():
        require_writable(Path(arguments.junit), Path(model))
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


class _Checker:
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

    def check_all(self) -> int:
        paths = self._arguments.models
        outlines = [self._outline(path) for path in paths]
        declared = [name for outline in outlines for name in outline.parameters]
        if not any(outline.rejected for outline in outlines):
            try:  # a parameter need be in only one of the models
                require_declared(list(self._settings.parameters), list(dict.fromkeys(declared)))
            except Refused as refusal:
                outlines = [rejection("", str(refusal)) for _ in outlines]
        reports = [
            self._check(path, outline) for path, outline in zip(paths, outlines, strict=True)
        ]
        if self._arguments.json:
            print(json.dumps({"schema": 1, "models": [report.as_json() for report in reports]}))
        if self._arguments.junit:
            from workbench.cli.junit import write_junit

            write_junit(reports, Path(self._arguments.junit))
        return worst_status(reports)

    def _outline(self, path: str) -> Outline:
        try:
            return analysed(self._session, read_model(Path(path))[0], self._settings)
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
            for future in batch.futures if self._elsewhere else ():
                future.cancel()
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
