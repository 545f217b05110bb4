"""What both tiers promise to the engine, on programs that once broke the promise."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from tests.support import goals
from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.control import Host, NotNative
from workbench.evaluate.engine import Evaluation
from workbench.evaluate.lower.context import Lowering
from workbench.evaluate.lower.programs import RULES, lower_goal, prepare_goal
from workbench.evaluate.lower.target import Target
from workbench.evaluate.native.compiler import machine_code
from workbench.evaluate.python.compiler import compile_program
from workbench.evaluate.tiers import NATIVE_AT_ONCE, PYTHON_ONLY, Tier
from workbench.language import build
from workbench.language.limits import with_deep_stack
from workbench.language.tree import Op
from workbench.language.types import interval


def compiled(text, native, poll):
    """The search for a counterexample to `t`, and the number of its positions."""
    goal, evaluator = prepare_goal(goals(text)["t"]), Evaluator()
    host = Host(poll, print, evaluator.members)
    if native:
        code = machine_code(goal, host, evaluator.exact_count)
        return code.compiled(Tier.QUICK), code.positions
    search = lower_goal(goal, Target(), evaluator.exact_count)
    return compile_program(search.program, host), search.positions


def in_machine_code(text):
    evaluation = Evaluation(goals(text)["t"], NATIVE_AT_ONCE)
    outcome = evaluation.run()
    assert evaluation.tier >= Tier.QUICK
    return outcome


@pytest.mark.parametrize("native", [False, True])
def test_each_run_reports_positions_from_its_own_start(native):
    text = """
    fun down(n:ℕ[3000], z:ℕ[999]): ℕ[999] = if n = 0 then z else down(n-1, z);
    theorem t(x:ℕ[9], y:ℕ[99]) ⇔ down(3000, x) = x ∧ down(40, 100⋅x+y) = 100⋅x+y;
    """
    reported = []
    main, positions = compiled(text, native, reported.append)
    assert positions == 1000
    for start in (950, 250, 0):
        reported.clear()
        with_deep_stack(lambda start=start: main(start))
        assert reported[0] == start
        assert reported == sorted(reported)


@pytest.mark.parametrize(
    ("subsets", "how_many"), [("1", 3), ("2,3", 4), ("n-1,n", 1), ("4", 0), ("2,1", 0)]
)
@pytest.mark.parametrize("height", [2, 11], ids=["masks", "listed"])
def test_subsets_have_the_sizes_asked_for(height, subsets, how_many):
    text = f"""
    rectype({height}) nat = z | s(nat);
    val three:Set[nat] = {{nat!z, nat!s(nat!z), nat!s(nat!s(nat!z))}};
    theorem t(n:ℕ[0]) ⇔ (#u∈Set(three,{subsets})) = {how_many};
    """
    assert in_machine_code(text).verdict == "valid"


def test_recursion_that_would_overflow_the_stack_leaves_machine_code():
    text = """
    type A = Array[100,ℕ[255]];
    fun f(n:ℕ[90000], a:A): A = if n = 0 then a else f(n-1, a with [n%100] = 1) with [0] = a[n%9];
    theorem t(n:ℕ[1]) ⇔ f(90000 - 89900⋅n, Array[100,ℕ[255]](0))[99] = 1;
    """
    main, _ = compiled(text, True, lambda _: None)

    def run():
        with pytest.raises(NotNative, match="stack"):
            main(0)
        return main(1)

    usual = threading.stack_size(4 * 2**20)
    try:
        with ThreadPoolExecutor(1) as pool:
            assert pool.submit(run).result() is None
    finally:
        threading.stack_size(usual)


FAILING = "type T = ℕ[3] with 1/(2-value) ≥ 0;"  # 0 and 1 are members, and 2 is an error


@pytest.mark.parametrize("native", [PYTHON_ONLY, NATIVE_AT_ONCE])
@pytest.mark.parametrize(
    ("text", "verdict", "inputs"),
    [
        ("theorem t(x:ℕ[3]) ⇔ x⋅x ≠ 2 ∨ ∀s:Set[T]. |s| < x;", "valid", None),
        ("theorem t(x:ℕ[3]) ⇔ x⋅x ≠ 4 ∨ ∀s:Set[T]. |s| < 9-x;", "invalid", (2,)),
        ("theorem t(x:ℕ[3]) ⇔ ∃s:Set[T]. |s| ≤ x;", "valid", None),
        ("theorem t(x:ℕ[3]) ⇔ ∃y:T. y ≤ x;", "valid", None),
        ("pred p(s:Set[T]) ⇔ ⊤; theorem t(x:ℕ[3]) ⇔ ¬check p;", "valid", None),
        ("theorem t(x:ℕ[3]) requires x⋅x = 2; ⇔ ∀s:Set[T]. |s| < x;", "valid", None),
        ("theorem t(x:ℕ[3]) ⇔ ∃s:Set[T]. |s| = 1;", "valid", None),
        ("theorem t(s:Set[T]) ⇔ |s| > 0;", "invalid", (frozenset(),)),
        ("theorem t(s:Set[T]) ⇔ |s| < 9;", "invalid", None),
        ("theorem t(x:T) ⇔ x < 9;", "invalid", (2,)),
        ("theorem t(x:T, y:ℕ[99]) ⇔ x⋅y ≠ 101;", "invalid", (2, 0)),
    ],
)
def test_a_failing_subtype_is_an_error_only_where_it_is_reached(text, verdict, inputs, native):
    outcome = Evaluation(goals(FAILING + text)["t"], native).run()
    assert (outcome.verdict, outcome.inputs) == (verdict, inputs)


@pytest.mark.parametrize("native", [PYTHON_ONLY, NATIVE_AT_ONCE])
def test_a_subtype_whose_condition_reaches_a_choice_keeps_its_members(native):
    text = """
    pred even(n:ℕ[3]) ensures result ⇔ (choose k:ℕ[3] with 2⋅k = n in true else false);
    ⇔ n = 0 ∨ ¬even(n-1);
    type T = ℕ[3] with even(value);
    theorem t ⇔ (#x:T) = 2 ∧ ¬∃x:T. x%2 = 1;
    """
    assert Evaluation(goals(text)["t"], native).run().verdict == "valid"


OWN_SUBTYPE = "pred p(x:ℕ[1]); type T = ℕ[1] with value = 0 ∨ p(value);"


@pytest.mark.parametrize("native", [PYTHON_ONLY, NATIVE_AT_ONCE])
def test_a_subtype_may_be_gone_through_by_its_own_condition(native):
    text = f"{OWN_SUBTYPE} pred p(x:ℕ[1]) ⇔ ∃y:T. y < x; theorem t ⇔ (#x:T) = 2;"
    assert Evaluation(goals(text)["t"], native).run().verdict == "valid"


@pytest.mark.parametrize("native", [PYTHON_ONLY, NATIVE_AT_ONCE])
def test_endless_recursion_through_a_subtype_stops_at_the_limit(native):
    text = f"{OWN_SUBTYPE} pred p(x:ℕ[1]) ⇔ ∃y:T. y > x; theorem t ⇔ (#x:T) = 1;"
    outcome = with_deep_stack(lambda: Evaluation(goals(text)["t"], native).run())
    assert (outcome.verdict, "calls nest" in outcome.message) == ("unknown", True)


@pytest.mark.parametrize(
    "claim", ["pick(x)", "choose b:Bool", "∃y:ℕ[3]. pick(y)", "x = 0 ∨ ¬pick(x)"]
)
def test_a_choice_is_never_lowered_as_one_value(claim):
    text = "pred pick(n:ℕ[3]) ⇔ if n = 0 then choose b:Bool else pick(n-1);"
    goal = prepare_goal(goals(f"{text} theorem t(x:ℕ[3]) ⇔ {claim};")["t"])
    with pytest.raises(AssertionError, match="where one value is due"):
        Lowering(RULES, goal.preparer, Target()).value(goal.steps[-1].formula)


def test_a_division_in_an_arm_that_is_not_taken_does_not_trap():
    goal = goals("theorem t(x:ℤ[-(2^31),5], y:ℤ[-2,-1]) ⇔ x = y;")["t"]
    x, y = map(build.ref, goal.inputs)
    quotient = build.apply(Op.DIV, build.retype(x, interval(-4, 5)), y)
    guarded = build.conditional(build.apply(Op.GT, x, build.number(-5)), quotient, build.number(-2))
    evaluation = Evaluation(replace(goal, claim=build.apply(Op.EQ, guarded, y)), NATIVE_AT_ONCE)
    assert (evaluation.run().inputs, evaluation.tier) == ((-(2**31), -1), Tier.QUICK)


@pytest.mark.parametrize("native", [PYTHON_ONLY, NATIVE_AT_ONCE])
def test_cases_nest_deeper_than_python_allows(native):
    command = "n ≔ n+1;"
    for depth in range(60):
        command = f"match l with {{ nil -> ; cons(b{depth}:Bool, r{depth}:L) -> {command} }}"
    text = f"""
    rectype(1) L = nil | cons(Bool,L);
    proc t(l:L): ()
    {{ var n:ℕ[3] ≔ 0; for var i:ℕ[3] ≔ 0; i < 3; i ≔ i+1 do {command} assert n = 0; }}
    """
    outcome = with_deep_stack(lambda: Evaluation(goals(text)["t"], native).run())
    assert outcome.inputs == ((1, False, (0,)),)


@pytest.mark.parametrize(
    "claim", ["i < 3 ⇒ y ∈ a[i].s", "if i ≥ 3 then ⊤ else |a[i].s| = 1", "i > 2 ∨ a[i].s ⊆ {y}"]
)
def test_an_arm_that_is_not_taken_reads_no_listed_set(claim):
    text = f"""
    type R = Record[n:ℕ[1000], s:Set[ℕ[3000]]];
    fun make(y:ℕ[3000]): Array[3,R] = Array[3,R](⟨n:y%1000, s:{{y}}⟩);
    theorem t(y:ℕ[3000], i:ℕ[9]) ⇔ let a = make(y) in {claim};
    """
    assert in_machine_code(text).verdict == "valid"
