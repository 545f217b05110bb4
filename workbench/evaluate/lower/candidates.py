"""The few values that a relation like `next(s,t)` leaves for `t`, so that not all must be tried.

The candidates include every value that passes the test, which is still made for each of them. So
leaving out the others is sound if the test is pure, and the variable's type has no conditions.
Each term of a pure test is total, so it may be evaluated apart from the tests around it. Terms from
several calls of one function may meet in one candidate, so each call is opened as a copy.
"""

from functools import reduce

from workbench.evaluate.facts import Facts
from workbench.language import build, tree
from workbench.language.build import apply, ref, retype
from workbench.language.copying import can_be_copied, with_fresh_variables
from workbench.language.definedness import membership
from workbench.language.source import NOWHERE
from workbench.language.traversal import substitute
from workbench.language.tree import Apply, Expr, Fold, Op, Ref, Variable
from workbench.language.types import SetType, TupleType, count

_MOST_STEPS = 300  # of one analysis
_REPEATED_COST = 48  # of a term that is put in place of its name
_SAVING = 16  # there must be so many times more values than candidates


def candidates(variable: Variable, test: Expr, facts: Facts) -> Expr | None:
    """A set with all values of the variable that pass a pure test, if a small one can be found."""
    found = _Analysis(variable, facts).among(test)
    return found[0] if found and found[1] * _SAVING <= count(variable.type) else None


_Found = tuple[Expr, int]
"""A set, and the most elements that it may have."""


class _Analysis:
    def __init__(self, variable: Variable, facts: Facts) -> None:
        self._variable = variable
        self._facts = facts
        self._type = SetType(variable.type)
        self._steps_left = _MOST_STEPS

    def among(self, formula: Expr) -> _Found | None:
        conjuncts = self._conjuncts(formula)
        if value := self._value(ref(self._variable), conjuncts):
            return build.sharing([value], lambda v: self._only(v[0])), 1
        return next(filter(None, map(self._by_cases, conjuncts)), None)

    def _conjuncts(self, formula: Expr) -> list[Expr]:
        """Those that read the variable, with calls and `let` opened."""
        self._steps_left -= 1
        if self._steps_left < 0 or self._variable not in self._facts.free(formula):
            return []
        match formula:
            case tree.Junction(connective="∧"):
                return [part for operand in formula.operands for part in self._conjuncts(operand)]
            case tree.Let():
                return self._opened(formula.body, {formula.variable: formula.value})
            case tree.Call(operation=function) if can_be_copied(function.body):
                arguments = dict(zip(function.parameters, formula.arguments, strict=True))
                return self._opened(with_fresh_variables(function.body), arguments)
        return [formula]

    def _opened(self, body: Expr, values: dict[Variable, Expr]) -> list[Expr]:
        if any(self._facts.cost(value) > _REPEATED_COST for value in values.values()):
            return []
        typed = {v: e if isinstance(e, Ref) else retype(e, v.type) for v, e in values.items()}
        return self._conjuncts(substitute(body, typed))

    def _value(self, part: Expr, conjuncts: list[Expr]) -> Expr | None:
        """What the conjuncts equate a part of the variable with, as a whole or field by field."""
        for conjunct in conjuncts:
            if isinstance(conjunct, Apply) and conjunct.op in (Op.EQ, Op.IFF):
                for one, other in (conjunct.operands, conjunct.operands[::-1]):
                    if _is_same_part(one, part) and self._variable not in self._facts.free(other):
                        return other
        if not isinstance(part.type, TupleType) or not part.type.items:
            return None
        fields = (build.field(part, index) for index in range(len(part.type.items)))
        values = tuple(filter(None, (self._value(field, conjuncts) for field in fields)))
        if len(values) < len(part.type.items):
            return None
        return Apply(
            TupleType(tuple(v.type for v in values), part.type.fields), NOWHERE, Op.TUPLE, values
        )

    def _only(self, value: Expr) -> Expr:
        type = self._variable.type
        one = Apply(self._type, NOWHERE, Op.SET, (retype(value, type),))
        fits = membership(value, type)
        if build.is_literal(fits, True):
            return one
        return tree.If(
            self._type, NOWHERE, fits, one, tree.Literal(self._type, NOWHERE, frozenset())
        )

    def _by_cases(self, formula: Expr) -> _Found | None:
        match formula:
            case tree.Junction(connective="∨"):
                return self._union(formula.operands)
            case tree.If():
                return self._union((formula.then, formula.otherwise))
            case tree.Quantified(fold=Fold.EXISTS, binder=tree.Binder((range,), None)):
                if range.over and self._variable in self._facts.free(range.over):
                    return None
                if found := self.among(formula.body):
                    item = Variable("candidate", self._variable.type)
                    binder = tree.Binder((range, tree.Range(item, found[0])))
                    every = tree.Quantified(self._type, NOWHERE, Fold.SET, binder, ref(item))
                    return every, found[1] * count(range.variable.type)
        return None

    def _union(self, cases: tuple[Expr, ...]) -> _Found | None:
        sets, size = [], 0
        for case in cases:
            if (found := self.among(case)) is None:
                return None
            sets.append(found[0])
            size += found[1]
        return reduce(lambda left, right: apply(Op.UNION, left, right), sets), size


def _is_same_part(one: Expr, other: Expr) -> bool:
    if isinstance(one, tree.Field) and isinstance(other, tree.Field):
        return one.index == other.index and _is_same_part(one.subject, other.subject)
    return isinstance(one, Ref) and isinstance(other, Ref) and one.variable is other.variable
