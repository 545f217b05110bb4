"""Random theorems that alternate quantifiers over small types, and their verdicts by brute force.

Their atoms are mostly equations between variables, and their quantifiers bind variables that only
some operands read. That is where a solver's own miniscoping and equality resolution get to work.
"""

import random
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple

# A type that fills its bits has no range predicate, which would keep a quantifier in its place.
NUMBERS = [("ℕ[3]", range(4))] * 10 + [("ℕ[1]", range(2)), ("ℕ[2]", range(3))]
BOOL = ("Bool", (False, True))
CONNECTIVES = {
    "∧": lambda a, b: a and b,
    "∨": lambda a, b: a or b,
    "⇒": lambda a, b: not a or b,
    "⇔": lambda a, b: a == b,
}
RELATIONS = {"=": lambda a, b: a == b, "≠": lambda a, b: a != b, "<": lambda a, b: a < b}


class Formula(NamedTuple):
    text: str
    holds: Callable[[dict], bool]


def atom(generator, scope):
    name = generator.choice(list(scope))
    if scope[name] is BOOL:
        return Formula(name, lambda values: values[name])
    others = [other for other in scope if other != name and scope[other] is not BOOL]
    if others and generator.random() < 0.9:
        other, sign = generator.choice(others), generator.choice("===≠<")
        return Formula(f"{name} {sign} {other}", lambda v: RELATIONS[sign](v[name], v[other]))
    number, sign = generator.randint(1, 2), generator.choice("=≠<<")
    return Formula(f"{name} {sign} {number}", lambda v: RELATIONS[sign](v[name], number))


def quantified(generator, scope, body, type=None):
    """`body` makes a formula for the scope that has the new variable, of any `type` if None."""
    name = f"x{len(scope)}"
    type = type or (BOOL if generator.random() < 0.05 else generator.choice(NUMBERS))
    sign, fold = generator.choice([("∀", all), ("∃", any)])
    inner = body(scope | {name: type})
    return Formula(
        f"({sign}{name}:{type[0]}. {inner.text})",
        lambda values: fold(inner.holds(values | {name: value}) for value in type[1]),
    )


def named(generator, scope, atoms):
    """A quantified formula that a `let` may use twice, and so in both polarities."""
    name = f"x{len(scope)}"
    value = quantified(generator, scope, lambda inner: matrix(generator, inner, 2))
    rest = matrix(generator, scope | {name: BOOL}, atoms)
    body = joined(generator.choice("∧∨⇔"), atom(generator, {name: BOOL}), rest)
    return Formula(
        f"(let {name} = {value.text} in {body.text})",
        lambda values: body.holds(values | {name: value.holds(values)}),
    )


def matrix(generator, scope, atoms):
    if len(scope) < 5 and generator.random() < 0.2:
        return quantified(generator, scope, lambda inner: matrix(generator, inner, atoms))
    if len(scope) < 5 and generator.random() < 0.15:
        return named(generator, scope, atoms)
    if atoms == 1:
        return atom(generator, scope)
    split = generator.randint(1, atoms - 1)
    left, right = (matrix(generator, scope, size) for size in (split, atoms - split))
    return joined(generator.choice("∧∧∨∨⇒⇔⇔"), left, right)


def joined(sign, left, right):
    return Formula(
        f"({left.text} {sign} {right.text})",
        lambda values: CONNECTIVES[sign](left.holds(values), right.holds(values)),
    )


def chain(generator, scope):
    """Each variable is compared with the next, and the innermost has an operand to itself."""
    *outer, innermost = scope
    generator.shuffle(outer)
    result = None
    for pair in pairwise(outer):
        link = atom(generator, {name: scope[name] for name in pair})
        result = joined(generator.choice("∧∨"), result, link) if result else link
    return joined(generator.choice("∧∨"), result, atom(generator, {innermost: scope[innermost]}))


def negated(formula):
    return Formula(f"¬{formula.text}", lambda values: not formula.holds(values))


def equivalences(generator, scope):
    """Quantifiers that an equation could resolve, each under `⇔` and so in both polarities."""
    outer, innermost = next(iter(scope)), f"x{len(scope)}"
    equation = Formula(f"{outer} = {innermost}", lambda v: v[outer] == v[innermost])

    def resolvable(inner):
        other = atom(generator, {innermost: inner[innermost]})
        return generator.choice([equation, joined(generator.choice("⇒⇒∧"), equation, other)])

    left, right = (quantified(generator, scope, resolvable, NUMBERS[0]) for _ in range(2))
    both = joined("⇔", left, generator.choice([right, negated(right)]))

    def around(inner):
        flag = atom(generator, {innermost: BOOL})
        return joined("⇔", joined("∧", negated(both), flag), atom(generator, scope))

    return quantified(generator, scope, around, BOOL)


def prefixed(generator, scope, quantifiers, body):
    if not quantifiers:
        return body(scope)
    return quantified(
        generator, scope, lambda inner: prefixed(generator, inner, quantifiers - 1, body)
    )


def alternation(seed):
    """The text of a theorem `t`, and its verdict."""
    generator = random.Random(seed)
    type = generator.choice(NUMBERS)
    if seed % 6 == 3:
        claim = equivalences(generator, {"c": type})
    elif seed % 3:
        claim = prefixed(generator, {"c": type}, generator.randint(3, 4), partial(chain, generator))
    else:
        body = partial(matrix, generator, atoms=3)
        claim = prefixed(generator, {"c": type}, generator.randint(0, 2), body)
    is_valid = all(claim.holds({"c": value}) for value in type[1])
    return f"theorem t(c:{type[0]}) ⇔ {claim.text};", "valid" if is_valid else "invalid"
