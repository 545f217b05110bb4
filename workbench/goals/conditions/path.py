"""What is known at one place of an operation, and the conditions that were stated on the way."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple, assert_never

from workbench.goals.conditions.topics import Topic
from workbench.goals.formulas import always
from workbench.goals.goal import Assume, Define, Step, step_expression
from workbench.language import build
from workbench.language.effects import Effects
from workbench.language.source import Span
from workbench.language.traversal import free_variables
from workbench.language.tree import (
    Binder,
    Expr,
    Fold,
    Literal,
    Loop,
    Operation,
    Range,
    Ref,
    Variable,
)
from workbench.language.types import Type

MANY_OPERANDS = 40
"""A long junction is taken in groups of this many operands. With a step for every operand, each
condition inside it could have thousands of steps."""

Bindings = dict[Variable, Expr]
"""The present values of the source's variables. They make no choice, and read only the variables
of the path."""


@dataclass(frozen=True, eq=False)
class Lemma:
    """A formula that another condition claims, and that later conditions may therefore assume.

    Assuming it keeps one fault from failing the later conditions too. It excludes no state while
    that other condition is valid, so it may also be left out.
    """

    formula: Expr
    protects: tuple[Variable, ...] = ()
    """The variables whose definitions may stop with an error unless the formula holds."""
    implied: bool = False
    """Whether the steps that follow imply the formula, so that a goal needn't assume it."""
    is_guard: bool = False
    """Whether a later step may stop with an error without it, and yet read fewer variables."""


PathStep = Step | Lemma


class Obligation(NamedTuple):
    """A condition before it is sliced and named: all that is known at a place, and a claim."""

    topic: Topic
    span: Span
    steps: tuple[PathStep, ...]
    claim: Expr
    role: str  # what the source text at `span` is, if the topic doesn't say
    contracts: tuple[Operation, ...]


