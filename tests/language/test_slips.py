"""Warnings of formulas that are well typed, but hardly meant."""

import pytest

from tests.support import checked
from workbench.language.edits import edited

HEAD = "type D = ℕ[3]; pred p(x:D) ⇔ x > 0;\ntheorem t(S:Set[D], n:D, a:Bool) ⇔ "


def warnings(formula):
    """Each as the text that it marks, its message, and the formulas that its fixes make."""
    text = f"{HEAD}{formula};"
    found = []
    for warning in checked(text).diagnostics:
        assert warning.severity == "warning", warning.message
        mended = [edited(text, fix.edits)[len(HEAD) : -1] for fix in warning.fixes]
        found.append((text[slice(*warning.span)], warning.message, mended))
    return found


@pytest.mark.parametrize(
    ("formula", "mended"),
    [
        ("∃x:D. p(x) ⇒ x > n", ["∃x:D. p(x) ∧ x > n"]),
        ("∃x:D. ((p(x)) /* ⇒ */ ⇒ x > n ∨ a)", ["∃x:D. ((p(x)) /* ⇒ */ ∧ (x > n ∨ a))"]),
        ("∃x:D. ∃y∈S. p(y) ⇒ x > y", ["∃x:D. ∃y∈S. p(y) ∧ x > y"]),
        ("∃x:D. p(x) ⇒ a", ["(∃x:D. p(x)) ⇒ a", "∃x:D. p(x) ∧ a"]),
    ],
)
def test_an_implication_under_exists(formula, mended):
    ((marked, message, fixed),) = warnings(formula)
    assert (marked, fixed) == ("⇒", mended)
    assert "makes the `∃` true as soon as" in message
    assert [warnings(other) for other in mended] == [[]] * len(mended)


@pytest.mark.parametrize(
    ("formula", "mended"),
    [
        ("∀x:D. p(n)", ["p(n)"]),
        ("∀x:D. a ∨ p(n)", ["a ∨ p(n)"]),
        ("a ∧ ∀x:D. a ∨ p(n)", ["a ∧ (a ∨ p(n))"]),
        ("¬∃x:D. a ∧ p(n)", ["¬(a ∧ p(n))"]),
        ("¬∃x:D. p(n)", ["¬p(n)"]),
        ("∀x:D. ∃x:D. p(x)", ["∃x:D. p(x)"]),
        ("∀x:D, y:D. p(y)", ["∀y:D. p(y)"]),
        ("∃y:D, x:D with p(y). a", ["∃y:D with p(y). a"]),
        ("∀x:D with a. p(n)", []),
        ("∀x∈S. p(n)", []),
        ("{ y | x∈S, y∈S } = S", []),
        ("(max x∈S. n) = n", []),
        ("choose x:D in a", []),
        ("let x = n+1 in p(n)", []),
    ],
)
def test_a_variable_that_is_never_used(formula, mended):
    assert warnings(formula) == [("x", "`x` is bound here, but never used", mended)]


def test_a_chain_of_equivalences():
    ((marked, message, mended),) = warnings("a ⇔ p(n) ⇔ n > 0")
    assert marked == "a ⇔ p(n) ⇔ n > 0"
    assert "is read as `(a ⇔ p(n)) ⇔ n > 0`" in message
    assert mended == ["(a ⇔ p(n)) ∧ (p(n) ⇔ n > 0)", "(a ⇔ p(n)) ⇔ n > 0"]


def test_a_longer_chain_gets_one_warning():
    ((_, _, mended),) = warnings("a ⇔ ¬a ⇔ p(n) ⇔ ⊤")
    assert mended[0] == "(a ⇔ ¬a) ∧ (¬a ⇔ p(n)) ∧ (p(n) ⇔ ⊤)"


@pytest.mark.parametrize(
    "formula",
    [
        "p(n) ⇔ n > 0",  # the first `⇔` is the theorem's own
        "(a ⇔ a) ⇔ a",
        "∃x:D. n > 0 ⇒ x < n",
        "∃x:D. p(x) ∧ (x > n ⇒ a)",
        "∃x:D. ∀y:D. p(y) ⇒ x ≤ y",
        "∃x∈S. ⊤",
        "∃x:D with p(x). a",
        "∀s∈Set(S), x∈s. p(x)",
        "(#x:D) = (∑x∈S. 1) + (∏i∈1..n. n)",
        "(choose x:D) = (choose x∈S in n else 0)",
        "let x = p(n) in ⊤",
        "let x = print n in a",
    ],
)
def test_usual_forms_are_not_warned_of(formula):
    assert warnings(formula) == []
