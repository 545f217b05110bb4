"""How long the user waits: measured on the real program, in a pseudo-terminal.

python benchmarks/latency.py [--repeat 15] [--against COMMAND] [--only start check saves]

With `--against`, this build and another take turns, and each line ends in the ratio of their times.
"""

import argparse
import contextlib
import fcntl
import os
import pty
import select
import shlex
import statistics
import struct
import subprocess
import sys
import tempfile
import termios
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

THIS_BUILD = [str(Path(sys.executable).with_name("riscal-tui"))]
ROWS, COLUMNS = 40, 120
QUIET = 0.6  # seconds without output or work, after which the workbench counts as idle
PATIENCE = 60
BLOCK = """\
fun double{i}(a:nat): ℕ[2⋅N] = a+a;
theorem even{i}(a:nat) ⇔
  double{i}(a)%2 = 0;
pred below{i}(a:nat, b:nat) ⇔ ∃k:nat. a+k = b;
theorem order{i}(a:nat, b:nat) ⇔
  below{i}(a,b) ∨ below{i}(b,a);

// Counts up to its argument.
proc count{i}(n:nat): nat
  ensures result = n;
{{
  var c:nat ≔ 0;
  while c < n do
    invariant c ≤ n;
    decreases n-c;
    c ≔ c+1;
  return c;
}}

"""


class Sample(NamedTuple):
    seconds: float
    processor_seconds: float  # of the program and its workers together


Measure = Callable[[], Sample]


