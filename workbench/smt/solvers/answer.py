"""Reads what a solver printed."""

import re
import signal
from dataclasses import dataclass
from typing import Literal

from workbench.language.source import printable, shorten

_VALUE = re.compile(r"\s(?:#b([01]+)|#x([0-9a-fA-F]+)|\(_ bv(\d+) \d+\)|(true|false))\s*\)")
_OUT_OF_MEMORY = re.compile(r"out.of.memory|bad_alloc|MemoryError|memout|cannot allocate", re.I)


@dataclass(frozen=True)
class SolverAnswer:
    """What a solver said of a script, or why it said nothing."""

    status: Literal["sat", "unsat", "unknown", "crashed"]
    patterns: tuple[int, ...] = ()  # the bits of the constants that were asked for
    reason: str = ""


def read_answer(
    solver: str, output: str, errors: str, exit_status: int, asked: int
) -> SolverAnswer:
    """The answer in a solver's output, where a `sat` must come with the `asked` number of values.

    Only the first line counts, because an answer after an error is not for the whole script. A
    complaint after `unsat` is about the values that were asked for in advance.
    """
    first, _, rest = output.lstrip().partition("\n")
    if first == "unsat":
        return SolverAnswer("unsat")
    if first == "sat" and len(values := _VALUE.findall(rest)) == asked:
        return SolverAnswer("sat", tuple(_pattern(*value) for value in values))
    if _OUT_OF_MEMORY.search(output + errors):
        return SolverAnswer("crashed", reason=f"{solver} ran out of memory")
    if first.startswith("unknown"):
        return SolverAnswer("unknown", reason=f"{solver} gave up")
    said = shorten(printable(" ".join((errors or output).split())), 200)
    if exit_status < 0:
        ending = f"was ended by {signal.Signals(-exit_status).name}"
    else:
        ending = "gave no answer"
    reason = f"{solver} {ending}: {said}" if said else f"{solver} {ending}"
    return SolverAnswer("crashed", reason=reason)


def _pattern(binary: str, hexadecimal: str, decimal: str, truth: str) -> int:
    if truth:
        return 1 if truth == "true" else 0
    if binary:
        return int(binary, 2)
    return int(hexadecimal, 16) if hexadecimal else int(decimal)
