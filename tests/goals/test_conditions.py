import pytest

from tests.goals.support import conditions, failing, holds, subject
from tests.support import ROOT, case_id, conformance_cases, load
from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.engine import decide
from workbench.evaluate.tiers import PYTHON_ONLY
from workbench.goals.catalog import subjects
from workbench.language.traversal import children

COUNT = "proc p(n:D):D ensures result = n; {{ var i:D ≔ 0; while i < n do {} i ≔ i+1; return i; }}"
SOME = "proc some(x:D):D ensures result ≥ x; { return x; }"
PING = "fun g(n:D):D; fun f(n:D):D decreases n; = if n = 0 then 0 else g({}); fun g(n:D):D {};"

ONE_FAULT = {
    "fun f(x:D):D ensures result ≥ x; ensures result > x; = x;": "result-correct.2",
    COUNT.format("decreases 3-i;"): "result-correct.1",
    COUNT.format("invariant i ≤ n; invariant i > 0;"): "invariant-initially.2",
    COUNT.format("invariant i ≤ n; invariant i < 3;"): "invariant-preserved.2",
    COUNT.format("invariant i ≤ n; decreases n-i-1;"): "measure-non-negative.1",
    COUNT.format("invariant i ≤ n; decreases n;"): "measure-decreases.1",
    COUNT.format("invariant i ≤ n; decreases let z = 2⋅i in z-i;"): "measure-decreases.1",
    COUNT.format("invariant i ≤ n; decreases n/2, i;"): "measure-decreases.1",
    COUNT.format("invariant 3/(n-i+1) ≥ 0; invariant i ≤ n;"): "divisor-nonzero.1",
    "fun f(n:D):D decreases n-1; = if n = 0 then 0 else f(n-1);": "measure-non-negative.1",
    "fun f(n:D):D decreases n; = if n = 0 then 0 else f((n+1)/2);": "call-decreases.1",
    "fun g(x:D):D requires x>0; = x; fun f(x:D):D ensures result=x; = g(x);": "precondition-met.1",
    "fun f(a:A, i:D):D ensures result = result; = a[i]/2+a[i]/2;": "index-legal.1",
    "proc p(a:Array[2,A], i:ℕ[2]):() { var b:Array[2,A] ≔ a; b[i][0] ≔ 1; }": "index-legal.1",
    "fun f(x:D):D ensures result ≤ 3; = 3%x;": "divisor-nonzero.1",
    "pred f(x:D) ⇔ 2^(x-1) > 0;": "operand-non-negative.1",
    "pred f(x:D) ⇔ (x-1)! > 0;": "operand-non-negative.1",
    "proc p(x:D):D ensures result = x; { var y:D ≔ x+1; y ≔ y-1; return y; }": "value-legal.1",
    "type E = D with value%2 = 0; fun f(x:D):E = x;": "value-legal.1",
    "type E = D with 6/(3-value) > 0; pred f() ⇔ ∀x:E. x < 9;": "subtype-defined.1",
    "fun f(l:L):L = L!cons(0,l);": "value-legal.1",
    "fun f(x:D):D ensures result > x; = choose y:D with y > x;": "choice-possible.1",
    "proc p(s:Set[D]):D { choose x∈s; return x; }": "choice-possible.1",
    "fun f(x:D):D ensures result > x;": "choice-possible.1",
    "fun f(s:Set[D]):D ensures result ∈ s; = max x∈s. x;": "range-nonempty.1",
    "proc p(x:D):D { assert x > 0; return x-1; }": "assertion-holds.1",
    "proc p():() { assert (choose x:D) < 3; }": "assertion-holds.1",
    "fun g(x:D):D = x+1; proc p():() { check g; }": "assertion-holds.1",
    "theorem small(x:D) ⇔ x < 3; proc p(x:D):() { small(x); }": "theorem-holds.1",
    "fun f(l:L):D ensures result ≥ 0; = match l with { cons(x:D,r:L) -> x; };": "case-exists.1",
    "proc p(l:L):() { match l with { nil -> ; } }": "case-exists.1",
    "proc p(x:D):D { var y:D; if x > 0 then y ≔ x; return y; }": "variable-assigned.1",
    "proc p(s:Set[D]):D { var y:D; for x∈s do y ≔ x; return y; }": "variable-assigned.1",
    "fun g(x:D):D; proc p(x:D):() { g(x); }": "operation-defined.1",
    "pred f(x:D) requires 3/x > 0; ⇔ 3/x > 0;": "divisor-nonzero.1",
    "fun f(a:A):D ensures a[result] ≥ 0; = 0;": "index-legal.1",
    "theorem t(a:A) ⇔ ∀k:D. a[k] ≥ 0;": "index-legal.1",
    SOME + "proc p(x:D):D ensures result = x; { return some(x); }": "result-correct.1",
    SOME + "fun g(x:D):D = some(x); fun f(x:D):D ensures result = x; = g(x);": "result-correct.1",
    SOME + "pred f(x:D) ensures result; ⇔ ∀y:D. some(y) = y;": "result-correct.1",
    "fun g(x:D):D modular; = x; fun f(x:D):D ensures result = x; = g(x);": "result-correct.1",
    "fun f(n:D):D ensures result ≤ 1; = if n = 0 then 0 else 2⋅f(n-1);": "result-correct.1",
    "proc p():D ensures result=3; { var r:D ≔ 3; for x:D do r ≔ x; return r; }": "result-correct.1",
}

