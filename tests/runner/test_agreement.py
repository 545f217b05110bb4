"""Verdicts that a second method confirms, and what becomes of one that it doesn't."""

import json

import pytest

from tests.support import cli, goals
from workbench.evaluate.coverage import Coverage, covers_all
from workbench.language.source import NOWHERE
from workbench.runner.agreement import reconcile
from workbench.runner.decision import Decision, Job
from workbench.runner.outline import GoalInfo, Version
from workbench.runner.protocol import Ended, EvaluatePart
from workbench.runner.results import Result
from workbench.runner.session import Wanted
from workbench.runner.settings import Limits, Method
from workbench.runner.worker.confirmation import confirmed
from workbench.runner.worker.link import OutOfBudget

MODEL = "theorem yes(x:ℕ[9]) ⇔ x⋅x ≥ x; theorem no(x:ℕ[9]) ⇔ x⋅x > x;"
GOAL = GoalInfo("t", "theorem", None, "", NOWHERE, b"")


class Impatient:
    """A link on which every budget is used up at the first look."""

    def watch_for(self, seconds):
        def watch():
            raise OutOfBudget

        return watch


def decided(session, text, method):
    outline = session.analyse(text, {}).result()
    futures = session.check(outline, [Wanted(s.goal, method) for s in outline.subjects])
    return [future.result() for future in futures]


def played(method, verdict_of):
    """The result of a decision whose tasks end with the verdicts that `verdict_of` gives."""
    decision = Decision(Job(Version(""), GOAL, method, Limits()))
    while not decision.future.done():
        attempt = decision.offer(0.0)
        task = decision.begin(attempt)
        decision.started(attempt, 0.0)
        decision.ended(attempt, Ended("done", verdict_of(task), 0.0))
    return decision.future.result()


@pytest.mark.parametrize(
    ("parts", "is_whole"),
    [
        ([(0, 8, 8)], True),
        ([(5, 8, 8), (0, 6, 8)], True),
        ([(0, 4, 8), (5, 8, 8)], False),
        ([(0, 7, 8)], False),
        ([(1, 8, 8)], False),
        ([(0, 4, 8), (4, 8, 9)], False),
        ([], False),
    ],
)
def test_parts_must_add_up(parts, is_whole):
    assert covers_all(Coverage(*part) for part in parts) is is_whole


def test_an_evaluation_that_covers_too_little_is_not_valid():
    result = played(Method("eval"), lambda _: Result("valid", "eval", covered=Coverage(0, 7, 8)))
    assert (result.verdict, result.is_bug) == ("crashed", True)
    assert "don't cover" in result.message


@pytest.mark.parametrize("engine", ["auto", "eval", "z3"])
def test_a_disagreement_is_loud(engine):
    def verdict_of(task):
        if isinstance(task, EvaluatePart):
            return Result("valid", "eval", covered=Coverage(0, 1, 1))
        return Result("invalid", task.solver)

    result = played(Method(engine, cross_check=True), verdict_of)
    assert (result.verdict, result.is_bug, result.confirmed_by) == ("crashed", True, None)
    assert all(words in result.message for words in ("eval says valid", "invalid", "report"))


def test_only_the_other_kind_of_method_confirms():
    z3, cvc5, evaluation = (Result("valid", engine) for engine in ("z3", "cvc5", "eval"))
    assert reconcile(z3, [cvc5]).confirmed_by is None
    assert reconcile(z3, [cvc5, evaluation]).confirmed_by == "eval"
    assert reconcile(evaluation, [Result("timeout", "z3"), cvc5]).confirmed_by == "cvc5"
    assert reconcile(Result("timeout", "auto"), [z3, Result("invalid", "cvc5")]).is_bug


def test_the_interpreter_confirms_rejects_or_gives_up():
    found = goals(f"{MODEL} theorem long(x:Bool) ⇔ ∃y:ℕ[10^9]. y⋅y = 2;")

    def looked_at(name, inputs):
        return confirmed(Result("invalid", "z3", inputs=inputs), found[name], 0.0, Impatient())

    assert looked_at("no", (1,)).confirmed_by == "interpreter"
    assert (looked_at("no", (2,)).verdict, looked_at("no", (2,)).is_bug) == ("crashed", True)
    assert looked_at("long", (True,)) == Result("invalid", "z3", inputs=(True,))


def test_a_counterexample_that_is_too_costly_to_confirm_can_still_be_rejected():
    goal = goals("theorem t(x:Bool) ⇔ ∃y:ℕ[10^9]. y⋅y = 9;")["t"]
    assert confirmed(Result("invalid", "z3", inputs=(True,)), goal, 0.0, Impatient()).is_bug


@pytest.mark.parametrize("engine", ["auto", "eval", "z3"])
def test_a_cross_check_waits_for_a_second_method(session, engine):
    results = decided(session, MODEL, Method(engine, cross_check=True))
    assert [result.verdict for result in results] == ["valid", "invalid"]
    for result in results:
        assert engine in ("auto", result.engine)
        assert [result.engine, result.confirmed_by].count("eval") == 1
        assert result.confirmed_by not in (None, "interpreter")


def test_a_cross_check_keeps_the_one_verdict_when_time_is_up(session):
    session.limits = Limits(timeout=3)
    text = "theorem t(x:ℕ[2^40], y:ℕ[2^40]) ⇔ (x+y)%2 = (x%2+y%2)%2;"
    (result,) = decided(session, text, Method("z3", cross_check=True))
    assert (result.verdict, result.confirmed_by) == ("valid", None)


def test_a_named_solver_is_not_rescued_by_its_cross_check():
    def verdict_of(task):
        if isinstance(task, EvaluatePart):
            return Result("valid", "eval", covered=Coverage(0, 1, 1))
        return Result("unsupported", task.solver)

    result = played(Method("z3", cross_check=True), verdict_of)
    assert (result.verdict, result.engine) == ("unsupported", "z3")


def test_the_report_names_who_confirms(tmp_path):
    (tmp_path / "m.txt").write_text(MODEL, encoding="utf-8")

    def confirmations(*words):
        report = json.loads(cli("check", tmp_path / "m.txt", "--json", *words).stdout)
        return [result["confirmed_by"] for result in report["models"][0]["results"]]

    assert confirmations("--engine", "eval") == [None, "interpreter"]
    assert confirmations("--engine", "z3", "--cross-check") == ["eval", "eval"]


def test_a_cancelled_decision_ignores_how_its_attempt_ends():
    decision = Decision(Job(Version(""), GOAL, Method("z3"), Limits()))
    attempt = decision.offer(0.0)
    decision.future.cancel()
    decision.ended(attempt, Ended("stopped", None, 0.0))
    assert decision.future.cancelled()
