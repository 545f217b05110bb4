"""What `pruned` proves from assumed equations and by general forms, against the interpreter."""

import random
from collections import Counter
from dataclasses import replace
from unittest.mock import patch

import pytest

from tests.differential.annotated import PRELUDE
from tests.differential.comparison import agreed
from tests.differential.test_proofs import wrong_proofs
from workbench.goals.proof import generalization, prover, pruning, repetition
from workbench.language.effects import Effects
from workbench.language.tree import Apply

SEEDS = range(30)


def loop_model(chance):
    """Its procedure has clauses that compare calls, most often in an equation."""
    pick = chance.choice
    pure = ["(a+b)%3", "(a+b)%3", "(a+b)%3", "(a⋅b)%3", "a", "choose y:D with y = (a+b)%3"]
    value = pick([*pure, "choose y:D with y ≤ (a+b)%3", "(a+b)%(3-a⋅b/4⋅3)"])
    near, far = pick(["f(a,b)", "f(a,b)", "(a+b)%3", "f(a,a)"]), pick(["f(m,n)", "f(n,m)"])
    relation = pick("====≤≠")
    invariants = [f"{near} {relation} {far}"] * 3 + [f"{far} {relation} {near}"]
    invariants += [f"b = 1 ∨ {near} {relation} {far}", f"∀x:D. f(x,b) {relation} f(x,n)"]
    return f"""{PRELUDE}fun f(a:D, b:D):D = {value};
    proc p(m:D, n:D):D
      ensures {pick(["result", "f(result,0)"])} = {pick([far, "f(m,m)"])};
      ensures f(m,n) ≥ {pick(["f(m,n)", "f(m+0,n)", "f(n,m)"])};
    {{
      var a:D ≔ m; var b:D ≔ n;
      while b > 0 do invariant {pick(invariants)}; decreases b;
        {{ a ≔ (a+{pick("1102")})%3; b ≔ b-1; }}
      return a;
    }}"""


def findings(seed, tally):
    """Most terms count as costly, and each condition with such a call has a general form."""
    chance = random.Random(seed)
    text, costs = loop_model(chance), (1, 10**6, 10**6, 10**6)
    with patch.object(pruning, "_HOPELESS", 0):
        return list(wrong_proofs(text, "first" if seed % 4 == 3 else "all", chance, costs, tally))


def test_what_is_proved_is_valid():
    tally = agreed(findings, SEEDS)
    proved, stuck = tally["pruned proved"], tally["pruned stuck"]
    assert min(proved, stuck) > (proved + stuck) / 8


class _AllPure(Effects):
    def is_pure(self, node):
        return True


def _sides_of_any_relation(formula):
    if isinstance(formula, Apply) and len(formula.operands) == 2:
        yield formula.operands


def _whatever_the_arguments(calls, congruences=generalization._congruences):
    return congruences({value: replace(call, arguments=()) for value, call in calls.items()})


def _whatever_the_effects(goal, effects, cost, without_sizes=False):
    return generalization.general_form(goal, _AllPure(), cost, without_sizes)


@pytest.mark.parametrize(
    ("owner", "name", "broken"),
    [
        (repetition, "_sides", _sides_of_any_relation),
        (generalization, "_congruences", _whatever_the_arguments),
        (prover, "general_form", _whatever_the_effects),
    ],
)
def test_a_wrong_use_of_equal_terms_is_found_out(monkeypatch, owner, name, broken):
    monkeypatch.setattr(owner, name, broken)
    assert any(findings(seed, Counter()) for seed in range(100))
