"""How long the user waits: measured on the real program, in a pseudo-terminal.

python benchmarks/latency.py [--repeat 15]
"""

import argparse
import fcntl
import os
import pty
import select
import statistics
import struct
import subprocess
import sys
import tempfile
import termios
import time
from collections.abc import Callable
from pathlib import Path

PROGRAM = str(Path(sys.executable).with_name("riscal-tui"))
ROWS, COLUMNS = 40, 120
QUIET = 0.6  # seconds without output, after which the workbench counts as idle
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


def model(lines: int, wrong_at: int) -> str:
    """In its middle is a theorem whose counterexample is `x = wrong_at`."""
    blocks = [BLOCK.format(i=i) for i in range((lines - 5) // BLOCK.count("\n"))]
    blocks.insert(len(blocks) // 2, f"theorem edited(x:ℕ[999]) ⇔\n  x ≠ {wrong_at};\n")
    text = "// riscal: N=4\nval N: ℕ;\ntype nat = ℕ[N];\n" + "".join(blocks)
    return text + "//\n" * (lines - text.count("\n"))


class Terminal:
    def __init__(self, path: Path) -> None:
        self._master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", ROWS, COLUMNS, 0, 0))
        folders = {f"XDG_{kind}_HOME": str(path.parent) for kind in ("CONFIG", "STATE")}
        environment = os.environ | folders | {"TERM": "xterm-256color"}
        self._process = subprocess.Popen(
            [PROGRAM, path], stdin=slave, stdout=slave, stderr=slave, env=environment
        )
        os.close(slave)

    def __enter__(self) -> "Terminal":
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.wait()
        os.close(self._master)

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
        while self._read(QUIET):
            pass


def timed(action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def first_frame(path: Path) -> float:
    """Until the source, all four panes and the footer are drawn."""
    began = time.perf_counter()
    with Terminal(path) as terminal:
        terminal.wait_for("double0", "Theorems", "SMT-LIB", "Timing", "Commands")
        return time.perf_counter() - began


def saves(path: Path, lines: int, repeat: int) -> dict[str, list[float]]:
    """Each save gives the theorem a counterexample that it has never had."""
    text = model(lines, 100)
    path.write_text(text, encoding="utf-8")

    def save_outside(number: int) -> None:
        path.with_suffix(".new").write_text(model(lines, number), encoding="utf-8")
        path.with_suffix(".new").replace(path)
        terminal.wait_for(f"x = {number}")

    def save_inside(number: int) -> None:
        terminal.type(f"{number % 10}\x13")  # the last digit and Ctrl-S, with no pause between
        terminal.wait_for(f"x = {number}")

    outside, inside = [], []
    with Terminal(path) as terminal:
        terminal.wait_for("valid")
        terminal.type(f"\x07{text[: text.index('x ≠ 100')].count(chr(10)) + 1}:10\r")
        for number in range(101, 101 + repeat):
            terminal.wait_until_idle()
            outside.append(timed(lambda number=number: save_outside(number)))
        for number in range(501, 501 + repeat):
            terminal.type(f"\x7f\x7f\x7f{number // 10}")
            terminal.wait_until_idle()
            inside.append(timed(lambda number=number: save_inside(number)))
    return {"another editor": outside, "Ctrl-S": inside}


def check(path: Path) -> float:
    command = [PROGRAM, "check", path]
    return timed(lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True))


def report(measure: str, seconds: list[float]) -> None:
    median, least, most = (1000 * f(seconds) for f in (statistics.median, min, max))
    print(f"{measure:50} {median:6.0f} ms  ({least:.0f} to {most:.0f})", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeat", type=int, default=15, choices=range(1, 400), metavar="N")
    repeat = parser.parse_args().repeat
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program has its bytecode
    print(f"medians of {repeat}, at {COLUMNS}×{ROWS}; load average {os.getloadavg()[0]:.1f}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.txt"
        path.write_text(model(100, 1000), encoding="utf-8")
        report("start to first full frame, 100 lines", [first_frame(path) for _ in range(repeat)])
        path.write_text(model(24, 1000), encoding="utf-8")
        report("`check` of 24 lines, whole process", [check(path) for _ in range(repeat)])
        for lines in (100, 1000):
            for way, seconds in saves(path, lines, repeat).items():
                report(f"save to verdict, {lines:,} lines, by {way}", seconds)


if __name__ == "__main__":
    main()
