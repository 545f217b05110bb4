"""Random edits under a live cache, against a fresh run."""

from functools import cache

import pytest

from tests.differential.comparison import agreed
from tests.differential.edits import Editor
from workbench.runner.decision import Job
from workbench.runner.session import Session, Wanted
from workbench.runner.settings import Settings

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


@pytest.fixture
def closing():
    yield
    shared_session().close()
    shared_session.cache_clear()


def test_a_cached_result_is_that_of_a_fresh_run(closing):
    assert agreed(findings, range(25))["cached"] > 25 * EDITS
