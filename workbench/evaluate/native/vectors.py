"""Code for vector loops: an `∃` or a `∑` with one value of its variable in each lane.

Lanes that stand for no value of the domain compute something too, and are masked out afterwards.
"""

from collections.abc import Callable, Mapping

from workbench.evaluate.control import NotNative
from workbench.evaluate.native.conversion import convert, related
from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.ir import MemoryCell, Word, constant
from workbench.evaluate.native.packing import Held, code_of, of_code
from workbench.evaluate.native.set_operators import is_member
from workbench.language import tree
from workbench.language.tree import Expr, Fold, Op, Variable
from workbench.language.types import count

_FEWEST_VALUES = 3
_ONE_VECTOR = 64  # values that are tried all at once
_LANES = 32  # in each round of a longer loop
_MOST_UNPOLLED = 2**16  # values

Locals = Mapping[Variable, Held]
"""The variables that are bound inside a vector loop."""


class VectorLoop:
    """One quantifier. `value` emits an expression, and `poll` what lets the loop be cancelled."""

    def __init__(
        self,
        code: Code,
        node: tree.Quantified,
        value: Callable[[Expr, Locals], Held],
        poll: Callable[[Variable], None],
    ) -> None:
        assert node.fold in (Fold.EXISTS, Fold.SUM)
        self._code = code
        self._node = node
        self._value = value
        self._poll = poll
        (range,) = node.binder.ranges
        self._variable, self._over = range.variable, range.over

    def result(self) -> Held:
        """Emit the loop. Raises `NotNative` if it doesn't fit vectors."""
        layouts, type = self._code.layouts, self._variable.type
        if not layouts.is_dense(type) or count(type) < _FEWEST_VALUES:
            raise NotNative("not worth a vector")
        if layouts.register(type) > 64:
            raise NotNative("too wide for a vector")
        word = self._all_at_once() if count(type) <= _ONE_VECTOR else self._in_rounds()
        return Held(word, self._node.type)

    def _ends(self) -> list[Held] | None:
        """The first and the last value, if the domain is an interval."""
        if isinstance(self._over, tree.Apply) and self._over.op is Op.INTERVAL:
            return [self._value(end, {}) for end in self._over.operands]
        return None

    def _all_at_once(self) -> Word:
        code, size = self._code, count(self._variable.type)
        next_power_of_two = 2 ** (size - 1).bit_length()
        codes = _lane_numbers(next_power_of_two, 32)
        values = of_code(code, codes, self._variable.type)
        active = code.compare("ult", codes, size)
        if ends := self._ends():
            active = code.op("and", active, related(code, ends[0], "sle", values))
            active = code.op("and", active, related(code, values, "sle", ends[1]))
        elif self._over:
            active = code.op("and", active, is_member(code, values, self._value(self._over, {})))
        return self._reduced(values, active)

    def _reduced(self, values: Held, active: Word) -> Word:
        """The disjunction or the sum of the body over the active lanes."""
        code, node = self._code, self._node
        terms = convert(code, self._value(node.body, {self._variable: values}), node.type).word
        terms = code.select(active, terms, constant(0, terms.bits))
        name = "vector.reduce.or" if node.fold is Fold.EXISTS else "vector.reduce.add"
        return code.intrinsic(name, terms, reduces=True)

    def _in_rounds(self) -> Word:
        code, type = self._code, self._variable.type
        bits, total_bits = code.layouts.register(type), code.layouts.register(self._node.type)
        if ends := self._ends():
            first, last = (code_of(code, convert(code, end, type), bits) for end in ends)
            is_inhabited = related(code, ends[0], "sle", ends[1])
        elif self._over:
            raise NotNative("a large set is quicker gone through by its elements")
        else:
            first, last = constant(0, bits), constant(count(type) - 1, bits)
            is_inhabited = constant(1, 1)
        total = code.cell(total_bits, constant(0, total_bits))
        with code.when(is_inhabited):
            self._rounds(code.cell(bits, first), last, total)
        return code.load(total)

    def _rounds(self, next_: MemoryCell, last: Word, total: MemoryCell) -> None:
        """Emit the loop from the code in `next_` to `last`, which leaves its result in `total`."""
        code, type = self._code, self._variable.type
        with code.loop() as done:
            if count(type) > _MOST_UNPOLLED:
                self._poll(self._variable)
            start, lanes = code.load(next_), _lane_numbers(_LANES, last.bits)
            left = code.op("sub", last, start)
            values = of_code(code, code.op("add", lanes, start), type)
            part = self._reduced(values, code.compare("ule", lanes, left))
            if self._node.fold is Fold.SUM:
                code.store(total, code.op("add", code.load(total), part))
            else:
                code.store(total, part)
                code.jump_if(part, done)
            code.jump_if(code.compare("ult", left, _LANES), done)
            code.store(next_, code.op("add", start, _LANES))


def _lane_numbers(lanes: int, bits: int) -> Word:
    """The constant vector 0, 1, 2, …"""
    return Word(f"<{', '.join(f'i{bits} {lane}' for lane in range(lanes))}>", bits, lanes)
