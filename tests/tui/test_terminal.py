"""The real program in a pseudo-terminal: signals, and the bytes that it sends."""

import fcntl
import os
import pty
import re
import select
import signal
import struct
import subprocess
import sys
import termios
import time
from pathlib import Path

import pytest

from tests.support import descendants
from tests.tui.user import ENDLESS, MODEL, PATIENCE
from workbench.tui.storage.recovery import drafts

PROGRAM = str(Path(sys.executable).with_name("riscal-tui"))


class Terminal:
    def __init__(self, *words, **environment):
        self.master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", 30, 120, 0, 0))
        ends = dict.fromkeys(("stdin", "stdout", "stderr"), slave)
        self.process = subprocess.Popen([PROGRAM, *words], env=os.environ | environment, **ends)
        os.close(slave)
        self.output = b""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.hang_up()

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
        self.master = None

    def type(self, keys):
        os.write(self.master, keys)

    def read(self, seconds=0.05):
        if self.master is None or not select.select([self.master], [], [], seconds)[0]:
            time.sleep(0.01)
            return b""
        try:
            news = os.read(self.master, 1 << 16)
        except OSError:
            return b""
        self.output += news
        return news

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, self.output[-3000:].decode(errors="replace")
            self.read()

    def sees(self, words):
        self.until(lambda: words.encode() in self.output)

    def status(self):
        self.until(lambda: self.process.poll() is not None)
        while self.read():
            pass
        return self.process.returncode

    def workers(self):
        """The template and its workers."""
        return descendants(self.process.pid)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("ending", ["SIGHUP", "SIGTERM", "SIGINT", "SIGKILL", "closed terminal"])
def test_no_ending_loses_text_or_leaves_a_worker(path, ending):
    path.write_text(ENDLESS, encoding="utf-8")
    with Terminal(str(path), "--jobs", "2") as terminal:
        terminal.sees("to go")
        workers = terminal.workers()
        terminal.type(b"Q")
        terminal.sees("unsaved")
        if ending == "SIGKILL":
            terminal.until(drafts)
        if ending == "closed terminal":
            terminal.hang_up()
        else:
            terminal.process.send_signal(signal.Signals[ending])
        status = terminal.status()
        terminal.until(lambda: not any(map(is_running, workers)))
    assert len(workers) >= 3  # and perhaps a solver
    assert [draft.text for draft in drafts(path)] == ["Q" + ENDLESS]
    assert not drafts(path)[0].is_live
    assert b"Traceback" not in terminal.output
    if ending in ("SIGTERM", "SIGINT"):
        assert status == 128 + signal.Signals[ending]
        assert b"\x1b[?1049l" in terminal.output  # the terminal has its own screen back


def test_a_plain_terminal_gets_no_colour_no_unicode_no_escapes_and_then_silence(path):
    path = path.with_name("modèle 1.txt")
    path.write_text("// \x1b]0;title\x07 漢\n" + MODEL, encoding="utf-8")
    with Terminal(
        str(path), "--ascii", NO_COLOR="1", LC_ALL="C", PYTHONCOERCECLOCALE="0"
    ) as terminal:
        terminal.sees("twice(a) is 6")
        terminal.sees("set-logic")
        terminal.type(b"\xe9\x14")  # not UTF-8, and then the symbol palette with its text field
        terminal.sees("there exists")
        terminal.until(lambda: not terminal.read(1.5))
        terminal.type(b"\x11")
        assert terminal.status() == 0
    assert terminal.output.isascii()
    assert b"\x1b]0" not in terminal.output
    attributes = {
        code
        for codes in re.findall(rb"\x1b\[([\d;]*)m", terminal.output)
        for code in codes.split(b";")
    }
    assert attributes <= {b"0", b"1", b"2", b"3", b"4", b"7", b"39", b"49"}


def test_the_external_editor_gets_the_saved_text_and_its_changes_are_checked(path):
    path.write_text("theorem t(x:ℕ[99]) ⇔ x ≠ 11;\n", encoding="utf-8")
    editor = Path("my editor.py")
    editor.write_text(
        "import pathlib, sys\nfile = pathlib.Path(sys.argv[1])\n"
        "file.write_bytes(file.read_bytes().replace(b'11', b'42'))"
    )
    with Terminal(str(path), EDITOR=f"{sys.executable} '{editor}'", LANG="C") as terminal:
        terminal.sees("x = 11")
        terminal.type(b" \x05")
        terminal.sees("x = 42")
    assert path.read_text(encoding="utf-8") == " theorem t(x:ℕ[99]) ⇔ x ≠ 42;\n"


def test_what_cannot_be_opened_is_refused_with_its_cause(path):
    path.write_bytes(b"\x7fELF\0\0\1" * 9)
    os.mkfifo("pipe")
    for name, cause in (str(path), "binary file"), (".", "folder"), ("pipe", "a pipe"):
        with Terminal(name) as terminal:
            assert terminal.status() == 2
        assert cause.encode() in terminal.output
