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
from workbench.smt.translator import Translator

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


def believed(goal, solver, seconds, fails, **options):
    """Like the runner, it goes deeper unless the inputs of an uncertain counterexample fail."""
    translator = Translator(goal, Options(**options), Evaluator().members, deadline(seconds))

    def search():
        for run in engine.runs(translator, solver):
            outcome = run.outcome
            if outcome.verdict == "invalid" and fails(outcome.inputs):
                return "invalid"
        if outcome.verdict == "invalid":
            return f"wrong counterexample {outcome.inputs}" if run.certain else "unknown"
        return f"crashed: {outcome.message}" if outcome.verdict == "crashed" else outcome.verdict

    return with_deep_stack(search)


def verdict(goal, solver=QUICKEST, seconds=60, **options):
    """It believes a counterexample only if the evaluator does."""

    def fails(inputs):
        return replay(goal, inputs).verdict == "invalid"

    return believed(goal, solver, seconds, fails, **options)


def script(text, name, max_bytes=None, **options):
    arguments = (goals(text)[name], Options(**options), Evaluator().members, deadline(60))
    return with_deep_stack(lambda: engine.translate(*arguments, max_bytes=max_bytes))
