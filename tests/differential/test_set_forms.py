"""The pointwise form and the form without sizes against the interpreter, on random claims about
sets. The models are small, so here most comprehensions count as costly, and each set as large."""

import functools
import random
from collections import Counter
from dataclasses import replace
from unittest.mock import patch

import pytest

from tests.differential.comparison import agreed
from tests.differential.test_branches import whatever_the_subtype
from tests.differential.test_conditions import MANY_STEPS, holds
from tests.support import checked
from workbench.goals.catalog import subjects
from workbench.goals.conditions import merging
from workbench.goals.goal import Assume
from workbench.goals.proof import generalization, pointwise, pruning
from workbench.language import build
from workbench.language.effects import Effects
from workbench.language.tree import Op

SEEDS = range(12)
THEOREMS = 12
OPERATORS = "∪", "∩", "\\", "\\"
PRELUDE = """type D = ℕ[1]; type W = ℕ[3]; type Odd = W with value%2 = 1;
type Risky = W with value = 0 ∨ 2/(3-value) > 0;
fun image(S:Set[W], d:D):Set[W] = { (x+d)%4 | x∈S };
fun twice(S:Set[W], d:D):Set[W] = image(image(S,d),1-d);
fun odd(S:Set[W]):Set[Odd] = { x | x:Odd with x ∈ S };
fun halves(S:Set[W]):Set[W] = { 2/x | x∈S };
fun some(S:Set[W]):Set[W] = { x | x∈S with x ≥ (choose y:D) };
fun bounded(S:Set[W]):Set[W] requires ¬(0 ∈ S); = { x | x∈S };
"""


class SetClaims:
    """Claims about the sets `A` and `B` and the number `n`. A few may fail or choose."""

    def __init__(self, chance):
        self._chance = chance

    def _pick(self, *options):
        return self._chance.choice(options)

    def number(self, names):
        name = self._pick(*names)
        return self._pick(name, name, name, "0", "2", f"({name}+1)%4", f"(3-{name})")

    def set(self, depth, sets, names):
        if depth == 0:
            return self._pick(*sets, *sets, "∅[W]", f"{{{self.number(names)}}}")
        one, other = (self.set(depth - 1, sets, names) for _ in range(2))
        x, named = f"x{depth}", f"S{depth}"
        inner = [*names, x, x]
        if self._chance.random() < 0.06:
            failing = f"halves({one})", f"bounded({one})", f"{{ {x} | {x}:Risky }}"
            return self._pick(*failing, f"some({one})")
        return self._pick(
            f"({one} {self._pick(*OPERATORS)} {other})",
            f"({one} {self._pick(*OPERATORS)} {other})",
            f"{self._pick('image', 'twice')}({one},{self._pick('0', '1', 'n')})",
            f"odd({one})",
            f"{{ {self.number(inner)} | {x}∈{one} }}",
            f"{{ {x} | {x}:W with {x} ∈ {one} ∧ {x} ≠ {self.number(names)} }}",
            f"{{ y | {x}∈{one}, y∈{self.set(depth - 1, sets, inner)} with y ≤ {x} }}",
            f"(if {self.number(names)} ∈ {other} then {one} else {other})",
            f"(let {named} = {one} in {self.set(depth - 1, [*sets, named, named], names)})",
        )

    def claim(self, sets=("A", "B"), names=("n",)):
        one, other = (self.set(self._pick(0, 1, 2, 2), sets, names) for _ in range(2))
        law = self._pick(f"{one} ∪ {other}", f"{other} ∪ {one}", other, f"{one} \\ {other}")
        return self._pick(
            f"{one} ⊆ {law}",
            f"{one} {self._pick('=', '≠')} {law}",
            f"({self.number(names)} ∈ {one} ⇒ {self.number(names)} ∈ {law})",
            f"({self._pick('∀', '∃')}z∈{one}. z ∈ {law})",
            f"(∑z∈{one}. z) ≤ (∑z∈{law}. z)",
            f"|{one}| {self._pick('≤', '<', '=')} |{law}|",
            f"(|{one}| {self._pick('=', '>')} {self._pick(0, 1)} ∨ {one} = {law})",
        )

    def theorem(self, name):
        given = f"requires {self.claim()};" if self._chance.random() < 0.4 else ""
        leading = self._pick("", "", f"∀w∈{self.set(1, ['A'], ['n'])}. ")
        return f"theorem {name}(A:Set[D], B:Set[D], n:D) {given} ⇔ {leading}{self.claim()};\n"

    def procedure(self):
        """Its conditions name sets in their steps."""
        first, second = self.set(2, ["A"], ["n"]), self.set(1, ["A", "B", "B"], ["n"])
        checks = "".join(f"assert {self.claim(('A', 'B', 'C'))}; " for _ in range(2))
        return f"proc p(A:Set[D], n:D):() {{ val B ≔ {first}; val C ≔ {second}; {checks}}}\n"

    def branching(self):
        """Its conditions have variables of a subtype that hold a placeholder if `n` is 0."""
        source = self._pick("odd({})", "{{ o | o:Odd with o = 1 ∨ o ∈ {} }}")
        chosen = f"o∈{source.format(self.set(1, ['A'], ['n']))}"
        kept = self._pick("r ≔ o;", "val v:Odd ≔ 4-o; r ≔ v;")
        arm = self._pick(f"choose {chosen}; {kept}", f"choose {chosen} then {{ {kept} }} else ;")
        claim = self._pick("r > 0", f"r > 0 ∨ {self.claim(('A',), ('n', 'r'))}")
        body = f"var r:W ≔ 0; if n > 0 then {{ {arm} }} assert {claim};"
        return f"proc q(A:Set[D], n:D):() {{ {body} }}\n"


