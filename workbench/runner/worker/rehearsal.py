"""Evaluates a small goal of no interest, so that the first real one finds the worker warm.

Code is slow at its first use: tables are filled, and pages are read in or copied from the template.
Nothing that a rehearsal computes is kept.
"""

from functools import cache

from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.control import Host
from workbench.evaluate.engine import decide
from workbench.evaluate.lower.programs import prepare_goal
from workbench.evaluate.tiers import PYTHON_ONLY, Tier
from workbench.goals.catalog import subjects
from workbench.goals.goal import Goal
from workbench.interpreter import Interpreter, holds_for
from workbench.language.checker import check_model

_MODEL = """
fun f(x:ℕ[3]): ℕ[3] = if x < 3 then x+1 else 0;
theorem t(x:ℕ[3]) ⇔ ∃y:ℕ[3]. y > x ∧ ∀z:ℕ[3]. f(z) ≠ y ∨ z < 3;
"""


@cache
def _goal() -> Goal:
    return subjects(check_model(_MODEL, {}, Evaluator()))[-1].goal


@cache
def rehearse_python() -> None:
    outcome = decide(_goal(), PYTHON_ONLY)
    assert outcome.inputs is not None
    holds_for(_goal(), outcome.inputs, Interpreter(lambda: None))


def rehearse_machine_code() -> None:
    """This loads LLVM, which also sets much up at its first use."""
    from workbench.evaluate.native.compiler import machine_code

    evaluator = Evaluator()
    host = Host(lambda _: None, lambda _: None, evaluator.members)
    machine_code(prepare_goal(_goal()), host, evaluator.exact_count).compiled(Tier.QUICK)
