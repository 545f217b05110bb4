"""What each option does to a script, and that none of them changes a verdict."""

from itertools import product

import pytest

from tests.smt.solving import script, verdict
from tests.support import ROOT, goals

TOGGLES = (ROOT / "examples" / "toggles.txt").read_text(encoding="utf-8")
MODEL = """
type D = ℕ[4];
fun above(x:D): ℕ[5] ensures result > x;
theorem alternating() ⇔ ∃x:D, y:D. ∀z:D. z ≤ x+y;
theorem narrow() ⇔ ∃x:ℕ[1]. ∀z:D. z ≥ x;
theorem universal(a:D) ⇔ a > 0 ⇒ ⊤ ∧ ¬∃b:D. (choose c:D with c ≥ a) < a-b;
theorem existential() ⇔ ∃b:D. (choose c:D with c ≥ b) = 4;
theorem hidden(a:D) ⇔ above(a) > a;
"""


def test_the_heuristic_compares_two_counts():
    on = script(MODEL, "alternating").statistics
    off = script(MODEL, "alternating", skolem_heuristic=False).statistics
    assert (on.skolem_functions, on.axioms, off.skolem_functions, off.axioms) == (0, 0, 1, 25)
    assert "∃ z: expanded (25 range axioms against 5 terms)" in on.details()
    assert "∃ z: Skolemized (2 range axioms against 5 terms)" in (
        script(MODEL, "narrow").statistics.details()
    )
    assert [MODEL[slice(*quantifier.span)] for quantifier in on.quantifiers] == ["x", "y", "z"]


def test_quantifiers_are_kept_or_all_expanded():
    kept = script(MODEL, "alternating", quantifiers="keep").text
    assert "(set-logic BV)" in kept and "(forall ((x " in kept and "(exists ((z " in kept
    expanded = script(MODEL, "narrow", quantifiers="expand")
    assert "(set-logic QF_BV)" in expanded.text and expanded.statistics.skolem_functions == 0
    assert "∃ a: expanded (5 terms)" in (
        script(MODEL, "hidden", quantifiers="expand").statistics.details()
    )


@pytest.mark.parametrize("quantifiers", ["skolemize", "expand", "keep"])
def test_a_choice_is_eliminated_in_any_purely_universal_context(quantifiers):
    eliminated = script(MODEL, "universal", quantifiers=quantifiers)
    assert eliminated.statistics.eliminated_choices == 1 and "declare-fun" not in eliminated.text
    axiomatized = script(MODEL, "universal", quantifiers=quantifiers, eliminate_choices=False)
    assert "choice axiom for c" in axiomatized.text and "declare-fun" in axiomatized.text
    assert script(MODEL, "existential", quantifiers=quantifiers).statistics.eliminated_choices == 0


def test_inlining_exposes_a_choice_to_elimination():
    called, inlined = (script(MODEL, "hidden", inline_definitions=on) for on in (False, True))
    assert "(define-fun above " in called.text and "above" not in inlined.text
    assert (called.statistics.eliminated_choices, inlined.statistics.eliminated_choices) == (0, 1)


@pytest.mark.parametrize(
    ("name", "toggle"),
    [
        ("twoWeightsSuffice", {"skolem_heuristic": False}),
        ("littleIsLeft", {"eliminate_choices": False}),
        ("heavierTakesMore", {"inline_definitions": True}),
        ("someMassIsExact", {"quantify_choices": True, "quantifiers": "keep"}),
    ],
)
def test_each_toggle_changes_the_example(name, toggle):
    scripts = [script(TOGGLES, name), script(TOGGLES, name, **toggle)]
    assert sorted("declare-fun" in each.text for each in scripts) == [False, True]
    assert verdict(goals(TOGGLES)[name], "z3", **toggle) == "valid"


TRAPS = """
type D = ℕ[2];
fun any(a:D): D = choose y:D;
fun atLeast(a:D): D ensures result ≥ (choose y:D with y ≤ a);
pred somewhere(a:D) ⇔ ∃x:D. x = any(a);
theorem invalid_twoCalls(a:D) ⇔ any(a) = any(a);
theorem invalid_eachInstance(a:D) ⇔ somewhere(a);
theorem invalid_impossible(a:D) ⇔ choose x:D with x > a in ⊤;
theorem invalid_impossibleProvesNothing(a:D) ⇔ if a > 2 then choose x:D with x > 2 in ⊤ else a = 0;
theorem valid_bothPolarities(a:D) ⇔ (∀x:D. x ≤ a) ⇔ a = 2;
theorem invalid_bothPolarities(a:D) ⇔ (∃x:D. x > a) ⇔ a = 0;
theorem valid_stopsInTime(s:Set[D]) requires 0 ∈ s; ⇔ ∃x∈s. 2/(2-x) = 1;
theorem invalid_stopsTooLate() ⇔ ∃x:D. 2/x = 1;
type Partial = D with 2/(2-value) > 0;
theorem valid_subtypeInOrder() ⇔ ∃x:Partial. x = 1;
theorem invalid_subtypeListedInFull() ⇔ ∃s:Set[Partial]. |s| = 3;
theorem valid_allChoicesAssumed(a:D) requires ∀x:D. a ≥ any(x); ⇔ a = 2;
theorem invalid_someInputIsLeft(a:D) requires (∑x:D. any(x)) ≤ 3⋅a; ⇔ ⊥;
theorem valid_contractUnderAllChoices(a:D) ⇔ atLeast(a) ≥ a;
theorem valid_checkCatchesErrors() ⇔ ¬(check invalid_stopsTooLate) ∧ ¬(check invalid_eachInstance);
"""


@pytest.mark.parametrize(
    ("quantifiers", "on"), list(product(["skolemize", "expand", "keep"], range(5)))
)
def test_no_option_falls_into_a_soundness_trap(quantifiers, on):
    options = {
        "skolem_heuristic": on == 3,
        "eliminate_choices": on & 1,
        "inline_definitions": on & 2,
        "quantify_choices": on == 4,
    }
    traps = {name: goal for name, goal in goals(TRAPS).items() if "valid_" in name}
    found = {n: verdict(g, "z3", quantifiers=quantifiers, **options) for n, g in traps.items()}
    assert found == {name: name.partition("_")[0] for name in traps}
