"""Search two-phase commit with `riscal-tui check` and with Spin: time and memory, side by side.

usage: against_spin.py [MANAGERS [RUNS]]

It needs Linux, `spin` and `cc`. Times are from the start of each command to its end, compiling
included. Memory is the peak, over time, of the proportional set sizes of all processes together.
It is measured in a run of its own, since looking at it takes time.
"""

import contextlib
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from statistics import median

MODELS = Path(__file__).resolve().parent / "systems"
PROGRAM = Path(sys.executable).with_name("riscal-tui")
_STATES = re.compile(r"([0-9,]+) (?:reachable states|states, stored)")


def commands(managers, folder):
    """Spin's model has only the invariant, so ours is also run without its two properties."""
    text = (MODELS / "two-phase.txt").read_text(encoding="utf-8")
    (folder / "whole.txt").write_text(text, encoding="utf-8")
    (folder / "invariant.txt").write_text(re.sub(r" *ltl.*\n", "", text), encoding="utf-8")
    shutil.copy(MODELS / "two-phase.pml", folder)
    spin = f"spin -DN={managers} -a two-phase.pml && cc -O2 -DSAFETY -DNOREDUCE -o pan pan.c"
    check = [PROGRAM, "check", "-p", f"N={managers}"]
    return {
        "Spin, the invariant": ["sh", "-c", f"{spin} && ./pan -w24"],
        "eval, the invariant": [*check, "invariant.txt", "--engine", "eval"],
        "auto, the invariant": [*check, "invariant.txt"],
        "eval, also both properties": [*check, "whole.txt", "--engine", "eval"],
        "auto, also both properties": [*check, "whole.txt"],
    }


def timed(command, folder):
    """The seconds that it takes, and the number of states that it reports."""
    began = time.perf_counter()
    printed = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8").stdout
    seconds, states = time.perf_counter() - began, _STATES.search(printed)
    return seconds, int(states[1].replace(",", "")) if states else None


def megabytes(pid):
    """Those of a process and of all below it: in all, and without what is mapped from files."""
    totals = Counter()
    with contextlib.suppress(OSError):  # it has just ended
        sizes = re.findall(
            r"(?m)^(Pss|Pss_Anon): +(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text()
        )
        totals.update({kind: int(kilobytes) / 1024 for kind, kilobytes in sizes})
        for listing in Path(f"/proc/{pid}/task").glob("*/children"):
            for child in listing.read_text().split():
                totals += megabytes(child)
    return totals


def peak_megabytes(command, folder):
    peaks = Counter()
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peaks |= megabytes(process.pid)
            time.sleep(0.005)
    return f"{peaks['Pss']:4.0f} MB, {peaks['Pss_Anon']:3.0f} without libraries"


def main(managers="8", runs="3"):
    if missing := [tool for tool in ("spin", "cc") if not shutil.which(tool)]:
        sys.exit(f"{' and '.join(missing)} must be installed")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        table = commands(managers, folder)
        rounds = [{what: timed(c, folder) for what, c in table.items()} for _ in range(int(runs))]
        for what, command in table.items():
            seconds, states = median(one[what][0] for one in rounds), rounds[0][what][1]
            counted = f"{states:,} states" if states else "proved without all states"
            print(f"{what:28}{seconds:6.2f} s  {peak_megabytes(command, folder)}  {counted}")


if __name__ == "__main__":
    main(*sys.argv[1:])
