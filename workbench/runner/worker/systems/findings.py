"""Has the plain interpreter look at a run that a method has found, and makes a result of it."""

from collections.abc import Sequence
from dataclasses import replace

from workbench.goals.systems.goal import SystemGoal, SystemOutcome, Transition
from workbench.goals.systems.probes import leading_quantifiers
from workbench.interpreter import Interpreter, Undefined, holds_for
from workbench.interpreter.environment import Environment
from workbench.interpreter.systems import SystemInterpreter
from workbench.interpreter.temporal import Lasso
from workbench.language.limits import LimitExceeded
from workbench.runner.agreement import bug
from workbench.runner.results import Result, listed
from workbench.runner.traces import Trace, call_in_words
from workbench.runner.worker.confirmation import within_budget
from workbench.runner.worker.link import Link
from workbench.runner.worker.loaded import LoadedModel, named_values
from workbench.runner.worker.systems.steps import StepWriter


def result_of_finding(
    loaded: LoadedModel,
    goal: SystemGoal,
    finding: SystemOutcome,
    engine: str,
    seconds: float,
    link: Link,
) -> Result:
    """The result, or a bug if the interpreter rejects the run. Finding it has taken `seconds`."""
    outcome = finding.outcome
    place = loaded.anchor(outcome.place)
    result = Result(outcome.verdict, engine, outcome.message, place, states=finding.states)
    if finding.loop is not None:
        return _with_lasso(loaded, result, goal, finding.run, finding.loop, link)
    if finding.failure is None:
        return result
    probe, inputs = finding.failure.goal, finding.failure.outcome.inputs
    steps = StepWriter(loaded, goal, link).run(finding.run)
    failing_call = ""
    if inputs is not None:
        own, bindings = goal.probes.inputs_for(probe, inputs), named_values(probe.inputs, inputs)
        result = replace(result, inputs=own, counterexample=bindings)
        if action := goal.probes.action_of(probe):
            failing_call = call_in_words(action.name, bindings[len(goal.system.variables) :])
    if steps:
        result = replace(result, trace=Trace(tuple(steps), failing_call=failing_call))

    def is_real(interpreter: Interpreter) -> bool:
        is_run = SystemInterpreter(goal.system, interpreter).is_run(finding.run)
        return is_run and (inputs is None or not holds_for(probe, inputs, interpreter))

    try:
        confirmation = within_budget(is_real, seconds, link)
    except Undefined:  # on the way there, which is to have no error
        confirmation = False
    if confirmation is False:
        return bug(result, f"{engine} gives a run that the interpreter rejects")
    if result.verdict == "valid":  # the run only shows how to get there
        result = replace(result, counterexample=None)
    return replace(result, confirmed_by="interpreter" if confirmation else None)


def _with_lasso(
    loaded: LoadedModel,
    result: Result,
    goal: SystemGoal,
    run: Sequence[Transition],
    loop: int,
    link: Link,
) -> Result:
    """No lasso is shown before the interpreter has confirmed it, however long that takes."""
    system = SystemInterpreter(goal.system, Interpreter(link.watch))
    try:
        instance = _refuted_instance(goal, system, run, loop)
        is_stuck = system.is_stuck(run[-1].state)
    except (LimitExceeded, RecursionError) as limit:
        return Result(
            "unknown", result.engine, f"a run seems to refute it, but can't be checked: {limit}"
        )
    except Undefined:
        instance = None
    if instance is None:
        return bug(result, f"{result.engine} gives a run that the interpreter rejects")
    values = tuple(instance.values.values())
    steps = StepWriter(loaded, goal, link, values).run(run)
    leading = named_values(tuple(instance.values), values)
    return replace(
        result,
        message=result.message + (f", for {listed(leading)}" if leading else ""),
        counterexample=leading,
        inputs=steps[loop].inputs,
        trace=Trace(tuple(steps), loop, is_stuck),
        confirmed_by="interpreter",
    )


def _refuted_instance(
    goal: SystemGoal, system: SystemInterpreter, run: Sequence[Transition], loop: int
) -> Environment | None:
    """The first values of the property's leading `∀`s that the run refutes, if it is a real one."""
    assert goal.property
    if not system.is_run(run, loop):
        return None
    if goal.property.assumes_fairness and not system.is_fair(run[loop:]):
        return None
    lasso = Lasso([system.environment(one.state) for one in run], loop, system.interpreter)
    quantifiers, body = leading_quantifiers(goal.property.formula)
    instances = [Environment()]
    for quantifier in quantifiers:
        instances = [e for outer in instances for e in lasso.instances(quantifier.binder, outer)]
    return next((one for one in instances if not lasso.satisfies(body, one)), None)
