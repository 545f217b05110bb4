"""Moving between tiers, resuming, and stopping."""

import json
from fractions import Fraction

import pytest

from tests.support import CONFORMANCE, goals
from workbench.evaluate.engine import Evaluation
from workbench.evaluate.listing.at_once import count_at_once
from workbench.evaluate.native import arena
from workbench.evaluate.tiers import AS_IT_PAYS, NATIVE_AT_ONCE, PYTHON_ONLY, Tier

SEARCH = """
type Odd = ℕ[9] with value%2 = 1;
theorem t(s:Set[Odd], a:Array[3,ℕ[4]], x:ℕ[200]) ⇔ 7/(x+1) < 7 ∨ |s| ≠ 2 ∨ a[1] < 3;
"""


class Stop(Exception):
    pass


@pytest.mark.parametrize("path", sorted(CONFORMANCE.glob("models/*.txt")), ids=lambda p: p.stem)
def test_realistic_models_fit_machine_code(path):
    parameters = json.loads(path.with_suffix(".json").read_text())["parameters"]
    for goal in goals(path.read_text(encoding="utf-8"), **parameters).values():
        evaluation = Evaluation(goal, NATIVE_AT_ONCE)
        evaluation.run()
        assert (goal.name, evaluation.tier >= Tier.QUICK) == (goal.name, True)


def test_counterexamples_are_counted_in_machine_code_alone(monkeypatch):
    monkeypatch.delattr("workbench.evaluate.engine.compile_program")
    goal = goals("theorem t(x:ℕ[99], y:ℕ[99]) requires x ≠ 0; ⇔ x ≤ y;")["t"]
    assert count_at_once(goal, NATIVE_AT_ONCE, lambda: None) == 99 * 100 // 2


def test_what_does_not_fit_stays_in_python():
    evaluation = Evaluation(goals("theorem t(x:ℕ[3]) ⇔ 2^(200+x)/2 % 3 ≠ 0;")["t"], NATIVE_AT_ONCE)
    assert (evaluation.run().verdict, evaluation.tier) == ("valid", Tier.PYTHON)


@pytest.mark.parametrize(
    ("native", "tier"), [(PYTHON_ONLY, Tier.PYTHON), (AS_IT_PAYS, Tier.OPTIMIZED)]
)
def test_an_endless_run_climbs_the_allowed_tiers_and_can_be_stopped(native, tier):
    evaluation = Evaluation(
        goals("proc t(): () { var i:ℕ[2^60] ≔ 0; while ⊤ do i ≔ (5⋅i+1)%2^60; }")["t"], native
    )
    polls = iter(range(20_000))

    def watch(_):
        if evaluation.tier is Tier.OPTIMIZED or next(polls, None) is None:
            raise Stop

    with pytest.raises(Stop):
        evaluation.run(watch)
    assert evaluation.tier is tier


@pytest.mark.parametrize("share", [Fraction(0), Fraction(1, 7), Fraction(1, 2), Fraction(99, 100)])
def test_both_tiers_resume_at_the_same_input(share):
    goal = goals(SEARCH)["t"]
    whole = Evaluation(goal, PYTHON_ONLY)
    whole.run()
    start = int(share * whole.covered.total)
    in_python, natively = (
        Evaluation(goal, n).run(start=start) for n in (PYTHON_ONLY, NATIVE_AT_ONCE)
    )
    assert in_python == natively
    assert in_python.verdict == ("valid" if share > 0.9 else "invalid")


@pytest.mark.parametrize("native", [PYTHON_ONLY, NATIVE_AT_ONCE])
def test_progress_rises_and_never_passes_an_unchecked_input(native):
    goal = goals("theorem t(x:ℕ[999], y:ℕ[999]) ⇔ 1000/(y+1-x+x) + x ≠ 1900;")["t"]
    reports = []
    assert Evaluation(goal, native).run(reports.append).inputs == (900, 0)
    shares = [Fraction(report.end, report.total) for report in reports]
    assert shares == sorted(shares)
    assert 0 < shares[-1] <= Fraction(900, 1000)


@pytest.mark.parametrize(
    "claim",
    [
        "|s| ≠ 3 ∨ L!cons(⊥,L!cons(⊤,L!nil)) ∈ s ∨ L!nil ∈ s",
        "|s| < 2 ∨ ∃l∈s. match l with { cons(b:Bool,r:L) -> ¬b ∨ 1/|{r}∩s| > 0; nil -> ⊤; }",
        "∀u∈Set(s). |u| < 2 ∨ L!nil ∈ u ∨ L!cons(⊥,L!nil) ∈ u",
    ],
)
def test_both_tiers_go_through_sets_of_terms_in_one_order(claim):
    goal = goals(f"rectype(2) L = nil | cons(Bool,L); theorem t(s:Set[L]) ⇔ {claim};")["t"]
    natively = Evaluation(goal, NATIVE_AT_ONCE)
    assert natively.run() == Evaluation(goal, PYTHON_ONLY).run()
    assert natively.tier >= Tier.QUICK


