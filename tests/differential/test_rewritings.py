"""Forms that are evaluated in a cheaper way, and forms that nearly are, against the interpreter."""

import random
from collections import Counter
from functools import partial
from unittest.mock import patch

import pytest

from tests.differential.comparison import agreed, compared
from tests.differential.expectation import Expectation
from tests.differential.generator.rewritable import FORMS
from tests.differential.test_tiers import difference, limited
from tests.support import goals, verdicts
from workbench.evaluate.engine import Evaluation
from workbench.evaluate.facts import Facts
from workbench.evaluate.lower import candidates, choices, equations, tightening
from workbench.evaluate.prepare import (
    cells,
    draining,
    formulas,
    guards,
    matchings,
    orders,
    residues,
    unbuilt_sets,
)
from workbench.evaluate.tiers import NATIVE_AT_ONCE, PYTHON_ONLY, Tier
from workbench.language.tree import Op

_KINDS = list(FORMS)


def findings(seed, tally, native_share=0.3):
    number, kind = seed // len(_KINDS), _KINDS[seed % len(_KINDS)]
    chance = random.Random(f"{kind} {number}")  # a new kind leaves the others' models as they are
    text = FORMS[kind](chance)
    expected = Expectation(goals(text)["t"], steps=60_000)
    tally.update(passing=len(expected.passing), failing=len(expected.failing))
    tally[kind] += expected.verdict is not None
    tiers = NATIVE_AT_ONCE if chance.random() < native_share else PYTHON_ONLY
    with (
        patch.object(tightening, "_MANY_VALUES", 8),
        patch.object(tightening, "_WORTH_SOLVING", 1),
        patch.object(candidates, "_SAVING", 1),
        patch.object(unbuilt_sets, "_LARGE", 1),
    ):
        if found := difference(Evaluation(expected.goal, tiers), expected, Counter()):
            yield f"{tiers.first.name}: {found}\n{text}"


def seeds(kind, how_many):
    return range(_KINDS.index(kind), how_many * len(_KINDS), len(_KINDS))


@pytest.mark.parametrize("kind", _KINDS)
def test_a_cheaper_form_means_the_same(kind):
    tally = agreed(findings, seeds(kind, 15))
    assert tally[kind] > 12 and min(tally["passing"], tally["failing"]) > 5, tally


class _AllPure(Facts):
    def is_pure(self, node):
        return True


def _is_free_of_the_variable(tightening, value, certain):
    return tightening._variable not in Facts().free(value) and Facts().is_steady(value)


_confined, _union = formulas.with_choices_confined, candidates._Analysis._union
_power, _binomials = residues._power, unbuilt_sets._binomials
BREAKAGES = [
    ("orders", orders._Rounds, "commute_in", lambda *_: True),
    ("orders", orders, "invariant_check", lambda f, _: orders.Block(f.span, ())),
    ("orders", draining, "_is_size", lambda *_: True),
    ("orders", draining, "_removes", lambda *_: True),
    ("cells", cells, "membership", lambda *_: cells.build.TRUE),
    ("residues", residues, "_power", lambda base, exponent, d: _power(exponent, base, d)),
    ("residues", residues, "_checked", lambda node, operands, result: result),
    ("matchings", matchings, "_says_injective", lambda *_: True),
    ("relations", candidates._Analysis, "_union", lambda self, cases: _union(self, cases[:1])),
    ("relations", candidates, "with_fresh_variables", lambda body: body),
    ("equations", equations, "apply", lambda op, *operands: operands[0]),
    ("equations", tightening._Tightening, "_usable", _is_free_of_the_variable),
    ("clauses", formulas, "with_choices_confined", lambda node, _: _confined(node, _AllPure())),
    ("guards", guards, "_SLACK", {**guards._SLACK, Op.LT: -2, Op.GT: -2}),
    ("unbuilt sets", unbuilt_sets, "_binomials", lambda n, least, _: _binomials(n, least, least)),
    ("unbuilt sets", unbuilt_sets, "_is_subset", lambda *_: unbuilt_sets.build.TRUE),
    ("states", choices, "ends_in_its_call", lambda *_: True),
]


@pytest.mark.parametrize(("kind", "owner", "name", "broken"), BREAKAGES)
def test_a_broken_rewriting_is_found_out(kind, owner, name, broken):
    def is_found_out(seed):
        try:
            return compared(partial(findings, native_share=0), [seed])[0]
        except (ArithmeticError, IndexError):  # a check is missing
            return True

    with patch.object(owner, name, broken):
        assert any(map(is_found_out, seeds(kind, 200)))


@pytest.mark.parametrize(
    "claim",
    ["g^(k+100) % 101 = g^k % 101", "(g^k - g^(k+100)) % 101 = 0", "((g+100)!+1) % 101 = 1"],
)
def test_a_long_number_modulo_a_short_one_runs_as_machine_code(claim):
    text = f"theorem t(g:ℕ[100], k:ℕ[300]) requires g > 0; ⇔ {claim};"
    evaluation = Evaluation(goals(text)["t"], NATIVE_AT_ONCE)
    assert evaluation.run().verdict == "valid" and evaluation.tier > Tier.PYTHON


@pytest.mark.parametrize(("most", "tier"), [("80", NATIVE_AT_ONCE.first), ("2^40", Tier.PYTHON)])
def test_only_a_long_loop_gives_up_machine_code_to_divide_long_numbers(most, tier):
    text = f"theorem t(m:ℤ[1,9], n:ℕ[9]) ⇔ (∃p:ℕ[{most}]. m⋅p = n⋅2^60) ⇒ n = 0;"
    evaluation = Evaluation(goals(text)["t"], NATIVE_AT_ONCE)
    assert evaluation.run(limited()).verdict == "valid" and evaluation.tier is tier


@pytest.mark.parametrize("tiers", [PYTHON_ONLY, NATIVE_AT_ONCE])
def test_two_calls_of_one_predicate_give_a_candidate_its_two_fields(tiers):
    text = """type D = ℕ[24]; type S = Tuple[D,D];
    pred square(p:D, q:D) ⇔ p = (let z = q+1 in z⋅z) ∧ (∑k:ℕ[30]. k⋅q) ≥ q;
    pred next(a:D, b:D, u:S) ⇔ (square(u.1,a) ∧ square(u.2,b)) ∨ u = ⟨0,0⟩;
    theorem even(a:ℕ[1]) ⇔ ∀u:S. next(a,1-a,u) ⇒ u.1 = u.2;
    theorem two(a:ℕ[1]) ⇔ |{u | u:S with next(a,1-a,u)}| = 2;"""
    found = verdicts(text, tiers)
    assert (found["even"], found["two"]) == ("invalid", "valid")
