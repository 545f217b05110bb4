"""Takes a test apart into tests that say the same, in the same order and with the same errors.

That is sound because the test neither chooses nor prints, so a guard can be evaluated again, and
because only terms that are pure are put in the place of a variable. They bind no variables, and
each body is instantiated as a copy, so none is captured. The instances of a `∀` come in the order
of its values, and a subtype is unrolled only if its conditions are known to have no error.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from workbench.evaluate.facts import Facts
from workbench.evaluate.prepare.formulas import junction
from workbench.evaluate.prepare.parts import MOST_PARTS, listed_values, literal
from workbench.language import build, tree
from workbench.language.build import TRUE, apply, ref
from workbench.language.copying import can_be_copied
from workbench.language.intervals import element
from workbench.language.traversal import bound_variables, walk
from workbench.language.tree import Apply, Binder, Expr, Fold, Op, Range, Variable
from workbench.language.types import MapType, Type

_CHEAP = 24  # the cost of a term that may be repeated in each conjunct
_MOST_INLINED_NODES = 1_000

Instantiate = Callable[[Expr, dict[Variable, Expr]], Expr]
"""A simplified copy of an expression, with these terms in place of variables."""


class Conjuncts:
    def __init__(self, facts: Facts, instantiate: Instantiate) -> None:
        self._facts = facts
        self._instantiate = instantiate

    def one_step(self, test: Expr, unrolled_for: Type | None) -> Iterable[Expr] | None:
        """The conjuncts of a conjunction, a call or a `let`, perhaps behind a guard. If the parts
        of a value of some type are sought, also those of a `∀` or a `⊆`."""
        match test:
            case tree.Junction(connective="∧"):
                return test.operands
            case tree.Junction(connective="∨", operands=(*guards, last)):
                guard = build.disjunction(guards)
                steps = self._facts.cost(guard) <= _CHEAP and self.one_step(last, unrolled_for)
                return (junction("∨", [guard, step]) for step in steps) if steps else None
            case tree.Assert() if not build.is_literal(test.body, True):
                return [replace(test, body=TRUE), test.body]
            case tree.Let() if self._is_repeatable(test.value):
                return [self._instantiate(test.body, {test.variable: test.value})]
            case tree.Call(operation=function) if self._can_inline(test):
                arguments = dict(zip(function.parameters, test.arguments, strict=True))
                return [self._instantiate(function.body, arguments)]
            case tree.Quantified(fold=Fold.FORALL, binder=Binder((range,), None)) if unrolled_for:
                return self._instances(range, test.body, unrolled_for)
            case Apply(op=Op.SUBSET, operands=(part, whole)) if unrolled_for:
                item = Variable("element", element(part))
                inside = apply(Op.MEMBER, ref(item), whole)
                if self._is_repeatable(whole):
                    return self._instances(Range(item, part), inside, unrolled_for)
        return None

    def _is_repeatable(self, term: Expr) -> bool:
        is_cheap = self._facts.is_pure(term) and self._facts.cost(term) <= _CHEAP
        return is_cheap and not any(map(bound_variables, walk(term)))

    def _can_inline(self, call: tree.Call) -> bool:
        if self._facts.is_recursive(call.operation):
            return False
        body = call.operation.body
        return (
            len([*walk(body)]) <= _MOST_INLINED_NODES
            and can_be_copied(body)
            and all(map(self._is_repeatable, call.arguments))
        )

    def _instances(self, range: Range, body: Expr, sought: Type) -> Iterator[Expr] | None:
        variable, over, type = range.variable, range.over, range.variable.type
        is_key = isinstance(sought, MapType) and type == sought.key and type.conditions
        values = listed_values(type, MOST_PARTS + 2)
        if is_key:  # the members of this subtype have been listed, without an error
            assert isinstance(sought, MapType)
            values = list(sought.keys)
        if values is None or (over and not self._is_repeatable(over)):
            return None
        if over:
            body = build.implication(apply(Op.MEMBER, ref(variable), over), body)
        return (self._instantiate(body, {variable: literal(value, type)}) for value in values)
