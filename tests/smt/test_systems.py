"""What solvers say of a system's runs, where a careless unrolling would be wrong."""

import pytest

from tests.differential.plain_systems import QuietLink, loaded
from tests.smt.solving import QUICKEST, attempt, deadline, each_solver
from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.systems.runs import Runs
from workbench.goals.systems.goal import Transition
from workbench.goals.systems.unrolling import induction
from workbench.language.limits import with_deep_stack
from workbench.runner.protocol import Solve
from workbench.runner.worker.systems.solving import solve
from workbench.smt.options import Options

PRELUDE = """type D = ℕ[2];
val c = choose v:D;
fun any():D = choose v:D;
theorem low(n:D) ⇔ n < 2;
"""


def system(parts, choices="all"):
    model = loaded(f"{PRELUDE}shared system S {{ {parts} }}", choices)
    return model, model.subject("S")


def solved(model, goal, solver=QUICKEST, **options):
    task = Solve(None, solver, Options(**{"unroll": 4, **options}), in_race=False)
    return with_deep_stack(lambda: solve(model, goal, task, QuietLink(deadline(60))))


@pytest.mark.parametrize(
    "parts",
    [
        # Each step chooses afresh, and so does each initial value.
        "var x:D = 0; var y:D = 0; var n:D = 0; invariant n = 2 ⇒ x = y;"
        "action a() with n < 2; { y ≔ x; x ≔ any(); n ≔ n+1; }",
        "var x:D = any(); var y:D = any(); invariant x = y;",
        # The run is stuck after the state that fails.
        "var x:D = 0; invariant x ≠ 1; action a() with x = 0; { x ≔ 1; }",
        # No step is taken where the error is.
        "var x:D = 0; action a() { x ≔ (x+1)%3; } action b() with low(x) ∧ ⊥; {}",
        "var x:D = 0; init() {} init(p:D) with 2/(2-p) = 9; {}",
        # There is no start state, at least for one value of the constant.
        "var x:D = any(); invariant ⊥; init() with x = 3; {}",
        "var x:D = 0; init() with c > 0; {}",
        # The inputs for the variable and for the action taken are named alike.
        "var action:D = 0; invariant action = 0; action a() { action ≔ 2; } action b() {}",
    ],
)
@pytest.mark.parametrize("inline", [False, True])
def test_a_system_that_fails_is_refuted_and_its_script_proves_nothing(parts, inline):
    model, subject = system(parts)
    assert solved(model, subject.goal, inline_definitions=inline).verdict == "invalid"
    assert attempt(induction(subject.goal), inline_definitions=inline).outcome.verdict == "invalid"


def test_a_failure_beyond_the_unrolling_leaves_the_system_undecided():
    model, subject = system("var x:ℕ[9] = 0; invariant x ≠ 9; action a() with x < 9; { x ≔ x+1; }")
    assert solved(model, subject.goal, unroll=8).verdict == "unknown"
    assert solved(model, subject.goal, unroll=9).verdict == "invalid"


def test_a_start_state_that_the_first_choice_misses_is_none():
    parts = "var x:D = any(); init() with x = 1; {}"
    for choices, verdict in ("all", "valid"), ("first", "invalid"):
        model, subject = system(parts, choices)
        assert solved(model, subject.goal).verdict == verdict


PARTIAL_GUARD = """var x:D = 0; ltl[fairness] □⟦ x = 1 ⟧;
action ok() {} action bad(p:ℕ[7]) with 1/(7-p) ≥ 0; fairness weak; {}"""


@each_solver
def test_a_lasso_past_a_guard_without_a_value_leaves_the_property_undecided(solver):
    model, subject = system(PARTIAL_GUARD)
    result = solved(model, subject.properties[0], solver)
    assert result.verdict == "unknown"
    assert result.message.startswith("`S` must be mended first: `bad` stops with an error")


def test_only_a_property_needs_the_guards_of_the_steps_that_a_run_does_not_take():
    _, subject = system(PARTIAL_GUARD)
    closed = subject.goal.system
    run = [Transition(closed.inits[0], (), (0,)), Transition(closed.actions[1], (0,), (0,))]
    assert Runs(subject.goal, Evaluator()).followed(run) is None
    assert Runs(subject.properties[0], Evaluator()).followed(run).outcome.verdict == "unknown"


def test_a_property_that_has_no_script_is_unsupported():
    model, subject = system("var x:D = 0; ltl □⟦ x = 0 ⟧; action a() {}")
    assert (
        solved(model, subject.properties[0], "yices", quantifiers="keep").verdict == "unsupported"
    )