def goals_of(seed):
    claims = SetClaims(random.Random(seed))
    text = PRELUDE + "".join(claims.theorem(f"t{index}") for index in range(THEOREMS))
    text += claims.procedure() + claims.branching()
    model = checked(text, "first" if seed % 4 == 3 else "all")
    assert not model.rejected, (model.diagnostics, text)
    *theorems, straight, branching = subjects(model)[-THEOREMS - 2 :]
    conditions = *straight.conditions, *branching.conditions
    return text, [*(theorem.goal for theorem in theorems), *conditions]


def findings(seed, tally):
    text, goals = goals_of(seed)
    chance = random.Random(seed)
    cost = functools.cache(lambda _: chance.choice([1, 10**6, 10**6, 10**6]))
    with patch.object(pruning, "_HOPELESS", 0), patch.object(generalization, "_LARGE", 0):
        for goal in goals:
            is_valid = holds(goal, MANY_STEPS)
            if form := pointwise.pointwise_form(goal, Effects(), cost):
                found = holds(form, MANY_STEPS)
                tally[f"pointwise {found}"] += 1
                if None not in (found, is_valid) and found != is_valid:
                    yield f"the pointwise form of `{goal.name}` is {found}\n{text}"
            if form := generalization.general_form(goal, Effects(), lambda _: 1, True):
                found = holds(form, MANY_STEPS // 10)
                tally[f"without sizes {found}"] += 1
                if found and is_valid is False:
                    yield f"`{goal.name}` is valid without its sizes\n{text}"


def test_the_forms_keep_the_verdicts():
    tally = agreed(findings, SEEDS)
    forms = "pointwise True", "pointwise False", "without sizes True", "without sizes False"
    assert min(tally[form] for form in forms) >= 3, tally


class _AllPure(Effects):
    def is_pure(self, node):
        return True


def _whatever_the_effects(goal, effects, cost, form=pointwise.pointwise_form):
    return form(goal, _AllPure(), cost)


def _without_the_filter(self, binder, with_tests=pointwise._Rewriter._with_tests):
    return with_tests(self, replace(binder, filter=None))


def _every_subset_is_smaller(sizes):
    (x, part), (y, whole) = next(iter(sizes.items())), next(reversed(sizes.items()))
    smaller = build.apply(Op.LT, build.ref(x), build.ref(y))
    return [Assume(build.implication(build.apply(Op.SUBSET, part, whole), smaller))]


@pytest.mark.parametrize(
    ("owner", "name", "broken"),
    [
        (pointwise, "pointwise_form", _whatever_the_effects),
        (pointwise._Rewriter, "_with_tests", _without_the_filter),
        (pointwise._Rewriter, "_subset", lambda *_: build.TRUE),
        (merging, "placeholder", whatever_the_subtype),
        (generalization, "_laws_of_size", _every_subset_is_smaller),
    ],
)
def test_a_wrong_form_is_found_out(monkeypatch, owner, name, broken):
    monkeypatch.setattr(owner, name, broken)
    assert any(text for seed in range(100) for text in findings(seed, Counter()))
