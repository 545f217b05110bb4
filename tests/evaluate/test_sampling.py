"""Random inputs meet their assumptions, find what is rare, and shrink to something readable."""

import pytest

from tests.support import goals
from workbench.evaluate.sampling.programs import seed_of_choices
from workbench.evaluate.sampling.shrinking import Shrinker
from workbench.evaluate.sampling.trials import NothingToDraw, Trials
from workbench.evaluate.tiers import NATIVE_AT_ONCE, PYTHON_ONLY, Tier
from workbench.language.values import show_briefly

TYPES = """
type W = ℕ[10^6]; type I = ℕ[11]; type A = Array[12,ℕ[99]]; type P = Array[12,I];
type V = Set[ℕ[7]]; type G = Record[V:V, E:Set[V]];
type Even = W with value%2 = 0;
type Rising = A with ∀i:ℕ[10]. value[i] < value[i+1];
type Span = Record[from:W, to:W] with value.to = value.from+7;
rectype(6) T = leaf | node(T,I,T);
enumtype Colour = red | green | blue;
pred sorted(a:A) ⇔ ∀i:I, j:I. i < j ⇒ a[i] ≤ a[j];
fun size(t:T):ℕ[64] = match t with { leaf -> 0; node(l:T,n:I,r:T) -> size(l)+1+size(r); };
"""
# Parameters, a precondition that blind guesses hardly ever meet, and what some input should be.
FORMS = {
    "bounds": ("x:W, y:W", "500 < x ∧ x ≤ 510 ∧ x < y ∧ y-x < 3", "x = 507 ∧ y = 509"),
    "equation": ("z:W, x:ℕ[999], y:ℕ[999]", "z = x⋅y", "z > 1000 ∧ z%2 = 1"),
    "membership": ("s:Set[ℕ[999]], x:ℕ[999]", "x ∈ s ∧ |s| = 3", "∀y∈s. y ≤ x"),
    "subsets": ("s:Set[ℕ[39]], t:Set[ℕ[39]]", "s ⊆ t", "|s| > 20 ∧ s ≠ t"),
    "elements": ("s:Set[ℕ[99]]", "∀x∈s. x%3 = 0", "|s| > 10"),
    "full set": ("s:Set[ℕ[299]]", "0 ∈ s", "|s| = 300"),
    "closed set": ("s:Set[ℕ[59]]", "30 ∈ s ∧ ∀x∈s. x = 59 ∨ x+1 ∈ s", "|s| = 59"),
    "sorted": ("a:A", "sorted(a)", "a[0] < a[5] ∧ a[5] = a[6] ∧ a[6] < a[11]"),
    "permutation": ("p:P", "∀i:I. ∃j:I. p[j] = i", "p[0] = 5 ∧ p[1] > p[2]"),
    "cells": ("a:A", "∀i:I. a[i] ≥ 8⋅i ∧ a[i]%2 = 0", "a[3] > a[4]"),
    "heap": ("a:A", "∀i:I with i > 0. a[(i-1)/2] ≤ a[i]", "¬sorted(a)"),
    "graph": ("g:G", "g.E ⊆ Set(g.V,2)", "|g.E| > 5 ∧ |g.V| < 8"),
    "subtypes": ("e:Array[30,Even], r:Rising, s:Span", "⊤", "e[0] ≠ e[1] ∧ s.from > 9"),
    "terms": ("t:T, c:Colour", "c ≠ Colour!red", "size(t) > 8 ∧ c = Colour!blue"),
}


def goal_of(text):
    return goals(TYPES + text)["t"]


def shrunk(goal, trials=2_000):
    search = Trials(goal, 1, trials)
    found = search.run()
    assert found.verdict == "invalid"
    shrinker = Shrinker(goal, lambda: None, seed_of_choices(1, search.tally.trials))
    *_, last = [found, *shrinker.smaller(found.inputs)]
    return [show_briefly(v, i.type) for v, i in zip(last.inputs, goal.inputs, strict=True)], last


@pytest.mark.parametrize("form", FORMS)
def test_most_inputs_are_admitted_and_they_vary(form):
    parameters, required, wanted = FORMS[form]
    heading = f"theorem t({parameters}) requires {required};"
    search = Trials(goal_of(f"{heading} ⇔ ⊤;"), 1, 40, PYTHON_ONLY)
    assert search.run().verdict == "unknown"
    assert search.tally.trials == 40 and search.tally.admitted >= 20
    goal = goal_of(f"{heading} ⇔ ¬({wanted});")
    python, native = (Trials(goal, 1, 2_000, tiers) for tiers in (PYTHON_ONLY, NATIVE_AT_ONCE))
    outcome = python.run()
    assert outcome.verdict == "invalid"
    assert (native.run(), native.tally) == (outcome, python.tally)
    assert native.tier > Tier.PYTHON


