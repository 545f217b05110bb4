"""The negation of a property, without quantifiers and with `¬` only before state formulas."""

from collections.abc import Callable, Iterable, Mapping
from typing import Literal, NamedTuple, assert_never

from workbench.goals.formulas import always
from workbench.language import build, tree
from workbench.language.copying import with_fresh_variables
from workbench.language.effects import Effects
from workbench.language.limits import LimitExceeded
from workbench.language.source import NOWHERE
from workbench.language.systems import Connective, Quantifier, StateFormula, Temporal, tuple_of
from workbench.language.traversal import free_variables, substitute
from workbench.language.tree import Expr, Fold, Variable
from workbench.language.types import Value
from workbench.language.values import as_set, as_tuple, ascending

Compute = Callable[[Expr], list[Value]]
"""Gives the values of a closed expression."""

Operator = Literal["atom", "¬atom", "∧", "∨", "○", "U", "R"]
"""`a R b`, release, is the dual of `U`: `b` holds for ever, or until and with the first `a`."""

_MOST_FORMULAS = 20_000
_Bound = Mapping[Variable, Value]


class Formula(NamedTuple):
    """Its operands are the numbers of earlier formulas, or else the number of an atom."""

    operator: Operator
    operands: tuple[int, ...]


class Negation:
    """What is true of exactly those runs of which a temporal formula is false.

    Each subformula stands once in `formulas`, after its operands. The `atoms` make no choice.
    """

    def __init__(self, formula: Temporal, compute: Compute) -> None:
        self.atoms: list[Expr] = []
        self.formulas: list[Formula] = []
        self._compute, self._effects = compute, Effects()
        self._numbers: dict[Formula, int] = {}
        self._atom_numbers: dict[tuple[StateFormula, tuple[Value, ...]], int] = {}
        self._done: dict[tuple[Temporal, tuple[Value, ...], bool], int] = {}
        self.true, self.false = self._made("∧"), self._made("∨")
        self.root = self._of(formula, {}, False)

    def _made(self, operator: Operator, *operands: int) -> int:
        formula = Formula(operator, operands)
        if formula not in self._numbers:
            if len(self.formulas) == _MOST_FORMULAS:
                raise LimitExceeded(f"the property has over {_MOST_FORMULAS:,} subformulas")
            self._numbers[formula] = len(self.formulas)
            self.formulas.append(formula)
        return self._numbers[formula]

    def _junction(self, is_conjunction: bool, operands: Iterable[int]) -> int:
        distinct = sorted(set(operands if is_conjunction else self._eventually_merged(operands)))
        if len(distinct) == 1:
            return distinct[0]
        return self._made("∧" if is_conjunction else "∨", *distinct)

    def _eventually_merged(self, disjuncts: Iterable[int]) -> list[int]:
        """With `◇(a ∨ b)` for `◇a ∨ ◇b`, so that one state of the automaton waits for either."""
        others, awaited = [], []
        for number in disjuncts:
            operator, operands = self.formulas[number]
            if operator == "U" and operands[0] == self.true:
                awaited.append(operands[1])
            else:
                others.append(number)
        return (
            [*others, self._made("U", self.true, self._junction(False, awaited))]
            if awaited
            else others
        )

    def _of(self, formula: Temporal, bound: _Bound, holds: bool) -> int:
        """The formula itself if it `holds`, and else its negation."""
        key = formula, tuple(bound.values()), holds
        if key not in self._done:  # `⇔` asks for each operand twice
            self._done[key] = self._new(formula, bound, holds)
        return self._done[key]

    def _new(self, formula: Temporal, bound: _Bound, holds: bool) -> int:
        match formula:
            case StateFormula():
                return self._made("atom" if holds else "¬atom", self._atom(formula, bound))
            case Connective():
                return self._connective(formula, bound, holds)
            case Quantifier():
                instances = (
                    self._of(formula.body, {**bound, **one}, holds)
                    for one in self._instances(formula.binder, bound)
                )
                return self._junction((formula.fold is Fold.FORALL) == holds, instances)
        assert_never(formula)

    def _connective(self, formula: Connective, bound: _Bound, holds: bool) -> int:
        first, last = formula.operands[0], formula.operands[-1]

        def same(operand: Temporal) -> int:
            return self._of(operand, bound, holds)

        def opposite(operand: Temporal) -> int:
            return self._of(operand, bound, not holds)

        match formula.operator:
            case "¬":
                return opposite(first)
            case "∧" | "∨":
                return self._junction(
                    (formula.operator == "∧") == holds, map(same, formula.operands)
                )
            case "⇒":
                return self._junction(not holds, [opposite(first), same(last)])
            case "⇔":
                if_true = self._junction(True, [self._of(first, bound, True), same(last)])
                if_false = self._junction(True, [self._of(first, bound, False), opposite(last)])
                return self._junction(False, [if_true, if_false])
            case "○":
                return self._made("○", same(first))
            case "□" | "◇" if (formula.operator == "◇") == holds:
                return self._made("U", self.true, same(first))
            case "□" | "◇":
                return self._made("R", self.false, same(first))
            case "U":
                return self._made("U" if holds else "R", same(first), same(last))
            case "W":  # `a W b` is `b R (a ∨ b)`
                either = self._junction(not holds, [same(first), same(last)])
                return self._made("R" if holds else "U", same(last), either)
        assert_never(formula.operator)

    def _atom(self, formula: StateFormula, bound: _Bound) -> int:
        read = [variable for variable in free_variables(formula.formula) if variable in bound]
        key = formula, tuple(bound[variable] for variable in read)
        if key not in self._atom_numbers:
            self._atom_numbers[key] = len(self.atoms)
            self.atoms.append(always(_with_values(formula.formula, bound), self._effects))
        return self._atom_numbers[key]

    def _instances(self, binder: tree.Binder, bound: _Bound) -> list[_Bound]:
        (found,) = self._compute(_with_values(instances_of(binder), bound))
        variables = binder.variables
        return [
            dict(zip(variables, as_tuple(one), strict=True)) for one in ascending(as_set(found))
        ]


def instances_of(binder: tree.Binder) -> Expr:
    """The set of the tuples of values that a binder's variables take."""
    values = tuple_of([build.ref(variable) for variable in binder.variables], NOWHERE)
    return build.quantified(Fold.SET, binder, values)


def _with_values(expression: Expr, bound: _Bound) -> Expr:
    literals = {v: tree.Literal(v.type, v.span, value, v.name) for v, value in bound.items()}
    return substitute(with_fresh_variables(expression), literals)
