"""The caches that make a start quick are never believed wrongly."""

import subprocess
import sys

import pytest

from workbench.sealed import SealedFile

COUNT_COMPILING = """
import sys
from workbench import generated_methods
generated_methods.use_cache()
compiled = []
sys.addaudithook(lambda event, what: event == "compile" and compiled.append(what[0]))
from workbench.language.types import IntType
assert IntType(0, 1) == IntType(0, 1, name="bit") != IntType(0, 2)
generated_methods.store_cache()
print(sum(b"__init__(self" in source for source in compiled if b"import" not in source))
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return tmp_path / "riscal-tui"


def test_a_file_holds_only_for_its_source(folder):
    SealedFile("f", b"one").write([1])
    assert (SealedFile("f", b"one").read(), SealedFile("f", b"two").read()) == ([1], None)


def test_a_damaged_file_is_ignored(folder):
    SealedFile("f", b"").write("some words")
    whole = (folder / "f").read_bytes()
    for damaged in (b"", whole[:-1], whole.replace(b"some", b"same")):
        (folder / "f").write_bytes(damaged)
        assert SealedFile("f", b"").read() is None


def test_a_folder_that_others_can_write_to_is_not_used(folder):
    SealedFile("f", b"").write([1])
    folder.chmod(0o777)
    assert SealedFile("f", b"").read() is None


def test_generated_methods_are_compiled_only_at_the_first_start(folder):
    first, second = (
        int(subprocess.check_output([sys.executable, "-c", COUNT_COMPILING])) for _ in range(2)
    )
    assert first > second == 0
