"""Kernel code that gives an array of integers one of the shapes that preconditions often ask for.

Trying the shapes at random, with retries, meets "sorted" or "a permutation" however it is spelt.
"""

from workbench.evaluate.lower.emitter import Emitter
from workbench.evaluate.sampling.dice import Dice, greatest, least, plus
from workbench.language import build
from workbench.language.build import apply, number, ref, retype
from workbench.language.tree import Expr, Op, Variable
from workbench.language.types import IntType, MapType, Type, count
from workbench.language.values import as_int

_LONGEST = 256  # sorting is quadratic


class Arranger:
    """Rearranges the array in one variable."""

    def __init__(self, code: Emitter, array: Variable) -> None:
        type = array.type
        assert isinstance(type, MapType) and isinstance(type.cell, IntType)
        self._code, self._dice, self._array = code, Dice(code), array
        self._key, self._cell, self._length = type.key, type.cell, len(type.keys)
        self._first, self._last = number(as_int(type.keys[0])), number(as_int(type.keys[-1]))

    @staticmethod
    def fits(type: Type) -> bool:
        if not isinstance(type, MapType) or not isinstance(type.keys, range):
            return False
        has_integers = isinstance(type.cell, IntType) and not type.cell.conditions
        return has_integers and 1 < len(type.keys) <= _LONGEST

    def arrange_at_random(self) -> None:
        """Half of the arrays stay as they are. The others are sorted, and then some are made
        distinct, and some shuffled or reversed."""
        code, dice = self._code, self._dice
        with code.when(dice.one_in(2)):
            self._sort()
            if count(self._cell) >= self._length:
                code.only_if(dice.one_in(2), self._spread)
            with code.when(dice.one_in(3)) as statement:
                self._shuffle()
            with code.block(statement.otherwise):
                code.only_if(dice.one_in(3), self._reverse)

    def _at(self, index: Expr) -> Expr:
        return self._code.named(apply(Op.INDEX, ref(self._array), retype(index, self._key)))

    def _put(self, index: Expr, value: Expr) -> None:
        key, cell = retype(index, self._key), retype(value, self._cell)
        self._code.assign(self._array, apply(Op.STORE, ref(self._array), key, cell))

    def _swap(self, one: Expr, other: Expr) -> None:
        first, second = self._at(one), self._at(other)
        self._put(one, second)
        self._put(other, first)

    def _opposite(self, index: Expr) -> Expr:
        return apply(Op.SUB, apply(Op.ADD, self._first, self._last), index)

    def _sort(self) -> None:
        i, j = Variable("i", self._key), Variable("j", self._key)
        with (
            self._dice.counting(i, self._first, self._last),
            self._dice.counting(j, ref(i), self._last),
            self._code.when(apply(Op.GT, self._at(ref(i)), self._at(ref(j)))),
        ):
            self._swap(ref(i), ref(j))

    def _spread(self) -> None:
        """Makes sorted cells distinct, within their own bounds if those leave room enough."""
        code, i = self._code, Variable("i", self._key)
        needed = plus(self._at(self._first), self._length - 1)
        roomy = code.named(greatest(self._at(self._last), needed))
        top = code.named(least(roomy, number(self._cell.high)))
        with self._dice.counting(i, self._first, self._last):
            is_first = apply(Op.EQ, ref(i), self._first)
            before = self._at(greatest(plus(ref(i), -1), self._first))
            raised = build.conditional(
                is_first, before, greatest(self._at(ref(i)), plus(before, 1))
            )
            ceiling = apply(Op.SUB, top, apply(Op.SUB, self._last, ref(i)))
            self._put(ref(i), least(code.named(raised), ceiling))

    def _shuffle(self) -> None:
        i = Variable("i", self._key)
        with self._dice.counting(i, self._first, self._last):
            self._swap(ref(i), self._dice.between(self._first, ref(i)))

    def _reverse(self) -> None:
        i = Variable("i", self._key)
        with self._dice.counting(i, self._first, self._last):
            self._code.break_unless(apply(Op.LT, ref(i), self._opposite(ref(i))))
            self._swap(ref(i), self._opposite(ref(i)))
