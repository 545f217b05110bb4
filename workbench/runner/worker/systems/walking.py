"""A walk through a system by hand: the ways on from one state, and the same walk after an edit."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product

from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.engine import replay
from workbench.evaluate.systems.stepping import Arguments, Stepper
from workbench.goals.goal import Goal
from workbench.goals.systems.goal import SystemGoal, Transition
from workbench.language.model import EvaluationError
from workbench.language.source import Span
from workbench.language.systems import Action, State
from workbench.language.types import Value
from workbench.runner.portable import PortableValues
from workbench.runner.traces import StateFailure, TraceStep, Ways, call_in_words
from workbench.runner.worker.link import Link, Refusal
from workbench.runner.worker.loaded import LoadedModel, named_values
from workbench.runner.worker.systems.steps import StepWriter

_MOST_WAYS = 500


class Walker:
    """Serves one task about a system's own goal."""

    def __init__(self, loaded: LoadedModel, goal: SystemGoal, link: Link) -> None:
        self._loaded, self._link = loaded, link
        self._system, self._probes = goal.system, goal.probes
        self._evaluator = Evaluator(link.watch)
        self._stepper = Stepper(goal.system, self._evaluator)
        self._writer = StepWriter(loaded, goal, link)
        self._errors: list[StateFailure] = []

    def ways(self, inputs: Sequence[Value] | None) -> Ways:
        """Those from the state of a step with these inputs, or else the starts."""
        state = None if inputs is None else self._probes.state_in(inputs)
        found = list(islice(self._transitions(state), _MOST_WAYS + 1))
        steps = tuple(self._writer.step(state, one) for one in found[:_MOST_WAYS])
        broken = [] if state is None else [self._failure(c, state) for c in self._probes.checks]
        is_complete = len(found) <= _MOST_WAYS
        return Ways(steps, is_complete, tuple(self._errors), tuple(filter(None, broken)))

    def retrace(self, walk: Sequence[TraceStep]) -> list[TraceStep]:
        """As many steps as can be made with the calls of a walk through an earlier text. Where a
        call has several results, it keeps to the old one if it can."""
        run: list[Transition] = []
        for old in walk:
            options = list(self._transitions(run[-1].state if run else None, old))
            if not options:
                break
            variables = self._system.variables
            alike = (one for one in options if named_values(variables, one.state) == old.state)
            run.append(next(alike, options[0]))
        return self._writer.run(run)

    def _transitions(
        self, state: State | None, like: TraceStep | None = None
    ) -> Iterator[Transition]:
        """All from a state or at the start, or only those with the same call as a step."""
        for action in self._system.inits if state is None else self._system.actions:
            if like and like.action != (action.name or None):
                continue
            if state is None:
                yield from (s for s in self._starts(action) if _fits(action, s.arguments, like))
                continue
            for arguments in self._candidates(action, state):
                if _fits(action, arguments, like):
                    yield from self._steps(action, state, arguments)

    def _starts(self, init: Action) -> list[Transition]:
        try:
            return self._stepper.starts(init)
        except EvaluationError:
            self._note(init, self._failure(self._probes.inits[init], ()))
            return []

    def _candidates(self, action: Action, state: State) -> Iterable[Arguments]:
        """The arguments that the guard admits, or all if it stops with an error for some."""
        try:
            return self._stepper.admitted(action, state)
        except EvaluationError:
            pass
        try:
            return product(*(self._evaluator.members(one.type) for one in action.parameters))
        except EvaluationError:  # in the condition of a subtype
            self._note(action, self._failure(self._probes.actions[action], state))
            return []

    def _steps(self, action: Action, state: State, arguments: Arguments) -> list[Transition]:
        self._link.watch()
        try:
            if not self._stepper.admits(action, state, arguments):
                return []
            successors = self._stepper.successors(action, state, arguments)
        except EvaluationError as error:
            probe, inputs = self._probes.actions[action], (*state, *arguments)
            self._note(action, self._described(probe, inputs, error.message, error.span))
            return []
        return [Transition(action, arguments, successor) for successor in successors]

    def _note(self, action: Action, error: StateFailure | None) -> None:
        if error and len(self._errors) < _MOST_WAYS:
            arguments = error.bindings[len(error.bindings) - len(action.parameters) :]
            call = call_in_words(action.name, arguments)
            self._errors.append(
                error._replace(message=f"{call} stops with an error: {error.message}")
            )

    def _failure(self, probe: Goal, first_inputs: Sequence[Value]) -> StateFailure | None:
        outcome = replay(probe, first_inputs, lambda _: self._link.watch())
        if outcome.verdict == "valid":
            return None
        if outcome.verdict != "invalid":  # it is past a limit
            raise Refusal(outcome.message)
        is_in_invariant = outcome.place and probe in self._probes.checks
        lead = "an invariant stops with an error: " if is_in_invariant else ""
        place = outcome.place or probe.claim.span
        return self._described(probe, outcome.inputs or (), lead + outcome.message, place)

    def _described(
        self, probe: Goal, inputs: Sequence[Value], message: str, place: Span
    ) -> StateFailure:
        bindings = named_values(probe.inputs, inputs) if inputs else ()
        own = PortableValues(self._probes.inputs_for(probe, inputs))
        return StateFailure(message, self._loaded.anchor(place), bindings, own)


def _fits(action: Action, arguments: Arguments, like: TraceStep | None) -> bool:
    if like is None:
        return True
    texts = [one.text for one in named_values(action.parameters, arguments)]
    return texts == [one.text for one in like.arguments]
