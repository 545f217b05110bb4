"""The goal that a theorem holds, or that an operation runs without error on all its inputs."""

from workbench.goals.goal import Goal, Step, binder_steps, input_steps
from workbench.language import build
from workbench.language.effects import Effects
from workbench.language.tree import Call, Expr, Fold, Operation, Quantified, Variable


def operation_goal(operation: Operation, name: str) -> Goal:
    """The goal that every run passes, for all arguments that satisfy the precondition."""
    steps = input_steps(operation)
    is_theorem = operation.kind == "theorem"
    if is_theorem and not operation.ensures and not operation.measures:
        claim = _open_leading_quantifiers(operation.body, steps)
    else:
        arguments = tuple(map(build.ref, operation.parameters))
        result = Variable("result", operation.result.type)
        run = Call(result.type, operation.span, operation, arguments, direct=True)
        claim = build.let(result, run, build.TRUE, operation.span)
    return Goal(
        name,
        "theorem" if is_theorem else "operation",
        operation.span,
        tuple(steps),
        claim,
        label="the theorem holds" if is_theorem else "it runs without error on all inputs",
        if_false="the theorem is false",
    )


def _open_leading_quantifiers(claim: Expr, steps: list[Step]) -> Expr:
    """Moves the leading `∀`s into the steps, so that a counterexample has their values, and gives
    what is left of the claim. A binder that chooses stays: a filter lets a value through if some
    choice does, but an `Assume` only if all do."""
    effects = Effects()
    while isinstance(claim, Quantified) and claim.fold is Fold.FORALL:
        binder = claim.binder
        parts = [binder.filter, *(range.over for range in binder.ranges)]
        if any(part and effects.chooses(part) for part in parts):
            break
        steps += binder_steps(binder)
        claim = claim.body
    return claim
