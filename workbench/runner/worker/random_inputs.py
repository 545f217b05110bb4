"""Looks for a counterexample among random inputs. Finding none says nothing sure."""

import itertools
from dataclasses import replace

from workbench import clock
from workbench.evaluate.sampling.programs import TrialCount, seed_of_choices
from workbench.evaluate.sampling.trials import NothingToDraw, Trials, in_words
from workbench.evaluate.tiers import AS_IT_PAYS, PYTHON_ONLY
from workbench.goals.goal import Goal
from workbench.runner.protocol import TryOneSided
from workbench.runner.results import Result
from workbench.runner.settings import Method
from workbench.runner.worker.confirmation import confirmed
from workbench.runner.worker.link import Link, Refusal
from workbench.runner.worker.loaded import LoadedModel
from workbench.runner.worker.recent import keep_recent
from workbench.runner.worker.shrinking import shrunk

TRIALS = 1_000_000
_PATIENCE = 0.1  # seconds, so that an endless trial doesn't block all later ones
_REPORT_EVERY = 0.02  # seconds
_FREE_SHRINKING_STEPS = 3_000  # enough for most, so that a seed gives the same counterexample
_UNDISTURBED_POLLS = 25  # so that a turn which went into compiling still runs a few trials
_KEPT = 2
_unfinished: dict[tuple[Goal, Method], Trials] = {}  # their next turn needs no compiling


def attempt(loaded: LoadedModel, goal: Goal, task: TryOneSided, link: Link) -> Result:
    """The task's state is the `TrialCount` of the trials that are over."""
    method, began = task.method, clock.now()
    kept = _unfinished.pop((goal, method), None) if task.in_race else None
    tiers = AS_IT_PAYS if method.native else PYTHON_ONLY
    trials = kept or Trials(goal, method.seed, TRIALS, tiers, _PATIENCE)
    next_report, polls = began + _REPORT_EVERY, itertools.count()

    def watch(_: object) -> None:
        nonlocal next_report
        if next(polls) < _UNDISTURBED_POLLS:
            return
        if clock.now() >= next_report:
            next_report = clock.now() + _REPORT_EVERY
            link.advanced(trials.tally, in_words(trials.tally))
        link.watch()

    keep_recent(_unfinished, (goal, method), trials, _KEPT)
    start = task.state if isinstance(task.state, TrialCount) else TrialCount()
    trials.abandoned = start.abandoned
    try:
        outcome = trials.run(watch, start.position)
    except NothingToDraw:
        raise Refusal("the goal has no inputs or choices to draw") from None
    del _unfinished[goal, method]
    if outcome.verdict != "invalid" or outcome.inputs is None:
        result = Result("unknown", "random", outcome.message)
    else:
        seconds, seed = clock.now() - began, seed_of_choices(method.seed, trials.tally.trials)
        outcome = shrunk(goal, outcome, seconds, link, seed, _FREE_SHRINKING_STEPS)
        result = confirmed(loaded.result(goal, outcome, "random"), goal, seconds, link)
    return replace(result, translate_ms=1000 * trials.compile_seconds)