def model(lines: int, wrong_at: int, padding: int = 0) -> str:
    """In its middle is a theorem whose counterexample is `x = wrong_at`."""
    blocks = [BLOCK.format(i=i) for i in range((lines - 5) // BLOCK.count("\n"))]
    edited = f"theorem edited(x:ℕ[999]) ⇔\n  x ≠ {wrong_at};{' ' * padding}\n"
    blocks.insert(len(blocks) // 2, edited)
    text = "// riscal: N=4\nval N: ℕ;\ntype nat = ℕ[N];\n" + "".join(blocks)
    return text + "//\n" * (lines - text.count("\n"))


def processor_seconds(pid: int) -> float:
    """Of the living threads of a process and of all below it; 0 where there is no /proc."""
    seconds = 0.0
    for thread in Path(f"/proc/{pid}/task").glob("*"):
        with contextlib.suppress(OSError):
            seconds += int((thread / "schedstat").read_text().split()[0]) / 1e9
            children = (thread / "children").read_text().split()
            seconds += sum(processor_seconds(int(child)) for child in children)
    return seconds


class Terminal:
    def __init__(self, program: Sequence[str], path: Path) -> None:
        self._master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", ROWS, COLUMNS, 0, 0))
        folders = {f"XDG_{kind}_HOME": str(path.parent) for kind in ("CONFIG", "STATE")}
        environment = os.environ | folders | {"TERM": "xterm-256color"}
        self._process = subprocess.Popen(
            [*program, path], stdin=slave, stdout=slave, stderr=slave, env=environment
        )
        os.close(slave)

    def __enter__(self) -> "Terminal":
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.wait()
        os.close(self._master)

    @property
    def processor_seconds(self) -> float:
        return processor_seconds(self._process.pid)

    def type(self, keys: str) -> None:
        os.write(self._master, keys.encode())

    def _read(self, seconds: float) -> bytes:
        ready = select.select([self._master], [], [], seconds)[0]
        return os.read(self._master, 1 << 16) if ready else b""

    def wait_for(self, *words: str) -> None:
        seen = b""
        while not all(word.encode() in seen for word in words):
            seen += (output := self._read(PATIENCE))
            if not output:
                raise TimeoutError(f"{words} never appeared")

    def wait_until_idle(self) -> None:
        """On a busy machine it may be silent for long while it still checks goals."""
        while True:
            before = self.processor_seconds
            if not self._read(QUIET) and abs(self.processor_seconds - before) < QUIET / 20:
                return


def first_frame(program: Sequence[str], path: Path) -> Sample:
    """Until the source, all four panes and the footer are drawn."""
    began = time.perf_counter()
    with Terminal(program, path) as terminal:
        terminal.wait_for("double0", "Theorems", "SMT-LIB", "Timing", "Commands")
        return Sample(time.perf_counter() - began, terminal.processor_seconds)


def check(program: Sequence[str], path: Path) -> Sample:
    began, before = time.perf_counter(), os.times()
    subprocess.run([*program, "check", path], stdout=subprocess.DEVNULL, check=True)
    seconds, after = time.perf_counter() - began, os.times()
    used = after.children_user + after.children_system
    return Sample(seconds, used - before.children_user - before.children_system)


class Saving:
    """An open workbench. Each save gives the theorem a counterexample that it has never had."""

    def __init__(self, terminal: Terminal, path: Path, lines: int) -> None:
        self._terminal, self._path, self._lines = terminal, path, lines
        self._number = 100
        terminal.wait_for("valid")
        above = model(lines, self._number).partition("x ≠ 100")[0].count("\n")
        terminal.type(f"\x07{above + 1}:10\r")
        terminal.wait_until_idle()

    def outside(self) -> Sample:
        """The line changes its length too, so that the text below it moves."""
        self._number += 1
        written = self._path.with_suffix(".new")
        written.write_text(model(self._lines, self._number, self._number % 7), encoding="utf-8")
        return self._timed(lambda: written.replace(self._path))

    def inside(self) -> Sample:
        """The last digit and Ctrl-S come with no pause between them."""
        self._number += 1
        self._terminal.type(f"\x7f\x7f\x7f{self._number // 10}")
        self._terminal.wait_until_idle()
        return self._timed(lambda: self._terminal.type(f"{self._number % 10}\x13"))

    def _timed(self, save: Callable[[], object]) -> Sample:
        terminal = self._terminal
        used, began = terminal.processor_seconds, time.perf_counter()
        save()
        terminal.wait_for(f"x = {self._number}")
        sample = Sample(time.perf_counter() - began, terminal.processor_seconds - used)
        terminal.wait_until_idle()
        return sample


def report(title: str, measures: Sequence[Measure], repeat: int) -> None:
    """Take each build's measure in turn, and print the medians."""
    rounds = [[measure() for measure in measures] for _ in range(repeat)]
    line, medians = f"{title:48}", []
    for samples in zip(*rounds, strict=True):
        wall, processor = ([1000 * time for time in times] for times in zip(*samples, strict=True))
        medians.append((statistics.median(wall), statistics.median(processor)))
        spread = f"({min(wall):.0f} to {max(wall):.0f})"
        line += f" {medians[-1][0]:5.0f} ms {spread:15} CPU {medians[-1][1]:4.0f} ms "
    if len(medians) == 2:
        (wall_time, used), (other_time, other_used) = medians
        line += f" ratio {wall_time / other_time:.2f}"
        line += f", CPU {used / other_used:.2f}" if other_used else ""
    print(line.rstrip(), flush=True)


def report_saves(programs: Sequence[Sequence[str]], lines: int, repeat: int) -> None:
    with contextlib.ExitStack() as stack:
        builds = []
        for program in programs:
            path = Path(stack.enter_context(tempfile.TemporaryDirectory()), "model.txt")
            path.write_text(model(lines, 100), encoding="utf-8")
            builds.append(Saving(stack.enter_context(Terminal(program, path)), path, lines))
        title = f"save to verdict, {lines:,} lines, by"
        report(f"{title} another editor", [build.outside for build in builds], repeat)
        report(f"{title} Ctrl-S", [build.inside for build in builds], repeat)


def main() -> None:
    parts = ("start", "check", "saves")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeat", type=int, default=15, choices=range(1, 400), metavar="N")
    parser.add_argument("--against", metavar="COMMAND", help="another build of riscal-tui")
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    arguments = parser.parse_args()
    repeat = arguments.repeat
    programs = [THIS_BUILD, *([shlex.split(arguments.against)] if arguments.against else [])]
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program has its bytecode
    print(f"medians of {repeat}, at {COLUMNS}×{ROWS}; load average {os.getloadavg()[0]:.1f}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.txt"
        for part, title, lines, measure in (
            ("start", "start to first full frame, 100 lines", 100, first_frame),
            ("check", "`check` of 24 lines, whole process", 24, check),
        ):
            if part in arguments.only:
                path.write_text(model(lines, 1000), encoding="utf-8")
                measures = [partial(measure, program, path) for program in programs]
                for warm_up in measures:  # it writes the bytecode and the parser's tables
                    warm_up()
                report(title, measures, repeat)
    if "saves" in arguments.only:
        for lines in (100, 1000):
            report_saves(programs, lines, repeat)


if __name__ == "__main__":
    main()
