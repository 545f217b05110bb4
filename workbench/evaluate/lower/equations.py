"""Solves a linear equation for a loop's variable, as in `∃p:T. m⋅p = n`.

If `c⋅v = e` and `c` is not 0, then `v` is the exact quotient `e/c`. So no other value can pass the
test. The quotient may not pass it either, which is why the test itself has to stay.
"""

from collections.abc import Callable
from typing import NamedTuple

from workbench.language.build import apply, number
from workbench.language.intervals import bounds
from workbench.language.tree import Apply, Expr, Literal, Op, Ref, Variable

_LONG = 2**62


class Equation(NamedTuple):
    """It says `factor⋅v = total` of some variable `v`."""

    factor: Expr
    total: Expr

    @property
    def needs_division(self) -> bool:
        return not (isinstance(self.factor, Literal) and self.factor.value == 1)

    @property
    def needs_long_division(self) -> bool:
        """Whether its numbers may be too long for machine code to divide."""
        is_long = any(max(-type.low, type.high) >= _LONG for type in map(bounds, self))
        return self.needs_division and is_long


def linear_equation(
    test: Expr, variable: Variable, is_known: Callable[[Expr], bool]
) -> Equation | None:
    """What a test says of an integer variable, if it is an equation whose other terms are known."""

    def isolated(side: Expr, total: Expr) -> Equation | None:
        match side:
            case Ref() if side.variable is variable:
                return Equation(number(1), total)
            case Apply(op=Op.NEG, operands=(inner,)):
                return isolated(inner, apply(Op.NEG, total))
            case Apply(op=Op.ADD, operands=(left, right)) if is_known(right):
                return isolated(left, apply(Op.SUB, total, right))
            case Apply(op=Op.ADD, operands=(left, right)) if is_known(left):
                return isolated(right, apply(Op.SUB, total, left))
            case Apply(op=Op.SUB, operands=(left, right)) if is_known(right):
                return isolated(left, apply(Op.ADD, total, right))
            case Apply(op=Op.SUB, operands=(left, right)) if is_known(left):
                return isolated(right, apply(Op.SUB, left, total))
            case Apply(op=Op.MUL, operands=(left, right)):
                for own, factor in ((left, right), (right, left)):
                    if isinstance(own, Ref) and own.variable is variable and is_known(factor):
                        return Equation(factor, total)
        return None

    if not (isinstance(test, Apply) and test.op is Op.EQ):
        return None
    left, right = test.operands
    if is_known(right):
        return isolated(left, right)
    return isolated(right, left) if is_known(left) else None
