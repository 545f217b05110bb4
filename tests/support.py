"""What tests in all folders share."""

import contextlib
import json
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

from tests.warm_program import WarmProgram
from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.engine import decide
from workbench.evaluate.tiers import PYTHON_ONLY
from workbench.goals.catalog import subjects
from workbench.language.checker import check_model
from workbench.language.printer import Printer

ROOT = Path(__file__).parent.parent
CONFORMANCE = ROOT / "tests" / "conformance"


def checked(text, choices="all", **parameters):
    """The model, whatever its diagnostics."""
    return check_model(text, parameters, Evaluator(), choices)


def load(text, **parameters):
    model = checked(text, **parameters)
    assert not model.rejected, [d.render(model.source, "model") for d in model.diagnostics]
    return model


def goals(text, **parameters):
    """The goal of each operation and theorem, by name."""
    return {subject.name: subject.goal for subject in subjects(load(text, **parameters))}


def verdicts(text, tiers=PYTHON_ONLY, **parameters):
    return {name: decide(goal, tiers).verdict for name, goal in goals(text, **parameters).items()}


def printed(expression):
    return Printer(expression).text(expression)


def conformance_cases(folder="*"):
    """(path, recorded answers) for each model."""
    return [
        (path, json.loads(path.with_suffix(".json").read_text(encoding="utf-8")))
        for path in sorted(CONFORMANCE.glob(f"{folder}/*.txt"))
    ]


def case_id(value):
    return f"{value.parent.name}/{value.stem}" if isinstance(value, Path) else ""


def errors(text, **parameters):
    """Each error as (line, column, message)."""
    model = checked(text, **parameters)
    found = (d for d in model.diagnostics if d.severity == "error")
    return [(*model.source.position(d.span.start), d.message) for d in found]


def command(*words):
    return [str(Path(sys.executable).with_name("riscal-tui")), *map(str, words)]


@cache
def warm_program():
    return WarmProgram()


def cli(*words, **how):
    """Run the real program to its end. With an `env`, it is sure to be executed anew."""
    if how.keys() <= {"input", "cwd"} and warm_program().can_run():
        return warm_program().run(command(*words), **how)
    return subprocess.run(command(*words), capture_output=True, encoding="utf-8", **how)


def eventually(condition, seconds=60):
    """Wait for something true. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return found


def descendants(pid):
    """The living processes below one; Linux only."""
    found = []
    for listing in Path(f"/proc/{pid}/task").glob("*/children"):
        with contextlib.suppress(OSError):
            found += map(int, listing.read_text().split())
    return [p for child in found for p in (child, *descendants(child)) if is_alive(p)]


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False
