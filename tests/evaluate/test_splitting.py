"""Searching for an array cell by cell, against the plain reference, and the switch for it."""

import random

import pytest

from tests.support import cli, goals
from workbench.evaluate.engine import Evaluation, decide
from workbench.evaluate.prepare import split_binders, splitting
from workbench.evaluate.tiers import NATIVE_AT_ONCE, PYTHON_ONLY
from workbench.interpreter import Interpreter, fates

PRELUDE = """
type I = ℕ[2]; type Wide = ℤ[-1,3]; type A = Array[3,I];
type Rising = A with ∀i:Wide with 0 ≤ i ∧ i < 2. value[i] ≤ value[i+1];
pred distinct(a:A, n:Wide) ⇔ ∀i:Wide, j:Wide with 0 ≤ i ∧ i < j ∧ j ≤ n. a[i] ≠ a[j];
pred starts(a:A, x:I) requires a[1] ≠ x ∨ a[0] ≠ 2; ⇔ a[0] = x;
"""
TESTS = [
    "a[0] = x",
    "a[1] > y",
    "a[x] ≠ y",
    "2/a[1] > x",
    "distinct(a,x)",
    "distinct(a,x+1)",
    "starts(a,y)",
    "(∀i:I. a[i] = (i+x)%3)",
    "(∀i:I. a[a[i]] = i)",
    "(∀i:Wide. 0 ≤ i ∧ i ≤ x ⇒ a[i] ≥ y)",
    "(∀i∈x..y. a[i] < a[i+1])",
    "(∀i:I. if i < x then a[i] = y else a[i] ≠ 2/(y+i))",
    "(x = 1 ∨ a[0] < a[1] ∧ a[2] ≠ y)",
    "(∃i:I. a[i] = x)",
    "(∀i:I. a[i] ≥ choose z:I with z ≤ x)",
]
FORMS = [
    "∃a:{type}. {tests}",
    "∀a:{type} with {tests}. a[2] ≥ y",
    "∀a:{type}, k:I. {tests} ⇒ a[k] > 0",
    "(#a:{type} with {tests})%2 = 0",
    "(max a:{type} with {tests}. a[1]+a[2]) > 2",
    "(#k∈0..x, a:{type}, l:I with {tests} ∧ a[k] = l)%2 = 0",
    "choose a:{type} with {tests} in a[2] ≥ x",
    "choose a:{type} with {tests} in a[0] ≠ a[2] else x = y",
]


def random_formula(generator):
    tests = " ∧ ".join(generator.sample(TESTS, generator.randint(1, 3)))
    return generator.choice(FORMS).format(type=generator.choice(["A", "A", "Rising"]), tests=tests)


def disagreements(seed):
    """A formula and its negation tell true, false and undefined apart."""
    generator = random.Random(seed)
    formula = random_formula(generator)
    x, y = generator.randrange(3), generator.randrange(3)
    head = f"(x:I, y:I) requires x = {x} ∧ y = {y}; ⇔"
    found = goals(f"{PRELUDE} theorem yes{head} {formula}; theorem no{head} ¬({formula});")
    for goal in found["yes"], found["no"]:
        expected = "valid" if all(holds for _, holds in fates(goal, Interpreter())) else "invalid"
        for native in [PYTHON_ONLY, NATIVE_AT_ONCE][: 1 + (seed % 4 == 0)]:
            if decide(goal, native).verdict != expected:
                yield formula, x, y, goal.name, native


@pytest.mark.parametrize("seed", range(60))
def test_values_and_errors_stay_the_same(seed, monkeypatch):
    monkeypatch.setattr(splitting, "_FEW_VALUES", 3)
    monkeypatch.setattr(split_binders, "_FEW_ROUNDS", 0)
    monkeypatch.setattr(split_binders, "_FEW_QUANTIFIED", 0)
    assert list(disagreements(seed)) == []


def test_both_settings_of_the_switch_give_the_whole_first_counterexample(tmp_path):
    text = """type G = Record[n:ℕ[99], a:Array[3,ℕ[9]]];
    theorem t(g:G) requires g.n < 3 ∧ g.a[0] > 4; ⇔ g.n + g.a[2] < 11;"""
    (tmp_path / "m.txt").write_text(text, encoding="utf-8")
    goal = goals(text)["t"]
    split, whole = (Evaluation(goal, PYTHON_ONLY, split_variables=on) for on in (True, False))
    assert split.run().inputs == whole.run().inputs == ((2, (5, 0, 9)),)
    assert split.covered.total < whole.covered.total == 100_000
    done = cli("compare", tmp_path / "m.txt", "--engine", "eval", "--vary", "split-variables")
    assert "eval-whole" in done.stdout.split()


@pytest.mark.parametrize(
    ("base", "odd", "bound"),
    [("ℕ[300]", "value", "value < 20"), ("Tuple[ℕ[20],ℕ[20]]", "value.2", "value.1 = 2")],
)
def test_a_cheap_condition_stays_behind_the_costly_one_that_it_relies_on(base, odd, bound):
    text = f"""type Odd = {base} with (∑i:ℕ[20]. i⋅{odd})%4 = 2; val m = Map[Odd,Bool](⊤);
    proc look(o:Odd):Bool {{ return m[o]; }}
    type Few = Odd with look(value) ∧ {bound};
    theorem t ⇔ (#f:Few) = 10;"""
    assert decide(goals(text)["t"], PYTHON_ONLY).verdict == "valid"


def test_a_later_condition_still_tightens_the_loop():
    text = """type Odd = ℕ[2^60] with value%2 = 1; type Few = Odd with value%3 = 0 ∧ value < 20;
    theorem t(f:Few) ⇔ f ∈ {3,9,15};"""

    def watch(covered):
        assert covered.end < 20

    assert decide(goals(text)["t"], PYTHON_ONLY, watch).verdict == "valid"
