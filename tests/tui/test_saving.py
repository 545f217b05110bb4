"""A save changes nothing of a file but its text, and no failure loses that."""

import contextlib
import errno
import os
import stat
import struct
import tempfile
from pathlib import Path

import pytest

from workbench import overwriting
from workbench.saving import write_safely

US, THEM = 61001, 61002  # accounts that need not exist
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="acts as two users")


@pytest.fixture
def file(monkeypatch):
    """A file that other users can reach, which those under `tmp_path` are not."""
    with tempfile.TemporaryDirectory() as name:
        top = Path(name)
        top.chmod(0o777)
        monkeypatch.setenv("XDG_STATE_HOME", f"{top}/state")
        monkeypatch.setattr(tempfile, "tempdir", name)
        (top / "folder").mkdir()
        (top / "folder/model.txt").write_bytes(b"the old text")
        yield top / "folder/model.txt"
        (top / "folder").chmod(0o700)


@pytest.fixture
def linked(file):
    os.link(file, file.with_name("link.txt"))
    return file


@contextlib.contextmanager
def acting_as(user):
    os.setegid(user)
    os.seteuid(user)
    try:
        yield
    finally:
        os.seteuid(0)
        os.setegid(0)


def identity(path):
    status = path.stat()
    attributes = {name: os.getxattr(path, name) for name in os.listxattr(path)}
    return status.st_uid, status.st_gid, status.st_mode, status.st_nlink, attributes


def copies(file):
    found = file.parent.parent.rglob("saving/*/*")
    return {path.name: path.read_bytes() for path in found}


def set_attribute(path, name, value):
    try:
        os.setxattr(path, name, value)
    except OSError:
        pytest.skip(f"this file system has no {name}")


@pytest.mark.parametrize("text", [b"", b"short", b"a text that is longer than the old one"])
def test_a_hard_link_stays_one(linked, text):
    write_safely(linked, text)
    assert linked.with_name("link.txt").read_bytes() == text
    assert copies(linked) == {}


def test_an_ordinary_file_is_replaced_whole_with_its_attributes(file):
    file.chmod(0o640)
    set_attribute(file, "user.note", b"mine")
    before = identity(file)
    with file.open("rb") as reader:
        write_safely(file, b"new")
        assert reader.read() == b"the old text"
    assert (identity(file), file.read_bytes()) == (before, b"new")


def test_the_default_access_list_of_the_folder_is_not_taken_on(file):
    entries = [(1, 6, -1), (2, 6, THEM), (4, 4, -1), (16, 6, -1), (32, 0, -1)]
    access_list = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *e) for e in entries)
    set_attribute(file.parent, "system.posix_acl_default", access_list)
    before = identity(file)
    write_safely(file, b"new")
    assert identity(file) == before


@as_root
@pytest.mark.parametrize(
    ("folder_mode", "owner", "group", "mode"),
    [
        pytest.param(0o777, THEM, US, 0o664, id="shared folder"),
        pytest.param(0o777, US, THEM, 0o664, id="foreign group"),
        pytest.param(0o1777, THEM, THEM, 0o666, id="sticky folder"),
        pytest.param(0o555, US, US, 0o644, id="read-only folder"),
        pytest.param(0o555, US, US, 0o444, id="read-only folder and file"),
    ],
)
def test_where_renaming_would_fail_or_change_the_owner(file, folder_mode, owner, group, mode):
    os.chown(file, owner, group)
    file.chmod(mode)
    file.parent.chmod(folder_mode)
    before = identity(file)
    with acting_as(US):
        write_safely(file, b"new")
    assert (identity(file), file.read_bytes()) == (before, b"new")
    assert os.listdir(file.parent) == [file.name]


@as_root
def test_the_protected_file_of_another_user_is_not_taken_over(file):
    file.chmod(0o644)
    file.parent.chmod(0o777)
    with acting_as(US), pytest.raises(PermissionError):
        write_safely(file, b"new")
    assert (file.stat().st_uid, file.read_bytes()) == (0, b"the old text")


def test_a_file_that_is_mounted_by_itself(file, monkeypatch):
    def busy(*_):
        raise OSError(errno.EBUSY, "Device or resource busy")

    monkeypatch.setattr(os, "replace", busy)
    write_safely(file, b"new")
    assert (file.read_bytes(), os.listdir(file.parent)) == (b"new", [file.name])


def fail_halfway(monkeypatch, file, times):
    """Lets writes to the file stop after two bytes. Gives the safe copies at each such moment."""
    seen, write = [], os.pwrite

    def failing(descriptor, data, offset):
        if len(seen) == times or not os.path.samestat(os.fstat(descriptor), file.stat()):
            return write(descriptor, data, offset)
        seen.append(copies(file))
        write(descriptor, b"##", offset)
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "pwrite", failing)
    return seen


def test_a_write_in_place_that_fails_is_undone(linked, monkeypatch):
    seen = fail_halfway(monkeypatch, linked, times=1)
    with pytest.raises(OSError, match="No space"):
        write_safely(linked, b"new")
    assert seen == [{"old": b"the old text", "new": b"new", "path": bytes(linked)}]
    assert (linked.read_bytes(), copies(linked)) == (b"the old text", {})


def test_if_it_can_not_be_undone_the_copies_stay_and_are_named(linked, monkeypatch):
    fail_halfway(monkeypatch, linked, times=2)
    with pytest.raises(OSError, match="may be damaged") as caught:
        write_safely(linked, b"new")
    folder = Path(caught.value.strerror.rpartition(" ")[2])
    assert [(folder / name).read_bytes() for name in ("old", "new")] == [b"the old text", b"new"]
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700


def test_nothing_is_written_in_place_without_a_safe_copy(linked, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(linked))  # no folder can be made in a file
    write_safely(linked, b"by way of the temporary files")
    monkeypatch.setattr(overwriting, "temporary_folder", lambda: None)
    with pytest.raises(OSError, match="no safe copy"):
        write_safely(linked, b"new")
    assert linked.read_bytes() == b"by way of the temporary files"
