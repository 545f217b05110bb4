"""The engine `random`, and shrinking, as a user meets them."""

import itertools

import pytest

import workbench
from tests.support import goals
from workbench.goals.goal import Outcome
from workbench.runner.worker import shrinking
from workbench.runner.worker.link import Stopped

MODEL = """
type W = ℕ[10^6];
theorem late(x:W, y:W) requires y > x; ⇔ x < 5000;
theorem fine(x:ℕ[9]) requires x > 0; ⇔ x⋅x ≥ x;
"""


def results(**options):
    report = workbench.check(workbench.load(text=MODEL), jobs=1, **options)
    return {result.name: result for result in report.results}


def test_it_refutes_or_says_how_many_inputs_have_passed():
    found = results(engine="random", seed=7)
    late, fine = found["late"], found["fine"]
    assert (late.counterexample, late.confirmed_by) == ({"x": "5000", "y": "5001"}, "interpreter")
    assert (fine.verdict, fine.message) == ("unknown", "1,000,000 random inputs passed")


def test_it_races_for_advice_that_is_too_large_for_the_others():
    text = """type W = ℕ[10^6];
    pred p(x:W, y:W) ensures result ∨ (x > 900000 ∧ (∑k:ℕ[250000]. k⋅y%3) ≠ 1); ⇔ ⊤;"""
    name = "p.post-always-not-trivial"
    (result,) = workbench.check(workbench.load(text=text), verify=True, only=[name]).results
    assert (result.verdict, result.engine) == ("invalid", "random")


def test_a_solver_s_counterexample_is_shrunk():
    text = "theorem t(x:ℕ[255], y:ℕ[255]) ⇔ x < 2 ∨ y < 3;"
    (result,) = workbench.check(workbench.load(text=text), engine="z3", jobs=1).results
    assert result.counterexample == {"x": "2", "y": "3"}


class EndingLink:
    def watch_for(self, seconds):
        return self.watch

    def watch(self):
        raise Stopped


def test_the_end_of_a_turn_keeps_what_has_been_shrunk():
    goal = goals(MODEL)["late"]
    found = Outcome("invalid", goal.if_false, None, (900_000, 999_999))
    smaller = shrinking.shrunk(goal, found, 0, EndingLink(), free_steps=3)
    assert smaller.verdict == "invalid" and 5_000 <= smaller.inputs[0] <= 900_000


def test_free_steps_of_shrinking_end_when_they_have_taken_long(monkeypatch):
    monkeypatch.setattr(shrinking.time, "thread_time", itertools.count().__next__)
    goal = goals(MODEL)["late"]
    found = Outcome("invalid", goal.if_false, None, (900_000, 999_999))
    assert shrinking.shrunk(goal, found, 0, EndingLink(), free_steps=10**6) == found


def test_a_seed_is_a_natural_number():
    with pytest.raises(ValueError, match="seed must be a natural number"):
        results(seed=-1)
