import pytest

from tests.support import eventually
from workbench.runner.results import JobFailed
from workbench.runner.session import Session, Wanted
from workbench.runner.settings import Limits, Method
from workbench.smt.options import Options

ENDLESS = "proc endless(): () { var i:ℕ[2^60] ≔ 0; while ⊤ do i ≔ (5⋅i+1)%2^60; }\n"
FOR_SOLVERS = "theorem wide(x:ℕ[2^40], y:ℕ[2^40]) ⇔ x+y ≥ y;\n"


def start(session, text, engine="auto", owner=None):
    outline = session.analyse(text, {}).result()
    wanted = [Wanted(subject.goal, Method(engine)) for subject in outline.subjects]
    futures = session.check(outline, wanted, owner)
    return outline, {item.goal.name: future for item, future in zip(wanted, futures, strict=True)}


def running(session, future):
    return eventually(lambda: session.progress(future).running)


def test_only_what_an_edit_touches_is_checked_again(session):
    text = "fun f(x:ℕ[3]): ℕ[3] = x;\ntheorem uses ⇔ f(1) = 1;\ntheorem alone ⇔ ⊤;\n"
    _, before = start(session, text)
    assert {future.result().verdict for future in before.values()} == {"valid"}
    _, after = start(session, "// moved\n\n" + text.replace("= x;", "= 0;"))
    assert [name for name in after if after[name] is before[name]] == ["alone"]
    assert after["uses"].result().verdict == "invalid"


def test_a_cached_error_moves_with_its_text(session):
    text = "theorem t(x:ℕ[3]) ⇔ 1 + 6/x > 0;"
    _, before = start(session, text)
    before["t"].result()
    moved, after = start(
        session, "// a comment\n\n" + text.replace("1 + 6/x", "1\n+ /* ! */ 6 / x")
    )
    assert after["t"] is before["t"]
    assert moved.source.excerpt(moved.locate(after["t"].result().place)) == "6 / x"


def test_a_goal_goes_on_until_its_last_owner_gives_it_up(session):
    _, first = start(session, ENDLESS, owner="first")
    _, second = start(session, "// moved\n" + ENDLESS, owner="second")
    assert first["endless"] is second["endless"]
    start(session, "theorem other ⇔ ⊤;", owner="second")
    assert eventually(lambda: session.progress(first["endless"], "first").running)
    start(session, "", owner="first")
    assert first["endless"].cancelled()


def test_a_save_stops_what_it_outdates_and_keeps_the_rest(session):
    _, before = start(session, ENDLESS + ENDLESS.replace("endless", "other"))
    running(session, before["other"])
    workers = set(session.worker_pids())
    _, after = start(session, ENDLESS + "proc other(): () { }")
    assert after["other"].result().verdict == "valid"
    assert before["other"].cancelled()
    assert after["endless"] is before["endless"]
    assert set(session.worker_pids()) == workers


@pytest.mark.parametrize("engine", ["auto", "eval"])
def test_hard_goals_do_not_hold_up_easy_ones(session, engine):
    hard = "".join(ENDLESS.replace("endless", f"hard{i}") for i in range(3))
    _, futures = start(
        session, hard + "".join(f"theorem t{i} ⇔ {i} < 40;" for i in range(47)), engine
    )
    verdicts = [futures[f"t{i}"].result().verdict for i in range(47)]
    assert verdicts == ["valid"] * 40 + ["invalid"] * 7
    assert not any(futures[f"hard{i}"].done() for i in range(3))


def test_a_solver_wins_where_evaluation_is_hopeless_and_no_worker_is_lost(session):
    _, futures = start(
        session, FOR_SOLVERS.replace("x+y ≥ y", "(x+y)%2 = (x%2+y%2)%2") + "theorem small ⇔ ⊤;"
    )
    futures["small"].result()
    workers = set(session.worker_pids())
    result = futures["wide"].result()
    assert (result.verdict, result.engine != "eval") == ("valid", True)
    assert futures["small"].result().engine == "eval"
    assert set(session.worker_pids()) == workers


