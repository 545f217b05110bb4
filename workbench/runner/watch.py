"""Tells when a file's content changes, however it was saved."""

import contextlib
import os
import threading
import time
from collections.abc import Callable
from pathlib import Path

from watchdog import events
from watchdog.observers import Observer
from watchdog.observers.api import BaseObserver

from workbench.language.files import FileForm, UnreadableFile, read_model

Content = tuple[str, FileForm] | UnreadableFile

_QUIET = 0.01  # seconds without events before the file is read
_LONGEST_DELAY = 0.2  # in a burst of saves
_PATIENCE = 0.25  # vim leaves the file missing for a moment, and others leave it empty
_POLL = 1.0  # NFS may give no events at all
# Reading the file makes events too, and those must not count.
_CHANGES: list[type[events.FileSystemEvent]] = [
    events.FileCreatedEvent,
    events.FileModifiedEvent,
    events.FileClosedEvent,
    events.FileMovedEvent,
    events.FileDeletedEvent,
]


def read(path: Path) -> Content:
    try:
        return read_model(path)
    except UnreadableFile as problem:
        return problem


class FileWatcher(events.FileSystemEventHandler):
    """Calls `changed`, on a thread of its own, with each content that differs from the last.

    `known` is the content that the caller has already. Its own saves are reported like any other.
    """

    def __init__(self, path: Path, known: Content, changed: Callable[[Content], None]) -> None:
        self._path = path.absolute()
        self._known = known
        self._changed = changed
        self._stirred = threading.Event()
        self._closed = False
        self._observer: BaseObserver | None = None
        self._watched: set[str] = set()
        self._thread = threading.Thread(target=self._serve, name="watcher", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closed = True
        self._stirred.set()
        self._thread.join()

    def on_any_event(self, event: events.FileSystemEvent) -> None:
        if self._watched & {os.fsdecode(event.src_path), os.fsdecode(event.dest_path)}:
            self._stirred.set()

    def _serve(self) -> None:
        stamp = None
        while not self._closed:
            self._follow_links()
            if (latest := self._stamp()) != stamp or self._stirred.is_set():
                stamp = latest
                self._report()
            self._stirred.wait(_POLL)
        self._stop_observer()

    def _stamp(self) -> object:
        try:
            # Opening makes NFS ask the server, where `stat` would trust its cache.
            descriptor = os.open(self._path, os.O_RDONLY | os.O_NONBLOCK)
        except OSError as error:
            return error.errno
        status = os.fstat(descriptor)
        os.close(descriptor)
        return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns

    def _report(self) -> None:
        began = time.monotonic()
        while self._stirred.is_set() and time.monotonic() < began + _LONGEST_DELAY:
            self._stirred.clear()
            time.sleep(_QUIET)
        content = read(self._path)
        while _is_transient(content) and time.monotonic() < began + _PATIENCE:
            time.sleep(_QUIET)
            content = read(self._path)
        if not self._closed and repr(content) != repr(self._known):
            self._known = content
            self._changed(content)

    def _follow_links(self) -> None:
        """A link's folder sees no edits to its target, so both folders are watched."""
        paths = {
            os.path.realpath(self._path),
            f"{os.path.realpath(self._path.parent)}/{self._path.name}",
        }
        if paths != self._watched:
            self._stop_observer()
            self._watched = paths
            with contextlib.suppress(OSError):  # no such folder, or no watches left: we still poll
                self._observer = Observer()
                self._observer.start()
                for folder in {os.path.dirname(path) for path in paths}:
                    self._observer.schedule(self, folder, event_filter=_CHANGES)

    def _stop_observer(self) -> None:
        if self._observer:
            self._observer.stop()
            self._observer.join()


def _is_transient(content: Content) -> bool:
    return isinstance(content, UnreadableFile) or not content[0]
