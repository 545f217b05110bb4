"""The server's life cycle, its settings, and the texts that the editor has open."""

import asyncio
import gc
import inspect
import signal
from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from workbench import generated_methods
from workbench.language.files import with_line_feeds
from workbench.lsp.buffer import Buffer
from workbench.lsp.connection import Connection
from workbench.lsp.features import FEATURES, Feature
from workbench.lsp.model import OpenModel
from workbench.lsp.options import SECTION, accepted_options, section_of
from workbench.runner.session import Session
from workbench.runner.settings import Settings


def serve(settings: Settings) -> int:
    """Serves one editor, and gives the exit status that the protocol asks for."""
    # Any signal ends the process at once, and the workers with it. There is nothing to keep.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    generated_methods.store_cache()
    gc.freeze()
    return asyncio.run(_Server(settings).run())


class _Server:
    """Keeps an `OpenModel` for each open text. The settings are those of the command line,
    overruled by the editor's initialization options, and those by its `riscal` settings."""

    def __init__(self, settings: Settings) -> None:
        self._at_start = self._settings = settings
        self._section: object = None  # of the editor's settings, as it was last sent
        self._session: Session | None = None
        self._models: dict[str, OpenModel] = {}  # by URI
        self._is_shut_down = False
        self._connection = Connection()
        self._handle(types.INITIALIZE, self._initialize)
        self._handle(types.INITIALIZED, self._fetch_settings)
        self._handle(types.WORKSPACE_DID_CHANGE_CONFIGURATION, self._settings_changed)
        self._handle(types.SHUTDOWN, self._shut_down)
        self._handle(types.TEXT_DOCUMENT_DID_OPEN, self._opened)
        self._handle(types.TEXT_DOCUMENT_DID_CHANGE, self._changed)
        self._handle(types.TEXT_DOCUMENT_DID_SAVE, self._saved, types.SaveOptions(True))
        self._handle(types.TEXT_DOCUMENT_DID_CLOSE, self._closed)
        for feature in FEATURES:
            self._offer(feature)

    async def run(self) -> int:
        try:
            await self._connection.listen()
        finally:
            self._close_all()
        return 0 if self._is_shut_down else 1

    def _handle(self, method: str, handler: Callable[[Any], Any], options: object = None) -> None:
        """pygls sets attributes on a handler, which a bound method can't take."""
        self._connection.feature(method, options)(lambda params: handler(params))

    def _offer(self, feature: Feature) -> None:
        """Has the feature answer its requests. An answer's task starts before the next message is
        read, so it sees the text that was meant."""

        async def answer(params: Any) -> Any:
            model = self._models.get(params.text_document.uri)
            if model is None or model.buffer.is_too_large:
                return None
            found = feature.answer(model, params)
            return await found if inspect.isawaitable(found) else found

        self._connection.feature(feature.method, feature.options)(answer)

    # The life cycle and the settings.

    def _initialize(self, params: types.InitializeParams) -> None:
        options = params.initialization_options
        self._at_start = self._settings = self._overruled(section_of(options) or options)

    def _shut_down(self, _: None) -> None:
        self._is_shut_down = True
        self._close_all()

    def _fetch_settings(self, _: object) -> None:
        if self._connection.capability("workspace.configuration"):
            self._connection.spawn(self._ask_for_settings())

    async def _ask_for_settings(self) -> None:
        request = types.ConfigurationParams([types.ConfigurationItem(section=SECTION)])
        try:
            sections = await self._connection.workspace_configuration_async(request)
        except JsonRpcException:  # the editor has none
            return
        self._configure(sections[0] if sections else None)

    def _settings_changed(self, params: types.DidChangeConfigurationParams) -> None:
        """Some editors send the settings, and others only say that they have changed."""
        if (section := section_of(params.settings)) is None:
            self._fetch_settings(None)
        else:
            self._configure(section)

    def _configure(self, section: object) -> None:
        if section == self._section:
            return
        self._section, before = section, self._settings
        self._settings = self._overruled(section)
        if self._settings == before:
            return
        models = list(self._models.values())
        for model in models:
            self._close(model.uri)
        if self._settings.jobs != before.jobs:
            self._close_session()
        for model in models:
            self._open(model.uri, model.buffer, model.version, model.saved_text)

    def _overruled(self, options: object) -> Settings:
        fields, problems = accepted_options(options)
        for problem in problems:
            self._connection.show(problem)
        return replace(self._at_start, **fields)

    def _close_all(self) -> None:
        while self._models:
            self._models.popitem()[1].close()
        self._close_session()

    def _close_session(self) -> None:
        if self._session:
            self._session.close()
        self._session = None

    # The texts.

    def _open(self, uri: str, buffer: Buffer, version: int, saved_text: str) -> None:
        settings = self._settings
        self._session = self._session or Session(settings.jobs)
        self._session.limits = settings.limits
        self._session.expect(settings.method)
        self._models[uri] = OpenModel(
            self._connection, self._session, settings, uri, buffer, version, saved_text
        )

    def _opened(self, params: types.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        self._close(item.uri)
        buffer = Buffer(item.text, self._connection.workspace.position_codec)
        self._open(item.uri, buffer, item.version, buffer.text)

    def _changed(self, params: types.DidChangeTextDocumentParams) -> None:
        if model := self._models.get(params.text_document.uri):
            buffer = reduce(Buffer.changed, params.content_changes, model.buffer)
            model.changed(buffer, params.text_document.version)

    def _saved(self, params: types.DidSaveTextDocumentParams) -> None:
        """The saved text leaves the buffer alone: an editor may report its last edits later."""
        if model := self._models.get(params.text_document.uri):
            model.saved(model.buffer.text if params.text is None else with_line_feeds(params.text))

    def _closed(self, params: types.DidCloseTextDocumentParams) -> None:
        self._close(params.text_document.uri)

    def _close(self, uri: str) -> None:
        if model := self._models.pop(uri, None):
            model.close()
            model.send([])
