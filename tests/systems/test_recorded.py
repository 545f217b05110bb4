"""Systems whose answers a separate graph search has worked out; they are model-labelled."""

import json

import pytest

from tests.support import ROOT
from workbench.runner.batch import Batch, analysed
from workbench.runner.report import report_of
from workbench.runner.settings import Settings

MODELS = sorted((ROOT / "tests" / "systems" / "models").glob("*.txt"))


def reported(session, text, **options):
    """The report on each goal, by its name."""
    settings = Settings(**options)
    session.limits = settings.limits
    batch = Batch(session, analysed(session, text, settings), settings)
    list(batch)
    return {result.name: result for result in report_of("model", batch).results}


def test_verdicts_counts_and_shortest_traces(session):
    assert len(MODELS) == 6
    for path in MODELS:
        recorded = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
        results = reported(session, path.read_text(encoding="utf-8"), engine="eval", verify=True)
        verdicts = recorded["verdicts"] | recorded.get("advice", {})
        assert {name: results[name].verdict for name in verdicts} == verdicts
        states, steps = recorded.get("states", {}), recorded.get("steps", {})
        assert {name: results[name].states for name in states} == states
        assert {name: len(results[name].trace) - 1 for name in steps} == steps


@pytest.mark.parametrize(("managers", "states"), [(3, 288), (6, 50_816)])
def test_two_phase_commit_has_as_many_states_as_gray_and_lamport_count(session, managers, states):
    text = (ROOT / "benchmarks" / "systems" / "two-phase.txt").read_text(encoding="utf-8")
    results = reported(session, text, engine="eval", parameters={"N": managers})
    assert [result.verdict for result in results.values()] == ["valid", "valid", "invalid"]
    assert results["Commit"].states == states