NO_FAULT = [
    COUNT.format("invariant i ≤ n; decreases let z = n-i in z⋅z;"),
    COUNT.format("invariant i ≤ n; decreases n-i;"),
    COUNT.format("invariant i ≤ n; invariant 3/(n-i+1) ≥ 0; decreases 1, n-i;"),
    "fun g(x:D):D = x; fun f(x:D):D ensures result = x; = g(x);",
    SOME + "proc p(x:D):D ensures result ≥ x; { return some(some(x)); }",
    "fun f(a:A, i:D):Bool = (i < 3 ∧ a[i] > 0) ∧ (i = 3 ∨ a[i] > 0) ∧ (i < 3 ⇒ a[i] > 0);",
    "fun f(x:D):D = choose y:D with y > x in y-1 else 9/x;",
    "fun f(l:L):D = match l with { nil -> 0; _ -> match l with { cons(x:D,r:L) -> x; }; };",
    "fun f():D ensures result = 0; = let z = choose y:D in z-z;",
    "theorem t(x:D) ⇔ 3/(x+1) > 1;",
    "fun f(n:D):D ensures result = 0 ∧ (n = 0 ∨ f(n-1) = 0); decreases n; = 0;",
    """proc p(n:D):D ensures result = n; { var k:D ≔ n; var i:D ≔ 0;
       while i < n do i ≔ i+1; return k; }""",
    """proc p(n:D):D ensures result = 0; { var k:D ≔ n; var i:D ≔ 0;
       while k > 0 do invariant i+k = old_k; { k ≔ k-1; i ≔ i+1; } return n-i; }""",
    """proc p(s:Set[D]):ℕ[4] ensures result = |s|; { var n:ℕ[4] ≔ 0;
       for x∈s do invariant n = |forSet|; n ≔ n+1; return n; }""",
    """proc p(s:Set[D]):ℕ[16] ensures result = 2⋅|s|; { var n:ℕ[16] ≔ 0;
       for x∈s, b:Bool do invariant n = |forSet|; n ≔ n+1; return n; }""",
    """proc p(s:Set[D]):() { var t:Set[D] ≔ s;
       choose x∈t do invariant chooseSet ∪ t = s; decreases |t|; t ≔ t\\{x}; assert t = ∅[D]; }""",
    """proc p(n:D):D requires n > 0; ensures result = n-1; { var last:D; var also:D; var i:D ≔ 0;
       while i < n do invariant i ≤ n ∧ (i > 0 ⇒ last = i-1 ∧ also = 0);
       { last ≔ i; also ≔ 0; i ≔ i+1; } return last; }""",
    """proc p(b:Bool):D ensures result = (if b then 2 else 1); { var i:D ≔ 1;
       if b then while i < 2 do invariant i ≤ 2; i ≔ i+1; return i; }""",
    """proc p(b:Bool):() { var x:D ≔ 0; var y:D ≔ 0;
       if b then { val z ≔ if b then choose v:D else 0; x ≔ z; y ≔ z; } assert x = y; }""",
    """type E = D with value > 1; proc p(b:Bool, m:Map[E,D]):D { var r:D ≔ 0;
       if b then { choose e:E; val k:E ≔ e; r ≔ m[k]; } return r; }""",
    "val c = choose x:D with x > 0; fun g():D = c; fun f():D ensures result > 0; = 3/g();",
]


