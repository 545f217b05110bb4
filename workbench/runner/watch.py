"""Tells when a file's content changes, however it was saved."""

import contextlib
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from watchdog import events

from workbench.language.files import FileForm, UnreadableFile, is_stream, read_model

if TYPE_CHECKING:
    from watchdog.observers.api import BaseObserver

Content = tuple[str, FileForm] | UnreadableFile

_QUIET = 0.01  # seconds without events before the file is read
_QUIET_WHEN_DONE = 0.001  # the same, once the file has been closed or moved into place
_BEFORE_IMPORT = 0.2  # the front draws its first frame meanwhile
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
_FOLDER_CHANGES: list[type[events.FileSystemEvent]] = [
    events.DirCreatedEvent,
    events.DirMovedEvent,
    events.DirDeletedEvent,
]


def read(path: Path) -> Content:
    """What a file holds now, or why it can't be read."""
    if is_stream(path):  # reading it might never end
        return UnreadableFile("this is a pipe or a device, not a file that can be edited")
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
        self._looks_done = threading.Event()  # whether the last event is one that ends a save
        self._closed = False
        self._observer: BaseObserver | None = None
        self._watched: set[Path] = set()
        self._folders: dict[Path, int] = {}  # those that are observed, each with its inode
        self._has_folder_changed = False
        self._thread = threading.Thread(target=self._serve, name="watcher", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closed = True
        self._stirred.set()
        self._thread.join()

    def on_any_event(self, event: events.FileSystemEvent) -> None:
        touched = {Path(os.fsdecode(path)) for path in (event.src_path, event.dest_path)}
        if any(not touched.isdisjoint(path.parents) for path in self._watched):
            self._has_folder_changed = True
            self._stirred.set()
        elif touched & self._watched:
            is_moved_here = Path(os.fsdecode(event.dest_path)) in self._watched
            if is_moved_here or isinstance(event, events.FileClosedEvent):
                self._looks_done.set()
            else:
                self._looks_done.clear()
            self._stirred.set()

    def _serve(self) -> None:
        if "watchdog.observers" not in sys.modules:  # the first look makes up for what is missed
            self._stirred.wait(_BEFORE_IMPORT)
        stamp = None
        while not self._closed:
            self._observe()
            if (latest := self._stamp()) != stamp or self._stirred.is_set():
                stamp = latest
                self._report()
            else:
                self._stirred.wait(_POLL)
        self._stop_observer()

    def _stamp(self) -> object:
        """Something that changes whenever the file does, and is cheaper to get than its text."""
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
            if self._looks_done.wait(_QUIET):
                self._stirred.clear()
                time.sleep(_QUIET_WHEN_DONE)
        content = read(self._path)
        while _is_transient(content) and time.monotonic() < began + _PATIENCE:
            time.sleep(_QUIET)
            content = read(self._path)
        if not self._closed and repr(content) != repr(self._known):
            self._known = content
            self._changed(content)

    def _observe(self) -> None:
        """Start observing anew if a link points elsewhere, or if a folder has been replaced.

        A link's folder sees no edits to its target, so the folders of both are observed. So are
        their parents, which see a folder being removed or renamed.
        """
        from watchdog.observers import Observer  # slow to import

        paths = {
            Path(os.path.realpath(self._path)),
            Path(os.path.realpath(self._path.parent), self._path.name),
        }
        folders = dict(pair for path in paths for pair in islice(_existing_folders(path), 2))
        if (paths, folders) == (self._watched, self._folders) and not self._has_folder_changed:
            return
        self._stop_observer()
        self._watched, self._folders, self._has_folder_changed = paths, folders, False
        self._observer = Observer()
        self._observer.start()
        own_folders = {path.parent for path in paths}
        for folder in sorted(folders, key=lambda folder: folder not in own_folders):
            wanted = _CHANGES + _FOLDER_CHANGES if folder in own_folders else _FOLDER_CHANGES
            with contextlib.suppress(OSError):  # it has gone, or no watches are left: we still poll
                self._observer.schedule(self, str(folder), event_filter=wanted)
        self._stirred.set()  # look again, since nothing was observed for a moment

    def _stop_observer(self) -> None:
        if self._observer:
            self._observer.stop()
            self._observer.join()


def _existing_folders(path: Path) -> Iterator[tuple[Path, int]]:
    """The folders above a path, the nearest first, each with its inode."""
    for folder in path.parents:
        with contextlib.suppress(OSError):
            yield folder, folder.stat().st_ino


def _is_transient(content: Content) -> bool:
    """Whether this may be an editor's save that is still under way."""
    return isinstance(content, UnreadableFile) or not content[0]
