"""Kernel code that makes random sets and maps."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from workbench.evaluate import kernel
from workbench.evaluate.sampling import hints
from workbench.evaluate.sampling.arrays import Arranger
from workbench.language import build, tree
from workbench.language.build import TRUE, apply, number, ref, retype
from workbench.language.source import NOWHERE
from workbench.language.tree import Expr, Fold, Op, Variable
from workbench.language.types import BOOL, MapType, SetType, count, interval

if TYPE_CHECKING:
    from workbench.evaluate.sampling.sampler import Sampler

_LARGEST_SET = 256
_LARGEST_FULL_SET, _SETS_PER_FULL_SET = 2_048, 32
_DRAWS_PER_ELEMENT = 8  # most draws for a dense set hit an element that it has already
_MISSES = 24  # in a row, after which the formulas seem to allow no further element
_LONGEST_WANDERING = 128


def make_set(sampler: Sampler, value: Variable, formulas: Sequence[Expr]) -> None:
    """Now and then it is the full set, which drawing element by element would hardly reach."""
    code, type = sampler.code, value.type
    assert isinstance(type, SetType)
    _grow_set(sampler, value, formulas)
    if _MISSES < count(type.element) <= _LARGEST_FULL_SET:
        item = Variable("element", type.element)
        full = build.quantified(Fold.SET, build.over(item), ref(item))
        with code.when(sampler.dice.one_in(_SETS_PER_FULL_SET)):
            sampler.with_value(full, type, partial(code.assign, value))


def _grow_set(sampler: Sampler, value: Variable, formulas: Sequence[Expr]) -> None:
    """Draws a size, and then elements until the set has it."""
    code, type = sampler.code, value.type
    assert isinstance(type, SetType)
    code.assign(value, tree.Literal(type, NOWHERE, frozenset()))
    for part in sampler.usable(hints.hints_for(value, formulas).superset_of):
        sampler.with_value(
            part, type, lambda known: code.assign(value, apply(Op.UNION, ref(value), known))
        )
    size = Variable("size", interval(0, min(count(type.element), _LARGEST_SET)))
    sampler.draw(size, hints.on_size(value, size, formulas))
    with code.when(ref(sampler.ok)):
        rounds = apply(Op.MUL, ref(size), number(_DRAWS_PER_ELEMENT))
        misses = code.temporary(interval(0, _MISSES), number(0))
        with sampler.dice.times(code.named(rounds)):
            before = code.named(apply(Op.SIZE, ref(value)))
            is_due = [apply(Op.LT, before, ref(size)), apply(Op.LT, ref(misses), number(_MISSES))]
            code.break_unless(build.conjunction([ref(sampler.ok), *is_due]))
            _with_element(sampler, value, formulas, Op.UNION)
            has_grown = apply(Op.GT, apply(Op.SIZE, ref(value)), before)
            more = retype(apply(Op.ADD, ref(misses), number(1)), misses.type)
            code.assign(misses, build.conditional(has_grown, number(0), more))
        code.assign(sampler.ok, TRUE)  # a smaller set may do


def _with_element(sampler: Sampler, value: Variable, formulas: Sequence[Expr], op: Op) -> None:
    """Adds a random element to the set, or takes it away."""
    assert isinstance(value.type, SetType)
    item = Variable("element", value.type.element)
    sampler.draw(item, hints.on_elements(value, item, formulas))
    with sampler.code.when(ref(sampler.ok)):
        sampler.code.assign(value, apply(op, ref(value), apply(Op.SET, ref(item))))


def make_map(sampler: Sampler, value: Variable, formulas: Sequence[Expr]) -> None:
    """Draws cell after cell. Some maps have runs of equal cells, and some arrays are arranged."""
    code, dice, type = sampler.code, sampler.dice, value.type
    assert isinstance(type, MapType)
    if not type.keys:
        code.assign(value, tree.Literal(type, NOWHERE, ()))
        return
    key, cell = Variable("key", type.key), Variable("cell", type.cell)
    has_runs, is_first = code.named(dice.one_in(8)), code.temporary(BOOL, TRUE)
    run_length = build.conditional(has_runs, number(len(type.keys)), number(1))
    code.emit(kernel.Havoc(cell))
    with code.for_each(key, _keys(type)):
        with code.when(build.disjunction([ref(is_first), dice.one_in(run_length)])):
            sampler.draw(cell, hints.on_cells(value, key, cell, formulas))
        code.break_unless(ref(sampler.ok))
        with code.when(ref(is_first)):
            code.assign(value, tree.Apply(type, NOWHERE, Op.FILL, (ref(cell),)))
        code.assign(is_first, build.FALSE)
        code.assign(value, apply(Op.STORE, ref(value), ref(key), ref(cell)))
    if Arranger.fits(type):
        code.only_if(ref(sampler.ok), Arranger(code, value).arrange_at_random)


def _keys(type: MapType) -> kernel.Domain:
    if isinstance(type.keys, range):
        return kernel.Between(number(type.keys[0]), number(type.keys[-1]))
    keys = tree.Literal(SetType(type.key), NOWHERE, frozenset(type.keys))
    return kernel.Elements(keys, ordered=True)


def wander(
    sampler: Sampler, value: Variable, formulas: Sequence[Expr], test: Callable[[], Expr]
) -> None:
    """Changes a fitting set or array a piece at a time, and undoes each change that fails the test.
    Where few values fit, retries alone find only plain ones: empty, constant or sorted."""
    code, dice, type = sampler.code, sampler.dice, value.type
    if isinstance(type, SetType):
        pieces = count(type.element)
    elif isinstance(type, MapType) and type.keys and isinstance(type.keys, range):
        pieces = len(type.keys)
    else:
        return
    with dice.times(dice.below(min(2 * pieces, _LONGEST_WANDERING) + 1)):
        before = code.temporary(type, ref(value))
        if isinstance(type, MapType):
            _change_cell(sampler, value, type)
        else:
            removal = partial(_with_element, sampler, value, formulas, Op.DIFFERENCE)
            addition = partial(_with_element, sampler, value, formulas, Op.UNION)
            code.either(dice.one_in(4), removal, addition)
        with code.when(ref(sampler.ok)):
            code.assign(sampler.ok, test())
        code.unless(ref(sampler.ok), lambda: code.assign(value, ref(before)))
        code.assign(sampler.ok, TRUE)


def _change_cell(sampler: Sampler, value: Variable, type: MapType) -> None:
    key, cell = Variable("key", type.key), Variable("cell", type.cell)
    sampler.draw(key)
    sampler.draw(cell)
    with sampler.code.when(ref(sampler.ok)):
        sampler.code.assign(value, apply(Op.STORE, ref(value), ref(key), ref(cell)))
