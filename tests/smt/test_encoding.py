import pytest
from pysmt.smtlib.printers import to_smtlib

from tests.smt.solving import deadline, each_solver, verdict
from tests.support import goals, load
from workbench.smt import terms
from workbench.smt.budget import Budget
from workbench.smt.encoding import comparison, layout
from workbench.smt.encoding.conversion import in_range
from workbench.smt.encoding.symbolic import Symbolic, constant
from workbench.smt.solvers import process
from workbench.smt.solvers.answer import SolverAnswer
from workbench.smt.solvers.request import SolverRequest

DECLARATIONS = """
enumtype C = red | green | blue;
rectype(2) L = nil | cons(L,Bool);
rectype(2) T = leaf | node(T,T) | flag(Bool);
rectype(2) Even = zero | after(Odd) and Odd = next(Even);
"""
TYPES = [
    *["Bool", "Unit", "ℕ[0]", "ℕ[5]", "ℤ[-3,2]", "ℤ[2,5]", "C", "L", "Even", "Odd", "Set[C]"],
    *["Set[Set[Bool]]", "Tuple[ℤ[-1,1],Bool,C]", "Array[0,C]", "Array[2,ℕ[2]]", "Map[C,Set[Unit]]"],
    "T",
]


@pytest.fixture(params=TYPES)
def type(request):
    with terms.fresh_store(Budget(lambda: None)):
        yield layout.plain(load(f"{DECLARATIONS} type X = {request.param};").names.types["X"][0])


def test_the_range_predicate_holds_for_exactly_the_bits_of_values(type):
    values = list(layout.plain_values(type))
    patterns = [layout.encode(value, type) for value in values]
    assert [layout.decode(pattern, type) for pattern in patterns] == values
    symbol, width = terms.symbol("x", layout.width(type)), layout.width(type)
    predicate = to_smtlib(in_range(Symbolic(type, symbol)))
    name = symbol.symbol_name()
    listed = " ".join(f"(= {name} (_ bv{pattern} {width}))" for pattern in patterns)
    script = f"""(declare-const {name} (_ BitVec {width}))
    (assert (distinct {predicate} (or false {listed}))) (check-sat)\n"""
    request = SolverRequest(script, {name: width}, False)
    assert process.solve("z3", request, deadline(60)) == SolverAnswer("unsat")
    assert len(set(patterns)) == len(patterns) and max(patterns) < 2**width


def test_only_bits_that_decode_to_a_value_pass_for_one(type):
    values = list(layout.plain_values(type))
    passing = (n for n in range(2 ** layout.width(type)) if layout.is_value(n, type))
    assert {layout.decode(pattern, type) for pattern in passing} == set(values)


def test_ranks_and_order_are_those_of_evaluation(type):
    values = [constant(value, type) for value in layout.plain_values(type)]
    assert [comparison.rank(v, type).term.constant_value() for v in values] == [*range(len(values))]
    for i, a in enumerate(values):
        assert [comparison.precedes(a, b) is terms.TRUE for b in values] == [
            i < j for j in range(len(values))
        ]


def test_sets_of_huge_numbers_need_no_bit_for_each():
    text = """type N = ℕ[10^9];
    theorem size(x:N, y:N) ⇔ |{x,y}| = (if x = y then 1 else 2);
    theorem order(x:N, y:N) ⇔ {x,y} = {y,x} ∧ {x} ∪ {y,0} = {0,x,y} ∧ {x,y} \\ {y} ⊆ {x};
    theorem bound(x:N, y:N) ⇔ ∀z∈{x,y}. z ∈ 0..x+y;
    theorem sums(x:N, y:N) ⇔ (∑z∈{x,y}. z) = x+y;
    theorem least(x:N) requires x > 0; ⇔ ∃z∈{x,0}. 1/(x-z) ≥ 0;
    theorem greatest(x:N) requires x > 0; ⇔ ∃z∈{x,0}. 1/z ≥ 0;
    """
    verdicts = {name: verdict(goal) for name, goal in goals(text).items()}
    assert [name for name in verdicts if verdicts[name] != "valid"] == ["sums", "greatest"]
    assert verdicts["sums"] == verdicts["greatest"] == "invalid"


@each_solver
def test_names_that_solvers_reserve_are_usable(solver):
    words = "lambda None bvadd ite not select abs log choice BV QF_BV concat x_2 x t par as".split()
    functions = "".join(f"fun {w}({w}:ℕ[2], y:ℕ[2]): ℕ[4] = {w}+y;" for w in words)
    parameters = ", ".join(f"{word}:ℕ[2]" for word in words)
    total = "+".join(f"{word}({word},0)" for word in words)
    text = f"""{functions}
    theorem holds({parameters}) ⇔ ∃z:ℕ[40]. z = {total};
    theorem fails({parameters}) ⇔ {total} < {2 * len(words)};"""
    found = goals(text)
    assert [verdict(found[name], solver) for name in ("holds", "fails")] == ["valid", "invalid"]
