"""The ways on from one state of a system, for a walk by hand."""

from collections.abc import Iterator
from itertools import islice

from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.systems.runs import Runs
from workbench.evaluate.systems.stepping import Stepper
from workbench.goals.systems.goal import SystemGoal, Transition
from workbench.language.model import EvaluationError
from workbench.language.systems import State
from workbench.runner.protocol import Walk
from workbench.runner.traces import Ways
from workbench.runner.worker.link import Link
from workbench.runner.worker.loaded import named_values
from workbench.runner.worker.systems.findings import trace_steps

_MOST_WAYS = 500


def ways(goal: SystemGoal, task: Walk, link: Link) -> Ways:
    evaluator, errors = Evaluator(link.watch), list[tuple[str, str]]()
    state = None if task.inputs is None else goal.probes.state_in(task.inputs)
    stepper = Stepper(goal.system, evaluator)
    found = (
        _starts(goal, stepper, errors) if state is None else _steps(goal, stepper, state, errors)
    )
    transitions = list(islice(found, _MOST_WAYS + 1))
    steps = (trace_steps(goal, [one], state, (), link)[0] for one in transitions[:_MOST_WAYS])
    broken = None if state is None else Runs(goal, evaluator).failing_check(state)
    message = broken.outcome.message if broken else ""
    return Ways(tuple(steps), len(transitions) <= _MOST_WAYS, tuple(errors[:_MOST_WAYS]), message)


def _starts(
    goal: SystemGoal, stepper: Stepper, errors: list[tuple[str, str]]
) -> Iterator[Transition]:
    for init in goal.system.inits:
        try:
            yield from stepper.starts(init)
        except EvaluationError as error:
            errors.append((init.name or "start", error.message))


def _steps(
    goal: SystemGoal, stepper: Stepper, state: State, errors: list[tuple[str, str]]
) -> Iterator[Transition]:
    for action in goal.system.actions:
        try:
            admitted = stepper.admitted(action, state)
        except EvaluationError as error:
            errors.append((f"the guard of {action.name}", error.message))
            continue
        for arguments in admitted:
            try:
                for successor in stepper.successors(action, state, arguments):
                    yield Transition(action, arguments, successor)
            except EvaluationError as error:
                texts = (one.brief for one in named_values(action.parameters, arguments))
                errors.append((f"{action.name}({','.join(texts)})", error.message))
