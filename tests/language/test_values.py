from itertools import product

import pytest

from tests.support import load
from workbench.evaluate.calculator import Evaluator
from workbench.language import build
from workbench.language.checker import check_expression
from workbench.language.model import EvaluationError
from workbench.language.tree import Op, Variable
from workbench.language.types import IntType, count
from workbench.language.values import ascending, show, subsets

PRELUDE = """
type Odd = ℤ[-1,3] with value%2 ≠ 0;
rectype(2) T = leaf | node(T,T) | tag(Odd);
"""


@pytest.mark.parametrize(
    ("spelling", "size"),
    [
        ("Bool", 2),
        ("Unit", 1),
        ("Set[Set[Bool]]", 16),
        ("Set[Odd]", 8),
        ("Record[a:ℤ[-1,0], b:Tuple[Bool,Odd]]", 12),
        ("Array[2,Array[2,ℤ[-1,0]]]", 16),
        ("Array[0,Odd]", 1),
        ("Map[Odd,Set[Bool]]", 64),
        ("Map[Array[1,Bool],ℤ[-2,-1]]", 4),
        ("T", 29),
    ],
)
def test_each_value_comes_once_in_order_and_reads_back(spelling, size):
    model = load(f"{PRELUDE} type U = {spelling};")
    type = model.names.types["U"][0]
    values = list(Evaluator().members(type))
    assert len(set(values)) == size <= count(type)
    assert values == ascending(values)
    for value in values:
        text = show(value, type)
        assert Evaluator().values(check_expression(model, text, Evaluator())) == [value], text


def test_subsets_of_many_elements_stay_in_order():
    as_numbers = [sum(1 << item for item in subset) for subset in subsets(range(13))]
    assert as_numbers == list(range(2**13))


@pytest.mark.parametrize(
    "op",
    [Op.ADD, Op.SUB, Op.MUL, Op.DIV, Op.MOD, Op.POW, Op.RANGE_SUM, Op.RANGE_PRODUCT],
)
def test_intervals_hold_every_result(op):
    wide = [Variable(name, IntType(-3, 3)) for name in "xy"]
    compute = Evaluator().compile(build.apply(op, *map(build.ref, wide)), wide)
    stretches = [IntType(low, high) for low in range(-3, 4) for high in range(low, 4)]
    for left, right in product(stretches, repeat=2):
        bounds = build.apply(op, *(build.ref(Variable("v", t)) for t in (left, right))).type
        for x, y in product(range(left.low, left.high + 1), range(right.low, right.high + 1)):
            try:
                assert bounds.low <= compute(x, y)[0] <= bounds.high
            except EvaluationError:
                assert op in (Op.DIV, Op.MOD, Op.POW)
