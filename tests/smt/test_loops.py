"""Unrolling: how deep it goes, what a cut means, and how large scripts get."""

import pytest

from tests.smt.solving import QUICKEST, attempt, deadline, each_solver, script, verdict
from tests.support import goals
from workbench.evaluate.calculator import Evaluator
from workbench.language.limits import with_deep_stack
from workbench.smt import engine
from workbench.smt.depth import Depth
from workbench.smt.options import Options
from workbench.smt.translator import Translator

COUNTING = """proc t(n:ℕ[40]): ℕ[40] ensures {};
{{ var i:ℕ[40] ≔ 0; while i < n do i ≔ i+1; return i; }}"""
HALVING = """proc steps(n:ℕ[7]): ℕ[7] ensures result < {};
{{ var x:ℕ[7] ≔ n; var k:ℕ[7] ≔ 0; while x > 0 do {{ x ≔ x/2; k ≔ k+1; }} return k; }}"""


def goal(text):
    return goals(text)["t"]


@each_solver
def test_a_loop_is_deepened_until_no_run_goes_on(solver):
    assert verdict(goal(COUNTING.format("result = n")), solver) == "valid"


@pytest.mark.parametrize(
    ("claim", "unroll", "expected"),
    [
        ("result = n", 40, "valid"),
        ("result = n", 39, "unknown"),
        ("result ≠ 37", None, "invalid"),
        ("result ≠ 37", 36, "unknown"),
        ("result ≠ 3", 3, "invalid"),
    ],
)
def test_a_solver_sees_just_the_rounds_that_it_is_given(claim, unroll, expected):
    assert verdict(goal(COUNTING.format(claim)), unroll=unroll) == expected


def test_an_unknown_result_names_the_depth():
    outcome = attempt(goal(COUNTING.format("result = n")), unroll=5).outcome
    assert (outcome.verdict, outcome.inputs) == ("unknown", None) and "5 rounds" in outcome.message


@pytest.mark.parametrize("inline", [False, True])
def test_an_early_failure_is_found_among_runs_that_go_on(inline):
    text = """proc f(n:ℕ[10^9]): ℕ[10^9] { var i:ℕ[10^9] ≔ 0; while i < n do i ≔ i+1; return i; }
    theorem t(n:ℕ[10^9]) ⇔ f(n) = n ∧ n ≠ 2;"""
    assert attempt(goal(text), inline_definitions=inline).outcome.inputs == (2,)


def test_a_loop_that_never_ends_is_not_valid():
    outcome = attempt(goal("proc t(b:Bool): () { while b do ; }")).outcome
    assert outcome.verdict == "unknown" and "may never end" in outcome.message


@pytest.mark.parametrize(
    "loop",
    [
        "for var i:ℕ[100] ≔ 0; i < 100; i ≔ i+1 do x ≔ (x+1)%31;",
        "while x > 0 do decreases x; x ≔ x%3⋅(x/3);",
        "for i:ℕ[11] with i ≠ n do x ≔ i;",
    ],
)
def test_a_counter_a_measure_or_a_set_spares_the_search_for_a_depth(loop):
    text = script(f"proc t(n:ℕ[30]): () {{ var x:ℕ[30] ≔ n; {loop} }}", "t").text
    assert "`sat` may mean" not in text


def test_a_script_with_a_cut_says_what_sat_may_mean():
    head = script(COUNTING.format("result = n"), "t").text.partition("(set-info")[0]
    assert "`unsat` means" in head and "`sat` may mean" in head and "8 rounds" in head


@pytest.mark.parametrize(
    ("claim", "bound", "unroll", "expected"),
    [
        ("check steps", 4, None, "valid"),
        ("check steps", 4, 2, "unknown"),
        ("¬(check steps)", 4, None, "invalid"),
        ("¬(check steps)", 4, 2, "unknown"),
        ("¬(check steps)", 3, None, "valid"),
        ("steps(0) = 0 ∧ ¬(check caller)", 4, 2, "unknown"),  # `steps` is translated already
    ],
)
def test_a_cut_never_makes_a_check_false(claim, bound, unroll, expected):
    text = f"{HALVING.format(bound)} pred caller(n:ℕ[7]) ⇔ steps(n) < 4; theorem t() ⇔ {claim};"
    assert verdict(goal(text), unroll=unroll) == expected


def test_each_instance_of_a_quantifier_takes_an_order_of_its_own():
    text = """proc last(): ℕ[1] { var x:ℕ[1] ≔ 0; for i:ℕ[1] do x ≔ i; return x; }
    theorem t() ⇔ (∑k:ℕ[1]. last()) ≠ 1;
    theorem u() ⇔ ∃k:ℕ[1]. last() = k;"""
    assert [verdict(goals(text)[name]) for name in "tu"] == ["invalid", "invalid"]


@pytest.mark.parametrize(
    "body",
    [
        "if x%2 = 0 then x ≔ x/2; else x ≔ (3⋅x+1)%1000;",
        "{ choose y:ℕ[3] with y < x; x ≔ (7⋅x+y)%1000; }",
    ],
)
def test_a_script_grows_in_step_with_the_depth(body):
    text = f"proc t(n:ℕ[999]): ℕ[999] {{ var x:ℕ[999] ≔ n; while x > 1 do {body} return x; }}"
    small, large = (script(text, "t", unroll=rounds).statistics.size for rounds in (20, 80))
    assert 3 * small < large < 5 * small


def test_a_wide_set_does_not_double_in_each_round():
    text = """proc t(n:ℕ[10^6]): Bool ensures result; { var s:Set[ℕ[10^7]] ≔ {n};
    for var i:ℕ[24] ≔ 0; i < 24; i ≔ i+1 do if n > i then s ≔ s ∪ {n+i}; return n ∈ s; }"""
    assert script(text, "t").statistics.terms < 10_000


def test_a_loop_that_is_too_large_to_unroll_can_still_be_refuted():
    text = """proc t(n:ℕ[999]): () { var x:ℕ[999] ≔ n;
    for var i:ℕ[200] ≔ 0; i < 200; i ≔ i+1 do { assert x ≠ 500; x ≔ (x⋅x+i)%1000; } }"""
    arguments = (goal(text), QUICKEST, Options(), Evaluator().members, deadline(60), 10_000)
    assert with_deep_stack(lambda: engine.decide(*arguments)).outcome.verdict == "invalid"


def test_a_later_turn_goes_on_from_the_last_depth():
    def depths(start):
        reached, valid = [], goal(COUNTING.format("result = n"))
        translator = Translator(valid, Options(), Evaluator().members, deadline(60))
        runs = engine.runs(translator, QUICKEST, start, lambda depth, _: reached.append(depth))
        assert with_deep_stack(lambda: list(runs))[-1].outcome.verdict == "valid"
        return reached

    assert depths(None) == [Depth(16), Depth(32), Depth(64)]
    assert depths(Depth(32)) == [Depth(64)]


@pytest.mark.parametrize(("sign", "expected"), [("", "invalid"), ("¬", "valid")])
def test_a_precondition_that_chooses_has_no_value_past_a_cut(sign, expected):
    """The type of `x` shrinks for three calls in the definition of `g`, but not in `g(0, y)`."""
    text = f"""pred f(x:ℕ[7], y:ℕ[31]) ⇔ y = 0 ∨ ¬f(x/2, (y+31)%32);
    pred g(x:ℕ[7], y:ℕ[31]) ⇔ f(x, y) ∧ (choose b:Bool with b);
    theorem t(y:ℕ[31]) requires y = 16; requires {sign}g(0, y); ⇔ false;"""
    assert verdict(goal(text)) == expected
