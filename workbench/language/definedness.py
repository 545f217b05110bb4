"""What must hold for a partial operator to have a value, as ordinary formulas."""

from collections.abc import Sequence
from typing import NamedTuple, assert_never

from workbench.language import build, types
from workbench.language.build import FALSE, TRUE, apply, number
from workbench.language.intervals import bounds
from workbench.language.tree import (
    Apply,
    Cast,
    Expr,
    Fault,
    FaultKind,
    Fold,
    Match,
    Op,
    Switch,
    Variable,
)
from workbench.language.types import IntType, MapType, SetType, TermType, TupleType, Type

TOTAL = frozenset((
    Op.NOT, Op.IFF, Op.EQ, Op.NE, Op.LT, Op.LE, Op.GT, Op.GE, Op.ADD, Op.SUB, Op.MUL, Op.MEMBER,
    Op.SUBSET, Op.SET, Op.INTERVAL, Op.UNION, Op.DIFFERENCE, Op.SIZE, Op.TUPLE,
))  # fmt: skip
"""Common operators that never have `requirements`, so that asking for them can be skipped."""


class Requirement(NamedTuple):
    """A formula that must be true, and the error that evaluation stops with if it isn't."""

    condition: Expr
    fault: Fault


def requirements(node: Apply | Cast, operands: Sequence[Expr]) -> list[Requirement]:
    """What `node` asks of its operands, less what their types prove.

    `operands` stand for the node's own. They may be repeated, so they must make no choice.
    """
    if isinstance(node, Apply) and node.op in TOTAL:
        return []

    def need(condition: Expr, kind: FaultKind, message: str, *shown: Expr) -> list[Requirement]:
        if build.is_literal(condition, True):
            return []
        return [Requirement(condition, Fault(kind, node.span, message, shown))]

    def natural(operand: Expr, role: str) -> list[Requirement]:
        message = f"the {role} {{0}} is negative"
        return need(at_least(operand, 0), FaultKind.NEGATIVE, message, operand)

    if isinstance(node, Cast):
        message = f"{node.role} is {{0}}, which is not of type {spelt_out(node.type)}"
        return need(membership(operands[0], node.type), FaultKind.TYPE, message, operands[0])
    match node.op:
        case Op.DIV | Op.MOD:
            if not bounds(operands[1]).low <= 0 <= bounds(operands[1]).high:
                return []
            return need(apply(Op.NE, operands[1], number(0)), FaultKind.DIVISOR, "division by zero")
        case Op.POW:
            return natural(operands[0], "base") + natural(operands[1], "exponent")
        case Op.FACTORIAL:
            return natural(operands[0], "operand of `!`")
        case Op.INDEX | Op.STORE:
            subject, key = operands[0].type, operands[1]
            assert isinstance(subject, MapType)
            keys = subject.keys
            if keys and types.contains(subject.key, key.type):
                return []
            if isinstance(keys, range):
                message = f"the index {{0}} is outside {keys.start}..{keys.stop - 1}"
            else:
                message = f"the key {{0}} is not of type {subject.key}"
            return need(
                membership(key, subject.key) if keys else FALSE, FaultKind.INDEX, message, key
            )
        case (
            Op.NOT | Op.IFF | Op.EQ | Op.NE | Op.LT | Op.LE | Op.GT | Op.GE | Op.NEG | Op.ADD
            | Op.SUB | Op.MUL | Op.RANGE_SUM | Op.RANGE_PRODUCT | Op.MEMBER | Op.SUBSET | Op.SET
            | Op.INTERVAL | Op.UNION | Op.INTERSECTION | Op.DIFFERENCE | Op.CARTESIAN
            | Op.BIG_UNION | Op.BIG_INTERSECTION | Op.SIZE | Op.SUBSETS | Op.TUPLE | Op.FILL
            | Op.FITS_HEIGHT | Op.RETYPE
        ):  # fmt: skip
            return []
    assert_never(node.op)


def spelt_out(type: Type) -> str:
    """A type's name, and its bounds if it is a named interval."""
    if type.name and isinstance(type, IntType) and not type.conditions:
        return f"{type.name} = {IntType(type.low, type.high)}"
    return str(type)


def at_least(value: Expr, low: int) -> Expr:
    return TRUE if bounds(value).low >= low else apply(Op.LE, number(low), value)


def at_most(value: Expr, high: int) -> Expr:
    return TRUE if bounds(value).high <= high else apply(Op.LE, value, number(high))


def membership(value: Expr, type: Type) -> Expr:
    """A formula that says `value`, which makes no choice, is of `type`."""
    if types.contains(type, value.type):
        return TRUE
    missing = [c for c in type.conditions if c not in value.type.conditions]
    tests = (build.call(c, [build.retype(value, c.parameters[0].type)]) for c in missing)
    return build.conjunction([_within_bounds(value, type.unconditional()), *tests])


def _within_bounds(value: Expr, type: Type) -> Expr:
    if types.contains(type, value.type):
        return TRUE
    match type, value.type:
        case IntType(), _:
            return build.conjunction([at_least(value, type.low), at_most(value, type.high)])
        case SetType(IntType(low, high, conditions=())), _ if high - low < 4096:
            return apply(Op.SUBSET, value, apply(Op.INTERVAL, number(low), number(high)))
        case SetType(), SetType(element):
            item = Variable("element", element)
            test = membership(build.ref(item), type.element)
            return build.quantified(Fold.FORALL, build.over(item, value), test)
        case TupleType(), _:
            items = enumerate(type.items)
            return build.conjunction(membership(build.field(value, i), item) for i, item in items)
        case MapType(), MapType() as actual if type.keys:
            key = Variable("key", actual.key)
            test = membership(apply(Op.INDEX, value, build.ref(key)), type.cell)
            return build.quantified(Fold.FORALL, build.over(key), test)
        case TermType(), _:
            return apply(Op.FITS_HEIGHT, value, number(type.height))
    return TRUE


def is_exhaustive(match: Match | Switch) -> bool:
    assert isinstance(match.subject.type, TermType)
    covered = {case.pattern.constructor for case in match.cases}
    return None in covered or covered.issuperset(match.subject.type.constructors())