@pytest.mark.parametrize(("text", "blamed"), ONE_FAULT.items())
def test_one_fault_fails_its_own_condition_and_no_other(text, blamed):
    assert failing(conditions(subject(text))) == [blamed]


@pytest.mark.parametrize("text", NO_FAULT)
def test_sufficient_annotations_pass(text):
    goals = conditions(subject(text))
    assert failing(goals) == []
    assert goals or text.startswith("theorem")


@pytest.mark.parametrize(
    ("argument", "definition", "decreases"),
    [
        ("n", "decreases n; = if n = 0 then 0 else f(n-1)", True),
        ("n-1", "= f(n)", True),
        ("n", "= f(n)", False),
        ("n-1", "decreases n; = if n > 1 then g(n-1) else f(n)", True),
        ("n-1", "= if n = 2 then g(3) else f(n)", False),
    ],
)
def test_a_measure_is_followed_through_mutual_recursion(argument, definition, decreases):
    failed = failing(conditions(subject(PING.format(argument, definition), "f")))
    assert {name.split(".")[0] for name in failed} == (set() if decreases else {"call-decreases"})


@pytest.mark.parametrize(("step", "failed"), [("n-1", []), ("n", ["call-decreases.1"])])
def test_in_a_large_cycle_each_call_must_decrease(step, failed):
    names = [f"f{i}" for i in range(6)]
    text = "".join(f"fun {name}(n:D):D;" for name in names) + "".join(
        f"fun {name}(n:D):D decreases n; = if n = 0 then 0 else {callee}({step});"
        for name, callee in zip(names, [*names[1:], names[0]], strict=True)
    )
    assert failing(conditions(subject(text))) == failed


def test_a_counterexample_has_the_arguments_and_each_loop_variable_under_its_own_name():
    text = """proc p(n:D):D ensures result = n; { var i:D ≔ 0;
      while i < n do invariant i ≤ n; i ≔ i+1;
      while i > n do i ≔ i-1;
      return i; }"""
    goal = conditions(subject(text))[0]
    names = [variable.name for variable in goal.inputs]
    assert names[:2] == ["n", "i"] and len(set(names)) == 3
    assert decide(goal, PYTHON_ONLY).inputs == (1, 1, 0)


def test_a_counterexample_is_listed_in_the_order_of_the_text():
    (goal,) = conditions(subject("fun f(x:D, y:D):D requires y > 0; = x+y;"))
    listed = goal.as_declared(decide(goal, PYTHON_ONLY).inputs, Evaluator().members)
    assert [(variable.name, value) for variable, value in listed] == [("x", 3), ("y", 1)]


def test_a_condition_goes_through_only_the_variables_that_it_needs_but_shows_all():
    (goal,) = conditions(subject("fun f(a:A, x:D, b:A):D = 3/x;"))
    assert [variable.name for variable in goal.inputs] == ["x"]
    assert [variable.name for variable, _ in goal.as_declared([0], Evaluator().members)] == list(
        "axb"
    )


def test_a_condition_says_in_words_what_it_speaks_of():
    found = subject(COUNT.format("invariant i ≤ n;"))
    assert [(g.name, g.label, found.model.source.excerpt(g.span)) for g in conditions(found)] == [
        ("p.result-correct.1", "the result satisfies `result = n`", "result = n"),
        ("p.invariant-initially.1", "the invariant `i ≤ n` holds at first", "i ≤ n"),
        ("p.invariant-preserved.1", "the invariant `i ≤ n` is preserved", "i ≤ n"),
        ("p.value-legal.1", "the new value of `i`, `i+1`, is of its type", "i+1"),
    ]
    assert {goal.parent for goal in found.verification} == {"p"}


