"""Computes `g^k % p` and its kind without the long number in between.

The remainder of a sum or product of natural numbers depends only on their remainders, and not on
the divisor's sign. All operands and checks are evaluated first, once each and in their old order.
What follows can't fail, so errors, choices and output stay the same.
"""

from collections.abc import Callable
from functools import partial

from workbench.evaluate.prepare.counting import FiniteLoop
from workbench.evaluate.prepare.outlining import Outlined
from workbench.language import build, tree
from workbench.language.build import apply, number, ref, retype
from workbench.language.definedness import requirements
from workbench.language.intervals import bounds
from workbench.language.source import NOWHERE
from workbench.language.tree import Apply, Assign, Block, Declare, Expr, Op, Variable
from workbench.language.types import interval

_LONGEST_DIVIDEND = 2**63 - 1  # that machine code can divide
_LARGEST_DIVISOR = 2**31  # the product of two remainders is still such a dividend
_Residue = Callable[[Expr], Expr]
"""Gives a number's remainder for a positive divisor."""


def by_residues(node: Apply) -> Expr | None:
    """For a `%` whose dividend may be too long for machine code."""
    if not (_is_long(node.operands[0]) and _has_short_divisor(node)):
        return None
    return _evaluated(
        node.operands[0], lambda residue: _divided(node, lambda d: retype(residue(d), node.type))
    )


def as_congruence(node: Apply) -> Expr | None:
    """For `(a-b) % m = 0` or `≠ 0`. Whatever its sign, that remainder is zero just if those of the
    natural numbers `a` and `b` are equal."""
    match node.operands:
        case (
            Apply(op=Op.MOD, operands=(Apply(op=Op.SUB, operands=(a, b)), _)) as remainder,
            tree.Literal(value=0),
        ) if (_is_long(a) or _is_long(b)) and min(bounds(a).low, bounds(b).low) >= 0:

            def compared(left: _Residue, right: _Residue) -> Expr:
                return _divided(remainder, lambda d: apply(node.op, left(d), right(d)))

            if _has_short_divisor(remainder):
                return _evaluated(a, lambda left: _evaluated(b, partial(compared, left)))
    return None


def _largest_divisor(remainder: Apply) -> int:
    divisor = bounds(remainder.operands[1])
    return max(-divisor.low, divisor.high)


def _has_short_divisor(remainder: Apply) -> bool:
    return 0 < _largest_divisor(remainder) <= _LARGEST_DIVISOR


def _divided(remainder: Apply, use: Callable[[Expr], Expr]) -> Expr:
    """Evaluates and checks the divisor of a `%`, and goes on with its absolute value."""

    def checked(operands: list[Expr]) -> Expr:
        (size,) = operands
        if bounds(size).low < 0:
            size = build.conditional(apply(Op.LT, size, number(0)), apply(Op.NEG, size), size)
        positive = retype(size, interval(1, _largest_divisor(remainder)))
        result = build.sharing([positive], lambda v: use(v[0]))
        return _checked(remainder, [remainder.operands[0], *operands], result)

    return build.sharing([remainder.operands[1]], checked)


def _is_long(node: Expr) -> bool:
    """Whether it is an operator on natural numbers that is worth taking apart."""
    if not isinstance(node, Apply) or node.op not in (Op.POW, Op.FACTORIAL, Op.ADD, Op.MUL):
        return False
    is_natural = node.op in (Op.POW, Op.FACTORIAL) or all(bounds(o).low >= 0 for o in node.operands)
    return is_natural and bounds(node).high > _LONGEST_DIVIDEND


def _checked(node: Apply, operands: list[Expr], result: Expr) -> Expr:
    for condition, fault in reversed(requirements(node, operands)):
        result = tree.Assert(result.type, node.span, condition, fault, result)
    return result


def _evaluated(node: Expr, then: Callable[[_Residue], Expr]) -> Expr:
    """Evaluates and checks the operands of a natural number; `then` goes on with its residue."""
    if not _is_long(node):
        return build.sharing([node], lambda v: then(lambda divisor: _reduced(v[0], divisor)))
    assert isinstance(node, Apply)
    if node.op in (Op.ADD, Op.MUL):

        def combined(left: _Residue, right: _Residue) -> Expr:
            return then(
                lambda divisor: _reduced(apply(node.op, left(divisor), right(divisor)), divisor)
            )

        first, last = node.operands
        return _evaluated(first, lambda a: _evaluated(last, lambda b: combined(a, b)))

    def looping(operands: list[Expr]) -> Expr:
        natural = [retype(o, interval(0, max(bounds(o).high, 0))) for o in operands]
        if node.op is Op.POW:
            return _checked(node, operands, then(lambda d: _power(natural[0], natural[1], d)))
        return _checked(node, operands, then(lambda divisor: _factorial(natural[0], divisor)))

    return build.sharing(node.operands, looping)


def _reduced(value: Expr, divisor: Expr) -> Expr:
    return Apply(interval(0, bounds(divisor).high - 1), NOWHERE, Op.MOD, (value, divisor))


def _multiply(variable: Variable, factor: Variable, divisor: Expr) -> Assign:
    return Assign(NOWHERE, variable, _reduced(apply(Op.MUL, ref(variable), ref(factor)), divisor))


def _power(base: Expr, exponent: Expr, divisor: Expr) -> Expr:
    """By repeated squaring."""
    one, left = _reduced(number(1), divisor), Variable("exponent", exponent.type, mutable=True)
    result, square = (Variable(name, one.type, mutable=True) for name in ("power", "square"))
    is_odd = apply(Op.EQ, apply(Op.MOD, ref(left), number(2)), number(1))
    steps = (
        tree.Branch(NOWHERE, is_odd, _multiply(result, square, divisor), Block(NOWHERE, ())),
        _multiply(square, square, divisor),
        Assign(NOWHERE, left, apply(Op.DIV, ref(left), number(2))),
    )
    commands = (
        Declare(NOWHERE, result, one),
        Declare(NOWHERE, square, _reduced(base, divisor)),
        Declare(NOWHERE, left, exponent),
        FiniteLoop(NOWHERE, (), (), Block(NOWHERE, steps), apply(Op.GT, ref(left), number(0))),
    )
    return Outlined(result.type, NOWHERE, commands, ref(result))


def _factorial(operand: Expr, divisor: Expr) -> Expr:
    one, left = _reduced(number(1), divisor), Variable("factor", operand.type, mutable=True)
    result = Variable("factorial", one.type, mutable=True)
    lower = Assign(NOWHERE, left, retype(apply(Op.SUB, ref(left), number(1)), left.type))
    more = build.conjunction(apply(Op.GT, ref(v), number(0)) for v in (left, result))
    loop = FiniteLoop(
        NOWHERE, (), (), Block(NOWHERE, (_multiply(result, left, divisor), lower)), more
    )
    commands = (Declare(NOWHERE, result, one), Declare(NOWHERE, left, operand), loop)
    return Outlined(result.type, NOWHERE, commands, ref(result))
