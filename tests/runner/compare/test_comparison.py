from itertools import count

import pytest

from tests.runner.compare.samples import MODEL, run, scripted
from workbench.runner.compare.answers import SweepAnswers
from workbench.runner.compare.comparison import Comparison, Plan, Workers
from workbench.runner.compare.measurement import TableCell, disagreement, joint_verdict, median_of
from workbench.runner.compare.methods import MODES, PRESETS, TOGGLES, grid, labelled, preset
from workbench.runner.one_sided import ONE_SIDED
from workbench.runner.results import Refused, Result
from workbench.runner.settings import ENGINES, Settings


def test_the_median_of_an_odd_number_of_runs_is_the_middle_one():
    assert median_of([run("valid", ms) for ms in (100, 1, 7)]).total_ms == 7


def test_the_parts_of_an_even_median_add_up_to_it():
    parts = [(1, 1), (2, 8), (14, 6), (50, 50)]
    runs = [Result("valid", "z3", translate_ms=t, decide_ms=d, solve_ms=d) for t, d in parts]
    median = median_of(runs)
    assert (median.translate_ms, median.solve_ms, median.total_ms) == (8, 7, 15)


def test_a_median_is_a_timeout_if_half_of_the_runs_are():
    assert median_of([run("valid"), run("timeout"), run("valid", 5)]).total_ms == 5
    assert median_of([run("valid"), run("timeout")]).verdict == "timeout"


def test_a_median_never_hides_a_contradiction():
    assert median_of([run("valid"), run("valid"), run("invalid")]).is_bug
    assert median_of([run("valid"), run("valid"), run("crashed", is_bug=True)]).is_bug


def test_each_label_names_its_method():
    methods = grid(Settings(), ENGINES, MODES, TOGGLES)
    assert len(methods) == 4 * (2 + len(ONE_SIDED)) + 5 * 3 * 16
    assert [labelled(method.label) for method in methods] == methods


@pytest.mark.parametrize("label", ["z3", "z4-S", "z3-S+i-e", "eval-S", ""])
def test_a_wrong_label_is_refused(label):
    with pytest.raises(Refused, match="names no method"):
        labelled(label)


def test_the_preset_has_the_columns_of_the_paper():
    columns = {(m.engine, m.options.quantifiers) for m in preset("paper") if m.engine != "eval"}
    assert columns == {
        *((name, "skolemize") for name in ("boolector", "cvc5", "yices", "z3", "bitwuzla")),
        *((name, "keep") for name in ("boolector", "cvc5", "z3", "bitwuzla")),
        ("yices", "expand"),
    }
    assert all(preset(name)[0].label == "eval" for name in PRESETS)


def test_each_repetition_is_a_run_of_its_own(session):
    jobs = []

    def decide(job, measured):
        jobs.append((job, measured))
        return session.decide(job, measured)

    methods = [labelled(label) for label in ("eval", "z3-S", "auto")]
    plan = Plan(MODEL, Settings(jobs=2), methods, repeat=3)
    measurements = list(Comparison(session, plan, Workers(decide, 2)))
    assert len(jobs) == 18
    assert all(measured == (job.method.engine != "auto") for job, measured in jobs)
    assert len({job for job, measured in jobs if not measured}) == 6
    for m in measurements:
        assert m.result.verdict == ("invalid" if m.cell.goal == "small" else "valid")
        assert m.result.total_ms == pytest.approx(sorted(m.runs_ms)[1])
        assert m.version


def test_a_race_has_the_machine_to_itself(session):
    methods = [labelled(label) for label in ("eval", "auto", "z3-S")]
    comparison = Comparison(session, Plan(MODEL, Settings(jobs=2), methods, "N", [2, 3]))
    at_once = [[cell.method for cell in comparison.running()]]
    start = comparison._start

    def watched_start(task):
        start(task)
        at_once.append([cell.method for cell in comparison.running()])

    comparison._start = watched_start
    assert len(list(comparison)) == 12
    assert max(map(len, at_once)) == 2
    assert all(methods == ["auto"] for methods in at_once if "auto" in methods)


def test_what_is_undecided_is_not_repeated(session):
    calls = count()
    scripted(session, lambda *_: run("timeout", next(calls)), values=[1], repeat=5)
    assert next(calls) == 1


@pytest.mark.parametrize(("give_up", "reached"), [(False, [1, 2, 3, 4, 5]), (True, [1, 2, 3])])
def test_giving_up_drops_only_the_method_that_timed_out(session, give_up, reached):
    def answer(n, label):
        return run("timeout" if label == "eval" and n >= 3 else "valid")

    cells = scripted(session, answer, ("eval", "z3-S"), give_up=give_up).measurements
    assert [cell.value for cell in cells if cell.method == "eval"] == reached
    assert TableCell("small", 5, "z3-S") in cells


def test_no_model_is_loaded_once_all_methods_have_given_up(session):
    comparison = scripted(session, lambda *_: run("timeout"), values=range(1, 999), give_up=True)
    assert comparison.is_complete
    assert len(comparison.goals) < 4


def test_a_disagreement_names_both_sides(session):
    verdicts = {"eval": "valid", "z3-S": "invalid", "z3-Q": "timeout"}
    comparison = scripted(session, lambda _, label: run(verdicts[label]), verdicts, [1])
    row = list(comparison.measurements.values())
    assert joint_verdict(row) == "disputed"
    assert disagreement(row) == "valid by eval, but invalid by z3-S"
    assert SweepAnswers(comparison, "small").least_failure() == (
        None,
        "no failure found; disputed at N=1",
    )


def answers(session, verdicts):
    comparison = scripted(session, lambda n, _: run(verdicts[n]), values=verdicts)
    return SweepAnswers(comparison, "small")


@pytest.mark.parametrize(
    ("verdicts", "value", "text"),
    [
        (
            {0: None, 1: "valid", 2: "timeout", 3: "invalid", 4: "invalid"},
            3,
            "fails at N=3, the least found; rejected at N=0; valid at N=1; undecided at N=2",
        ),
        (
            {2: "valid", 3: "valid", 4: "invalid"},
            4,
            "fails at N=4, the least found; valid at N=2..3; not tried below 2",
        ),
        (
            {2: "valid", 4: "invalid"},
            4,
            "fails at N=4, the least found; valid at N=2; other values not tried",
        ),
        (
            {1: "valid", 2: "crashed", 3: "valid", 4: "valid"},
            None,
            "no failure found; valid at N=1,3..4; undecided at N=2",
        ),
    ],
)
def test_the_least_failure_says_what_is_not_known(session, verdicts, value, text):
    assert answers(session, verdicts).least_failure() == (value, text)


@pytest.mark.parametrize(
    ("verdicts", "value", "text"),
    [
        ({1: "valid", 2: "invalid", 3: "timeout"}, 2, "N=2 in 1.0 ms; timeout at N=3"),
        ({1: "unknown", 2: "valid"}, 2, "N=2 in 1.0 ms, the largest measured; unknown at N=1"),
        ({1: "unsupported", 2: "unsupported"}, None, "none; unsupported at N=1..2"),
    ],
)
def test_the_reach_says_what_stands_in_the_way(session, verdicts, value, text):
    assert answers(session, verdicts).reach() == {"eval": (value, text)}
