"""The machine code that drops components without a wanted cycle, against their definition."""

import random
from array import array
from functools import reduce
from itertools import accumulate
from operator import and_, or_

import pytest

from tests.differential.plain_systems import loaded
from workbench.evaluate.native import sieve
from workbench.evaluate.native.sieve import NEVER, MarkedGraph, sifted
from workbench.evaluate.systems import engine
from workbench.evaluate.tiers import NATIVE_AT_ONCE

DEBTS, DUTIES = [0, 1, 2, 3, NEVER], [0, 1, 2, 1 << 62]


def reached_from(node, edges, allowed):
    found, pending = set(), [node]
    while pending:
        fresh = {target for target, _ in edges[pending.pop()] if target in allowed} - found
        found |= fresh
        pending += fresh
    return found


def plainly_kept(kinds, edges, nodes):
    allowed = {node for node in range(nodes) if DEBTS[kinds[node]] != NEVER}
    reached = {node: reached_from(node, edges, allowed) for node in allowed}
    for node in sorted(allowed):
        if component := {other for other in reached[node] if node in reached[other]}:
            debts = reduce(and_, (DEBTS[kinds[member]] for member in component))
            due = (reduce(or_, (DUTIES[label] for _, label in edges[m])) for m in component)
            within = (label for m in component for target, label in edges[m] if target in component)
            if not debts and not reduce(and_, due) & ~reduce(or_, map(DUTIES.__getitem__, within)):
                yield node


def test_it_keeps_exactly_the_components_that_it_has_no_reason_to_drop():
    chance, kept, dropped = random.Random(1), 0, 0
    for _ in range(400):
        size = chance.randrange(1, 25)
        kinds = [chance.choice([0, 0, 1, 2, 3, 4]) for _ in range(size)]
        edges = [
            [(chance.randrange(size + 2), chance.randrange(4)) for _ in range(chance.randrange(4))]
            for _ in range(size)
        ]
        graph = MarkedGraph(
            array("I", kinds),
            array("Q", accumulate(map(len, edges), initial=0)),
            array("I", [target for own in edges for target, _ in own]),
            array("I", [label for own in edges for _, label in own]),
            array("Q", DEBTS),
            array("Q", DUTIES),
        )
        nodes = chance.choice([size, chance.randrange(1, size + 1)])
        expected = list(plainly_kept(kinds, edges, nodes))
        assert sifted(graph, nodes, lambda: None) == expected
        kept, dropped = kept + len(expected), dropped + nodes - len(expected)
    assert min(kept, dropped) > 300


WORKERS = """\
shared system S
{
  var last:ℕ[69] = 0;
  var awake:Bool = ⊥;
  ltl[fairness] %s;
  action work(i:ℕ[69]) with awake ∨ i < 69; fairness %s; { last ≔ i; }
  action toggle() fairness weak; { awake ≔ ¬awake; }
}
"""


@pytest.mark.parametrize("bits", [sieve.MOST_BITS, 1])
@pytest.mark.parametrize(
    ("formula", "fairness", "verdict"),
    [
        ("□◇⟦ last = 68 ⟧", "weak_all", "valid"),
        ("□◇⟦ last = 68 ⟧", "strong_some", "invalid"),
        ("□◇⟦ last = 69 ⟧", "weak_all", "invalid"),
        ("□◇⟦ last = 69 ⟧", "strong_all", "valid"),
        ("◇□⟦ last ≠ 1 ⟧ ∨ ◇□⟦ last ≠ 69 ⟧", "strong_all", "invalid"),
        ("∀i:ℕ[69]. □(⟦ last = i ⟧ ⇒ ◇⟦ last ≠ i ⟧)", "weak_all", "valid"),
        ("∀i:ℕ[69]. □(⟦ last = i ⟧ ⇒ ◇⟦ last ≠ i ∧ i < 69 ⟧)", "weak_all", "invalid"),
    ],
)
def test_more_debts_and_duties_than_bits(monkeypatch, bits, formula, fairness, verdict):
    monkeypatch.setattr(engine, "_WORTH_SIFTING", 0)
    monkeypatch.setattr(sieve, "MOST_BITS", bits)
    (goal,) = loaded(WORKERS % (formula, fairness)).subject("S").properties
    assert engine.SystemSearch(goal, NATIVE_AT_ONCE).run().outcome.verdict == verdict
