"""Kernel code for random integers."""

from contextlib import AbstractContextManager

from workbench.evaluate import kernel
from workbench.evaluate.lower.emitter import Emitter
from workbench.language import build
from workbench.language.build import apply, number, ref, retype
from workbench.language.intervals import bounds
from workbench.language.tree import Expr, Op, Variable
from workbench.language.types import interval

_NEAR = 3  # values that count as next to a bound
_WIDE = 64  # values, past which each order of magnitude gets its share


class Dice:
    """Each method emits its draws, and gives a kernel expression that may be repeated."""

    def __init__(self, code: Emitter) -> None:
        self._code = code

    def below(self, limit: Expr | int) -> Expr:
        """Uniform from 0 to before `limit`, which is positive."""
        limit = number(limit) if isinstance(limit, int) else limit
        most = max(bounds(limit).high, 1)
        bits = self._bits()
        while bounds(bits).high < most - 1:
            shifted = apply(Op.MUL, bits, number(2**kernel.DRAWN_BITS))
            bits = self._code.named(apply(Op.ADD, shifted, self._bits()))
        return self._code.named(apply(Op.MOD, bits, retype(limit, interval(1, most))))

    def _bits(self) -> Expr:
        drawn = self._code.temporary(interval(0, 2**kernel.DRAWN_BITS - 1))
        self._code.emit(kernel.Draw(drawn))
        return ref(drawn)

    def one_in(self, how_many: Expr | int) -> Expr:
        return apply(Op.EQ, self.below(how_many), number(0))

    def between(self, low: Expr, high: Expr) -> Expr:
        """Uniform, with both ends included."""
        offset = self.below(apply(Op.ADD, apply(Op.SUB, high, low), number(1)))
        return self._code.named(apply(Op.ADD, low, offset))

    def notable(self, low: Expr, high: Expr, earlier: Expr) -> Expr:
        """A value at which mistakes tend to show, perhaps a little outside `low..high`: next to a
        bound or to zero, the `earlier` one again, or of a small order of magnitude."""
        near, uniform = self.below(_NEAR), self.between(low, high)
        around_zero = apply(Op.SUB, near, number(1))
        options = [low, high, apply(Op.ADD, low, near), apply(Op.SUB, high, near), around_zero]
        options += [earlier, earlier, uniform, uniform]
        span = bounds(high).high - bounds(low).low
        if span > _WIDE:
            scale = apply(Op.POW, number(2), self.below(span.bit_length()))
            options += [apply(Op.DIV, uniform, scale), scale, apply(Op.SUB, scale, number(1))]
        which = self.below(len(options))
        chosen = options[0]
        for index, option in enumerate(options[1:], start=1):
            chosen = build.conditional(apply(Op.EQ, which, number(index)), option, chosen)
        return self._code.named(chosen)

    def counting(self, counter: Variable, low: Expr, high: Expr) -> AbstractContextManager[None]:
        return self._code.for_each(counter, kernel.Between(low, high))

    def times(self, how_many: Expr | int) -> AbstractContextManager[None]:
        last = number(how_many) if isinstance(how_many, int) else how_many
        return self.counting(Variable("round", interval(1, bounds(last).high)), number(1), last)


def least(first: Expr, second: Expr) -> Expr:
    return build.conditional(apply(Op.LE, first, second), first, second)


def greatest(first: Expr, second: Expr) -> Expr:
    return build.conditional(apply(Op.GE, first, second), first, second)


def plus(value: Expr, offset: int) -> Expr:
    return apply(Op.ADD, value, number(offset))
