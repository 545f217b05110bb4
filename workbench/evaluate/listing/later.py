"""A goal cut down to its inputs from a given one on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from workbench.evaluate.listing.numbering import Numberings
from workbench.goals.goal import Assume, Define, Goal, Step
from workbench.language import build
from workbench.language.build import FALSE, TRUE, apply
from workbench.language.effects import Effects
from workbench.language.limits import LimitExceeded
from workbench.language.source import NOWHERE
from workbench.language.tree import Expr, Literal, Op, Range
from workbench.language.types import BoolType, IntType, MapType, SetType, TupleType, Type, Value
from workbench.language.values import as_int, as_set, as_tuple

_MOST_DIGITS = 1_024
_MOST_TERMS = 4_096


class _Digit(NamedTuple):
    """Two formulas that compare the smallest kind of part of an input with a given value."""

    is_greater: Expr
    is_equal: Expr


def from_input(goal: Goal, first: Sequence[Value], numberings: Numberings) -> Goal:
    """The goal that leaves out the inputs before `first`. Raises `LimitExceeded` for large types.

    Inputs are ordered by their first digit that differs. So the beginning of a later input is no
    earlier than that of `first`: assuming this too lets the search skip the outer rounds.
    """
    values = iter(first)
    steps: list[Step] = []
    digits: list[_Digit] = []
    for step in _inputs_before_choices(goal.steps):
        steps.append(step)
        if not isinstance(step, Range):
            continue
        before, variable = len(digits), step.variable
        for digit in _digits(build.ref(variable), variable.type, next(values), numberings):
            digits.append(digit)
            if len(digits) > _MOST_DIGITS:
                raise LimitExceeded("the inputs have too many parts")
        for length in range(before + 1, len(digits) + 1):
            # An assumption for each length would take quadratic room.
            is_power_of_two = (length - before).bit_count() == 1
            if is_power_of_two or length == len(digits):
                steps.append(Assume(_no_earlier(digits[:length])))
    return replace(goal, steps=tuple(steps))


def _inputs_before_choices(steps: Sequence[Step]) -> list[Step]:
    """Steps whose search meets the inputs in their order, and fails wherever these do.

    The loops after a choice run once for each value chosen, and a later run may fail at an earlier
    input. So they are moved ahead of it, and a test of membership is left in their place.
    """
    outer = list(takewhile(_makes_no_choice, steps))
    inner: list[Step] = []
    for step in steps[len(outer) :]:
        if not isinstance(step, Range):
            inner.append(step)
        elif step.over is None or isinstance(step.over, Literal):
            outer.append(step)
        else:
            outer.append(Range(step.variable))
            inner.append(Assume(apply(Op.MEMBER, build.ref(step.variable), step.over)))
    return outer + inner


def _makes_no_choice(step: Step) -> bool:
    return not (isinstance(step, Define) and Effects().chooses(step.value))


def _no_earlier(digits: Sequence[_Digit]) -> Expr:
    formula: Expr = TRUE
    for is_greater, is_equal in reversed(digits):
        formula = build.disjunction([is_greater, build.conjunction([is_equal, formula])])
    return formula


def _digits(part: Expr, type: Type, value: Value, numberings: Numberings) -> Iterator[_Digit]:
    match type:
        case IntType():
            number = build.number(as_int(value))
            yield _Digit(apply(Op.GT, part, number), apply(Op.EQ, part, number))
        case BoolType():
            yield _truth_digit(part, bool(value))
        case SetType():
            elements = numberings.of(type.element)
            for element in map(elements.value, reversed(range(elements.size))):
                is_in = apply(Op.MEMBER, Literal(type.element, NOWHERE, element), part)
                yield _truth_digit(is_in, element in as_set(value))
        case TupleType():
            for index, item in enumerate(as_tuple(value)):
                yield from _digits(build.field(part, index), type.items[index], item, numberings)
        case MapType():
            for key, cell in zip(type.keys, as_tuple(value), strict=True):
                read = apply(Op.INDEX, part, Literal(type.key, NOWHERE, key))
                yield from _digits(read, type.cell, cell, numberings)
        case _:
            yield _term_digit(part, type.unconditional(), value, numberings)


def _truth_digit(formula: Expr, value: bool) -> _Digit:
    return _Digit(FALSE, formula) if value else _Digit(formula, build.negation(formula))


def _term_digit(part: Expr, type: Type, value: Value, numberings: Numberings) -> _Digit:
    """Terms have no operator for their order, so the greater ones are listed."""
    terms = numberings.of(type)
    if terms.size > _MOST_TERMS:
        raise LimitExceeded("the inputs have too many terms")
    greater = frozenset(map(terms.value, range(terms.number(value) + 1, terms.size)))
    return _Digit(
        apply(Op.MEMBER, part, Literal(SetType(type), NOWHERE, greater)),
        apply(Op.EQ, part, Literal(type, NOWHERE, value)),
    )
