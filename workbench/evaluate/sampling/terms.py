"""Kernel code that makes random terms.

They are built from the leaves up, in a loop, so that the code doesn't grow with their height. Each
round applies a constructor to the latest terms of each datatype.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from workbench.evaluate import kernel
from workbench.language import build, tree
from workbench.language.build import FALSE, TRUE, apply, number, ref, retype
from workbench.language.source import NOWHERE
from workbench.language.tree import Expr, Op, Variable
from workbench.language.types import BOOL, Constructor, Datatype, TermType, count, interval

if TYPE_CHECKING:
    from workbench.evaluate.sampling.sampler import Sampler

_MOST_ROUNDS = 200


class _Latest(NamedTuple):
    """The last two terms that were made of one datatype. Both are set once `exist` is true."""

    newer: Variable
    older: Variable
    exist: Variable


def make_term(sampler: Sampler, value: Variable) -> None:
    code, dice, type = sampler.code, sampler.dice, value.type
    assert isinstance(type, TermType)
    latest: dict[Datatype, _Latest] = {}
    for of in _inhabited_relatives(type):
        latest[of.datatype] = made = _Latest(
            code.temporary(of), code.temporary(of), code.temporary(BOOL, FALSE)
        )
        code.emit(kernel.Havoc(made.newer), kernel.Havoc(made.older))
    constructors = [c for one in latest for c in TermType(one, type.height).constructors()]
    own = latest[type.datatype]
    is_recursive = any(map(_recursive_arguments, constructors))
    most = min(2 * len(constructors) * type.height, _MOST_ROUNDS) if is_recursive else 0
    wanted, round_ = dice.below(most + 1), Variable("round", interval(0, _MOST_ROUNDS))
    with dice.counting(round_, number(0), number(_MOST_ROUNDS)):
        which = dice.below(len(constructors))
        for index, constructor in enumerate(constructors):
            with code.when(apply(Op.EQ, which, number(index))):
                _construct(sampler, constructor, type.height, latest)
        code.assign(sampler.ok, TRUE)
        is_early = apply(Op.LT, ref(round_), wanted)
        code.break_unless(build.disjunction([is_early, build.negation(ref(own.exist))]))
    code.assign(value, ref(own.newer))
    code.assign(sampler.ok, ref(own.exist))


def _recursive_arguments(constructor: Constructor) -> list[Datatype]:
    return [argument for argument in constructor.arguments if isinstance(argument, Datatype)]


def _inhabited_relatives(type: TermType) -> list[TermType]:
    """The type, and those of the same height that its terms may have inside them."""
    found = [type]
    for known in found:
        inner = (one for c in known.constructors() for one in _recursive_arguments(c))
        fresh = dict.fromkeys(TermType(one, type.height) for one in inner)
        found += [one for one in fresh if one not in found and count(one)]
    return found


def _construct(
    sampler: Sampler, constructor: Constructor, height: int, latest: dict[Datatype, _Latest]
) -> None:
    """Apply the constructor, if there are arguments for it that are low enough."""
    code, dice, own = sampler.code, sampler.dice, latest[constructor.owner]
    arguments: list[Expr] = []
    for declared, type in zip(
        constructor.arguments, constructor.argument_types(height), strict=True
    ):
        argument = code.temporary(type)
        arguments.append(ref(argument))
        if not isinstance(declared, Datatype):
            sampler.draw(argument)
            continue
        source = latest[declared]
        term = code.named(build.conditional(dice.one_in(4), ref(source.older), ref(source.newer)))
        is_low = apply(Op.FITS_HEIGHT, term, number(height - 1))
        code.assign(sampler.ok, build.conjunction([ref(sampler.ok), ref(source.exist), is_low]))
        code.emit(kernel.Havoc(argument))
        with code.when(ref(sampler.ok)):
            code.assign(argument, retype(term, type))
    is_welcome: Expr = TRUE
    if not _recursive_arguments(constructor):  # a leaf mostly leaves a grown term in its place
        is_welcome = build.disjunction([build.negation(ref(own.exist)), dice.one_in(4)])
    with code.when(ref(sampler.ok)):
        made = code.named(tree.Construct(own.newer.type, NOWHERE, constructor, tuple(arguments)))
        code.assign(own.older, made)
        with code.when(is_welcome):
            code.assign(own.older, build.conditional(ref(own.exist), ref(own.newer), made))
            code.assign(own.newer, made)
        code.assign(own.exist, TRUE)
