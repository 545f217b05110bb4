"""Engines against the interpreter, on the conditions of procedures with subtypes in a branch.

Where the branch is not taken its variables hold placeholders, and an engine may evaluate pure terms
with them all the same. A few variables are given values that don't fit.
"""

import random
from collections import Counter
from dataclasses import replace

import pytest

from tests.differential.comparison import agreed
from tests.differential.expectation import Expectation
from tests.differential.test_solvers import UNDECIDED, answer, random_method
from tests.support import load
from workbench.evaluate.engine import decide
from workbench.evaluate.tiers import NATIVE_AT_ONCE, PYTHON_ONLY
from workbench.goals.catalog import subjects
from workbench.goals.conditions import merging

SEEDS = range(25)
PRELUDE = """type D = ℕ[1]; type Odd = ℕ[3] with value%2 = 1; type Some = Set[D] with value ≠ ∅[D];
rectype(1) T = leaf(Odd);
fun third(o:Odd):ℕ[3] = 3/o; fun look(m:Map[Odd,D], o:Odd):ℕ[9] = ∑z:ℕ[2]. m[o]⋅z;
"""
# Commands, and a term of type `Odd` that reads what they declare.
ODD_VALUES = (
    ("choose x∈{k};", "x"),
    ("choose x:Odd with x ≥ k;", "x"),
    ("choose x∈{ o | o:Odd with o ≥ k };", "x"),
    ("val x:Odd ≔ 4-k;", "x"),
    ("val x:Odd ≔ 2;", "x"),
    ("val x:Odd ≔ k-n;", "x"),
    ("var x:Odd; if n ≤ k then x ≔ k;", "x"),
    ("choose t∈{⟨k,n⟩};", "t.1"),
    ("val t:T ≔ T!leaf(k);", "(match t with { leaf(o:Odd) -> o; })"),
    ("val a ≔ Array[2,Odd](4-k);", "a[n]"),
    ("val s:Some ≔ {n}; val x:Odd ≔ 2⋅(min e∈s. e)+1;", "x"),
)


def branching_model(chance):
    def pick(*options):
        return chance.choice(options)

    declaring, x = pick(*ODD_VALUES)
    one, other = (
        pick(
            *(x, f"m[{x}]", f"look(m,{x})", f"third({x})", f"(m with [{x}] = n)[k]"),
            *(f"(∑z:ℕ[2]. m[{x}]+z)", f"(m[{x}]⋅m[{x}]+m[{x}]+n)", f"(#o:Odd with o = {x})"),
        )
        for _ in range(2)
    )
    using = pick(
        f"choose y:ℕ[2] with y ≤ {one}; r ≔ y+{other};",
        f"choose y∈0..{one}; r ≔ y;",
        f"choose y:D; assert ∀z:ℕ[2]. z+y+{one} ≥ {pick(0, 0, 1)}; r ≔ {other};",
        f"choose y:D; if y = n then {{ choose v∈{{{x}}}; r ≔ m[v]+{one}; }}",
        f"choose S:Set[Odd] with {x} ∈ S; r ≔ |S|+{one};",
    )
    promise = pick("result < 30", "result > 0", "b ∨ result > 0", "¬b ∨ result < 3")
    return f"""{PRELUDE}proc p(m:Map[Odd,D], k:Odd, n:D, b:Bool):ℕ[40] ensures {promise};
    {{ var r:ℕ[40] ≔ 0; if {pick("b", "b", "b ∧ n = 0")} then {{ {declaring} {using} }}
      {pick("", "choose j:ℕ[2]; r ≔ r+j⋅0;")} return r; }}"""


def findings(seed, tally):
    chance = random.Random(seed)
    text = branching_model(chance)
    for goal in subjects(load(text))[-1].conditions:
        if (expected := Expectation(goal)).verdict is None:
            continue
        tally[expected.verdict] += 1
        found = [decide(goal, PYTHON_ONLY).verdict]
        if chance.random() < 0.1:
            found += decide(goal, NATIVE_AT_ONCE).verdict, answer(expected, *random_method(chance))
        if any(verdict != expected.verdict and verdict not in UNDECIDED for verdict in found):
            yield f"{goal.name} is {expected.verdict}, and not {found}\n{text}"


def test_engines_decide_the_conditions_as_the_interpreter_does():
    tally = agreed(findings, SEEDS)
    assert min(tally["valid"], tally["invalid"]) > 10, tally


def whatever_the_subtype(type, placeholder=merging.placeholder):
    return replace(placeholder(type.unconditional()), type=type)


def test_a_placeholder_outside_its_subtype_is_found_out(monkeypatch):
    monkeypatch.setattr(merging, "placeholder", whatever_the_subtype)
    with pytest.raises(KeyError):
        any(text for seed in range(200) for text in findings(seed, Counter()))
