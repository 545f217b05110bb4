"""That a postcondition can be satisfied, shown by the results of the operation's own body.

If every run passes, then each admitted input has a result of the right type, of which each
`ensures` is true. A search through all results would find one too, unless it first stopped with an
error. So the postcondition must also have a value for every result.

A run evaluates its `ensures` under its own measure, and the advice under none. That could make a
`check` in there come out differently, so the postcondition must not lead back to the operation.
"""

from dataclasses import replace

from workbench.goals.catalog import Subject
from workbench.goals.goal import Goal
from workbench.language import build
from workbench.language.effects import Effects
from workbench.language.tree import Fold, Quantified, Variable
from workbench.language.types import BOOL


def has_witnesses(advice: Goal, subject: Subject, effects: Effects) -> bool:
    """Whether this is the advice `post-satisfiable`, and the subject's runs can show it."""
    operation = subject.operation
    if advice.name != f"{subject.name}.post-satisfiable" or operation.body is operation.contract:
        return False
    return all(one.span != operation.span for one in effects.reached_by(advice.claim))


def definedness(advice: Goal, effects: Effects) -> Goal | None:
    """The goal that the postcondition has a value for every result, unless that is plain."""
    claim = advice.claim
    assert isinstance(claim, Quantified) and claim.fold is Fold.EXISTS and not claim.binder.filter
    if not effects.may_fail(claim):
        return None
    return replace(
        advice,
        name=f"{advice.name}, the postcondition has a value",
        steps=(*advice.steps, *claim.binder.ranges),
        claim=build.let(Variable("holds", BOOL), claim.body, build.TRUE),
    )
