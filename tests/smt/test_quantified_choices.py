"""Choices as quantifiers, and choices that are always possible."""

import pytest

from tests.differential.expectation import Expectation
from tests.smt.solving import attempt, script, verdict
from tests.support import ROOT, goals
from workbench.smt import side_query
from workbench.smt.script import Unsupported

CONTRACTS = (ROOT / "examples" / "paper" / "contracts.txt").read_text(encoding="utf-8")
PRELUDE = """
type D = ℕ[2];
fun any(): D = choose y:D;
fun above(a:D): D ensures result > a;
fun upTo(a:D): D = choose y:D with y ≤ a;
pred same(a:D, b:D) ⇔ a = b;
pred isLow(a:D) ⇔ a = 0 ∨ a = 1 ∨ a = 2;
pred bounds(a:D) ⇔ ∀x:D. upTo(x) ≤ a;
"""
WITHOUT_FUNCTIONS = {
    "∃x:D. upTo(x) = 0": "valid",
    "∃x:D. x = any()": "invalid",
    "¬∃x:D. x = any()": "invalid",
    "¬∀x:D. upTo(x) > 0": "valid",
    # An impossible choice is an error, whatever stands around it, but only if it is reached.
    "∀x:D. above(x) > x": "invalid",
    "¬∀x:D. above(x) > x": "invalid",
    "¬∃x:D. above(x) ≤ x": "invalid",
    "∃x:D. above(x) = 2": "valid",
    "∃x:D. above(2-x) = 2": "invalid",
    "∃x:D. above(x) = 1 ∨ x = 2": "invalid",
    "∀x:D. x = 2 ∨ above(x) > x": "valid",
    "∀x:D. (if x < 2 then above(x) else 2) > 0": "valid",
    "∀x:D. (if x < 2 then above(x) else 0) > 0": "invalid",
    "∃x:D. (any() = 0 ∨ 1/x = 1) ∨ ⊤": "invalid",
    "∃x:D. (any() = 0 ∧ 1/x = 1) ∨ ⊤": "invalid",
    "∀x:D. choose y:D with y > x in y > x else x = 2": "valid",
    "∀x:D. choose y:D with y > x in ⊤ else ⊥": "invalid",
    # A value that is chosen once is the same wherever it is read.
    "∃x:D. let z = any() in z = z + x": "valid",
    "∃x:D. any() = any() + x": "invalid",
    "∃x:D. isLow(any()) ∧ x = 1": "valid",
    "∃x:D. same(any(), any()) ∧ x = 1": "invalid",
    "let z = any() in ∃x:D. x = z": "valid",
    "let b = (∃x:D. x = any()) in b ∨ ¬b": "valid",
    # Here a formula has both polarities.
    "(∃x:D. x = any()) ⇔ (∃x:D. x = any())": "invalid",
    "∃a:D. bounds(a) ⇔ ⊤": "valid",
    "∃a:D. bounds(a) ⇔ ⊥": "invalid",
    "∃a:D. (if bounds(a) then 1 else 0) = 1": "valid",
    "∀a:D. (if ∃x:D. above(x) < a then 1 else 0) ≤ 1": "invalid",
    "∃a:D. (∑x:D. upTo(a)) = 0": "valid",
    "∀a:D. (∑x:D. upTo(a)) ≠ 5": "invalid",
    "∀x:D with upTo(x) = 2. x = 2": "valid",
    "∃x:D with upTo(x) = 2. ⊤": "invalid",
    "∃a:D, x∈{upTo(a)}. x = 0": "valid",
    "∃a:D, x∈{upTo(a)}. x = 1": "invalid",
}
WITH_FUNCTIONS = {
    "∃x:D. (choose y:D with y ≤ upTo(x)) = 0": "valid",
    "∃x:D. (choose y:D with y = any()) ≥ 0": "invalid",
    "∃x:D. let z = upTo(x) in (choose y:D with y ≤ upTo(z)) = z": "valid",
    "∀x:D. let z = upTo(x) in (choose y:D with y ≤ upTo(z)) = z": "invalid",
}


