"""One text that the editor has open, from each edit and save to its diagnostics.

    changed ─ pause ─ _analyse_draft ──┐
                                       ├─ _publish
    saved ─────────── _check_saved ────┘

As in the workbench, errors and warnings come from the editor's text, which is the *draft*, and
verdicts from the saved text. A verdict is shown only while it is true of the draft.
"""

import asyncio
from concurrent.futures import Future
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from lsprotocol import types
from pygls.uris import to_fs_path

from workbench.language.diagnostics import Diagnostic
from workbench.language.files import TOO_LARGE, UnreadableFile, is_stream, read_model
from workbench.language.source import NOWHERE, printable
from workbench.lsp import diagnostics
from workbench.lsp.buffer import Buffer
from workbench.lsp.checking import Checker
from workbench.lsp.connection import Connection
from workbench.lsp.progress import show_progress
from workbench.lsp.verdicts import Verdict, verdicts_in
from workbench.lsp.waiting import settled
from workbench.runner.batch import outline_of, rejection
from workbench.runner.outline import Outline
from workbench.runner.session import Session
from workbench.runner.settings import Settings
from workbench.runner.wording import summary
from workbench.services.document import Document

# All in seconds.
_TYPING_PAUSE = 0.15  # without an edit, before the draft is analysed
_GATHERING = 0.02  # in which results that come in are published together
_PATIENCE = 2.0  # of a request that needs the draft's outline


class OpenModel:
    """An open text with its analyses and verdicts, until it is closed or the settings change."""

    def __init__(
        self,
        connection: Connection,
        session: Session,
        settings: Settings,
        uri: str,
        buffer: Buffer,
        version: int,
        saved_text: str,
    ) -> None:
        self.connection, self._session = connection, session
        self.uri, self.buffer, self.version = uri, buffer, version
        self.saved_text = saved_text
        self.checker = Checker(session, settings, self._publish_soon)
        self._draft: Outline | None = None  # the outline of exactly the buffer's text
        self._document: Document | None = None
        self._analyses: dict[str, Future[Outline]] = {}  # by text
        self._publishing: asyncio.TimerHandle | None = None
        self._shows_verdicts = False
        self._drafting = connection.spawn(self._analyse_draft(0))
        self._checking = self._start_checking()

    def changed(self, buffer: Buffer, version: int) -> None:
        is_same = buffer.text == self.buffer.text
        self.buffer, self.version = buffer, version
        if is_same:
            self._publish_soon()  # an editor may drop what it has of an older version
        else:
            self._draft = None
            self._withdraw_verdicts()
            self._start_drafting(_TYPING_PAUSE)

    def saved(self, text: str) -> None:
        self.saved_text = text
        if (known := self._analyses.get(text)) and known.done() and known.exception():
            del self._analyses[text]  # a save tries again
            self._draft = None
        self._checking.cancel()
        self._checking = self._start_checking()
        if self._draft is None:
            self._start_drafting(0)

    def close(self) -> None:
        self._drafting.cancel()
        self._stop_checking()
        for analysis in self._analyses.values():
            analysis.cancel()
        self._draft = None

    @property
    def document(self) -> Document:
        """The buffer's text, for the language services."""
        if self._document is None or self._document.text != self.buffer.text:
            self._document = Document(self.buffer.text, self._document)
        return self._document

    async def draft(self) -> Outline | None:
        """The outline of the text as it is now, unless that is slow to come or is edited first."""
        buffer = self.buffer
        while self._draft is None and self.buffer is buffer and not self._drafting.done():
            if not (await asyncio.wait([self._drafting], timeout=_PATIENCE))[0]:
                break
        return self._draft if self.buffer is buffer else None

    def verdicts(self) -> list[Verdict]:
        return list(verdicts_in(self._draft, self.checker)) if self._draft else []

    def _start_drafting(self, pause: float) -> None:
        self._drafting.cancel()
        self._drafting = self.connection.spawn(self._analyse_draft(pause))

    async def _analyse_draft(self, pause: float) -> None:
        await asyncio.sleep(pause)
        text = self.buffer.text
        self._draft = await self._outline(text)
        self._publish()
        # An editor that reloads a file which another program has saved reports only an edit.
        if pause and text != self.saved_text and text == _text_of_file(self.uri):
            self.saved(text)

    async def _outline(self, text: str) -> Outline:
        """Typing and saving share one analysis of a text. Those of outdated texts are stopped."""
        for outdated in self._analyses.keys() - {self.buffer.text, self.saved_text}:
            self._analyses.pop(outdated).cancel()
        if self.buffer.is_too_large:
            return rejection("", TOO_LARGE)
        if text not in self._analyses:
            settings = self.checker.settings
            analysis = self._session.analyse(text, settings.parameters, settings.choices)
            self._analyses[text] = analysis
        analysis = self._analyses[text]
        await settled(analysis)
        return outline_of(analysis, text)

    def _start_checking(self) -> asyncio.Task[str]:
        check = self.connection.spawn(self._check_saved())
        title = f"Checking {printable(PurePosixPath(unquote(self.uri)).name)}"
        self.connection.spawn(
            show_progress(self.connection, title, check, self.checker, self._stop_checking)
        )
        return check

    async def _check_saved(self) -> str:
        """Gives a summary of the verdicts."""
        outline = await self._outline(self.saved_text)
        await self.checker.check(outline)
        self._publish()
        if outline.rejected:
            return "not checked: the model has an error"
        return summary([(v.goal, v.result, v.standing) for v in verdicts_in(outline, self.checker)])

    def _stop_checking(self) -> None:
        self._checking.cancel()
        self.checker.stop()

    def _publish_soon(self) -> None:
        if self._publishing is None:
            self._publishing = asyncio.get_running_loop().call_later(_GATHERING, self._publish)

    def _publish(self) -> None:
        if self._publishing:
            self._publishing.cancel()
        self._publishing = None
        if self._draft is None:
            return
        remarks = list(self._draft.diagnostics) if self.buffer.text.strip() else []
        if self.checker.refusal:
            remarks.append(Diagnostic("warning", NOWHERE, self.checker.refusal))
        of_verdicts = [
            diagnostic
            for verdict in self.verdicts()
            for diagnostic in diagnostics.of_verdict(verdict, self.buffer, self.uri)
        ]
        self._shows_verdicts = bool(of_verdicts)
        found = [diagnostics.of_language(remark, self.buffer) for remark in remarks] + of_verdicts
        self.send(sorted(found, key=lambda diagnostic: diagnostic.range.start))

    def _withdraw_verdicts(self) -> None:
        """Until the new text has been analysed, no verdict is known to be true of it."""
        if self._shows_verdicts:
            self._shows_verdicts = False
            self.send([])

    def send(self, found: list[types.Diagnostic]) -> None:
        """Replaces the editor's diagnostics, and has it ask for the inlay hints again."""
        params = types.PublishDiagnosticsParams(self.uri, found, self.version)
        self.connection.text_document_publish_diagnostics(params)
        if self.connection.capability("workspace.inlay_hint.refresh_support"):
            self.connection.workspace_inlay_hint_refresh(None)


def _text_of_file(uri: str) -> str | None:
    path = to_fs_path(uri)
    try:
        return read_model(Path(path))[0] if path and not is_stream(Path(path)) else None
    except UnreadableFile:
        return None
