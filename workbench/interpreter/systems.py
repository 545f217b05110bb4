"""The meaning of a system: its start states, its steps, and which of its runs are fair."""

from collections.abc import Iterator, Sequence

from workbench.goals.goal import Step
from workbench.goals.systems import steps
from workbench.goals.systems.goal import Transition
from workbench.interpreter.environment import Environment
from workbench.interpreter.expressions import Interpreter
from workbench.interpreter.goals import ways_through
from workbench.language.systems import Action, State, System
from workbench.language.tree import Variable
from workbench.language.types import Value
from workbench.language.values import as_tuple, ascending

_Pinned = dict[Variable, Value]


class SystemInterpreter:
    """Runs a system that `closed_system` has made. Its methods raise `Undefined` at an error."""

    def __init__(self, system: System, interpreter: Interpreter) -> None:
        self.system = system
        self.interpreter = interpreter

    def environment(self, state: State) -> Environment:
        return Environment(dict(zip(self.system.variables, state, strict=True)))

    def starts(self) -> Iterator[Transition]:
        for init in self.system.inits:
            yield from self._taking(init, steps.initial_values(self.system), Environment(), {})

    def steps_from(self, state: State) -> Iterator[Transition]:
        for action in self.system.actions:
            yield from self._taking(action, [], self.environment(state), {})

    def _taking(
        self, action: Action, before: list[Step], env: Environment, pinned: _Pinned
    ) -> Iterator[Transition]:
        way = [*before, *steps.admitted_arguments(action)]
        for inner in ways_through(way, env, self.interpreter, pinned):
            arguments = tuple(inner.values[parameter] for parameter in action.parameters)
            for state in ascending(self.interpreter.values(action.effect, inner)):
                yield Transition(action, arguments, as_tuple(state))

    def admitted(self, action: Action, state: State) -> list[tuple[Value, ...]]:
        """The arguments that the action's guard admits."""
        way, env = steps.admitted_arguments(action), self.environment(state)
        ends = ways_through(way, env, self.interpreter, {})
        return [tuple(end.values[parameter] for parameter in action.parameters) for end in ends]

    def is_possible(self, transition: Transition, state: State | None) -> bool:
        """Whether it is a step from this state, or a start if there is none."""
        system, (action, arguments, after) = self.system, transition
        pinned = dict(zip(action.parameters, arguments, strict=True))
        if state is not None:
            found = self._taking(action, [], self.environment(state), pinned)
            return action in system.actions and transition in found
        pinned |= dict(zip((c.variable for c in system.constants), after, strict=False))
        found = self._taking(action, steps.initial_values(system), Environment(), pinned)
        return action in system.inits and transition in found

    def is_run(self, run: Sequence[Transition], loop: int | None = None) -> bool:
        """Whether each transition is possible in turn, and then the one at `loop` again. A last
        state without a step goes back to itself."""
        before = [None, *(transition.state for transition in run)]
        if not all(map(self.is_possible, run, before)):
            return False
        if loop is None or (loop == len(run) - 1 and self.is_stuck(run[loop].state)):
            return True
        return self.is_possible(run[loop], run[-1].state)

    def is_stuck(self, state: State) -> bool:
        return not any(self.admitted(action, state) for action in self.system.actions)

    def is_fair(self, cycle: Sequence[Transition]) -> bool:
        """Whether a run that makes these transitions again and again is fair to each action."""
        for action in self.system.actions:
            if action.fairness is None:
                continue
            enabled = [set(self.admitted(action, one.state)) for one in cycle]
            taken = {one.arguments for one in cycle if one.action is action}
            if not action.fairness.is_for_each:  # all arguments count as the same
                enabled = [{() for _ in admitted} for admitted in enabled]
                taken = {() for _ in taken}
            due = set.union(*enabled) if action.fairness.is_strong else set.intersection(*enabled)
            if not due <= taken:
                return False
        return True
