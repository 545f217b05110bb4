"""Kernel code that makes random values which satisfy given formulas.

A value is built from its parts, each within what the formulas hint at. It is then tested, and
built again if it fails. The formulas are evaluated ahead of their turn here, so their errors are
caught, and count as false.
"""

from collections.abc import Callable, Sequence

from workbench.evaluate import kernel
from workbench.evaluate.lower.context import Lowering
from workbench.evaluate.prepare.formulas import AFFORDABLE
from workbench.evaluate.sampling import hints, structures, terms
from workbench.evaluate.sampling.dice import Dice, greatest, least
from workbench.language import build, tree
from workbench.language.build import FALSE, TRUE, apply, number, ref, retype
from workbench.language.definedness import membership
from workbench.language.intervals import element
from workbench.language.source import NOWHERE
from workbench.language.traversal import free_variables, substitute
from workbench.language.tree import Expr, Op, Operation, Variable
from workbench.language.types import (
    BOOL,
    IntType,
    MapType,
    SetType,
    TermType,
    TupleType,
    Type,
    interval,
)

_TRIES = 24
_TRIES_OF_A_RECORD = 3  # its fields have had their own


class Sampler:
    """Emits one round of sampling. While `ok` is true, each variable drawn is of its type, subtypes
    included. Once it is false, nothing that was drawn may be read."""

    def __init__(self, lowering: Lowering) -> None:
        self._lowering = lowering
        self.code = code = lowering.code
        self.dice = Dice(code)
        self.ok = code.temporary(BOOL, TRUE)
        self._is_uniform = code.named(self.dice.one_in(2))  # else notable integers are favoured
        self._earlier: dict[IntType, Variable] = {}  # the last integer of each type
        with code.when(TRUE) as statement:
            self._preamble = statement.then

    def draw_all(self, variables: Sequence[Variable], formulas: Sequence[Expr]) -> None:
        """Draw one after another, each to satisfy the formulas whose last variable it is."""
        parts = list(hints.conjuncts(formulas))
        order = hints.defined_last(variables, parts)
        for index, variable in enumerate(order):
            later = set(order[index + 1 :])
            due = (part for part in parts if later.isdisjoint(free_variables(part)))
            self.draw(variable, [part for part in due if hints.reads(part, variable)])

    def draw(self, variable: Variable, formulas: Sequence[Expr] = ()) -> None:
        code, type, ok = self.code, variable.type, ref(self.ok)
        value = Variable(variable.name, type.unconditional())
        wanted: list[Expr] = [build.call(test, [ref(value)]) for test in type.conditions]
        wanted += [substitute(formula, {variable: ref(value)}) for formula in formulas]
        code.emit(kernel.Havoc(variable), kernel.Havoc(value))
        with code.when(ok):
            if wanted:
                self._make_until_fitting(value, wanted)
            else:
                self._make(value, [])
            code.assign(variable, retype(ref(value), type))

    def _make_until_fitting(self, value: Variable, wanted: Sequence[Expr]) -> None:
        code, ok, parts = self.code, ref(self.ok), list(hints.conjuncts(wanted))
        test = self._test(build.conjunction(wanted))
        was_hard = code.temporary(BOOL, FALSE)
        with self.dice.times(_TRIES_OF_A_RECORD if isinstance(value.type, TupleType) else _TRIES):
            code.assign(self.ok, TRUE)
            self._make(value, parts)
            with code.when(ok):
                code.assign(self.ok, test())
            code.break_unless(build.negation(ok))
            code.assign(was_hard, TRUE)
        if isinstance(value.type, SetType | MapType):
            with code.when(build.conjunction([ok, ref(was_hard)])):
                structures.wander(self, value, parts, test)

    def _make(self, value: Variable, formulas: Sequence[Expr]) -> None:
        """Give a value to a variable whose type has no conditions of its own."""
        code, type, found = self.code, value.type, hints.hints_for(value, formulas)
        if equal := self.usable(found.equal):
            code.assign(self.ok, FALSE)
            self.with_value(equal[0], type, lambda known: self._take(value, known))
        elif collections := self.usable(found.member_of):
            code.assign(self.ok, FALSE)
            self.with_value(collections[0], None, lambda known: self._element(value, known))
        elif isinstance(type, IntType):
            self._integer(value, type, found)
        elif isinstance(type, TupleType):
            fields = [Variable("field", item) for item in type.items]
            self.draw_all(fields, hints.on_fields(value, fields, formulas))
            whole = tree.Apply(type, NOWHERE, Op.TUPLE, tuple(map(ref, fields)))
            code.assign(value, whole if fields else build.NOTHING)
        elif isinstance(type, SetType):
            structures.make_set(self, value, formulas)
        elif isinstance(type, MapType):
            structures.make_map(self, value, formulas)
        elif isinstance(type, TermType):
            terms.make_term(self, value)
        else:
            code.assign(value, self.dice.one_in(2))

    def _take(self, value: Variable, known: Expr) -> None:
        self.code.assign(value, known)
        self.code.assign(self.ok, TRUE)

    def _element(self, value: Variable, collection: Expr) -> None:
        code, size = self.code, self.code.named(apply(Op.SIZE, collection))
        item = Variable("item", element(collection))
        with code.when(apply(Op.GT, size, number(0))):
            left = code.temporary(size.type, self.dice.below(size))
            with code.for_each(item, kernel.Elements(collection, ordered=True)):
                code.break_unless(apply(Op.GT, ref(left), number(0)))
                code.assign(left, retype(apply(Op.SUB, ref(left), number(1)), left.type))
            self.with_value(ref(item), value.type, lambda known: self._take(value, known))

    def _integer(self, value: Variable, type: IntType, found: hints.Hints) -> None:
        code, dice = self.code, self.dice
        low = code.temporary(interval(type.low, type.high + 1), number(type.low))
        high = code.temporary(interval(type.low - 1, type.high), number(type.high))

        def raise_low(limit: Expr) -> None:
            raised = least(code.named(greatest(ref(low), limit)), number(type.high + 1))
            code.assign(low, retype(raised, low.type))

        def lower_high(limit: Expr) -> None:
            lowered = greatest(code.named(least(ref(high), limit)), number(type.low - 1))
            code.assign(high, retype(lowered, high.type))

        for limit in self.usable(found.at_least):
            self.with_value(limit, None, raise_low)
        for limit in self.usable(found.at_most):
            self.with_value(limit, None, lower_high)
        if type not in self._earlier:
            with code.block(self._preamble):
                self._earlier[type] = code.temporary(type, number(type.low))
        earlier = self._earlier[type]
        code.assign(self.ok, apply(Op.LE, ref(low), ref(high)))
        with code.when(ref(self.ok)):
            first, last = retype(ref(low), type), retype(ref(high), type)
            with code.when(self._is_uniform) as statement:
                code.assign(value, retype(dice.between(first, last), type))
            with code.block(statement.otherwise):
                notable = dice.notable(first, last, ref(earlier))
                code.assign(value, retype(least(code.named(greatest(notable, first)), last), type))
            code.assign(earlier, ref(value))

    def usable(self, candidates: Sequence[Expr]) -> list[Expr]:
        """The terms that have one value, and that don't cost too much."""
        facts, prepare = self._lowering.facts, self._lowering.preparer.prepare
        pairs = ((term, prepare(term)) for term in candidates)
        return [term for term, p in pairs if facts.is_steady(p) and facts.cost(p) < AFFORDABLE]

    def with_value(self, term: Expr, type: Type | None, use: Callable[[Expr], None]) -> None:
        """Emit `use` for the value of a usable term, if it has one that is of the type."""
        lowering = self._lowering
        fits = build.sharing([term], lambda known: membership(known[0], type or term.type))
        with self.code.when(self._test(fits)()):
            known = lowering.value(lowering.preparer.prepare(term))
            use(self.code.named(retype(known, type or known.type)))

    def _test(self, formula: Expr) -> Callable[[], Expr]:
        """What emits the test whether the formula is true, without error and under all choices."""
        lowering = self._lowering
        body = lowering.preparer.prepare(tree.Always(BOOL, NOWHERE, formula))
        if lowering.facts.is_pure(body):
            return lambda: lowering.value(body)
        given = tuple(free_variables(body))
        function = Operation("test", "fun", NOWHERE, given, Variable("result", BOOL), body)
        check = tree.Check(BOOL, NOWHERE, function, None, tuple(map(ref, given)))
        return lambda: lowering.value(check)