@pytest.mark.parametrize(("claim", "expected"), (WITHOUT_FUNCTIONS | WITH_FUNCTIONS).items())
def test_a_quantified_choice_keeps_the_verdict(claim, expected):
    text = f"{PRELUDE}theorem t() ⇔ {claim};"
    goal = goals(text)["t"]
    assert Expectation(goal).verdict == expected
    assert verdict(goal, quantify_choices=True) == expected
    kept = script(text, "t", quantify_choices=True, quantifiers="keep")
    assert ("choose." in kept.text) == (claim in WITH_FUNCTIONS)


@pytest.mark.parametrize(
    ("name", "expected"),
    [("valid_e2a2", "valid"), ("unsat_a1e3", "invalid"), ("sat1_e1a3", "invalid")],
)
def test_contracts_are_decided_far_beyond_the_size_of_the_paper(name, expected):
    text = CONTRACTS.replace("N=5", "N=16")
    options = {"quantify_choices": True, "quantifiers": "keep"}
    assert "1 choice quantified" in script(text, name, **options).statistics.details()
    assert attempt(goals(text)[name], "z3", **options).outcome.verdict == expected


def test_the_translation_of_the_paper_is_not_refused_at_its_size():
    names = [name for name in goals(CONTRACTS) if name.startswith(("valid_", "sat2_"))]
    assert {script(CONTRACTS, name).statistics.axioms for name in names} == {2**20}


LARGE = """
type D = ℕ[19999];
fun f(x:D): D ensures {};
theorem t() ⇔ ∃x:D. f(x) ≥ x;
"""


@pytest.mark.parametrize(
    "filter", ["result ≥ x", "2⋅result ≥ x ∧ result ≤ x", "result % 7 = x % 7"]
)
def test_a_solver_shows_that_a_choice_needs_no_guard(filter):
    assert "∃ result" not in script(LARGE.format(filter), "t").text


@pytest.mark.parametrize(
    "filter",
    ["result > x", "result = x+1", "if x < 5 then result = 0 else result = x ∧ x ≠ 777"],
)
def test_a_choice_that_may_be_impossible_keeps_its_guard(filter):
    with pytest.raises(Unsupported, match="too large"):
        script(LARGE.format(filter), "t")


def test_the_guard_stays_if_the_solver_gives_up(monkeypatch):
    monkeypatch.setattr(side_query, "_RESOURCE_LIMIT", 1)
    with pytest.raises(Unsupported, match="too large"):
        script(LARGE.format("result ≥ x"), "t")


def test_what_is_shown_of_one_domain_is_not_believed_of_another():
    text = """type D = ℕ[19999];
    theorem t() ⇔ (∃x:ℕ[19998]. (choose y:D with y > x) > 0)
      ∧ ∃x:{}. (choose y:D with y > x) > 0;"""
    assert script(text.format("ℕ[19997]"), "t").statistics.axioms == 19999 + 19998
    with pytest.raises(Unsupported, match="too large"):
        script(text.format("D"), "t")


@pytest.mark.parametrize("quantify_choices", [False, True])
@pytest.mark.parametrize(
    "choice",
    [
        "choose y:ℕ[2] with y = x",
        "choose y:ℕ[2] with if x < 3 then y = 0 else y = 3",
        "choose y:Odd with y = x",
        "choose y∈{0,1} with y = x",
        "choose y:D with if y = x then y = 0 else y = 1",
    ],
)
def test_an_equation_does_not_make_every_choice_possible(choice, quantify_choices):
    text = f"type D = ℕ[3]; type Odd = D with value % 2 = 1; theorem t(x:D) ⇔ ({choice}) ≥ 0;"
    assert verdict(goals(text)["t"], quantify_choices=quantify_choices) == "invalid"
