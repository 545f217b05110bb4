"""What `conditions` and `pruned` prove, against the interpreter, on random annotated operations.

A model grows by faulty candidates too, so that later ones call functions that fail or never end.
The costs of hypotheses are drawn at random, so that any of them may be left out.
"""

import functools
import random
from collections import Counter

import pytest

from tests.differential.annotated import PRELUDE, Annotated
from tests.differential.comparison import agreed
from tests.differential.test_conditions import MANY_STEPS, holds
from tests.support import checked, load
from workbench.goals.catalog import subjects
from workbench.goals.goal import Outcome
from workbench.goals.proof import ProofStatus, Prover, prover, pruning, repetition
from workbench.goals.proof.reliance import Reliance
from workbench.language.limits import with_deep_stack

CANDIDATES = 7
SEEDS = range(8)


class Interpreted:
    """A race that only the interpreter takes part in, for one turn."""

    is_over = True

    def __init__(self, goal):
        self._goal = goal

    def turn(self, seconds):
        verdict = holds(self._goal)
        return None if verdict is None else Outcome("valid" if verdict else "invalid")


def grown_model(chance):
    generator, text = Annotated(chance), PRELUDE
    for _ in range(CANDIDATES):
        candidate = generator.candidate() + generator.caller()
        if not checked(text + candidate).rejected:
            text += candidate
            if chance.random() < 0.6:
                generator.accept()
    return text + generator.theorem() + generator.theorem() + generator.partial_promise()


def findings(seed, tally):
    chance = random.Random(seed)
    text = grown_model(chance)
    choices = "first" if seed % 4 == 3 else "all"
    return wrong_proofs(text, choices, chance, [1, 1, 100, 10**6], tally)


def wrong_proofs(text, choices, chance, costs, tally):
    everything = subjects(checked(text, choices))
    cost = functools.cache(lambda _: chance.choice(costs))
    proving = Prover({one.operation.span: one for one in everything}.get, Interpreted, cost, {})
    for subject in everything[len(load(PRELUDE).operations) :]:
        tried = [("conditions", subject.goal, proving.by_conditions(subject))]
        tried += [
            ("pruned", goal, proving.by_pruning(goal, subject)) for goal in subject.conditions
        ]
        tried += [
            ("witnesses", goal, proving.by_witnesses(goal, subject))
            for goal in subject.verification
            if proving.has_witnesses(goal, subject)
        ]
        for method, goal, standing in tried:
            tally[f"{method} {standing.state}"] += 1
            if standing.state == "proved" and not holds(goal, MANY_STEPS):
                yield f"`{method}` proves `{goal.name}` with {choices} choices\n{text}"


def test_what_is_proved_is_valid():
    tally = agreed(findings, SEEDS)
    for method in ("conditions", "pruned", "witnesses"):
        proved, stuck = tally[f"{method} proved"], tally[f"{method} stuck"]
        assert min(proved, stuck) > (proved + stuck) / 8


@pytest.mark.parametrize(
    ("method", "owner", "name", "broken"),
    [
        ("pruned", pruning, "reliance", lambda *_: Reliance()),
        ("pruned", Prover, "_relied_on", lambda *_: []),
        ("pruned", repetition, "_ONLY_FOR_MESSAGES", ("span", "name", "role", "op")),
        ("conditions", Prover, "_passes", lambda *_: ProofStatus("proved")),
        ("conditions", prover, "ends_if_its_callees_do", lambda _: True),
        ("witnesses", prover, "definedness", lambda *_: None),
    ],
)
def test_a_broken_prover_is_found_out(monkeypatch, method, owner, name, broken):
    monkeypatch.setattr(owner, name, broken)
    found = (text for seed in SEEDS for text in findings(seed, Counter()))
    assert with_deep_stack(lambda: any(text.startswith(f"`{method}`") for text in found))
