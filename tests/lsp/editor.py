"""A stand-in for an editor, which drives the real server through pytest-lsp."""

import asyncio
import itertools
import re
from contextlib import asynccontextmanager

from lsprotocol import types
from pytest_lsp import client_capabilities, make_test_lsp_client

from tests.support import command

ENDLESS = "proc endless(): () { var i:ℕ[2^60] ≔ 0; while ⊤ do i ≔ (5⋅i+1)%2^60; }\n"
_NUMBERS = itertools.count()
_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


async def until(condition):
    """Waits for something true. The limit only keeps a broken test from hanging."""
    async with asyncio.timeout(60):
        while not (found := condition()):
            await asyncio.sleep(0.005)
    return found


@asynccontextmanager
async def running_editor(kind, *words, options=None, settings=None):
    """`kind` names the editor whose capabilities pytest-lsp has recorded."""
    client = make_test_lsp_client()
    client.set_configuration(settings, section="riscal")
    await client.start_io(*command("lsp", *words))
    try:
        params = types.InitializeParams(client_capabilities(kind), initialization_options=options)
        yield Editor(client, (await client.initialize_session(params)).capabilities)
        await client.shutdown_session()
        assert client._server.returncode == 0
        assert client.error is None  # nothing but the protocol was on standard output
        assert not [m for m in client.messages if m.type == types.MessageType.Error]
    finally:
        if client._server.returncode is None:
            client._server.kill()
        await client.stop()


class Editor:
    def __init__(self, client, capabilities):
        self.client, self.capabilities = client, capabilities
        self.pid = client._server.pid
        self.files = []
        self.published = []  # all diagnostics, in order
        client.protocol.fm.features[types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS] = self.published.append

    def open(self, text, uri=None):
        self.files.append(File(self, text, uri or f"untitled:model{next(_NUMBERS)}.txt"))
        return self.files[-1]

    async def checked(self, text, uri=None):
        file = self.open(text, uri)
        await file.summary()
        return file

    def configure(self, **settings):
        self.client.set_configuration(settings, section="riscal")
        params = types.DidChangeConfigurationParams({"riscal": settings})
        self.client.workspace_did_change_configuration(params)


class File:
    """It counts positions in its own way, and shares no code with the server for that."""

    def __init__(self, editor, text, uri):
        self.editor, self.client = editor, editor.client
        self.text, self.uri, self.version = text, uri, 1
        self.id = types.TextDocumentIdentifier(uri)
        self._codec, self._width = _CODECS[editor.capabilities.position_encoding]
        self.expect_check()
        item = types.TextDocumentItem(uri, "riscal", self.version, text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def position(self, offset):
        lines = re.split("\r\n|\r|\n", self.text[:offset])
        return types.Position(len(lines) - 1, len(lines[-1].encode(self._codec)) // self._width)

    def offset(self, position):
        places = (n for n in range(len(self.text) + 1) if self.text[n - 1 : n + 1] != "\r\n")
        return next(n for n in places if self.position(n) == position)

    def at(self, marked):
        """The position of `‸` in a piece of the text."""
        return self.position(self.text.index(marked.replace("‸", "")) + marked.index("‸"))

    def covered(self, range):
        return self.text[self.offset(range.start) : self.offset(range.end)]

    def whole(self):
        return types.Range(self.position(0), self.position(len(self.text)))

    def replace(self, old, new):
        start = self.text.index(old)
        range = types.Range(self.position(start), self.position(start + len(old)))
        self.apply([types.TextEdit(range, new)])

    def apply(self, edits):
        changes = []
        for edit in sorted(edits, key=lambda edit: edit.range.start, reverse=True):
            start, end = self.offset(edit.range.start), self.offset(edit.range.end)
            self.text = self.text[:start] + edit.new_text + self.text[end:]
            changes.append(types.TextDocumentContentChangePartial(edit.range, edit.new_text))
        self.version += 1
        versioned = types.VersionedTextDocumentIdentifier(self.version, self.uri)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(versioned, changes))

    def save(self):
        self.expect_check()
        self.client.text_document_did_save(types.DidSaveTextDocumentParams(self.id, self.text))

    def close(self):
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.id))

    def expect_check(self):
        self._earlier_checks = set(self.client.progress_reports)

    async def progress(self):
        """The token of the expected check, and its growing list of reports."""
        title = "Checking " + self.uri.rpartition("/")[2]
        return await until(
            lambda: next(
                (
                    (token, reports)
                    for token, reports in self.client.progress_reports.items()
                    if token not in self._earlier_checks and reports and reports[0].title == title
                ),
                None,
            )
        )

    async def summary(self):
        _, reports = await self.progress()
        await until(lambda: reports[-1].kind == "end")
        return reports[-1].message

    def published(self):
        """Each list of diagnostics that was sent for this version of the text."""
        wanted = self.uri, self.version
        return [list(p.diagnostics) for p in self.editor.published if (p.uri, p.version) == wanted]

    async def diagnostics(self):
        """Those of the present text. The answer to a hover comes after its analysis."""
        await self.ask("hover", position=self.position(len(self.text)))
        return (await until(self.published))[-1]

    async def shown(self):
        """Each diagnostic as its severity, the text that it marks, and its message."""
        found = await self.diagnostics()
        return [(d.severity.name, self.covered(d.range), d.message) for d in found]

    async def hover(self, marked):
        found = await self.ask("hover", position=self.at(marked))
        return found and found.contents.value

    async def hints(self):
        return [hint.label for hint in await self.ask("inlayHint", range=self.whole())]

    async def ask(self, request, **fields):
        method = f"textDocument/{request}"
        params = types.METHOD_TO_TYPES[method][2](text_document=self.id, **fields)
        return await self.client.protocol.send_request_async(method, params)
