"""The state of a translation, which is evaluation on symbolic values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from workbench.language import tree
from workbench.language.call_graph import evaluated_operations
from workbench.language.effects import Effects
from workbench.language.source import NOWHERE
from workbench.language.traversal import Node, clauses, walk
from workbench.language.tree import Expr, Operation, Variable
from workbench.language.values import Members
from workbench.smt import terms
from workbench.smt.depth import Unrolling
from workbench.smt.encoding.symbolic import LazySet, Symbolic
from workbench.smt.options import Options
from workbench.smt.problem import SmtProblem, for_some
from workbench.smt.terms import TRUE, Term
from workbench.smt.translation.partial import Fatal, Partial, certainly
from workbench.smt.translation.possibility import Possibility, Refutes
from workbench.smt.translation.scope import ChoiceScope

Rules = Callable[["CallFrame", Expr, Fatal], Partial]
"""Translates any expression. It is passed in because the rules themselves import this module."""


class Translation:
    """What all frames of one goal share."""

    def __init__(
        self,
        rules: Rules,
        options: Options,
        members: Members,
        unrolling: Unrolling,
        refutes: Refutes | None,
    ) -> None:
        self.rules = rules
        self.options = options
        self.members = members
        self.unrolling = unrolling
        self.problem = SmtProblem()
        self.effects = Effects()
        self.possibility = Possibility(self.problem, refutes)
        self.facts: set[Term] = set()
        """For each choice that is always possible, its filter for the values that are chosen."""
        # Calls that are translated already, as a `define-fun` or in place.
        self.defined_calls: dict[Hashable, Callable[[Sequence[Term]], Partial]] = {}
        self.inlined_calls: dict[Hashable, Partial] = {}
        # How often each operation, shape of call and `check` encloses what is being translated.
        self.active: Counter[Hashable] = Counter()
        self._has_choice: dict[Node | Operation, bool] = {}

    def has_choice(self, subject: Node | Operation) -> bool:
        """Whether evaluating it may reach a choice, in whatever body, clause or subtype.

        Unlike `Effects.chooses`, this counts a choice that can't change the value, because it may
        still decide whether there is an error.
        """
        if subject not in self._has_choice:
            self._has_choice[subject] = self._find_choice(subject)
        return self._has_choice[subject]

    def _find_choice(self, subject: Node | Operation) -> bool:
        if isinstance(subject, Operation):
            reached = {subject, *self.effects.reachable(subject)}
            nodes = (n for o in reached for n in walk(o.body, o.seen_body, *clauses(o)))
            return any(isinstance(node, tree.Choice) for node in nodes)
        if any(isinstance(node, tree.Choice) for node in walk(subject)):
            return True
        return any(map(self.has_choice, evaluated_operations(subject)))


@dataclass
class Scenario:
    """One way through a formula's choices, which are collected as variables for a quantifier.

    Outside a scenario the solver makes each choice, and so tries to make the goal fail. That won't
    do where the goal depends on whether a formula holds under all choices.
    """

    depth: int  # how many variables were bound when it began
    variables: list[Term] = field(default_factory=list)
    constraints: list[Term] = field(default_factory=list)  # that what is chosen fits

    def for_some_choices(self, formula: Term) -> Term:
        """Whether some way through the choices makes the formula true."""
        return for_some(self.variables, terms.and_(*self.constraints, formula))


@dataclass(frozen=True)
class CallFrame:
    """Where the translation stands inside one call: what its variables hold, and what is around."""

    shared: Translation
    values: dict[Variable, Symbolic] = field(default_factory=dict)
    bound: tuple[Term, ...] = ()
    """The variables of the quantifiers around: a choice is made afresh for each of their values."""
    measures: Mapping[Operation, tuple[Symbolic, ...]] = field(default_factory=dict)
    """For each operation that is under way, the measures of its innermost call."""
    scenario: Scenario | None = None
    """What collects a choice that is made here, inside a question about all choices."""
    scope: ChoiceScope | None = None
    """What binds a choice that is made here, if it is to be a variable and not a function."""

    def under(self, variable: Term) -> CallFrame:
        """The frame for the body of a quantifier. It shares its `values` with this one, but not
        its `scope`: a variable that is bound outside can't stand for a choice in each instance."""
        return replace(self, bound=(*self.bound, variable), scope=None)

    def name(self, variable: Variable, value: Symbolic) -> None:
        """Give a variable a value, and let the script call that value by the variable's name."""
        self.values[variable] = value
        if not isinstance(value, LazySet):
            terms.store().labels.setdefault(value.term, variable.name)

    def evaluate(self, node: Expr, fatal: Fatal = None) -> Partial:
        """Translate an expression. If a value is `fatal`, the result has it in place of errors."""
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
        """The values, and whether all of them are defined."""
        results = [self.evaluate(node) for node in nodes]
        return [result.value for result in results], terms.all_(result.ok for result in results)

    def filter(self, binder: tree.Binder) -> Partial:
        """Whether the binder's filter, if it has one, passes the variables' present values."""
        return self.evaluate(binder.filter) if binder.filter else certainly(TRUE)

    def all_hold(self, formulas: Iterable[Expr]) -> Term:
        """Whether each is true, without an error. A formula among the `facts` is left out, which is
        sound because the constraint of its choice makes it true wherever that choice is made."""
        truths = (self.evaluate(node, fatal=False).truth for node in formulas)
        return terms.all_(truth for truth in truths if truth not in self.shared.facts)
