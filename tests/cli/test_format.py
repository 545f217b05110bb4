import errno
import os

import pytest

from tests.support import cli
from workbench.cli import format as command
from workbench.cli.main import main

ROUGH, NEAT = "val  a=1 ; // é\nval b=a;", "val a = 1; // é\nval b = a;\n"


@pytest.fixture
def model(tmp_path):
    path = tmp_path / "model.txt"
    path.write_text(ROUGH, encoding="utf-8")
    return path


def text_of(path):
    return path.read_text(encoding="utf-8")


def test_check_tells_and_format_writes_once(model, capsys):
    assert (main(["format", "--check", str(model)]), text_of(model)) == (1, ROUGH)
    assert (main(["format", str(model)]), text_of(model)) == (0, NEAT)
    written = model.stat()
    assert main(["format", "--check", str(model)]) == main(["format", str(model)]) == 0
    assert (model.stat().st_ino, model.stat().st_mtime_ns) == (written.st_ino, written.st_mtime_ns)
    assert capsys.readouterr().out == f"would format {model}\nformatted {model}\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_the_form_of_the_file_is_kept(model, encoding, newline):
    model.write_bytes(ROUGH.replace("\n", newline).encode(encoding))
    assert main(["format", str(model)]) == 0
    assert model.read_bytes() == NEAT.replace("\n", newline).encode(encoding)


@pytest.mark.parametrize("comment", ["状态变量".encode("gbk"), "ℕ ".encode() + b"\xe9"])
def test_a_file_that_is_only_partly_utf8_keeps_its_bytes(model, capsys, comment):
    model.write_bytes(data := b"val  a=1; // " + comment)
    assert (main(["format", str(model)]), model.read_bytes()) == (2, data)
    assert "only partly UTF-8" in capsys.readouterr().err


def test_links_and_the_mode_are_kept(model):
    link = model.with_name("link.txt")
    link.symlink_to(model)
    model.chmod(0o640)
    assert main(["format", str(link)]) == 0
    assert (link.is_symlink(), text_of(model), model.stat().st_mode & 0o777) == (True, NEAT, 0o640)


def test_files_that_are_refused_stay_and_the_others_are_formatted(model, capsys):
    broken, protected = model.with_name("broken.txt"), model.with_name("protected.txt")
    broken.write_text("val  a=1;\nval b = ;")
    protected.write_text(ROUGH, encoding="utf-8")
    protected.chmod(0o444)
    assert main(["format", str(broken), "missing.txt", str(protected), str(model)]) == 2
    assert [*map(text_of, (broken, protected, model))] == ["val  a=1;\nval b = ;", ROUGH, NEAT]
    errors = capsys.readouterr().err
    assert f"{broken}:2:9: error: expected" in errors
    assert "missing.txt: there is no such file" in errors
    assert f"{protected}: it is read-only" in errors


def test_a_failed_write_loses_nothing(model, monkeypatch, capsys):
    def fail(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    assert (main(["format", str(model)]), text_of(model)) == (2, ROUGH)
    assert list(model.parent.iterdir()) == [model]
    assert "can't be written: no space left" in capsys.readouterr().err


def test_a_save_by_another_program_meanwhile_is_not_overwritten(model, monkeypatch):
    def format_slowly(_text):
        model.write_text("val c = 2;")
        return NEAT

    monkeypatch.setattr(command, "format_text", format_slowly)
    assert (main(["format", str(model)]), text_of(model)) == (2, "val c = 2;")


def test_standard_input_goes_to_standard_output():
    done = cli("format", "-", input=ROUGH)
    assert (done.returncode, done.stdout, done.stderr) == (0, NEAT, "")
