"""Systems from the command line and through the runner: reports, limits and the race."""

import json

from tests.support import ROOT, cli
from tests.systems.test_recorded import reported

COUNTER = """val N: ℕ;
axiom some ⇔ N ≥ 1;
shared system S
{
  var x:ℕ[N] = 0;
  var on:Array[2,Bool];
  invariant x < N;
  ltl ∀i:ℕ[1]. □◇⟦ on[i] ⟧;
  init(first:Bool) with first; { on ≔ Array[2,Bool](first); }
  action up(by:ℕ[1]) with by > 0 ∧ x < N; { x ≔ x+by; }
  action flip() { on[1] ≔ ¬on[1]; }
}
"""
WIDE = """shared system S
{
  var x:ℕ[2^40] = 0;
  var y:ℕ[2^40] = 0;
  invariant %s;
  action put(n:ℕ[2^40]) with n%%2 = 0; { y ≔ x; x ≔ n; }
}
"""


def _checked(text, *options):
    done = cli("check", "-", *options, input=text)
    return done.returncode, done.stdout


def test_the_json_has_a_trace_from_a_start_state():
    status, printed = _checked(COUNTER, "--json", "-p", "N=2", "--only", "S")
    own, property = json.loads(printed)["models"][0]["results"]
    both = "Array[2,Bool](true)"
    assert (status, own["kind"], own["states"], own["loop"]) == (1, "system", None, None)
    assert own["trace"] == [
        {"action": "init", "arguments": {"first": "true"}, "state": {"x": "0", "on": both}},
        {"action": "up", "arguments": {"by": "1"}, "state": {"x": "1", "on": both}},
        {"action": "up", "arguments": {"by": "1"}, "state": {"x": "2", "on": both}},
    ]
    assert (own["counterexample"], own["confirmed_by"]) == ({"x": "2", "on": both}, "interpreter")
    assert (property["kind"], property["parent"], property["verdict"]) == ("property", "S", "valid")


def test_check_prints_only_what_changes_and_marks_the_loop():
    text = COUNTER.replace("□◇⟦", "◇□⟦").replace("invariant x < N;", "")
    _, printed = _checked(text, "-p", "N=2")
    lines = [line.strip() for line in printed.splitlines()]
    assert "6 reachable states" in lines
    first = lines.index("the property is false of this run, for i = 1") + 1
    assert lines[first : first + 4] == [
        "0  init(true)  x = 0, on = [true,true]",
        "↻ 1  flip()      on[1] = false",
        "↻ 2  flip()      on[1] = true",
        "steps 1 to 2 repeat for ever",
    ]


def test_a_long_trace_is_cut_in_the_middle_but_whole_in_json():
    _, printed = _checked(COUNTER, "-p", "N=300", "--engine", "eval")
    assert "… 101 more steps" in printed and "300  up(1)" in printed
    _, printed = _checked(COUNTER, "-p", "N=300", "--engine", "eval", "--json")
    assert len(json.loads(printed)["models"][0]["results"][0]["trace"]) == 301


def test_a_comment_speaks_of_one_property_or_of_the_system():
    false = COUNTER.replace("□◇⟦", "◇□⟦")
    on_system = false.replace("shared", "// riscal: expect invalid\nshared")
    on_both = on_system.replace("  ltl", "  // riscal: expect invalid\n  ltl")
    assert [_checked(text)[0] for text in (false, on_system, on_both)] == [1, 1, 0]


def test_a_distributed_system_is_undecided_and_the_rest_is_checked(session):
    text = "distributed system D { component C[2] { init() { send $; } } }\ntheorem t ⇔ 1 < 2;"
    status, printed = _checked(text, "--verify")
    assert status == 3 and "not supported" in printed and "1 unsupported, 1 valid" in printed


def test_an_error_in_a_step_is_the_fault_of_the_system_alone(session):
    text = "shared system S { var x:ℕ[2] = 0; ltl □⟦ x < 9 ⟧; action up() { x ≔ x+1; } }"
    results = reported(session, text, engine="eval", verify=True)
    assert results["S"].verdict == "invalid" and len(results["S"].trace) == 3
    assert "`up` stops with an error" in results["S"].message
    assert {results[name].verdict for name in ("S.ltl.1", "S.deadlock-free")} == {"unknown"}


def test_a_system_without_a_start_state_or_a_value_is_invalid(session):
    text = """shared system A { var x:Bool; ltl □⟦ x ⟧; init(b:Bool) with b ∧ ¬b; { x ≔ b; } }
    shared system B { var x:Bool; init(b:Bool) { if b then x ≔ b; } }"""
    results = reported(session, text)
    assert [result.verdict for result in results.values()] == ["invalid", "unknown", "invalid"]
    assert "no start state" in results["A"].message
    assert "`x` is left without a value" in results["B"].message


def test_a_search_that_runs_out_of_memory_says_how_far_it_got(session):
    (result,) = reported(session, WIDE % "x%2 = 0", engine="eval", memory=64).values()
    assert result.verdict == "unknown"
    assert result.message.startswith("out of memory after ")
    assert result.message.endswith("the limit is 64 MB")


def test_a_search_that_runs_out_of_time_says_how_far_it_got(session):
    (result,) = reported(session, WIDE % "x%2 = 0", engine="eval", timeout=1).values()
    assert result.verdict == "timeout" and "eval searched " in result.message


def test_the_race_proves_and_refutes_what_no_search_could(session):
    (proved,) = reported(session, WIDE % "x%2 = 0", memory=256).values()
    assert (proved.verdict, proved.states) == ("valid", None) and proved.engine != "eval"
    (refuted,) = reported(session, WIDE % "x ≠ y+2^39 ∨ y < 2^38", memory=256).values()
    assert (refuted.verdict, len(refuted.trace)) == ("invalid", 3)


def test_inductive_invariants_prove_two_phase_commit(session):
    path = ROOT / "benchmarks" / "systems" / "two-phase-inductive.txt"
    results = reported(session, path.read_text(encoding="utf-8"), parameters={"N": 14})
    assert (results["Commit"].verdict, results["Commit"].states) == ("valid", None)


def test_a_smaller_size_that_an_axiom_excludes_is_skipped(session):
    text = COUNTER.replace("N ≥ 1", "N ≥ 3")
    results = reported(session, text, engine="smaller", parameters={"N": 6})
    assert results["S"].smaller.parameters == {"N": 3}
