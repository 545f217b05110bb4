"""The conditions of a system: its invariants are inductive, and its bodies defined under them.

What is inductive is that each invariant has a value and is true. So one invariant may rely on any
other for its indices, and a state in which one has no value is no state to begin a step from.
"""

from dataclasses import replace

from workbench.goals.conditions.abstraction import Abstraction
from workbench.goals.conditions.commands import CommandConditions
from workbench.goals.conditions.expressions import ExpressionConditions
from workbench.goals.conditions.gaps import ASKS_MORE
from workbench.goals.conditions.obligations import goals_on, path_through, state_subtypes_defined
from workbench.goals.conditions.path import Bindings
from workbench.goals.conditions.topics import Topic
from workbench.goals.goal import Goal
from workbench.goals.systems.steps import NO_START, has_a_start
from workbench.language import build
from workbench.language.effects import Effects
from workbench.language.model import Model
from workbench.language.systems import Action, System, tuple_of
from workbench.language.tree import Apply, Expr, Operation, Range, Variable

_TOO_WEAK = "its invariants allow a state that no run reaches"


def system_conditions(system: System, model: Model) -> list[Goal]:
    """Those of the start, and then those of each action."""
    found = [*_start_exists(system), *_of_start(system, model)]
    for action in system.actions:
        found += _of_action(action, system, model)
    return found


def _start_exists(system: System) -> list[Goal]:
    claim = has_a_start(system, Effects())
    name, label = f"{system.name}.start-exists.1", "there is a start state"
    goal = Goal(name, "condition", system.inits[0].span, (), claim, label, NO_START, system.name)
    return [] if build.is_literal(claim, True) else [goal]


def _of_start(system: System, model: Model) -> list[Goal]:
    parts = [value for _, value in system.initial]
    parts += [part for init in system.inits for part in (init.guard, init.effect)]
    parameters = tuple(parameter for init in system.inits for parameter in init.parameters)
    verifier = _StepVerifier(system, model, parameters, parts)
    path, state = verifier.path, Bindings()
    for variable, value in system.initial:
        given = verifier.expressions.evaluate(value, state)
        state[variable] = path.define(variable.name, variable.type, given)
    for init in system.inits:
        with path.scope():
            verifier.take(init, state, Topic.START_ESTABLISHES)
    return verifier.goals(system.name)


def _of_action(action: Action, system: System, model: Model) -> list[Goal]:
    parameters = (*system.variables, *action.parameters)
    verifier = _StepVerifier(system, model, parameters, [action.guard, action.effect])
    verifier.path.steps += map(Range, system.variables)
    verifier.assume_invariants()
    verifier.take(action, {}, Topic.STEP_PRESERVES)
    return [
        replace(goal, label=f"`{action.name}`: {goal.label}", gap=_gap(goal))
        for goal in verifier.goals(f"{system.name}.{action.name}")
    ]


def _gap(condition: Goal) -> str:
    """A loop or a callee that hides what it does is the likelier cause, if there is one."""
    return _TOO_WEAK if condition.gap == ASKS_MORE else condition.gap


class _StepVerifier:
    """Executes an action, or the `init`s, symbolically. The `parts` are all that they evaluate."""

    def __init__(
        self, system: System, model: Model, parameters: tuple[Variable, ...], parts: list[Expr]
    ) -> None:
        body = tuple_of([*parts, *system.invariants], system.span)
        result = Variable("result", body.type)
        whole = Operation(system.name, "proc", system.span, parameters, result, body)
        self.path = path_through(whole, model)
        self._system, self._model = system, model
        self._abstraction = Abstraction(whole, self.path)
        self.expressions = ExpressionConditions(self.path, self._abstraction, lambda _: None)
        self._commands = CommandConditions(self.path, self.expressions)
        state_subtypes_defined(whole, self.path)

    def goals(self, name: str) -> list[Goal]:
        found = goals_on(self.path, self._abstraction, name, self._model)
        return [replace(goal, parent=self._system.name) for goal in found]

    def assume_invariants(self) -> None:
        """Goes on only where all that `_establish` claims is true."""
        path = self.path
        for invariant in self._system.invariants:
            with path.collect() as checks, path.stated_elsewhere():
                formula = self.expressions.hypothesis(invariant, {})
            path.assume(path.checks_pass(checks))
            path.assume(formula)

    def take(self, action: Action, before: Bindings, topic: Topic) -> None:
        self.path.steps += map(Range, action.parameters)
        self.expressions.assume(action.guard, before)
        ending, state = self._commands.state_after(action.effect, before), action.effect.result
        parts = state.operands if isinstance(state, Apply) else ()
        values = [self.expressions.evaluate(part, ending) for part in parts]
        self._establish(dict(zip(self._system.variables, values, strict=True)), topic)

    def _establish(self, state: Bindings, topic: Topic) -> None:
        """Claims that each invariant passes its checks and is true. The check of a theorem leaves
        no lemma that could be made a part of this claim, and so has a condition of its own."""
        path = self.path
        for invariant in self._system.invariants:
            with path.collect() as checks, path.stating_only({Topic.THEOREM_HOLDS}):
                formula = self.expressions.clause(invariant, state)
            claim = build.conjunction([path.checks_pass(checks), formula], invariant.span)
            path.claim(topic, invariant.span, claim)
