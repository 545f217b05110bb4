"""The search through a system's states, in each tier and under stops, against a plain search."""

import random
from itertools import count
from unittest.mock import patch

from tests.differential.comparison import agreed, compared
from tests.differential.generator.systems import system
from tests.differential.plain_systems import PlainGraph, QuietLink, loaded
from workbench.evaluate.native import arena, runtime, sieve, tables
from workbench.evaluate.python import compiler
from workbench.evaluate.systems import engine
from workbench.evaluate.systems.engine import SystemSearch
from workbench.evaluate.systems.exploration import Exploration
from workbench.evaluate.tiers import NATIVE_AT_ONCE, PYTHON_ONLY, Tier
from workbench.runner.worker.systems.findings import result_of_finding


class _Stop(BaseException):
    pass


def searched(model, goal, tiers, chance, tally):
    """The result of a search whose tables grow and whose cycles are looked at early, and that is
    stopped now and then. The interpreter has confirmed its run."""
    polls = count()
    stops = set(chance.sample(range(30), chance.choice([0, 10])))

    def watch():
        if next(polls) in stops:
            raise _Stop

    with (
        patch.object(tables, "_FIRST_INDEX_BITS", 2),
        patch.object(tables, "_FIRST_LOG_LENGTH", 1),
        patch.object(arena, "_FIRST_LIMIT", chance.choice([64, 2**20])),
        patch.object(runtime, "_FIRST_FUEL", 3),
        patch.object(compiler, "_ROUNDS_PER_POLL", 1),
        patch.object(engine, "_WORTH_SIFTING", chance.choice([0, 0, 10**6])),
        patch.object(sieve, "_STEPS_PER_CALL", 3),
        patch.object(engine, "_FIRST_LOOK", chance.choice([1, 256])),
    ):
        search, finding = SystemSearch(goal, tiers), None
        while finding is None:
            try:
                finding = search.run(watch)
            except _Stop:
                tally["stops"] += 1
    tally["in machine code"] += search.tier > Tier.PYTHON
    return result_of_finding(model, goal, finding, "eval", 60.0, QuietLink())


def difference(result, goal, plain):
    """What is wrong with the result for a system's own goal or for advice, if anything."""
    expected = plain.verdict(goal)
    if result.is_bug or (expected and result.verdict != expected):
        return f"{goal.name} is {expected}, but the search says {result.verdict}: {result.message}"
    if result.states not in (None, len(plain.depths)):
        return f"{goal.name}: {len(plain.depths)} states, but the search counts {result.states}"
    steps = len(result.trace.steps) - 1 if result.trace else -1
    if goal.kind == "system" and expected == "invalid" and steps != plain.steps_to_failure():
        return f"it fails after {plain.steps_to_failure()} steps, but the trace has {steps}"
    if goal.kind == "system" and expected == "valid" and result.states is None:
        return "the states aren't counted"
    return None


def findings(seed, tally):
    chance = random.Random(seed)
    text = system(chance, variables=chance.choice([1, 2, 3, 4]))
    model = loaded(text, chance.choice(["all", "all", "first"]))
    subject = model.subject("S")
    plain = PlainGraph(subject.goal.system)
    tally.update({plain.verdict(subject.goal): 1, "states": len(plain.depths)})
    for goal in subject.goal, *chance.sample(subject.advice, 2):
        for tiers in PYTHON_ONLY, NATIVE_AT_ONCE:
            if found := difference(searched(model, goal, tiers, chance, tally), goal, plain):
                yield f"{tiers.first.name}: {found}\n{text}"


def test_the_search_agrees_with_a_plain_one():
    tally = agreed(findings, range(20))
    assert min(tally["valid"], tally["invalid"]) >= 5, tally
    assert tally["in machine code"] > 40 and tally["stops"] > 20, tally


def test_a_search_that_resumes_one_node_too_late_is_found_out():
    poll = Exploration._poll
    with patch.object(Exploration, "_poll", lambda search, done: poll(search, done + 1)):
        assert any(compared(findings, [seed])[0] for seed in range(40))
