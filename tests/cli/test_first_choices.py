"""`--choices first` through the command line and the API."""

import json

import pytest

import workbench
from tests.support import checked, cli
from workbench.runner.session import Session

MODEL = """
type D = ℕ[3];
val c = choose x:D with x > 0;
fun any(a:D):D = choose y:D with y ≥ a;
theorem same(a:D) ⇔ any(a) = a;
theorem constant ⇔ c = 1;
theorem stops ⇔ (choose x:D with 6/(2-x) = 6) = 1;
theorem moves(a:D) ⇔ any(a) ≠ 2;
theorem admitted(a:D) requires (choose y:D) = 0; ⇔ a < 3;
proc last(s:Set[D]):D ensures ∀x∈s. x ≤ result; { var r:D ≔ 0; for x∈s do r ≔ x; return r; }
proc least(a:D):D ensures result = a; { choose y:D with y ≥ a; return y; }
proc wrong(a:D):D ensures result = 0; { choose y:D with y ≥ a; return y; }
"""
FIRST = dict.fromkeys(["same", "constant", "stops", "last", "least"], "valid")
FIRST |= dict.fromkeys(["moves", "admitted", "wrong"], "invalid")


@pytest.fixture
def path(tmp_path):
    (tmp_path / "m.txt").write_text(MODEL, encoding="utf-8")
    return tmp_path / "m.txt"


def verdicts(report):
    return {result.name: result.verdict for result in report.results}


def test_each_result_has_the_verdict_of_first_choices_and_says_so(path):
    done = cli("check", path, "--choices", "first", "--json", "--explain", "--jobs", 1)
    results = {r["name"]: r for r in json.loads(done.stdout)["models"][0]["results"]}
    assert {name: result["verdict"] for name, result in results.items()} == FIRST
    assert {result["choices"] for result in results.values()} == {"first"}
    assert results["moves"]["counterexample"] == {"a": "2"}
    text = cli("check", path, "--choices", "first", "--only", "same", "--jobs", 1).stdout
    assert "(first choices)" in text


def test_an_explanation_follows_the_first_run(tmp_path):
    (tmp_path / "m.txt").write_text(
        "proc p():ℕ[9] ensures result = 0; { var r:ℕ[9] ≔ 0; for x∈{2,0} do r ≔ x;"
        " choose y:ℕ[3] with 6/(3-y) = 3 then r ≔ r+y; else r ≔ 0; return r; }",
        encoding="utf-8",
    )
    why = cli("check", tmp_path / "m.txt", "--choices", "first", "--explain", "--jobs", 1).stdout
    assert "round 1 with x = 0" in why and "choose y  →  1" in why and "return r  →  3" in why


def test_run_gives_one_value(path):
    assert cli("run", path, "⟨any(1),c,last({0,2})⟩", "--choices", "first").stdout == "⟨1,1,2⟩\n"


def test_a_solver_says_only_what_holds_of_first_choices():
    model = workbench.load(text=MODEL)
    only = ["same", "admitted", "wrong"]
    found = verdicts(workbench.check(model, only=only, engine="z3", choices="first", jobs=1))
    assert (found["same"], found["admitted"]) == ("unknown", "unsupported")
    assert found["wrong"] in ("invalid", "unknown")


def test_a_condition_fails_only_if_a_run_does():
    model = workbench.load(text=MODEL.replace("result = 0", "result > a"), choices="first")
    report = workbench.check(model, only=["least", "wrong"], verify=True, engine="eval", jobs=1)
    found = {(r.parent, r.verdict) for r in report.results if r.kind == "condition"}
    assert {("least", "unknown"), ("wrong", "invalid")} <= found
    assert ("least", "invalid") not in found


def test_a_worker_takes_over_nothing_from_the_text_under_other_choices():
    with Session(1) as session:
        outlines = [session.analyse(MODEL, {}, choices).result() for choices in ("all", "first")]
        values = [session.compute(outline, "c").result().values for outline in outlines]
    assert values == [["1", "2", "3"], ["1"]]


def test_the_choices_are_in_each_digest():
    every, first = ({d.digest for d in checked(MODEL, c).declarations} for c in ("all", "first"))
    assert every.isdisjoint(first)
