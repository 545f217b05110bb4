"""Everything works for a user who has no home folder, as in many containers."""

import os
import subprocess

import pytest

from tests.support import ROOT, command
from workbench import sealed
from workbench.folders import temporary_folder, user_folder
from workbench.tui.config import load_config
from workbench.tui.storage.model_file import ModelFile
from workbench.tui.storage.recovery import drafts
from workbench.tui.themes import theme_files

NO_ACCOUNT = "import pwd\npwd.getpwuid = lambda uid: {}[uid]\n"


@pytest.fixture(autouse=True)
def homeless(tmp_path, monkeypatch):
    for name in list(os.environ):
        if name == "HOME" or name.startswith(("XDG_", "MPL")):
            monkeypatch.delenv(name)
    monkeypatch.setattr("pwd.getpwuid", lambda uid: {}[uid])
    for name in ("temporary", "work", "site"):
        (tmp_path / name).mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "temporary"))
    monkeypatch.chdir(tmp_path / "work")
    # The same for the processes that a test starts.
    (tmp_path / "site/sitecustomize.py").write_text(NO_ACCOUNT)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=os.pathsep)
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temporary"))


def test_the_workbench_has_its_defaults_and_keeps_unsaved_text(tmp_path):
    assert (load_config().problems, "dark" in theme_files()) == ([], True)
    file = ModelFile(tmp_path / "work/new.txt")
    file.recovery.keep("unsaved", "")
    (draft,) = drafts()
    assert (draft.text, draft.file.is_relative_to(tmp_path / "temporary")) == ("unsaved", True)
    assert os.listdir() == []


def test_the_command_line_checks_and_plots():
    words = ["--only", "ofZero", "--engine", "eval", "--engine", "z3", "--plot", "times.svg"]
    line = command("compare", ROOT / "examples/gcd.txt", "-p", "N=2", "--jobs", "1", *words)
    done = subprocess.run(line, capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stderr, os.listdir()) == (0, "", ["times.svg"])


def test_a_temporary_folder_that_others_can_reach_is_not_used(tmp_path):
    temporary_folder().chmod(0o777)
    assert temporary_folder() is None
    assert not user_folder("config").is_relative_to(tmp_path)


def test_a_cache_file_of_zeros_is_as_good_as_none(tmp_path, monkeypatch):
    monkeypatch.setattr(sealed, "user_folder", lambda _: tmp_path / "cache")
    file = sealed.SealedFile("some.cache", b"source")
    file.write([1])
    assert file.read() == [1]
    for length in range(9):
        (tmp_path / "cache" / "some.cache").write_bytes(bytes(length))
        assert file.read() is None
