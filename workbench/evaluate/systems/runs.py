"""From the states that a search or a solver has found to a run, and to what goes wrong in it."""

from collections.abc import Iterable, Sequence

from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.engine import replay
from workbench.evaluate.systems.stepping import Arguments, Stepper
from workbench.goals.goal import Goal, Outcome
from workbench.goals.systems.goal import FailedProbe, SystemGoal, SystemOutcome, Transition
from workbench.goals.systems.steps import is_enabled
from workbench.language.effects import Effects
from workbench.language.limits import LimitExceeded
from workbench.language.model import EvaluationError
from workbench.language.systems import Action, State
from workbench.language.types import Value


class NoSuchRun(Exception):
    """The system can't do what was claimed of it."""


class Runs:
    """Works with the runs of one goal's system. `evaluator.watch` raises to stop it."""

    def __init__(self, goal: SystemGoal, evaluator: Evaluator) -> None:
        self._system, self._probes, self._evaluator = goal.system, goal.probes, evaluator
        self._stepper = Stepper(goal.system, evaluator)
        effects, actions = Effects(), goal.system.actions if goal.property else ()
        self._with_partial_guards = [a for a in actions if effects.may_fail(is_enabled(a, effects))]

    def _failure(self, probe: Goal, first_inputs: Sequence[Value] = ()) -> FailedProbe | None:
        outcome = replay(probe, first_inputs, lambda _: self._evaluator.watch())
        if outcome.verdict == "unknown":
            raise LimitExceeded(outcome.message)
        return FailedProbe(probe, outcome) if outcome.verdict == "invalid" else None

    def _first_failure(self, probes: Iterable[Goal], inputs: Sequence[Value]) -> FailedProbe | None:
        return next(filter(None, (self._failure(probe, inputs) for probe in probes)), None)

    def without_start(self) -> SystemOutcome | None:
        """The finding that the system has no start state, if that is so."""
        failure = self._failure(self._probes.has_start)
        if failure and failure.outcome.place:  # an error, for which an `init` is to blame
            failure = self._first_failure(self._probes.inits.values(), ()) or failure
        return failure and self._probes.finding([], failure)

    def failing_check(self, state: State) -> FailedProbe | None:
        return self._first_failure(self._probes.checks, state)

    def failure_after(self, states: Sequence[State]) -> SystemOutcome:
        """What goes wrong in the last of a run's states, or at the start if there are none."""
        probes = self._probes
        if states:
            failure = self._first_failure([*probes.checks, *probes.actions.values()], states[-1])
        else:
            failure = self._first_failure(probes.inits.values(), ())
        if failure is None:
            raise NoSuchRun
        return probes.finding(self.through(states), failure)

    def through(self, states: Sequence[State]) -> list[Transition]:
        """A run that goes through these states."""
        run = [self._start_in(states[0])] if states else []
        for state in states[1:]:
            self._evaluator.watch()
            run.append(self.step(run[-1].state, state, self._system.actions))
        return run

    def _start_in(self, state: State) -> Transition:
        constants = state[: len(self._system.constants)]
        for init in self._system.inits:
            failure = self._failure(self._probes.never_starts_in(state, init), constants)
            if failure and failure.outcome.place is None and failure.outcome.inputs is not None:
                return Transition(init, failure.outcome.inputs[len(constants) :], state)
        raise NoSuchRun

    def step(self, before: State, after: State, actions: Sequence[Action]) -> Transition:
        """The first step between two states that one of these actions makes."""
        for transition in self._stepper.steps_from(before, actions):
            if transition.state == after:
                return transition
        raise NoSuchRun

    def followed(self, claimed: Sequence[Transition]) -> SystemOutcome | None:
        """The first failure on a solver's run, or None if it passes to its end. A transition that
        stops with an error may claim any state.

        Whether a run is fair or stuck depends on the actions that it doesn't take, too. So for a
        property, each guard must have a value in each of its states.
        """
        probes, constants = self._probes, len(self._system.constants)
        for done, (action, arguments, state) in enumerate(claimed):
            if done:
                failure = self._failing_step(claimed[done - 1].state, claimed[done])
            else:
                failure = self._failing_start(action, (*state[:constants], *arguments), state)
            if failure:
                return probes.finding(_without_detours(claimed[:done]), failure)
            if failure := self.failing_check(state) or self._failing_guard(state):
                return probes.finding(_without_detours(claimed[: done + 1]), failure)
        return None

    def _failing_guard(self, state: State) -> FailedProbe | None:
        for action in self._with_partial_guards:
            try:
                self._stepper.admitted(action, state)
            except EvaluationError:
                return self._failure(self._probes.actions[action], state)
        return None

    def _failing_start(self, init: Action, inputs: Arguments, state: State) -> FailedProbe | None:
        if failure := self._failure(self._probes.inits[init], inputs):
            return failure
        if not self._failure(self._probes.never_starts_in(state, init), inputs):
            raise NoSuchRun
        return None

    def _failing_step(self, before: State, step: Transition) -> FailedProbe | None:
        action, arguments, after = step
        try:
            is_admitted = self._stepper.admits(action, before, arguments)
            if is_admitted and after in self._stepper.successors(action, before, arguments):
                return None
        except EvaluationError:
            if failure := self._failure(self._probes.actions[action], (*before, *arguments)):
                return failure
        raise NoSuchRun


def _without_detours(run: Sequence[Transition]) -> list[Transition]:
    """A run to the same last state in which no state comes twice."""
    kept: list[Transition] = []
    for transition in run:
        seen = [earlier.state for earlier in kept]
        is_back = transition.state in seen
        kept = kept[: seen.index(transition.state) + 1] if is_back else [*kept, transition]
    return kept


def refuting_lasso(stem: Sequence[Transition], cycle: Sequence[Transition]) -> SystemOutcome:
    """The finding for a run that goes on from its `stem` round a cycle for ever, or else stays in
    its last state. The loop begins as early as it can."""
    run, loop = [*stem, *cycle], len(stem) if cycle else len(stem) - 1
    while cycle and run[loop - 1] == run[-1]:
        run.pop()
        loop -= 1
    return SystemOutcome(
        Outcome("invalid", "the property is false of this run"), tuple(run), loop=loop
    )