class SymbolicPath:
    """The steps from the start of an operation to the place that symbolic execution has reached.

    Each of its variables is bound once, so an assignment in the source defines a new one.
    """

    def __init__(self, reserved_names: Iterable[str]) -> None:
        self.steps: list[PathStep] = []
        self.obligations: list[Obligation] = []
        self.effects = Effects()
        self.origins: dict[Variable, Loop | Operation] = {}  # see `havoc`
        self.contracts: dict[Operation, None] = {}
        """The operations whose clauses have been unfolded so far, if those may fail."""
        self._wanted: frozenset[Topic] = frozenset(Topic)
        self._names = set(reserved_names)
        self._versions: Counter[str] = Counter()
        self._reads: dict[Expr, frozenset[Variable]] = {}

    def wants(self, topic: Topic) -> bool:
        """Whether a claim on this topic becomes a condition here."""
        return topic in self._wanted

    def claim(self, topic: Topic, span: Span, claim: Expr, role: str = "") -> None:
        """States the condition that `claim` is true here, under all its choices."""
        if self.wants(topic):
            known, contracts = tuple(self.steps), tuple(self.contracts)
            self.obligations.append(Obligation(topic, span, known, claim, role, contracts))

    def check(self, topic: Topic, span: Span, claim: Expr, role: str = "") -> None:
        """States a condition, and keeps its claim as a lemma for what follows."""
        self.claim(topic, span, claim, role)
        self.steps.append(Lemma(claim))

    def guard(self, value: Expr, start: int) -> Expr:
        """Gives `value`, and notes that the lemmas from step `start` on keep it from failing."""
        for index, step in enumerate(self.steps[start:], start):
            reads_more = not self.reads(step) <= self.reads(value)
            if isinstance(step, Lemma) and reads_more and self.effects.may_fail(value):
                self.steps[index] = replace(step, is_guard=True)
        return value

    def assume(self, formula: Expr) -> None:
        """Goes on only where the formula is true under all its choices. Each conjunct is a step of
        its own, so that it can be tested as soon as its variables are bound."""
        conjuncts = build.junction_operands(formula, "∧")
        conjuncts = conjuncts if len(conjuncts) < MANY_OPERANDS else [formula]
        self.steps += [Assume(part) for part in conjuncts if not build.is_literal(part, True)]

    def havoc(
        self, like: Variable, over: Expr | None = None, origin: Loop | Operation | None = None
    ) -> Expr:
        """A new variable that takes any value of the set `over`, or else of the type of `like`.

        Its `origin` is the loop or callee whose annotations are all that is known of it.
        """
        variable = Variable(self._fresh(like.name, numbered=False), like.type, like.span)
        self.steps.append(Range(variable, over))
        if origin:
            self.origins[variable] = origin
        return build.ref(variable)

    def define(self, name: str, type: Type, value: Expr, numbered: bool = False) -> Expr:
        """A variable or constant that stands for `value`. A `numbered` one is called `name_1`,
        `name_2` and so on, even if the plain name is free."""
        if isinstance(value, Ref | Literal):
            return as_type(value, type)
        variable = Variable(self._fresh(name, numbered), type)
        self.steps.append(Define(variable, value))
        return build.ref(variable, value.span)

    def resolve_choices(self, value: Expr, name: str = "chosen") -> Expr:
        """`value` with its choices made once and for all, so that it can be used twice."""
        return self.define(name, value.type, value) if self.effects.chooses(value) else value

    @contextmanager
    def stating_only(self, topics: Collection[Topic]) -> Iterator[None]:
        """In this block, checks on other topics give lemmas but no conditions. That is sound only
        if those conditions are stated elsewhere, for all the states that reach the block."""
        before = self._wanted
        self._wanted = before.intersection(topics)
        yield
        self._wanted = before

    def stated_elsewhere(self) -> AbstractContextManager[None]:
        """A block that states no conditions at all; see `stating_only`."""
        return self.stating_only(())

    @contextmanager
    def collect(self) -> Iterator[list[PathStep]]:
        """When the block ends, its steps are moved from the path into the list."""
        start, taken = len(self.steps), list[PathStep]()
        yield taken
        taken += self.steps[start:]
        del self.steps[start:]

    @contextmanager
    def scope(self) -> Iterator[list[PathStep]]:
        """A block whose steps are forgotten when it ends, so that their names are free again."""
        names = set(self._names)
        with self.collect() as taken:
            yield taken
        self._names = names

    @contextmanager
    def lemma_scope(self) -> Iterator[None]:
        """A `scope` that leaves one lemma on the path: that all the checks in it pass."""
        with self.scope() as taken:
            yield
        if not build.is_literal(passed := self.checks_pass(taken), True):
            self.steps.append(Lemma(passed))

    def checks_pass(self, steps: Sequence[PathStep]) -> Expr:
        """The formula that says that on every way through the steps, their lemmas are true."""
        formula: Expr = build.TRUE
        read: set[Variable] = set()
        for step in reversed(steps):
            is_unused = is_unconstraining(step) and binds(step) not in read
            match step:
                case Lemma() if self.effects.may_fail(formula):
                    formula = build.conjunction([always(step.formula, self.effects), formula])
                case Lemma():
                    formula = build.conjunction([step.formula, formula])
                case _ if is_unused or build.is_literal(formula, True):
                    continue
                case Assume():
                    formula = build.implication(always(step.formula, self.effects), formula)
                case Define():
                    formula = build.let(step.variable, step.value, formula)
                case Range():
                    formula = build.quantified(Fold.FORALL, Binder((step,)), formula)
                case _:
                    assert_never(step)
            read |= self.reads(step)
        return formula

    def reads(self, item: PathStep | Expr) -> frozenset[Variable]:
        """The free variables of a step or an expression."""
        if isinstance(item, Lemma):
            item = item.formula
        expression = item if isinstance(item, Expr) else step_expression(item)
        if expression is None:
            return frozenset()
        if expression not in self._reads:
            self._reads[expression] = frozenset(free_variables(expression))
        return self._reads[expression]

    def _fresh(self, name: str, numbered: bool) -> str:
        """An unused name. Assignments ask for numbered ones, which keeps the plain name for the
        variable's value in a loop: that is the one that counterexamples show."""
        fresh = self._next_version(name) if numbered else name
        while fresh in self._names:
            fresh = self._next_version(name)
        self._names.add(fresh)
        return fresh

    def _next_version(self, name: str) -> str:
        self._versions[name] += 1
        return f"{name}_{self._versions[name]}"


def as_type(value: Expr, type: Type) -> Expr:
    """`value` with the type of the variable that it stands for, which may be larger."""
    return replace(value, type=type) if isinstance(value, Literal) else build.retype(value, type)


def binds(step: PathStep) -> Variable | None:
    """The variable that a step introduces, if any."""
    return step.variable if isinstance(step, Range | Define) else None


def is_unconstraining(step: PathStep) -> bool:
    """Whether a step excludes no state, so that it matters only to those that read its variable."""
    return isinstance(step, Define) or (isinstance(step, Range) and step.over is None)
