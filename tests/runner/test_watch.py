import os
import queue
import shutil
from uuid import uuid4

import pytest
from watchdog.observers import Observer

from workbench.language.files import UnreadableFile
from workbench.runner import watch
from workbench.runner.watch import FileWatcher, read


@pytest.fixture
def watching(tmp_path, monkeypatch):
    """Starts a watcher, and gives a function that waits for its next report. It polls only if
    asked to, so that each test shows what events alone do."""
    watchers = []

    def start(path, poll=3600):
        monkeypatch.setattr(watch, "_POLL", poll)
        reports = queue.Queue()
        watchers.append(FileWatcher(path, UnreadableFile("not read yet"), reports.put))
        assert reports.get(timeout=60) == read(path)

        def next_report():
            content = reports.get(timeout=60)
            return content if isinstance(content, UnreadableFile) else content[0]

        return next_report

    (tmp_path / "model.txt").write_text("old")
    yield start
    for watcher in watchers:
        watcher.close()


def in_place(path, text):
    path.write_text(text)


def atomically(path, text):
    path.with_name("new").write_text(text)
    os.replace(path.with_name("new"), path)


def like_vim(path, text):
    os.rename(path, path.with_name("backup~"))
    path.write_text(text)
    path.with_name("backup~").unlink()


@pytest.mark.parametrize("save", [in_place, atomically, like_vim])
@pytest.mark.parametrize("linked", [False, True])
def test_each_way_of_saving(tmp_path, watching, save, linked):
    path = tmp_path / "model.txt"
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "elsewhere/link.txt").symlink_to(path)
    next_report = watching(tmp_path / "elsewhere/link.txt" if linked else path)
    for text in ("first", "second"):
        save(path, text)
        assert next_report() == text


def test_the_same_content_is_no_change(tmp_path, watching):
    next_report = watching(tmp_path / "model.txt")
    atomically(tmp_path / "model.txt", "old")
    (tmp_path / "other.txt").write_text("noise")
    atomically(tmp_path / "model.txt", "new")
    assert next_report() == "new"


def test_deleted_and_back(tmp_path, watching):
    next_report = watching(tmp_path / "model.txt")
    (tmp_path / "model.txt").unlink()
    assert "no such file" in str(next_report())
    in_place(tmp_path / "model.txt", "back")
    assert next_report() == "back"


def test_a_link_that_is_pointed_elsewhere(tmp_path, watching):
    link, other = tmp_path / "link.txt", tmp_path / "folder/other.txt"
    link.symlink_to(tmp_path / "model.txt")
    other.parent.mkdir()
    other.write_text("other")
    next_report = watching(link)
    (tmp_path / "new").symlink_to(other)
    os.replace(tmp_path / "new", link)
    assert next_report() == "other"
    in_place(other, "edited")
    assert next_report() == "edited"


def test_without_file_events(tmp_path, watching, monkeypatch):
    def no_watches_left(*_, **__):
        raise OSError(28, "inotify watch limit reached")

    monkeypatch.setattr(Observer, "schedule", no_watches_left)
    next_report = watching(tmp_path / "model.txt", poll=0.05)
    in_place(tmp_path / "model.txt", "new")
    assert next_report() == "new"


def test_a_burst_ends_with_its_last_text(tmp_path, watching):
    next_report = watching(tmp_path / "model.txt")
    for number in range(200):
        atomically(tmp_path / "model.txt", str(number))
    seen = [int(next_report())]
    while seen[-1] != 199:
        seen.append(int(next_report()))
    assert seen == sorted(set(seen))


@pytest.mark.parametrize("remove", [shutil.rmtree, lambda old: old.rename(f"{old}-{uuid4()}")])
@pytest.mark.parametrize("replaced", ["a/b", "a"])
def test_a_folder_that_is_replaced(tmp_path, watching, remove, replaced):
    path = tmp_path / "a/b/model.txt"
    make(path, "old")
    # No event tells of renaming a folder further up, so there the poll has to notice it.
    is_silent = replaced == "a" and remove is not shutil.rmtree
    next_report = watching(path, poll=0.05 if is_silent else 3600)
    for text in ("first", "second"):
        remove(tmp_path / replaced)
        make(path, text)
        while (report := next_report()) != text:
            assert isinstance(report, UnreadableFile)
        in_place(path, "saved")
        assert next_report() == "saved"


def test_a_folder_that_comes_back_later(tmp_path, watching):
    path = tmp_path / "a/b/model.txt"
    make(path, "old")
    next_report = watching(path)
    shutil.rmtree(tmp_path / "a")
    assert "no such file" in str(next_report())
    make(path, "back")
    assert next_report() == "back"


def make(path, text):
    path.parent.mkdir(parents=True)
    path.write_text(text)


def test_a_file_that_becomes_a_pipe_is_not_read(tmp_path, watching):
    next_report = watching(tmp_path / "model.txt")
    os.mkfifo(tmp_path / "pipe")
    os.replace(tmp_path / "pipe", tmp_path / "model.txt")
    assert "a pipe" in str(next_report())
