"""The lower bound on the interpreter's steps."""

import itertools

import pytest

from tests.support import goals
from workbench.interpreter import Interpreter, holds_for
from workbench.interpreter.effort import least_steps

CHOICE = "fun f(x:ℕ[9]): ℕ[9] = choose y:ℕ[9] with y = x;"


@pytest.mark.parametrize(
    ("claim", "at_least"),
    [
        ("∃x:ℕ[9], y:ℕ[9]. x+y = 19", 100),
        ("∀x:ℕ[9]. ∃y:ℕ[9]. x > y", 10),
        ("¬(∀x:ℕ[9] with x > 3. x > 2)", 10),
        ("∃x:ℕ[9]. f(x) > 9", 100),
        ("(∑x:ℕ[9]. x) = 0", 10),
        ("∀x:ℕ[999]. x > 0", 1),
        ("¬(∃x:ℕ[999]. x = 0)", 1),
        ("∃x∈{3,999}. x = 0", 1),
        ("1 > 2 ∧ ∃x:ℕ[999]. x < 0", 1),
    ],
)
def test_a_false_claim_takes_at_least_so_many_steps(claim, at_least):
    goal, steps = goals(f"{CHOICE} theorem t() ⇔ {claim};")["t"], itertools.count()
    assert not holds_for(goal, [0] * len(goal.inputs), Interpreter(steps.__next__))
    assert at_least <= least_steps(goal.claim, False) <= next(steps)
