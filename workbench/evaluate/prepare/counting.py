"""Loops that count through all values of integer and tuple types."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from workbench.language import tree
from workbench.language.build import apply, number, ref, retype
from workbench.language.source import NOWHERE, Span
from workbench.language.tree import Apply, Assign, Block, Command, Declare, Expr, Op, Variable
from workbench.language.types import IntType, TupleType, Type, interval


@dataclass(eq=False, slots=True)
class FiniteLoop(tree.While):
    """A loop of a rewriting's own. It has no annotations and surely ends, so it needs no checks."""


def is_countable(type: Type) -> bool:
    if isinstance(type, TupleType):
        return bool(type.items) and all(map(is_countable, type.items))
    return isinstance(type, IntType)


def counting(span: Span, types: Sequence[Type], body: Callable[[list[Expr]], Command]) -> Command:
    """Runs `body` for all values within the bounds of the types."""
    if not types:
        return body([])
    type, *later = types

    def go_on(value: Expr) -> Command:
        return counting(span, later, lambda values: body([value, *values]))

    if isinstance(type, TupleType):
        return counting(span, type.items, partial(_as_tuple, type, go_on))
    assert isinstance(type, IntType)
    following = Variable("following", interval(type.low, type.high + 1), mutable=True)
    now = Variable("now", interval(type.low, type.high))
    commands = (
        Declare(NOWHERE, now, retype(ref(following), now.type)),
        Assign(NOWHERE, following, apply(Op.ADD, ref(now), number(1))),
        go_on(ref(now)),
    )
    more = apply(Op.LE, ref(following), number(type.high))
    loop = FiniteLoop(span, (), (), Block(NOWHERE, commands), more)
    return Block(NOWHERE, (Declare(NOWHERE, following, number(type.low)), loop))


def _as_tuple(like: TupleType, use: Callable[[Expr], Command], items: list[Expr]) -> Command:
    type = TupleType(tuple(item.type for item in items), like.fields)
    return use(Apply(type, NOWHERE, Op.TUPLE, tuple(items)))
