"""A run against its conditions, on random annotated operations: if the conditions of an operation
and of all that it calls hold, no run of it stops with an error.

Each model grows by the candidates whose conditions hold, so a candidate's callees are all proved.
"""

import itertools
import random
from collections import Counter

from tests.differential.annotated import CHOICE, PRELUDE, Annotated
from tests.support import checked, load
from workbench.goals.catalog import subjects
from workbench.goals.conditions import is_known_to_end
from workbench.interpreter import Interpreter, fates
from workbench.language.limits import LimitExceeded, with_deep_stack

CANDIDATES = 12
FEW_STEPS, MANY_STEPS = 3_000, 300_000
ABOUT_SOME_INPUT = {
    "pre-satisfiable", "pre-not-trivial", "post-sometimes-not-trivial", "requires-possible"
}  # fmt: skip


class OutOfSteps(Exception):
    pass


def holds(goal, steps=FEW_STEPS):
    """By the plain interpreter; None if that takes more steps, as when a run never ends."""
    taken = itertools.count()

    def watch():
        if next(taken) > steps:
            raise OutOfSteps

    try:
        return all(fate.holds for fate in fates(goal, Interpreter(watch)))
    except (OutOfSteps, LimitExceeded):
        return None


def is_proved(subject):
    return all(holds(goal) for goal in subject.verification if goal.kind == "condition")


def disagreements(seed, tally):
    """Each candidate with conditions that hold, and with a run that fails or goes on though it is
    known to end. `tally` counts the candidates by whether they are proved and whether they pass."""
    generator, text = Annotated(random.Random(seed)), PRELUDE
    known = len(load(text).operations)
    for _ in range(CANDIDATES):
        candidate = generator.candidate()
        if (model := checked(text + candidate)).rejected:
            tally["rejected"] += 1
            continue
        new = subjects(model)[known:]
        if not all(map(is_proved, new)):
            tally["not proved"] += 1
            continue
        ending = [is_known_to_end(one.operation) for one in new]
        runs = [
            holds(one.goal, MANY_STEPS if ends else FEW_STEPS)
            for one, ends in zip(new, ending, strict=True)
        ]
        if False in runs or (all(ending) and None in runs):
            yield text + candidate
        elif None in runs:
            tally["proved, endless"] += 1
        else:
            tally["proved"] += 1
            generator.accept()
            text += candidate
            known += len(new)


def advice_of(text):
    found = subjects(load(text))[-2:]
    goals = [goal for one in found for goal in (*one.verification, *one.vacuity)]
    return {goal.name.split(".")[1]: holds(goal) for goal in goals if goal.kind == "advice"}


def wrong_advice(seed):
    """Advice with a chosen constant, against the advice for each value in its place."""
    text = PRELUDE + Annotated(random.Random(seed)).specification()
    each = [advice_of(text.replace(CHOICE, value, 1)) for value in "01"]
    for name, verdict in advice_of(text).items():
        if name == "premise-possible":  # it also holds where no case is admitted at all
            admitting = [one[name] for one in each if one["requires-possible"]]
            expected = any(admitting) or not admitting
        else:
            expected = (any if name in ABOUT_SOME_INPUT else all)(one[name] for one in each)
        if verdict != expected:
            yield f"{name}\n{text}"


def test_a_run_passes_if_its_conditions_hold():
    tally, seeds = Counter(), range(30)
    assert with_deep_stack(lambda: [t for seed in seeds for t in disagreements(seed, tally)]) == []
    assert min(tally["proved"], tally["not proved"]) > tally.total() / 5


def test_advice_treats_a_chosen_constant_as_part_of_the_input():
    assert [found for seed in range(15) for found in wrong_advice(seed)] == []


def findings(seed, tally):
    yield from disagreements(seed, tally)
    yield from wrong_advice(seed)