@pytest.mark.parametrize(
    "text",
    [
        "theorem t ⇔ 1 > 0 ∧ ∀a:A, b:A. (∑i:I. a[i]+b[i]) < 1300;",
        "pred p(n:I) ⇔ ∀a:A. (∑i:I. a[i]) < 700+n; theorem t ⇔ let n = 3 in p(n);",
        "theorem t ⇔ (choose a:A with a[1] > 9)[0] < 50;",
        "proc t():W ensures result%7 ≠ 3; { var r:W ≔ 0; for x:ℕ[99] do r ≔ (31⋅r+x)%1000; "
        "return r; }",
    ],
)
def test_a_closed_goal_is_refuted_through_its_quantifiers_and_choices(text):
    assert Trials(goal_of(text), 1, 200).run().verdict == "invalid"


@pytest.mark.parametrize(
    "text",
    [
        "theorem t(x:I) requires (choose y:I) ≥ x; ⇔ x = 0;",
        "theorem u(x:I) ⇔ (choose y:I) ≥ x; theorem t(x:I) ⇔ ¬(check u);",
        "theorem t(x:I) ⇔ ∃y:W. y = x;",
        "theorem t(x:I) ⇔ (∀y:W. 1/(1-y%2) = 0) ∨ x ≥ 0;",
        "theorem t(x:I) ⇔ (∀y:W. y ≠ x) ⇔ ⊥;",
        "theorem t(x:W) ⇔ (choose y:W with y+1 > x ∧ y-1 < x) = x;",
    ],
)
def test_what_needs_all_choices_or_instances_gets_them(text):
    assert Trials(goal_of(text), 1, 30).run().verdict == "unknown"


def test_a_goal_without_inputs_or_choices_is_not_run_again_and_again():
    with pytest.raises(NothingToDraw):
        Trials(goal_of("theorem t ⇔ ∃i:I. i > 3;"), 1, 9).run()


def test_seeds_give_different_inputs():
    goal = goal_of("theorem t(a:A) ⇔ ⊥;")
    assert len({Trials(goal, seed, 1).run().inputs for seed in range(4)}) > 2


@pytest.mark.parametrize(
    ("text", "smallest"),
    [
        ("theorem t(x:W, y:W) requires x = y; ⇔ x < 1234;", ["1234", "1234"]),
        ("theorem t(x:Even) ⇔ x < 77;", ["78"]),
        ("theorem t(a:A) requires sorted(a); ⇔ a[10] < 5;", ["[0,0,0,0,0,0,0,0,0,0,5,5]"]),
        ("theorem t(g:G) requires g.E ⊆ Set(g.V,2); ⇔ |g.E| = 0;", ["⟨V:{0,1},E:{{0,1}}⟩"]),
        ("theorem t(x:T) ⇔ size(x) = 0;", ["T!node(T!leaf,0,T!leaf)"]),
    ],
)
def test_a_counterexample_shrinks_within_its_assumptions(text, smallest):
    assert shrunk(goal_of(text))[0] == smallest


def test_the_message_is_that_of_the_shrunk_input():
    values, outcome = shrunk(goal_of("fun t(x:W):ℕ[999] = x;"))
    assert values == ["1000"] and " is 1000," in outcome.message


@pytest.mark.parametrize("tiers", [PYTHON_ONLY, NATIVE_AT_ONCE])
def test_a_trial_that_takes_for_ever_is_abandoned_for_the_next(tiers):
    text = """proc t(x:ℕ[99]):() {
        var n:ℕ[2^60] ≔ 1;
        while x%4 = 0 ∧ n ≠ 0 do n ≔ (3⋅n)%1000000000000037;
        assert x ≠ BAD;
    }"""
    passing = Trials(goal_of(text.replace("BAD", "100")), 1, 20, tiers, patience=0.002)
    outcome, tally = passing.run(), passing.tally
    assert tally.admitted > 0 and tally.abandoned == 20 - tally.admitted > 0
    assert outcome.message.endswith(f"passed, and {tally.abandoned} more took too long")
    failing = Trials(goal_of(text.replace("BAD", "97")), 1, 2_000, tiers, patience=0.002)
    assert failing.run().inputs == (97,)
    assert failing.tally.abandoned > 0
