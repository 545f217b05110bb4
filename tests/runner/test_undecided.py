"""What is said of a goal that no method decides."""

import json

import pytest

from tests.runner.test_agreement import decided, played
from tests.support import cli
from workbench.runner.protocol import EvaluatePart, Solve
from workbench.runner.results import Binding, Result, Smaller
from workbench.runner.settings import Limits, Method
from workbench.runner.worker.smaller import smaller_sizes

# Only a last input fails, and only from N=3 on.
LATE = """// riscal: N=40 M=7
val N: ℕ; val M: ℕ;
theorem t(a:Array[N,ℕ[N]]) ⇔ N < 3 ∨ ∃i:ℕ[N-1]. a[i] < N;
"""


def test_sizes_rise_to_just_below_the_given_ones():
    assert [tuple(size.values()) for size in smaller_sizes({"N": 10, "M": 3})] == [
        (1, 1), (2, 2), (3, 3), (4, 3), (6, 3), (9, 3)
    ]  # fmt: skip
    assert list(smaller_sizes({"N": 1})) == [{"N": 0}]
    assert list(smaller_sizes({"N": 0})) == list(smaller_sizes({})) == []


def test_a_failure_at_a_smaller_size_is_no_verdict(tmp_path):
    (tmp_path / "m.txt").write_text(LATE, encoding="utf-8")
    done = cli("check", tmp_path / "m.txt", "--engine", "smaller", "--json")
    (result,) = json.loads(done.stdout)["models"][0]["results"]
    assert (done.returncode, result["verdict"], result["counterexample"]) == (3, "unknown", None)
    assert result["smaller"]["parameters"] == {"N": 3}
    assert result["smaller"]["counterexample"] == {"a": "Array[3,ℕ[3]](3)"}


def test_sizes_that_the_model_rejects_are_skipped(session):
    text = "val N: ℕ; type T = ℕ[N-3]; fun f(x:Bool): Bool = x; pred f(x:T) ensures x ≠ 0; ⇔ ⊤;"
    result = decided(session, text, Method("smaller"))[1]
    assert (result.verdict, result.smaller.parameters) == ("unknown", {"N": 3})


def test_a_goal_without_parameters_has_no_smaller_size(session):
    (result,) = decided(session, "val N: ℕ; theorem t ⇔ ⊥;", Method("smaller"))
    assert (result.verdict, result.smaller) == ("unsupported", None)


def test_a_race_without_a_winner_says_what_each_method_came_to():
    smaller = Smaller({"N": 2}, "the theorem is false", (Binding("x", "1", "1"),))

    def verdict_of(task):
        if isinstance(task, EvaluatePart):
            return Result("unknown", "eval", "too deep")
        if isinstance(task, Solve):
            return Result("unsupported", task.solver, "too large")
        found = smaller if task.method.engine == "smaller" else None
        return Result("unknown", task.method.engine, "nothing found", smaller=found)

    result = played(Method(), verdict_of)
    assert (result.verdict, result.message, result.smaller) == ("unknown", "too deep", smaller)
    assert sum(note.endswith(": too large") for note in result.notes) == 1


@pytest.mark.parametrize("verdict", ["valid", "invalid"])
def test_a_one_sided_method_is_not_believed_on_the_other_side(verdict):
    assert played(Method("smaller"), lambda _: Result(verdict, "smaller")).is_bug


def test_a_timeout_says_how_far_evaluation_got(session):
    session.limits = Limits(timeout=1)
    text = """proc p(x:ℕ[9]): () {
      var i:ℕ[2^60] ≔ 0;
      while x = 5 ∧ i < 2^60 do i ≔ i+1;
    }"""
    (result,) = decided(session, text, Method("eval"))
    assert (result.verdict, result.message) == ("timeout", "no answer within 1 s")
    assert result.notes == ("eval covered 50% of the inputs, and was at x = 5, in a loop",)
    assert result.place is not None
