"""The state of a translation, which is evaluation on symbolic values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from workbench.language import tree
from workbench.language.call_graph import evaluated_operations
from workbench.language.effects import Effects
from workbench.language.source import NOWHERE
from workbench.language.traversal import Node, clauses, walk
from workbench.language.tree import Expr, Operation, Variable
from workbench.language.types import Type
from workbench.language.values import Members
from workbench.smt import terms
from workbench.smt.encoding import layout, sets
from workbench.smt.encoding.symbolic import LazySet, Symbolic, formula
from workbench.smt.options import Options
from workbench.smt.problem import SmtProblem
from workbench.smt.terms import FALSE, TRUE, Term

Fatal = bool | None
"""The truth value, if any, that makes the goal invalid here just as an error does.

Then the two need not be told apart, and the order of evaluation doesn't matter."""


class Partial(NamedTuple):
    value: Symbolic  # anything, unless `ok`
    ok: Term = TRUE  # whether evaluation gets through without an error

    @property
    def truth(self) -> Term:
        return self.value.term

    def after(self, ok: Term) -> Partial:
        return self if ok is TRUE else Partial(self.value, terms.and_(ok, self.ok))

    def holds(self) -> Term:
        return terms.and_(self.ok, self.truth)

    def merged(self, fatal: bool) -> Partial:
        """With `fatal` for a value where there was an error."""
        if self.ok is TRUE:
            return self
        return certainly(terms.implies(self.ok, self.truth) if fatal else self.holds())


def certainly(truth: Term) -> Partial:
    return Partial(formula(truth))


def failure(type: Type) -> Partial:
    return Partial(sets.anything(layout.plain(type)), FALSE)


Rules = Callable[["Frame", Expr, Fatal], Partial]
"""Translates any expression. It is passed in because the rules themselves import this module."""


class Translation:
    """What all frames of one goal share."""

    def __init__(self, rules: Rules, options: Options, members: Members) -> None:
        self.rules = rules
        self.options = options
        self.members = members
        self.problem = SmtProblem()
        self.effects = Effects()
        self.defined_calls: dict[Hashable, Callable[[Sequence[Term]], Partial]] = {}
        self.inlined_calls: dict[Hashable, Partial] = {}
        self.active: Counter[Hashable] = Counter()  # those that are being translated
        self._has_choice: dict[Node | Operation, bool] = {}

    def has_choice(self, subject: Node | Operation) -> bool:
        """Anywhere, also in a clause, where it can't affect the value."""
        if subject not in self._has_choice:
            self._has_choice[subject] = self._find_choice(subject)
        return self._has_choice[subject]

    def _find_choice(self, subject: Node | Operation) -> bool:
        if isinstance(subject, Operation):
            reached = {subject, *self.effects.reachable(subject)}
            nodes = (n for o in reached for n in walk(o.body, o.seen_body, *clauses(o)))
            return any(isinstance(node, tree.Choose | tree.Pick) for node in nodes)
        if any(isinstance(node, tree.Choose | tree.Pick) for node in walk(subject)):
            return True
        return any(map(self.has_choice, evaluated_operations(subject)))


@dataclass
class Trial:
    """Collects choices as variables, for a formula that speaks of all of them."""

    depth: int  # how many variables were bound when it began
    variables: list[Term] = field(default_factory=list)
    constraints: list[Term] = field(default_factory=list)


@dataclass(frozen=True)
class Frame:
    shared: Translation
    values: dict[Variable, Symbolic] = field(default_factory=dict)
    bound: tuple[Term, ...] = ()
    """The variables of the quantifiers around: a choice is made afresh for each of their values."""
    measures: Mapping[Operation, tuple[Symbolic, ...]] = field(default_factory=dict)
    """Of the enclosing call of each operation."""
    trial: Trial | None = None

    def under(self, variable: Term) -> Frame:
        return replace(self, bound=(*self.bound, variable))

    def name(self, variable: Variable, value: Symbolic) -> None:
        self.values[variable] = value
        if not isinstance(value, LazySet):
            terms.store().labels.setdefault(value.term, variable.name)

    def evaluate(self, node: Expr, fatal: Fatal = None) -> Partial:
        store = terms.store()
        store.budget.spend()
        result = self.shared.rules(self, node, fatal)
        if fatal is not None:
            result = result.merged(fatal)
        if node.span != NOWHERE and not isinstance(result.value, LazySet):
            for term in (result.value.term, result.ok):
                if term.args():
                    store.origins.setdefault(term, node.span)
        return result

    def evaluate_all(self, nodes: Iterable[Expr]) -> tuple[list[Symbolic], Term]:
        results = [self.evaluate(node) for node in nodes]
        return [result.value for result in results], terms.all_(result.ok for result in results)

    def filter(self, binder: tree.Binder) -> Partial:
        return self.evaluate(binder.filter) if binder.filter else certainly(TRUE)

    def all_hold(self, formulas: Iterable[Expr]) -> Term:
        """Whether each is true, without an error."""
        return terms.all_(self.evaluate(node, fatal=False).truth for node in formulas)
