"""Each operator on all pairs of numbers from small ranges, against Python's arithmetic."""

import operator
from fractions import Fraction
from itertools import product
from math import factorial, prod

import pytest

from tests.smt.solving import verdict
from tests.support import goals

SMALL = [(0, 0), (0, 1), (1, 4), (-1, 0), (-4, 3), (-5, -3), (-1, 2), (7, 8)]


def truncated(a, b):
    return int(Fraction(a, b))


# None where the operator is undefined.
OPERATORS = {
    "x+y": operator.add,
    "x-y": operator.sub,
    "x⋅y": operator.mul,
    "(-x)+0⋅y": lambda a, _: -a,
    "x/y": lambda a, b: truncated(a, b) if b else None,
    "x%y": lambda a, b: a - b * truncated(a, b) if b else None,
    "(if x < y then 1 else 0)": operator.lt,
    "(if x ≤ y then 1 else 0)": operator.le,
    "(if x = y then 1 else 0)": operator.eq,
    "(if x > y then x else y)": max,
}
GROWING = {
    "x^y": lambda a, b: a**b if min(a, b) >= 0 else None,
    "2^y+x": lambda a, b: 2**b + a if b >= 0 else None,
    "x!+y": lambda a, b: factorial(a) + b if a >= 0 else None,
    "(x+..+y)": lambda a, b: sum(range(a, b + 1)),
    "(x⋅..⋅y)": lambda a, b: prod(range(a, b + 1)),
}


def table(term, function, first, second, number):
    """Parameters, a formula that lists all results, and one that says where there is none."""
    x, y = f"x{number}", f"y{number}"
    term = term.replace("x", x).replace("y", y)
    rows, gaps = [], ["⊥"]
    for a in range(first[0], first[1] + 1):
        cells = []
        for b in range(second[0], second[1] + 1):
            if (result := function(a, b)) is None:
                gaps.append(f"({x} = {a} ∧ {y} = {b})")
            else:
                cells.append(f"({y} = {b} ⇒ r = {int(result)})")
        if cells:
            rows.append(f"({x} = {a} ⇒ {' ∧ '.join(cells)})")
    undefined = " ∨ ".join(gaps)
    results = f"({undefined} ∨ (let r = {term} in {' ∧ '.join(rows)}))" if rows else "⊤"
    parameters = f"{x}:ℤ[{first[0]},{first[1]}], {y}:ℤ[{second[0]},{second[1]}]"
    return parameters, results, undefined


def all_tables(term, function, pairs):
    tables = [table(term, function, *pair, number) for number, pair in enumerate(pairs)]
    parameters, claims = ", ".join(t[0] for t in tables), " ∧ ".join(t[1] for t in tables)
    return goals(f"theorem t({parameters}) ⇔ {claims};")["t"]


@pytest.mark.parametrize("term", OPERATORS | GROWING)
def test_results_are_those_of_mathematics(term):
    function = (OPERATORS | GROWING)[term]
    assert verdict(all_tables(term, function, list(product(SMALL, SMALL)))) == "valid"


@pytest.mark.parametrize("term", ["x/y", "x%y", "x^y", "x!+y"])
def test_every_gap_is_an_error(term):
    parameters, _, gaps = table(term, (OPERATORS | GROWING)[term], (-2, 2), (-2, 2), 0)
    applied = term.replace("x", "x0").replace("y", "y0")
    text = "".join(
        f"theorem t{number}({parameters}) requires {gap}; ⇔ let z = {applied} in ⊤;"
        for number, gap in enumerate(gaps.split(" ∨ ")[1:])
    )
    assert {verdict(goal) for goal in goals(text).values()} == {"invalid"}


@pytest.mark.parametrize("term", ["x+y", "x-y", "x⋅y", "(if x < y then 1 else 0)"])
def test_nothing_wraps_at_the_width_of_a_machine_word(term):
    edges = [sign * 2**bits for bits in (31, 32, 62, 63, 64) for sign in (1, -1)]
    pairs = [((edge - 2, edge + 1), small) for edge in edges for small in ((0, 3), (-2, 1))]
    pairs += [((edge, edge), (0, 3)) for edge in (2**63 - 2, 2**63 - 1, -(2**63) - 1)]
    assert verdict(all_tables(term, OPERATORS[term], pairs)) == "valid"
