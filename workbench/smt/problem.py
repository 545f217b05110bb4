"""What a script will say: the form in which a goal goes from pass to pass."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from math import prod

from workbench.language.source import Span
from workbench.language.types import Type, Value, count
from workbench.smt import terms
from workbench.smt.encoding import layout
from workbench.smt.encoding.conversion import in_range
from workbench.smt.encoding.symbolic import Symbolic
from workbench.smt.rewriting import substitute
from workbench.smt.script import QuantifierDecision, Unsupported
from workbench.smt.terms import Term


@dataclass(frozen=True)
class Domain:
    """What a variable ranges over. It is never empty."""

    name: str
    span: Span
    type: Type  # a plain type, which gives the layout
    # These are functions because they take work that is often not needed.
    range: Callable[[], Term]  # a formula in the variable: whether its bits are one of the values
    size: Callable[[], int]
    values: Callable[[], Iterable[Value]]


@dataclass(frozen=True)
class Uninterpreted:
    """A constant or function that the solver picks."""

    comment: str
    span: Span


@dataclass(frozen=True)
class Definition:
    """A `define-fun`."""

    parameters: tuple[Term, ...]
    body: Term
    comment: str
    span: Span


@dataclass(frozen=True)
class Assertion:
    """An `assert`, with the comment above it and the source that it is for."""

    formula: Term
    comment: str
    span: Span
    axioms: int = 0  # how many instances it stands for, if it is an axiom


@dataclass(frozen=True)
class ChoiceFunctions:
    """A `choose`, with a function for each of its variables."""

    functions: tuple[Term, ...]
    arguments: tuple[Term, ...]  # the variables that they are applied to in `axiom`
    axiom: Term  # what is chosen is in range, and fits if anything does
    name: str
    span: Span


@dataclass
class SmtProblem:
    """Assertions that are satisfiable if the goal is invalid, and only then unless `inexact`, or
    unless a loop or a recursion was cut off."""

    inputs: list[Term] = field(default_factory=list)
    domains: dict[Term, Domain] = field(default_factory=dict)
    declarations: dict[Term, Uninterpreted] = field(default_factory=dict)
    definitions: dict[Term, Definition] = field(default_factory=dict)
    assertions: list[Assertion] = field(default_factory=list)
    choices: list[ChoiceFunctions] = field(default_factory=list)  # each mentions only earlier ones
    decisions: dict[tuple[Term, str], QuantifierDecision] = field(default_factory=dict)
    """What became of each variable as a "∀" and as an "∃". With both polarities it is both."""
    skolem_functions: int = 0
    eliminated_choices: int = 0
    quantified_choices: int = 0
    guarded_choices: int = 0  # those that aren't known to be always possible
    inexact: str = ""  # why it may be satisfiable although the goal is valid

    def variables_in(self, term: Term) -> list[Term]:
        """The term's free symbols that a quantifier or a definition around it binds."""
        free = terms.free_symbols(term)
        return terms.in_order(s for s in free if s in self.domains and s not in self.declarations)

    def combinations(self, variables: Iterable[Term]) -> int:
        return prod(self.domains[variable].size() for variable in variables)

    def new_variable(self, name: str, span: Span, type: Type) -> Term:
        """A variable whose domain is all values of a plain type."""
        size = count(type)
        if not size:
            raise Unsupported(f"`{name}` ranges over a type without values")
        variable = terms.symbol(name, layout.sort(type))
        range = cache(lambda: in_range(Symbolic(type, variable)))
        self.domains[variable] = Domain(
            name, span, type, range, lambda: size, lambda: layout.plain_values(type)
        )
        return variable

    def twin(self, variable: Term) -> Term:
        """A new variable with the same domain."""
        old = self.domains[variable]
        new = terms.symbol(old.name, terms.sort_of(variable))
        self.domains[new] = replace(old, range=lambda: self.in_domain(variable, new))
        return new

    def in_domain(self, variable: Term, term: Term) -> Term:
        """Whether a term is one of the values that the variable ranges over."""
        return substitute(self.domains[variable].range(), {variable: term})

    def definition_called_by(self, term: Term) -> Definition | None:
        function = terms.callee(term)
        return None if function is None else self.definitions.get(function)

    def inside(self, term: Term) -> Sequence[Term]:
        """A term's arguments, and the body of what it calls."""
        definition = self.definition_called_by(term)
        return (*term.args(), definition.body) if definition else term.args()


def for_all(variables: Sequence[Term], formula: Term) -> Term:
    for variable in reversed(variables):
        formula = terms.forall(variable, formula)
    return formula


def for_some(variables: Sequence[Term], formula: Term) -> Term:
    for variable in reversed(variables):
        formula = terms.exists(variable, formula)
    return formula