def test_a_named_engine_keeps_its_goal(session):
    _, futures = start(session, "theorem p(x:ℕ[10^9]) ⇔ x > 1 ∨ 2^x > 0;", "z3")
    assert (futures["p"].result().verdict, futures["p"].result().engine) == ("unsupported", "z3")


def test_a_solvers_counterexample_is_replayed_for_its_reason(session):
    outline, futures = start(session, "theorem t(x:ℕ[2^40]) ⇔ 1/(x-123456789) < 2;", "z3")
    result = futures["t"].result()
    assert (result.message, result.counterexample[0].text) == ("division by zero", "123456789")
    assert outline.source.excerpt(outline.locate(result.place)) == "1/(x-123456789)"


def test_a_divided_evaluation_gives_the_first_counterexample():
    text = "theorem t(x:ℕ[999], y:ℕ[9999]) ⇔ (x⋅y)%(y+1) < y+1 ∧ (x < 420 ∨ y ≠ 9000);"
    for workers in (1, 3):
        with Session(workers) as session:
            outline = session.analyse(text, {}).result()
            wanted = Wanted(outline.subjects[0].goal, Method("eval", native=False))
            assert session.check(outline, [wanted])[0].result().inputs == (420, 9000)


def test_a_timeout_is_a_result_and_a_longer_limit_tries_again(session):
    session.limits = Limits(timeout=0.3)
    _, first = start(session, ENDLESS)
    assert first["endless"].result().verdict == "timeout"
    assert start(session, ENDLESS)[1]["endless"] is first["endless"]
    session.limits = Limits(timeout=50)
    assert start(session, ENDLESS)[1]["endless"] is not first["endless"]


def test_constants_are_computed_under_the_limits(session):
    session.limits = Limits(timeout=0.3)
    outline = session.analyse("type T = ℕ[10^30] with value%7 > 7-value/10^29;", {}).result()
    assert "longer than the limit of 1 s" in outline.diagnostics[0].message
    session.limits = Limits(memory=30)
    outline = session.analyse("val c = {⟨x,y⟩ | x:ℕ[10^5], y:ℕ[10^5]};", {}).result()
    assert "memory limit" in outline.diagnostics[0].message


def test_a_question_without_an_answer_says_why(session):
    outline = session.analyse("theorem t(s:Set[ℕ[2^30]]) ⇔ 0 ∈ s;", {}).result()
    with pytest.raises(JobFailed, match=r"takes .* bits, and the limit is"):
        session.translate(outline, outline.subjects[0].goal, Options()).result()


def test_constant_formulas_and_subtypes_with_a_distant_first_value(session):
    text = """
    type Permutation = Array[9,ℕ[8]] with ∀v:ℕ[8]. ∃i:ℕ[8]. value[i] = v;
    pred yes ⇔ ∃x:ℕ[9]. x⋅x = 49;
    pred no ⇔ ∀x:ℕ[9]. x < 9;
    theorem t ⇔ yes ∧ ¬no;"""
    assert start(session, text)[1]["t"].result().verdict == "valid"
    rejected = session.analyse("pred p ⇔ ∀x:ℕ[9]. 1/x > 0; type T = Bool with ⊥;", {}).result()
    assert [d.message.split(": ")[-1] for d in rejected.diagnostics] == [
        "division by zero",
        "none meets this condition",
    ]


def test_a_stopped_evaluation_prints_each_line_once():
    text = "theorem t(x:ℕ[299]) ⇔ print x in (∑y:ℕ[9999]. ((x⋅y)%7)) ≠ 5;"
    with Session(1) as session:
        future = start(session, text, "eval")[1]["t"]
        eventually(lambda: future.done() or session.progress(future).share)
        session.analyse("theorem urgent ⇔ ⊤;", {}).result()
        assert future.result().output == tuple(map(str, range(300)))
