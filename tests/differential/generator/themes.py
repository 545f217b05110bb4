"""Whole models: a vocabulary, some random declarations, and goals that use them."""

import itertools
import random
import re

from tests.differential.generator import declarations as declare
from tests.differential.generator.choices import CHOICES
from tests.differential.generator.expressions import Writer
from tests.differential.generator.numbers import SMALL, SPARSE, wide
from tests.differential.generator.procedures import procedure
from tests.differential.generator.structures import STRUCTURES
from workbench.evaluate.calculator import Evaluator
from workbench.language.checker import check_model
from workbench.language.limits import LimitExceeded

_OPERATIONS = [declare.operation, declare.recursion, declare.recursion, declare.mutual_recursion]
_SUBTYPES = [declare.subtype, *[declare.subtype_by_operation] * 2, declare.subtype_in_recursion]
_MAY_BE_REJECTED = [*_SUBTYPES, declare.chosen_constant]
_ANY = [*_OPERATIONS, *_MAY_BE_REJECTED]
_TRIES = 6
_POLLS = 20  # that the checker may take for the constants and the subtypes


class _Model:
    def __init__(self, random, vocabulary):
        self.writer = Writer(random, vocabulary)
        self.text = vocabulary.prelude

    def declare(self, makers, how_many=1):
        """The checker rejects a subtype or a constant without a value. Another is tried then."""
        for maker in self.writer.random.choices(makers, k=how_many):
            before = self.writer.vocabulary
            for _ in range(_TRIES):
                longer = f"{self.text}{maker(self.writer)}\n"
                if maker not in _MAY_BE_REJECTED or _is_accepted(longer):
                    self.text = longer
                    break
                self.writer.vocabulary = before
        return self

    def theorems(self, how_many, depth, parameters=2):
        writer = self.writer
        for _ in range(how_many):
            heading, scope = writer.parameters(parameters)
            form = "requires «bool»; ⇔ «bool»" if writer.chance(0.2) else "⇔ «bool»"
            claim = writer.fill(form, scope, depth)
            self.text += f"theorem {writer.fresh('t')}({heading}) {claim};\n"
        return self

    def procedures(self, how_many, depth):
        for _ in range(how_many):
            self.text += procedure(self.writer, self.writer.fresh("p"), depth) + "\n"
        return self


def _is_accepted(text):
    polls = itertools.count()

    def watch():
        if next(polls) > _POLLS:
            raise LimitExceeded("it may never end")

    return not check_model(text, {}, Evaluator(watch)).rejected


def _structures(random):
    depth = random.randint(2, 4)
    return _Model(random, STRUCTURES).theorems(6, depth, parameters=3).procedures(1, depth - 1)


def _operations(random):
    model = _Model(random, SMALL).declare([declare.chosen_constant], random.choice([0, 0, 1, 2]))
    return model.declare(_OPERATIONS, 4).theorems(3, depth=2)


def _subtypes(random):
    model = _Model(random, SMALL).declare(_SUBTYPES, random.randint(1, 2))
    return model.declare(_OPERATIONS).theorems(5, depth=random.randint(1, 2))


def _loops(random):
    return _Model(random, SMALL).declare(_ANY, random.randint(0, 1)).procedures(4, depth=2)


def _sparse(random):
    return _Model(random, SPARSE).theorems(5, depth=random.randint(2, 3))


def _wide(random):
    return _Model(random, wide(random)).theorems(6, depth=random.randint(2, 3))


def _mixed(random):
    return _Model(random, STRUCTURES).declare(_ANY, 3).theorems(3, depth=3).procedures(1, depth=3)


THEMES = [_structures, _operations, _subtypes, _loops, _sparse, _wide, _mixed]
THEMES += [_operations, _subtypes, _structures]


def generate(seed):
    """Consecutive seeds go round the themes."""
    return THEMES[seed % len(THEMES)](random.Random(seed)).text


def searches(seed):
    """A model whose theorems `t…` have many inputs, of which few fail, if any."""
    model = _Model(random.Random(seed), STRUCTURES if seed % 2 else SMALL)
    writer = model.declare(_ANY, 1).writer
    model.text += "fun same(x:ℤ[-7,95], n:D): ℤ[-7,95] = if n = 0 then x else same(x, n-1);\n"
    for _ in range(3):
        others, scope = writer.parameters(1)
        low = writer.one_of(0, 0, -7, 5)
        high = low + writer.random.randint(20, 90)
        heading = writer.one_of("{0}, {1}", "{0}, {1}", "{1}, {0}", "{0}")
        term = writer.one_of("x", "same(x, 1)", "same(x, 2)")  # a call keeps it from vector code
        needles = (writer.random.randint(low, high + 20) for _ in range(writer.one_of(1, 2)))
        claim = "(" + " ∧ ".join(f"{term} ≠ {needle}" for needle in needles) + ")"
        if "{1}" in heading:
            claim += writer.fill(" ∨ «bool»", scope, 2)
        guard = writer.one_of("", "", "requires x % 3 ≠ 1;", f"requires x ≥ {low + 9};")
        parameters = heading.format(f"x:ℤ[{low},{high}]", others)
        model.text += f"theorem {writer.fresh('t')}({parameters}) {guard} ⇔ {claim};\n"
    return model.text


def dense_in_choices(seed):
    """A model whose theorems have a choice in most of their atoms."""
    model = _Model(random.Random(seed), CHOICES)
    return model.theorems(6, depth=2 + seed % 2, parameters=2).text


def deep_recursion(seed):
    """A model whose theorem `t` makes many nested calls, each of which holds large arrays."""
    writer = Writer(random.Random(seed), SMALL)
    cells, depth = writer.one_of(60, 250, 500), writer.random.randint(900, 1_800)
    return writer.fill(
        f"""type A = Array[{cells},ℕ[255]];
fun f(n:ℕ[{depth}], a:A): A = if n = 0 then a
  else f(n-1, a with [n%{cells}] = n%4) with [n%7] = a[n%9+«digit»];
theorem t(x:ℕ[1]) ⇔ f({depth}-x, Array[{cells},ℕ[255]](«digit»))[«digit»] ≠ «digit»;
""",
        [],
        0,
    )


def is_generated(name):
    """Whether it names a random operation or theorem, and not one of a prelude."""
    return re.fullmatch(r"[ftp]\d+", name) is not None
