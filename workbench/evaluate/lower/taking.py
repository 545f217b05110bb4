"""Lowers a choice that takes one value and not all. It needs no bag."""

from collections.abc import Sequence
from functools import partial

from workbench.evaluate import kernel
from workbench.evaluate.lower import searches
from workbench.evaluate.lower.context import Lowering
from workbench.evaluate.lower.emitter import Action
from workbench.goals.goal import Step, binder_steps
from workbench.language import build
from workbench.language.build import FALSE, TRUE, ref
from workbench.language.choices import Taking
from workbench.language.tree import Binder, Expr, Range, Variable
from workbench.language.types import BOOL


def take_one(
    lowering: Lowering, binder: Binder, taking: Taking, fits: Action, none: Action
) -> None:
    """Emit `fits` with the variables bound, or else `none`. The binder itself makes no choice."""
    assert taking != "all", "a choice where one value is due"
    found = lowering.code.temporary(BOOL, FALSE)
    if taking == "first":
        steps = searches.planned(lowering, binder_steps(binder))
        _until_found(lowering, steps, found)
    else:
        lowering.bind_at_random(binder, found)
    with lowering.code.when(ref(found)) as statement:
        fits()
    with lowering.code.block(statement.otherwise):
        none()


def _until_found(lowering: Lowering, steps: Sequence[Step], found: Variable) -> None:
    """Leave all loops at the first way through the steps, whose variables keep their values."""
    loops = (index for index, step in enumerate(steps) if isinstance(step, Range))
    index = next(loops, None)
    if index is None:
        searches.search(lowering, steps, partial(lowering.code.assign, found, TRUE), ordered=True)
        return
    step = steps[index]
    assert isinstance(step, Range)

    def round_() -> None:
        _until_found(lowering, steps[index + 1 :], found)
        lowering.code.break_unless(build.negation(ref(found)))

    searches.search(lowering, [*steps[:index], step], round_, ordered=True)


def first_under_choices(
    lowering: Lowering, ranges: Sequence[Range], filter: Expr | None, fits: Action
) -> Expr:
    """For a binder that itself has several values, as in a condition: emit `fits` for each way
    that may be the first. Gives whether there may be none."""
    code = lowering.code
    none = code.temporary(BOOL, FALSE)

    def tested(passes: Expr) -> None:
        with code.when(passes) as statement:
            fits()
        with code.block(statement.otherwise):
            code.assign(none, TRUE)

    def over(domain: kernel.Domain) -> None:
        going = code.temporary(BOOL, TRUE)

        def round_() -> None:
            code.assign(going, first_under_choices(lowering, ranges[1:], filter, fits))
            code.break_unless(ref(going))

        searches.go_through(lowering, ranges[0], round_, domain)
        code.assign(none, build.disjunction([ref(none), ref(going)]))

    if ranges:
        searches.each_domain(lowering, ranges[0], True, over)
    else:
        lowering.each(filter or TRUE, tested)
    return ref(none)
