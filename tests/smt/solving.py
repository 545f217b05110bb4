"""What the tests of the SMT engine share."""

import time

import pytest

from tests.support import goals
from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.engine import replay
from workbench.language.limits import with_deep_stack
from workbench.smt import engine
from workbench.smt.options import Options
from workbench.smt.solvers.catalog import SOLVERS, installed_version

INSTALLED = [solver for solver in SOLVERS if installed_version(solver)]
QUICKEST = "yices" if "yices" in INSTALLED else "z3"  # to start
each_solver = pytest.mark.parametrize("solver", INSTALLED)


class OutOfTime(Exception):
    pass


def deadline(seconds):
    end = time.monotonic() + seconds

    def watch():
        if time.monotonic() > end:
            raise OutOfTime

    return watch


def attempt(goal, solver=QUICKEST, seconds=60, **options):
    arguments = (goal, solver, Options(**options), Evaluator().members, deadline(seconds))
    return with_deep_stack(lambda: engine.decide(*arguments))


def verdict(goal, solver=QUICKEST, seconds=60, **options):
    """Like the runner, it believes a counterexample only if the evaluator does."""
    found = attempt(goal, solver, seconds, **options)
    outcome = found.outcome
    if outcome.verdict == "invalid" and replay(goal, outcome.inputs).verdict != "invalid":
        return f"wrong counterexample {outcome.inputs}" if found.certain else "unknown"
    return f"crashed: {outcome.message}" if outcome.verdict == "crashed" else outcome.verdict


def script(text, name, max_bytes=None, **options):
    arguments = (goals(text)[name], Options(**options), Evaluator().members, deadline(60))
    return with_deep_stack(lambda: engine.translate(*arguments, max_bytes=max_bytes))
