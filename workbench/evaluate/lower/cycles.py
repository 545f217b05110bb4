"""Stops a loop that comes back to where it has been, by Brent's method: the state is kept after
32, 64, 128, … rounds, and each later state is compared with the one kept last.

Calling that an error is sound because what a round does depends only on the variables that the loop
assigns, all of which are compared, and on its choices, which can be made again. A loop of few
rounds pays only for counting them.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from workbench.evaluate import kernel
from workbench.evaluate.kernel import Bag
from workbench.evaluate.lower.emitter import Action, Emitter
from workbench.evaluate.prepare import faults
from workbench.evaluate.prepare.cycles import WatchedLoop
from workbench.language import build, tree
from workbench.language.build import FALSE, TRUE, apply, number, ref, retype
from workbench.language.traversal import assigned_variables
from workbench.language.tree import Expr, Op, Variable
from workbench.language.types import BOOL, interval

_UNWATCHED_ROUNDS = 32
_ROUNDS = interval(0, 2**61)  # more than any run has time for


@contextmanager
def one_run(code: Emitter, loop: tree.While) -> Iterator[None]:
    """A loop for a run in one state. It watches the state after each round."""
    if not isinstance(loop, WatchedLoop):
        with code.loop(loop.span):
            yield
        return
    kept = {variable: code.temporary(variable.type) for variable in assigned_variables(loop)}
    code.emit(*map(kernel.Havoc, kept.values()))

    def compare() -> None:
        is_back = build.conjunction(apply(Op.EQ, ref(v), ref(old)) for v, old in kept.items())
        fault = faults.endless(loop.span, [(v.name, ref(v)) for v in loop.shown])
        code.emit(kernel.If(is_back, [kernel.Abort(fault)]))

    def keep() -> None:
        for variable, old in kept.items():
            code.assign(old, ref(variable))

    with _watching(code, loop, compare, keep):
        yield


@contextmanager
def all_runs(
    code: Emitter, loop: tree.While, states: Bag, variables: Sequence[Variable]
) -> Iterator[None]:
    """A loop that takes a bag of `states`, tuples of the `variables`, a round further, and that is
    left once the bag is empty.

    If the states after some rounds include all those before, then so do the states after as many
    rounds again, and so on: the bag never gets empty.
    """
    if not isinstance(loop, WatchedLoop):
        with code.loop(loop.span):
            yield
        return
    kept = code.new_bag(states.element)
    # A kept state that was found missing. While it stays so, no other need be looked for.
    missing, has_missing = code.temporary(states.element), code.temporary(BOOL, FALSE)
    code.emit(kernel.Havoc(missing))

    def if_missing(state: Expr, action: Action) -> None:
        found = code.temporary(BOOL, FALSE)
        hit: list[kernel.Statement] = [kernel.Assign(found, TRUE), kernel.Break()]
        code.each_in(states, lambda other: code.emit(kernel.If(apply(Op.EQ, state, other), hit)))
        code.unless(ref(found), action)

    def look_for(state: Expr) -> None:
        code.assign(missing, state)
        if_missing(state, lambda: code.emit(kernel.Assign(has_missing, TRUE), kernel.Break()))

    def compare() -> None:
        with code.when(ref(has_missing)):
            code.assign(has_missing, FALSE)
            if_missing(ref(missing), lambda: code.assign(has_missing, TRUE))
        code.unless(ref(has_missing), lambda: code.each_in(kept, look_for))
        named = [(v.name, build.field(ref(missing), variables.index(v))) for v in loop.shown]
        fault = faults.endless_under_choices(loop.span, named)
        code.unless(ref(has_missing), lambda: code.emit(kernel.Abort(fault)))

    def keep() -> None:
        code.emit(kernel.ClearBag(kept), kernel.Assign(has_missing, FALSE))
        code.each_in(states, code.adding_to(kept))

    with _watching(code, loop, compare, keep):
        yield


@contextmanager
def _watching(code: Emitter, loop: tree.While, compare: Action, keep: Action) -> Iterator[None]:
    """A loop that after a round `compare`s the state with the one that it last had to `keep`."""
    first = number(_UNWATCHED_ROUNDS)
    rounds, next_kept = code.temporary(_ROUNDS, number(0)), code.temporary(_ROUNDS, first)
    with code.loop(loop.span):
        yield
        code.assign(rounds, retype(apply(Op.ADD, ref(rounds), number(1)), _ROUNDS))
        with code.when(apply(Op.GE, ref(rounds), first)):
            code.only_if(apply(Op.GT, ref(rounds), first), compare)
            with code.when(apply(Op.EQ, ref(rounds), ref(next_kept))):
                keep()
                code.assign(next_kept, retype(apply(Op.ADD, ref(rounds), ref(rounds)), _ROUNDS))
