"""Code for kernel expressions. It has no branches, but for the loop of a long vector sweep."""

from functools import reduce

from workbench.evaluate import kernel
from workbench.evaluate.control import NotNative
from workbench.evaluate.native.ir import Cell, Word, constant
from workbench.evaluate.native.operators import operate
from workbench.evaluate.native.packing import Held, Packing
from workbench.language import tree
from workbench.language.tree import Expr, Fold, Op, Variable
from workbench.language.types import BOOL, IntType, TermType, Type, count

_ONE_SWEEP = 64  # values that are tried without a loop
_LANES = 32
_LONG_SWEEP = 2**16


class Expressions(Packing):
    """Subclasses say where variables are kept, and how to look up from a long loop."""

    def variable(self, variable: Variable) -> Held:
        raise NotImplementedError

    def is_empty(self, bag: Expr) -> Word:
        raise NotImplementedError

    def poll(self) -> None:
        raise NotImplementedError

    def value_as(self, node: Expr, type: Type) -> Word:
        return self.convert(self.value(node, {}), type).word

    def value(self, node: Expr, local: dict[Variable, Held]) -> Held:
        """`local` has the variables that are bound inside a sweep."""
        return self.convert(self._value(node, local), node.type)

    def _value(self, node: Expr, local: dict[Variable, Held]) -> Held:
        layouts = self.layouts
        match node:
            case tree.Ref():
                return local.get(node.variable) or self.variable(node.variable)
            case tree.Literal():
                return self.literal(node.value, node.type)
            case tree.Apply():
                return operate(self, node.op, self._all(node.operands, local), node.type)
            case tree.Junction():
                name = "and" if node.connective == "∧" else "or"
                words = [operand.word for operand in self._all(node.operands, local)]
                return Held(reduce(lambda left, right: self.op(name, left, right), words), BOOL)
            case tree.If():
                condition, *arms = self._all((node.condition, node.then, node.otherwise), local)
                then, otherwise = (self.convert(arm, node.type).word for arm in arms)
                return Held(self.select(condition.word, then, otherwise), node.type)
            case tree.Field():
                subject = self.value(node.subject, local)
                return self.unpack(subject.word, layouts.slots(subject.type)[node.index])
            case tree.WithField():
                subject, new = self._all((node.subject, node.value), local)
                values = [self.unpack(subject.word, slot) for slot in layouts.slots(subject.type)]
                values[node.index] = new
                return self.pack(values, layouts.slots(node.type), node.type)
            case tree.Construct(type=TermType() as type):
                return self.construct(node.constructor, self._all(node.arguments, local), type)
            case kernel.IsMadeBy():
                return Held(
                    self.is_made_by(self.value(node.subject, local).word, node.constructor), BOOL
                )
            case kernel.Argument(subject=tree.ExprNode(type=TermType(height=height))):
                slot = layouts.arguments(node.constructor, height)[node.index]
                return self.unpack(self.value(node.subject, local).word, slot)
            case kernel.IsEmpty():
                return Held(self.is_empty(node.subject), BOOL)
            case kernel.Unset():
                return self.of_code(constant(0, 32), node.type)
            case tree.Let():
                value = self.convert(self.value(node.value, local), node.variable.type)
                return self.value(node.body, local | {node.variable: value})
            case tree.Quantified() if not local:
                return self._sweep(node)
        raise NotNative("not an expression of the kernel")

    def _all(self, nodes: tuple[Expr, ...], local: dict[Variable, Held]) -> list[Held]:
        return [self.value(node, local) for node in nodes]

    def _sweep(self, node: tree.Quantified) -> Held:
        """`∃` or `∑` with one value of the variable in each lane of a vector."""
        (range,) = node.binder.ranges
        type, over = range.variable.type, range.over
        is_stretch = isinstance(over, tree.Apply) and over.op is Op.INTERVAL
        size = count(type)
        if not self.layouts.is_dense(type) or size < 3 or self.layouts.register(type) > 64:
            raise NotNative("not worth a vector")
        if size > _ONE_SWEEP:
            if over and not is_stretch:
                raise NotNative("a large set is quicker gone through by its elements")
            return self._long_sweep(node, size)
        codes = _counting(1 << (size - 1).bit_length(), 32)
        values = self.of_code(codes, type)
        active = self.compare("ult", codes, size)
        if isinstance(over, tree.Apply) and is_stretch:
            low, high = self._all(over.operands, {})
            inside = self.op("and", self.equal(low, values, "sle"), self.equal(values, high, "sle"))
            active = self.op("and", active, inside)
        elif over:
            member = operate(self, Op.MEMBER, [values, self.value(over, {})], BOOL)
            active = self.op("and", active, member.word)
        return Held(self._reduced(node, values, active), node.type)

    def _reduced(self, node: tree.Quantified, values: Held, active: Word) -> Word:
        body = self.value(node.body, {node.binder.variables[0]: values})
        terms = self.convert(body, node.type).word
        terms = self.select(active, terms, constant(0, terms.bits))
        name = "vector.reduce.or" if node.fold is Fold.EXISTS else "vector.reduce.add"
        return self.intrinsic(name, terms, reduces=True)

    def _long_sweep(self, node: tree.Quantified, size: int) -> Held:
        (range,) = node.binder.ranges
        type, bits = range.variable.type, self.layouts.register(range.variable.type)
        total = self.cell(
            self.layouts.register(node.type), constant(0, self.layouts.register(node.type))
        )
        first, last, any_ = constant(0, bits), constant(size - 1, bits), constant(1, 1)
        if isinstance(range.over, tree.Apply):
            ends = self._all(range.over.operands, {})
            first, last = (self.code_of(self.convert(end, type), bits) for end in ends)
            any_ = self.equal(ends[0], ends[1], "sle")
        with self.when(any_):
            self._sweep_rounds(node, self.cell(bits, first), last, total)
        return Held(self.load(total), node.type)

    def _sweep_rounds(self, node: tree.Quantified, next_: Cell, last: Word, total: Cell) -> None:
        type = node.binder.variables[0].type
        with self.loop() as done:
            if count(type) > _LONG_SWEEP:
                self.poll()
            start, lanes = self.load(next_), _counting(_LANES, last.bits)
            left = self.op("sub", last, start)
            values = self.of_code(self.op("add", lanes, start), type)
            part = self._reduced(node, values, self.compare("ule", lanes, left))
            if isinstance(node.type, IntType):
                self.store(total, self.op("add", self.load(total), part))
            else:
                self.store(total, part)
                self.jump_if(part, done)
            self.jump_if(self.compare("ult", left, _LANES), done)
            self.store(next_, self.op("add", start, _LANES))


def _counting(lanes: int, bits: int) -> Word:
    return Word(f"<{', '.join(f'i{bits} {lane}' for lane in range(lanes))}>", bits, lanes)
