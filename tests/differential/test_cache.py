"""Random edits under a live cache and to an incrementally checked model, against a fresh run."""

from functools import cache

import pytest

from tests.differential.comparison import agreed
from tests.differential.edits import INCREMENTAL_THEMES, Editor
from workbench.evaluate import explain
from workbench.evaluate.definitions import Definitions
from workbench.evaluate.engine import Evaluation
from workbench.evaluate.tiers import PYTHON_ONLY
from workbench.runner.decision import Job
from workbench.runner.outline import Version
from workbench.runner.session import Session, Wanted
from workbench.runner.settings import Settings
from workbench.runner.worker.loaded import LoadedModel

EDITS = 8
METHOD = Settings(engine="eval").method


@cache
def shared_session():
    """One for all seeds, since starting a worker takes longer than a seed does."""
    return Session(jobs=1)


def all_goals(session, outline):
    goals = [subject.goal for subject in outline.subjects]
    listings = [session.verification(outline, goal.name) for goal in goals]
    return goals + [part for listing in listings for part in listing.result()]


def as_seen(result, outline):
    """All of a result that doesn't measure time."""
    place = outline.locate(result.place)
    return (
        result.verdict,
        result.message,
        place,
        result.counterexample,
        result.inputs,
        result.output,
    )


def findings(seed, tally):
    yield from cache_findings(seed, tally)
    yield from incremental_findings(seed, tally)


def cache_findings(seed, tally):
    """Each result that is a crash, or that comes from the cache and differs from a fresh one."""
    session, editor, seen = shared_session(), Editor(seed), set()
    editor.start(lambda text: not session.analyse(text, {"N": 1}).result().rejected)
    for number in range(EDITS + 1):
        edit = editor.edit() if number else "start"
        outline = session.analyse(editor.text, {"N": editor.parameter}).result()
        goals = all_goals(session, outline)
        futures = session.check(outline, [Wanted(goal, METHOD) for goal in goals])
        for goal, future in zip(goals, futures, strict=True):
            result = fresh = future.result()
            if future in seen:
                tally["cached"] += 1
                fresh = session.decide(Job(outline.version, goal, METHOD, session.limits)).result()
            live, wanted = as_seen(result, outline), as_seen(fresh, outline)
            is_timed_out = "timeout" in (result.verdict, fresh.verdict)
            if result.verdict == "crashed" or (live != wanted and not is_timed_out):
                yield f"{edit}, {goal.name}: {live} for {wanted} in\n{editor.text}"
        seen.update(futures)
        if outline.rejected:
            editor.undo()


def loaded(text, parameter, earlier=None):
    return LoadedModel(Version.of(text, {"N": parameter}), 600, lambda: None, earlier)


def all_about(model, subject, definitions=None):
    """The subject's goals, with their results, the places of errors and the explanations."""
    for info in [subject.goal, *subject.vacuity, *model.verification(subject.goal.name)]:
        goal = model.goal(info)
        outcome = Evaluation(goal, PYTHON_ONLY, definitions=definitions).run()
        why = explain.outline(model.model_of(info), goal, outcome.inputs, None)
        yield info, outcome, model.result(goal, outcome, "eval"), why, model.parameters_of(info)


def whole(model):
    """What a model declares, in order and with the places."""
    names = model.names
    return (
        [(d.span, d.name_span, d.digest, [use.span for use in d.uses]) for d in model.declarations],
        [(o.name, o.span, o.body.span, d.span) for o, d in model.operations.items()],
        [(constant.variable.span, constant.valuations) for constant in model.chosen],
        (list(names.types), list(names.values), names.broken, names.later, model.parameters),
        {name: [o.span for o, _ in overloads] for name, overloads in names.operations.items()},
    )


def incremental_findings(seed, tally):
    """Each difference between a model that takes over from the last one and a fresh one.

    Only some subjects are asked about, in any order, so that some trees are never made.
    """
    editor = Editor(seed, INCREMENTAL_THEMES)
    editor.start(lambda text: not loaded(text, 1).rejected)
    live, random = loaded(editor.text, editor.parameter), editor.random
    definitions = Definitions()
    for _ in range(2 * EDITS):
        edit = editor.mistype() if random.random() < 0.2 else editor.edit()
        live = loaded(editor.text, editor.parameter, live)
        fresh = loaded(editor.text, editor.parameter)
        outline, wanted = live.outline(), fresh.outline()
        tally["without trees"] += sum(bool(e.summary) and not e.trees for e in live._text.entries)
        pairs = [(outline, wanted)]
        for subject in random.sample(wanted.subjects, min(len(wanted.subjects), 1)):
            pairs += zip(
                all_about(live, subject, definitions), all_about(fresh, subject), strict=True
            )
        if random.random() < 0.3:
            pairs.append((whole(live.model), whole(fresh.model)))
        yield from (f"{edit}: {a} for {b} in\n{editor.text}" for a, b in pairs if a != b)
        if wanted.rejected and random.random() < 0.8:
            editor.undo()


@pytest.fixture
def closing():
    yield
    shared_session().close()
    shared_session.cache_clear()


def test_a_cached_result_is_that_of_a_fresh_run(closing):
    assert agreed(cache_findings, range(25))["cached"] > 25 * EDITS


def test_an_incrementally_checked_model_is_like_a_fresh_one():
    assert agreed(incremental_findings, range(18))["without trees"] > 100
