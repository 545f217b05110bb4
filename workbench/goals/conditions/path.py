"""What is known at one place of an operation, and the conditions that have been met on the way."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple

from workbench.goals.conditions.topics import Topic
from workbench.goals.formulas import always
from workbench.goals.goal import Assume, Define, Step, step_expression
from workbench.language import build
from workbench.language.effects import Effects
from workbench.language.source import Span
from workbench.language.traversal import free_variables
from workbench.language.tree import Binder, Expr, Fold, Literal, Range, Ref, Variable
from workbench.language.types import Type

MANY_OPERANDS = 40
"""So many make one step together, or each condition in a long conjunction would have thousands."""

Bindings = dict[Variable, Expr]
"""For variables of the source, their present values: each a constant or a variable of the path."""


@dataclass(frozen=True, eq=False)
class Checked:
    """The claim of an earlier condition. Assuming it keeps one fault from failing the later
    conditions too; leaving it out changes nothing while that condition is valid."""

    formula: Expr
    protects: tuple[Variable, ...] = ()  # whose definitions need it, though they read less
    implied: bool = False  # by the steps that follow it


PathStep = Step | Checked


class Obligation(NamedTuple):
    topic: Topic
    span: Span
    steps: tuple[PathStep, ...]
    claim: Expr
    role: str  # what the source text at `span` is, if the topic doesn't say


class Path:
    def __init__(self, reserved_names: Iterable[str]) -> None:
        self.steps: list[PathStep] = []
        self.obligations: list[Obligation] = []
        self.effects = Effects()
        self._wanted: frozenset[Topic] = frozenset(Topic)
        self._names = set(reserved_names)
        self._versions: Counter[str] = Counter()
        self._reads: dict[Expr, frozenset[Variable]] = {}

    def wants(self, topic: Topic) -> bool:
        return topic in self._wanted

    def claim(self, topic: Topic, span: Span, claim: Expr, role: str = "") -> None:
        if self.wants(topic):
            self.obligations.append(Obligation(topic, span, tuple(self.steps), claim, role))

    def require(self, topic: Topic, span: Span, claim: Expr, role: str = "") -> None:
        """A claim that what follows relies on."""
        self.claim(topic, span, claim, role)
        self.steps.append(Checked(claim))

    def assume(self, formula: Expr) -> None:
        """Conjunct by conjunct, so that each can be tested as soon as its variables are bound."""
        conjuncts = build.junction_operands(formula, "∧")
        conjuncts = conjuncts if len(conjuncts) < MANY_OPERANDS else [formula]
        self.steps += [Assume(part) for part in conjuncts if not build.is_literal(part, True)]

    def any(self, like: Variable, over: Expr | None = None) -> Expr:
        """A new input of the conditions."""
        variable = Variable(self._fresh(like.name, numbered=False), like.type, like.span)
        self.steps.append(Range(variable, over))
        return build.ref(variable)

    def define(self, name: str, type: Type, value: Expr, numbered: bool = False) -> Expr:
        if isinstance(value, Ref | Literal):
            return as_type(value, type)
        variable = Variable(self._fresh(name, numbered), type)
        self.steps.append(Define(variable, value))
        return build.ref(variable, value.span)

    def settle(self, value: Expr, name: str = "chosen") -> Expr:
        """`value` with its choices made, so that it can be used twice."""
        return self.define(name, value.type, value) if self.effects.chooses(value) else value

    @contextmanager
    def only(self, topics: Collection[Topic] = ()) -> Iterator[None]:
        """Here, conditions on other topics are stated elsewhere."""
        before = self._wanted
        self._wanted = before.intersection(topics)
        yield
        self._wanted = before

    @contextmanager
    def branch(self) -> Iterator[list[PathStep]]:
        """Takes the steps of the block off the path again, into the list."""
        start, taken = len(self.steps), list[PathStep]()
        yield taken
        taken += self.steps[start:]
        del self.steps[start:]

    @contextmanager
    def aside(self) -> Iterator[list[PathStep]]:
        """A branch that the path never joins again, so its names become free."""
        names = set(self._names)
        with self.branch() as taken:
            yield taken
        self._names = names

    @contextmanager
    def detour(self) -> Iterator[None]:
        """An aside of which the path remembers that its checks pass."""
        with self.aside() as taken:
            yield
        if not build.is_literal(passed := self.checks_pass(taken), True):
            self.steps.append(Checked(passed))

    def checks_pass(self, steps: Sequence[PathStep]) -> Expr:
        """One formula: on every way through the steps, what they have checked is true."""
        formula: Expr = build.TRUE
        read: set[Variable] = set()
        for step in reversed(steps):
            if isinstance(step, Checked):
                formula = build.conjunction([step.formula, formula])
            elif build.is_literal(formula, True) or (only_names(step) and binds(step) not in read):
                continue
            elif isinstance(step, Assume):
                formula = build.implication(always(step.formula, self.effects), formula)
            elif isinstance(step, Define):
                formula = build.let(step.variable, step.value, formula)
            else:
                formula = build.quantified(Fold.FORALL, Binder((step,)), formula)
            read |= self.reads(step)
        return formula

    def reads(self, item: PathStep | Expr) -> frozenset[Variable]:
        if isinstance(item, Checked):
            item = item.formula
        expression = item if isinstance(item, Expr) else step_expression(item)
        if expression is None:
            return frozenset()
        if expression not in self._reads:
            self._reads[expression] = frozenset(free_variables(expression))
        return self._reads[expression]

    def _fresh(self, name: str, numbered: bool) -> str:
        """The plain name goes to a variable's value in a loop, since counterexamples show that."""
        chosen = name
        while numbered or chosen in self._names:
            self._versions[name] += 1
            chosen, numbered = f"{name}_{self._versions[name]}", False
        self._names.add(chosen)
        return chosen


def as_type(value: Expr, type: Type) -> Expr:
    """`value` in the place of a variable, whose type may be wider."""
    return replace(value, type=type) if isinstance(value, Literal) else build.retype(value, type)


def binds(step: PathStep) -> Variable | None:
    return step.variable if isinstance(step, Range | Define) else None


def only_names(step: PathStep) -> bool:
    """Whether a step excludes no state, so that it matters only to those that read its variable."""
    return isinstance(step, Define) or (isinstance(step, Range) and step.over is None)
