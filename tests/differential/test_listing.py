"""Lists of counterexamples and the rows of tables, against the interpreter."""

import random
from itertools import chain, count, islice
from unittest.mock import patch

from tests.differential.comparison import agreed
from tests.differential.expectation import Expectation, fits, within
from tests.differential.generator import generate, is_generated, searches
from tests.support import load
from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.listing.walk import Walk
from workbench.evaluate.tiers import NATIVE_AT_ONCE, PYTHON_ONLY
from workbench.goals.catalog import subjects
from workbench.goals.tables import TableGoals, result_sources
from workbench.interpreter.environment import Environment
from workbench.interpreter.operators import Undefined
from workbench.language.limits import LimitExceeded
from workbench.language.model import EvaluationError

FEW = 6  # inputs from a random start, with a leap after every input that passes


class TooLong(Exception):
    """The interpreter may meet an error first where another choice recurses without end."""


def impatient():
    looks = count()

    def watch():
        if next(looks) > 2_000:
            raise TooLong

    return Evaluator(watch)


def list_differences(goal, chance, tally):
    expected = Expectation(goal)
    if not expected.is_complete:
        return
    failing = list(dict.fromkeys(expected.failing))
    try:
        walk = Walk(goal, impatient(), PYTHON_ONLY)
    except EvaluationError:
        assert failing, "only a failing subtype keeps the inputs from being listed"
        return
    found = list(walk.forwards(0))
    inputs = [one.outcome.inputs for one in found]
    if any(v.type.conditions for v in goal.inputs) and any(None in f for f in failing):
        # An error in a subtype ends the interpreter's loop, where a walk tries the other values.
        failing = failing[: next(i for i, f in enumerate(failing) if None in f) + 1]
        inputs = inputs[: len(failing)]
    if len(inputs) != len(failing) or not all(map(fits, inputs, failing)):
        yield f"{inputs} for {failing}"
    counts = {walk.count, Walk(goal, impatient(), NATIVE_AT_ONCE).count}
    if not counts <= {None, len(failing)}:
        yield f"the counts {counts} for {len(failing)}"
    yield from leap_differences(walk, found, chance)
    tally["lists"] += 1
    tally["counted at once"] += walk.count is not None
    tally["with gaps"] += 0 < len(found) < walk.inputs.size


def leap_differences(walk, found, chance):
    start = chance.randrange(walk.inputs.size + 1)
    with (
        patch("workbench.evaluate.listing.walk._STRETCH", 1),
        patch("workbench.evaluate.listing.walk._LEAPS_BEFORE_GATHERING", chance.choice([0, 999])),
    ):
        later = list(islice(walk.forwards(start), FEW))
        earlier = list(islice(walk.backwards(start), 2))
    if later != [one for one in found if one.number >= start][:FEW]:
        yield f"from {start} on: {later}"
    if earlier != [one for one in reversed(found) if one.number < start][:2]:
        yield f"before {start}: {earlier}"


def condition_with_a_choice(chance):
    """The choice of `c` comes between its inputs, so each value of `c` has its own first `i`."""
    at, other = (
        f"{chance.randrange(12)}{chance.choice('+-')}{chance.randrange(5)}⋅c" for _ in "ij"
    )
    claim = chance.choice([f"i ≠ {at}", f"i ≠ {at} ∨ j = n", f"j/(i-({at})) < 9"])
    invariant = chance.choice(
        ["i+c ≥ 0", f"i ≠ {other}", f"i+c ≥ 0; invariant 9/(i-({other})) ≠ j"]
    )
    text = f"""fun any(n:ℕ[1]): ℕ[2] = choose y:ℕ[2];
    proc p(n:ℕ[1]): () {{
      val c = any(n); var i:ℕ[15] ≔ 0; var j:ℕ[1] ≔ 0;
      while i < 15 do invariant {invariant}; {{ assert {claim}; i ≔ i+1; j ≔ 1-j; }}
    }}"""
    conditions = subjects(load(text))[-1].verification
    return text, next(goal for goal in conditions if "assertion" in goal.name)


def condition_differences(seed, tally):
    chance = random.Random(seed)
    text, goal = condition_with_a_choice(chance)
    walk = Walk(goal, Evaluator(), PYTHON_ONLY)
    found = list(walk.forwards(0))  # the inputs are too few for a leap
    tally["lists of conditions"] += bool(found)
    yield from (f"{difference}\n{text}" for difference in leap_differences(walk, found, chance))


def result_differences(table, tally):
    goal = table.results
    admitted = Expectation(table.selecting("admitted")).failing
    evaluated = impatient().compile(goal.claim, goal.inputs)
    for inputs in [inputs for inputs in admitted if None not in inputs][:40]:
        environment = Environment()
        for variable, value in zip(goal.inputs, inputs, strict=True):
            environment = environment.binding(variable, value)
        try:
            expected = within(4_000).values(goal.claim, environment)
        except Undefined:
            expected = None
        except LimitExceeded:
            return
        try:
            found = set(evaluated(*inputs))
        except EvaluationError:
            found = None
        tally["rows"] += 1
        if found != expected:
            yield f"{inputs} gives {found} for {expected}"


def findings(seed, tally):
    yield from condition_differences(seed, tally)
    text, chance = (searches if seed % 3 == 0 else generate)(seed), random.Random(seed)
    model = load(text)
    for subject in (s for s in subjects(model) if is_generated(s.name)):
        source = chance.choice(result_sources(subject.operation))
        table = TableGoals(subject.operation, model, source)
        selected = chance.choice(["inputs", "admitted", "failing"])
        differences = chain(
            list_differences(subject.goal, chance, tally),
            list_differences(table.selecting(selected), chance, tally),
            result_differences(table, tally),
        )
        try:
            yield from (f"{subject.name}, {selected}: {found}\n{text}" for found in differences)
        except TooLong:
            tally["too long for the evaluator"] += 1


def test_lists_and_rows_are_those_of_the_interpreter():
    tally = agreed(findings, range(6))
    assert all(tally[kind] > 5 for kind in ("lists", "with gaps", "counted at once", "rows")), tally


def test_no_leap_skips_a_counterexample_of_a_later_choice():
    assert agreed(condition_differences, range(6, 16))["lists of conditions"] > 5
