"""The engines `conditions` and `pruned`, on goals that have far too many inputs to run."""

import pytest

from workbench.runner.session import Wanted
from workbench.runner.settings import Method

FIND = """proc find(a:Array[8,ℕ[255]], x:ℕ[255]): ℕ[8]
  ensures ∀k:ℕ[7] with k < result. a[k] ≠ x;
{
  var i:ℕ[8] ≔ 0;
  while i < 8 ∧ a[i] ≠ x do
    invariant ∀k:ℕ[7] with k < i. a[k] ≠ x;
    decreases 8-i;
  { i ≔ i+1; }
  return i;
}"""


def result_for(session, text, name, engine):
    outline = session.analyse(text, {}).result()
    goals = [outline.subjects[0].goal, *session.verification(outline, "find").result()]
    goal = next(goal for goal in goals if goal.name == name)
    return session.check(outline, [Wanted(goal, Method(engine))])[0].result()


@pytest.mark.parametrize(
    ("name", "engine", "verdict"),
    [
        ("find", "conditions", "valid"),
        ("find", "pruned", "unsupported"),
        ("find.measure-decreases.1", "pruned", "valid"),
        ("find.measure-decreases.1", "conditions", "unsupported"),
    ],
)
def test_each_proves_its_own_kind_of_goal(session, name, engine, verdict):
    result = result_for(session, FIND, name, engine)
    assert (result.verdict, result.engine) == (verdict, engine)


def test_a_condition_that_fails_is_no_verdict(session):
    weak = FIND.replace("invariant ∀k:ℕ[7] with k < i. a[k] ≠ x;", "")
    result = result_for(session, weak, "find", "conditions")
    assert (result.verdict, result.message) == ("unknown", "`find.result-correct.1` fails")


def test_a_pruned_form_that_fails_is_no_verdict(session):
    wrong = FIND.replace("decreases 8-i", "decreases i")
    assert result_for(session, wrong, "find.measure-decreases.1", "pruned").verdict == "unknown"
    assert result_for(session, wrong, "find.measure-decreases.1", "auto").verdict == "invalid"