def test_names_and_words_stay_when_the_rest_of_the_file_changes():
    text = COUNT.format("invariant i ≤ n; decreases n-i;")
    before, after = (
        [(goal.name, goal.label, goal.if_false) for goal in subject(start + text).verification]
        for start in ("", "\n\nfun other(x:D):D = 3/x;\n")
    )
    assert before == after


def written_out_size(node):
    return 1 + sum(map(written_out_size, children(node)))


@pytest.mark.parametrize(
    "command",
    [
        "if x > 0 then { x ≔ x-1; y ≔ x; } else x ≔ y;",
        "if x > y then if x > 1 then { val z ≔ x-1; x ≔ z; y ≔ z; }",
        "if x < y then while x < y do invariant x ≤ y; x ≔ x+1;",
        "if x = y then x ≔ same(y);",
    ],
)
def test_a_run_of_ifs_grows_linearly(command):
    def result_condition(times):
        text = f"""proc same(x:D):D ensures result = x; {{ return x; }}
          proc p(a:D, b:D):D ensures result ≤ a+b;
          {{ var x:D ≔ a; var y:D ≔ b; {command * times} return x; }}"""
        return conditions(subject(text))[0]

    short, long = (sum(map(written_out_size, result_condition(n).expressions())) for n in (20, 40))
    assert long < 2.1 * short
    assert holds(result_condition(40))


@pytest.mark.parametrize(("connective", "guard"), [("∧", "i ≠ 3"), ("∨", "i = 3")])
def test_the_conditions_in_a_long_junction_have_few_steps(connective, guard):
    operands = ["a[i] < 4", *["3/(i+1) ≥ i/4"] * 59, guard, *["a[i] ≥ 0"] * 300]
    goals = conditions(subject(f"pred f(a:A, i:D) ⇔ {f' {connective} '.join(operands)};"))
    assert max(len(goal.steps) for goal in goals) < 110
    assert failing([goals[0], goals[1], goals[-1]]) == ["index-legal.1"]


def test_nested_ifs_do_not_grow_exponentially():
    def size(depth):
        opened = (f"if x > 0 then {{ val z{i} ≔ x-1; x ≔ z{i}; y ≔ z{i}; " for i in range(depth))
        nest = "".join(opened) + "x ≔ (x+y)/2; y ≔ (x+y)/2; }" * depth
        text = f"proc p(a:D):D ensures result ≤ a; {{ var x:D ≔ a; var y:D ≔ a; {nest} return y; }}"
        return sum(map(written_out_size, conditions(subject(text))[0].expressions()))

    assert size(16) < 4.1 * size(8)


@pytest.mark.parametrize(("path", "answers"), conformance_cases("models"), ids=case_id)
def test_the_recorded_answers(path, answers):
    found = subjects(load(path.read_text(encoding="utf-8"), **answers["parameters"]))
    by_name = {goal.name: goal for one in found for goal in one.verification}
    advice = {name: decide(by_name[name]).verdict for name in answers["advice"]}
    assert advice == answers["advice"]
    for one in found:
        if expected := answers["conditions"].get(one.name):
            verdicts = {decide(goal).verdict for goal in conditions(one)}
            assert verdicts - {"valid"} == {expected} - {"valid"}, one.name


@pytest.mark.parametrize("name", ["search", "sort", "graph"])
def test_the_examples_verify(name):
    for one in subjects(load((ROOT / "examples" / f"{name}.txt").read_text(encoding="utf-8"))):
        assert failing([*conditions(one), *one.vacuity]) == []
        assert holds(one.goal)


def test_the_weak_invariant_is_mended_as_the_manual_says():
    text = (ROOT / "examples" / "weak-invariant.txt").read_text(encoding="utf-8")
    (weak,) = subjects(load(text))
    assert holds(weak.goal) and failing(conditions(weak)) == ["result-correct.1"]
    (mended,) = subjects(load(text.replace("invariant q+r ≤ m;", "invariant m = q⋅n + r;")))
    assert failing(mended.verification) == []
