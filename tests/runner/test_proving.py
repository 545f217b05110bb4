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
CLOSURE = """type V = ℕ[127];
pred edge(v:V, w:V) ⇔ (v+w)%16 = 3 ∧ v < w ∨ w = v/2 ∨ w = v/3 ∧ v > 100;
fun after(S:Set[V]):Set[V] = { w | v∈S, w:V with edge(v,w) };
proc close(start:V): Set[V] ensures start ∈ result ∧ after(result) ⊆ result;
{
  var seen:Set[V] ≔ {start}; var new:Set[V] ≔ seen;
  while new ≠ ∅[V] do
    invariant start ∈ seen ∧ new ⊆ seen;
    invariant after(seen\\new) ⊆ seen;
    decreases 128-|seen|, |new|;
  { new ≔ after(new)\\seen; seen ≔ seen ∪ new; }
  return seen;
}"""


def result_for(session, text, name, engine):
    outline, owner = session.analyse(text, {}).result(), name.partition(".")[0]
    goals = [outline.subjects[-1].goal, *session.verification(outline, owner).result()]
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


@pytest.mark.parametrize(
    ("name", "engine", "verdict"),
    [
        ("close.invariant-preserved.2", "pruned", "valid"),
        ("close.measure-decreases.1", "pruned", "valid"),
        ("close.post-satisfiable", "conditions", "valid"),
        ("close.result-unique", "conditions", "unsupported"),
    ],
)
def test_a_worklist_is_proved_without_building_its_sets(session, name, engine, verdict):
    result = result_for(session, CLOSURE, name, engine)
    assert (result.verdict, result.engine) == (verdict, engine)


def test_a_condition_that_fails_is_no_verdict(session):
    weak = FIND.replace("invariant ∀k:ℕ[7] with k < i. a[k] ≠ x;", "")
    result = result_for(session, weak, "find", "conditions")
    assert (result.verdict, result.message) == ("unknown", "`find.result-correct.1` fails")


def test_a_pruned_form_that_fails_is_no_verdict(session):
    wrong = FIND.replace("decreases 8-i", "decreases i")
    assert result_for(session, wrong, "find.measure-decreases.1", "pruned").verdict == "unknown"
    assert result_for(session, wrong, "find.measure-decreases.1", "auto").verdict == "invalid"
