"""What calls, choices and errors mean inside clauses, `check` and the conditions of subtypes.

Each model has a predicate `p`. `check p` turns a wrong error in it into a wrong `valid`, which no
replay would catch, so both verdicts of that are asked for too.
"""

import pytest

from tests.smt.solving import attempt
from tests.support import goals

# The condition is true of -1 and 1, and one choice makes it stop with an error at 0.
CHOOSING = """pred r(x:ℕ[1]) requires x ≥ choose y:ℕ[1]; ⇔ true;
type S = ℤ[-1,1] with value < 0 ∨ r(value);
fun id(x:S): ℤ[-1,1] = x;
"""
RECURSIVE = """pred p(n:ℕ[3]);
type S = ℕ[3] with value = 0 ∨ p(value);
fun id(x:S): ℕ[3] = x;
"""
OPTIONS = [{}, {"inline_definitions": True}, {"solver": "z3", "quantifiers": "keep"}]


def verdicts(text):
    """Of `p`, of `check p` and of `¬check p`, each as the set of those under all options."""
    found = goals(f"{text} theorem yes(u:Bool) ⇔ check p; theorem no(u:Bool) ⇔ ¬check p;")
    return [
        {attempt(found[name], **options).outcome.verdict for options in OPTIONS}
        for name in ("p", "yes", "no")
    ]


VALID = [{"valid"}, {"valid"}, {"invalid"}]
INVALID = [{"invalid"}, {"invalid"}, {"valid"}]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("fun f(x:ℕ[1]): S = x; pred p(x:ℕ[1]) ⇔ f(x) ≥ 0;", INVALID),
        ("fun f(x:ℕ[1]): S = x; pred p(x:ℕ[1]) requires x = 1; ⇔ f(x) ≥ 0;", VALID),
        ("pred p(x:ℕ[1]) ⇔ ∀y:ℕ[1]. id(y) ≥ 0;", INVALID),
        ("pred p(x:ℕ[1]) ⇔ ∀y:S. y < 2;", INVALID),
        ("pred p(x:ℕ[1]) ⇔ ∃y:S. y < 2;", VALID),
        ("pred p(x:ℕ[1]) ⇔ (#y:S) > 0;", INVALID),
        ("fun f(x:ℕ[1]): Set[S] = {x}; pred p(x:ℕ[1]) ⇔ x ∈ f(x);", INVALID),
    ],
)
def test_a_choice_is_found_behind_a_subtype(text, expected):
    assert verdicts(CHOOSING + text) == expected


@pytest.mark.parametrize("parameters", ["x:S", "b:Bool, x:S", "x:Tuple[Bool,S]"])
def test_check_follows_each_choice_in_the_types_of_parameters(parameters):
    assert verdicts(f"{CHOOSING} pred p({parameters}) ⇔ true;") == INVALID


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{RECURSIVE} pred p(n:ℕ[3]) decreases n; ⇔ n ≠ 1 ∨ id(2) = 2;", VALID),
        ("pred p(n:ℕ[3]) requires n ≠ 1 ∨ p(3); decreases n; ⇔ n ≠ 2 ∨ p(1);", INVALID),
        ("pred p(n:ℕ[3]) requires n ≠ 1 ∨ p(2); decreases n; ⇔ n ≠ 3 ∨ p(1);", VALID),
        ("pred p(n:ℕ[3]) decreases if n = 1 ∧ p(2) then 1 else n; ⇔ n ≠ 3 ∨ p(1);", VALID),
        ("pred p(n:ℕ[3]) decreases n; ensures n ≠ 1 ∨ p(2); ⇔ true;", INVALID),
        ("pred p(n:ℕ[3]) decreases n; ensures n ≠ 1 ∨ p(0); ⇔ true;", VALID),
    ],
)
def test_a_call_must_decrease_the_right_measure(text, expected):
    assert verdicts(text) == expected


def test_check_does_not_guess_the_order_in_which_parts_are_listed():
    text = """type T = ℕ[3] with 1/(2-value) ≥ 0;
    pred p(u:Bool) ⇔ ∃s:Tuple[T,T]. s.1 = 0 ∧ (choose b:Bool in true);"""
    assert verdicts(text)[1:] == [{"unsupported"}, {"unsupported"}]


def test_an_error_that_hangs_on_the_order_of_parts_needs_confirming():
    text = "type T = ℕ[2] with 2/(2-value) > 0; theorem t() ⇔ ∃s:Set[T]. |s| = 0;"
    run = attempt(goals(text)["t"])
    assert (run.outcome.verdict, run.certain) == ("invalid", False)
    assert "order of enumeration" in run.outcome.message
