"""What solvers and conditions say of a system, against a plain search.

Random invariants are seldom inductive. So most systems get one that lists their reachable states,
with one too few or one too many now and then. Some get an action whose guard seldom has no value,
which a solver's run can pass by.
"""

import random
from unittest.mock import patch

from tests.differential.comparison import agreed, compared
from tests.differential.generator.systems import system
from tests.differential.plain_systems import PlainGraph, QuietLink, loaded
from tests.differential.test_properties import allowed_verdicts
from tests.differential.test_solvers import random_method
from tests.smt.solving import OutOfTime, attempt, deadline
from workbench.evaluate.facts import Facts
from workbench.goals.proof import Prover
from workbench.goals.systems import unrolling
from workbench.language.values import show
from workbench.runner.protocol import Solve
from workbench.runner.worker.quick import QuickRace
from workbench.runner.worker.systems import solving
from workbench.smt.options import Options

_SECONDS = 5
_PARTIAL_GUARDS = (
    "action odd(p:ℕ[7]) with 1/(7-p) = 9; {}",
    "action odd(p:ℕ[7]) with 1/(7-p) ≥ 0; fairness weak; {}",
    "action odd(p:D) with p < 2 ∨ low(p); fairness strong_all; {}",
)
_SHORT_LASSO = "action rest() {} ltl[fairness] ◇⟦ ⊥ ⟧;"


def _with_listed_states(text, choices, chance):
    closed = loaded(text, choices).subject("S").goal.system
    states = list(PlainGraph(closed).depths)
    if len(states) > 1 and chance.random() < 0.3:
        states.remove(chance.choice(states[1:]))
    if states and chance.random() < 0.3:
        states.append(tuple(chance.choice(column) for column in zip(*states, strict=True)))
    cases = (
        " ∧ ".join(
            f"{v.name} = {show(value, v.type)}"
            for v, value in zip(closed.variables, state, strict=True)
        )
        for state in states
    )
    formula = " ∨ ".join(f"({case})" for case in cases) or "⊥"
    return text.replace("/*more*/", f"invariant {formula};")


def _solved(model, goal, chance):
    solver, chosen = random_method(chance)
    options = Options(**{**chosen, "unroll": chance.choice([4, 6])})
    try:
        task, link = Solve(None, solver, options, in_race=True), QuietLink(deadline(_SECONDS))
        return solving.solve(model, goal, task, link)
    except OutOfTime:
        return None


def _is_proved_by_conditions(model):
    prover = Prover(model.subject_at, lambda g: QuickRace(g, False, QuietLink()), Facts().cost, {})
    prover.seconds = 0.03  # too short for a solver to get a turn
    return prover.by_conditions(model.subject("S")).state == "proved"


def findings(seed, tally):
    chance = random.Random(seed)
    text = system(chance, variables=chance.choice([1, 2]), properties=chance.choice([0, 0, 1]))
    text = text.replace("ℕ[5000]", "ℤ[4998,5000]")  # solvers get a bit for each possible element
    if chance.random() < (0.3 if "ltl" in text else 0.05):
        text = text.replace("/*more*/", f"{chance.choice(_PARTIAL_GUARDS)} {_SHORT_LASSO} /*more*/")
    choices = "first" if seed % 4 == 3 else "all"
    text = _with_listed_states(text, choices, chance) if chance.random() < 0.7 else text
    model = loaded(text, choices)
    subject = model.subject("S")
    plain = PlainGraph(subject.goal.system)
    proofs = {"conditions": _is_proved_by_conditions(model)}
    proofs["the script"] = attempt(unrolling.induction(subject.goal)).outcome.verdict == "valid"
    for method in (method for method, is_proved in proofs.items() if is_proved):
        tally[f"proved by {method}"] += 1
        if plain.verdict(subject.goal) != "valid":
            yield f"{method} proves a system that fails\n{text}"
    for goal in subject.goal, chance.choice(subject.advice), *subject.properties:
        if (result := _solved(model, goal, chance)) is None:
            continue
        tally[result.verdict] += 1
        if goal.property:
            is_wrong = result.verdict == "valid" or _misses_a_lasso(result, goal, plain)
        else:
            is_wrong = result.decided and plain.verdict(goal) not in (None, result.verdict)
        is_misread = "a subtype's condition stops" in result.message  # none of these can
        if is_wrong or is_misread or result.verdict == "crashed":
            yield f"{goal.name} is called {result.verdict}: {result.message}\n{text}"


def _misses_a_lasso(result, goal, plain):
    if plain.has_errors or not result.message.endswith("steps refutes it"):
        return False
    short = [lasso for lasso in plain.lassos(100) if len(lasso[0]) <= 4]
    return plain.has_values(goal.property) and allowed_verdicts(goal, plain, short) == {"invalid"}


def test_solvers_and_conditions_agree_with_a_plain_search():
    tally = agreed(findings, range(10))
    assert min(tally["valid"], tally["invalid"]) >= 4, tally
    assert min(tally["proved by conditions"], tally["proved by the script"]) >= 2, tally


def test_induction_without_its_base_is_found_out():
    def too_short(goal, length):
        return unrolling.short_runs(goal, 0)

    with patch.object(solving, "short_runs", too_short):
        assert any(compared(findings, [seed])[0] for seed in range(60))