WIDE = """
type W = ℕ[10^6];
type A = Array[3,ℕ[40]];
rectype(3) T = node(T,ℕ[3],T) | leaf;
rectype(5) L = cons(ℕ[3],L) | nil;
val known = {⟨10^5,{7,10^6}⟩, ⟨3,∅[W]⟩};
fun parts(t:T): Set[T]
= match t with { leaf -> {t}; node(l:T,x:ℕ[3],r:T) -> {t} ∪ parts(l) ∪ parts(r); };
fun ends(l:L): Set[L] = match l with { nil -> {l}; cons(x:ℕ[3],r:L) -> {l} ∪ ends(r); };
fun multiples(n:ℕ[300]): Set[W] = {1000⋅k⋅n%999983 | k:ℕ[200]};
"""


@pytest.mark.parametrize(
    "text",
    [
        "theorem t(x:ℕ[9]) ⇔ ⟨10^5,{10^6,x}⟩ ∉ known;",
        "theorem t(t:T) ⇔ |parts(t)| < 7;",
        "theorem t(t:T) ⇔ |parts(t)| < 4 ∨ ∃u∈parts(t). 1/(|parts(u)|-3) > 0 ∨ u = t;",
        "theorem t(l:L, x:ℕ[3]) ⇔ ends(l) ∩ {L!cons(x,l), L!cons(x,L!cons(0,l)), l} = {l};",
        "theorem t(a:A) ⇔ ∀u∈Set({a, a with [1] = 40, a with [0] = 3}). |u| < 3 ∨ a[2] < 9;",
        "theorem t(n:ℕ[9]) ⇔ ∃u∈Set({n⋅10^5,5,99999}). 1/(|u|-2) = 0 ∨ (u ⊆ 0..10^4 ∧ |u| = 1);",
        "fun t(n:ℕ[9]): Set[Set[ℕ[5000]]] = {{n⋅1000}, 7..n};",
    ],
)
def test_sets_of_wide_elements(text):
    goal = goals(WIDE + text)["t"]
    natively = Evaluation(goal, NATIVE_AT_ONCE)
    assert natively.run() == Evaluation(goal, PYTHON_ONLY).run()
    assert natively.tier >= Tier.QUICK


@pytest.mark.parametrize(
    "claim",
    [
        "(∑y∈s. y) ≠ 2⋅x+639 ∨ x < 70",
        "|{y+1 | y∈s}| = 5 ∨ x < 64",
        "∃y∈s. y ≥ x ∧ 1/(y-128) < 9 ∧ y > 127",
        "(min y∈s with y > 0. y) < 60 ∨ (max y∈s. y) < 600",
        "∀y∈s. ∃z∈s. z+y ≠ 640+x ∧ z > 300 ∨ y = 0",
    ],
)
def test_wide_masks_are_made_and_gone_through_word_by_word(claim):
    mask = "{y | y:ℕ[639] with y = x ∨ y = x+1 ∨ y = 2⋅x ∨ y = 639-x ∨ y = 0}"
    goal = goals(f"theorem t(x:ℕ[300]) ⇔ let s = {mask} in {claim};")["t"]
    for start in range(0, 301, 60):
        natively = Evaluation(goal, NATIVE_AT_ONCE)
        assert natively.run(start=start) == Evaluation(goal, PYTHON_ONLY).run(start=start)
        assert natively.tier >= Tier.QUICK


@pytest.mark.parametrize(("room", "tier"), [(2**29, Tier.QUICK), (2**11, Tier.PYTHON)])
def test_a_full_arena_costs_no_verdict(room, tier, monkeypatch):
    monkeypatch.setattr(arena, "_FIRST_LIMIT", 2**10)
    monkeypatch.setattr(arena, "_MOST_BYTES", room)
    claim = "|multiples(n) ∪ multiples(n/2)| > 0 ∧ ⟨3,multiples(n)\\multiples(n)⟩ ∈ known ∧ n ≠ 250"
    evaluation = Evaluation(goals(f"{WIDE} theorem t(n:ℕ[300]) ⇔ {claim};")["t"], NATIVE_AT_ONCE)
    assert evaluation.run().inputs == (250,)
    assert (evaluation.tier is Tier.PYTHON) == (tier is Tier.PYTHON)


def test_machine_code_hands_over_to_python_at_the_first_print():
    text = 'proc t(x:ℕ[10^5]): () { if x%49999 = 49998 then print "at {1}", x; }'
    lines = []
    assert Evaluation(goals(text)["t"], NATIVE_AT_ONCE, lines.append).run().verdict == "valid"
    assert lines == ["at 49998", "at 99997"]
