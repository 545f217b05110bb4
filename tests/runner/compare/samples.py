"""Models and made-up runs for the tests of comparing."""

from concurrent.futures import Future

from workbench.runner.compare.comparison import Comparison, Plan, Workers
from workbench.runner.compare.methods import labelled
from workbench.runner.results import Result
from workbench.runner.settings import Settings

MODEL = """
val N: ℕ;
type D = ℕ[N-1];
theorem small(x:D) ⇔ x < 3;
theorem square(x:D) ⇔ x⋅x ≥ x;
"""
# Evaluation finds nothing to skip, and so can't end.
ENDLESS = """
type Big = ℕ[10^6];
theorem endless(x:Big, y:Big, z:Big) ⇔ x⋅y⋅z = 0 ∨ x^3 + y^3 ≠ z^3;
"""


def run(verdict, ms=1.0, **more):
    return Result(verdict, "eval", decide_ms=ms, **more)


def scripted(session, answer, labels=("eval",), values=range(1, 6), only=("small",), **plan):
    """A finished sweep of `MODEL`, in which `answer(N, label)` stands in for the workers."""

    def decide(job, measured):
        future = Future()
        future.set_result(answer(dict(job.version.parameters)["N"], job.method.label))
        return future

    methods = [labelled(label) for label in labels]
    whole = Plan(MODEL, Settings(only=only), methods, "N", list(values), **plan)
    comparison = Comparison(session, whole, Workers(decide, 4))
    list(comparison)
    return comparison
