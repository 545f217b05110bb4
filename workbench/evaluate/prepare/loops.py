"""Every loop as a plain `while`, with its annotations as assertions at the head of each round."""

from collections.abc import Collection

from workbench.evaluate.prepare import faults
from workbench.evaluate.prepare.cycles import WatchedLoop, may_cycle, shown_state
from workbench.evaluate.prepare.measures import checked_measure
from workbench.language import build, tree
from workbench.language.build import FALSE, NOTHING, TRUE, apply, ref
from workbench.language.traversal import free_variables
from workbench.language.tree import Assign, Block, Command, Declare, FaultKind, Op, Variable
from workbench.language.types import BOOL, UNIT


def plain_loop(loop: tree.Loop, declared_empty: Collection[Variable]) -> Command:
    """`declared_empty` are the variables in scope that were declared without a value."""
    span = loop.span
    going, started = (Variable(name, BOOL, mutable=True) for name in ("going", "started"))
    before: list[Command] = [Declare(span, going, TRUE), Declare(span, started, FALSE)]
    head = [invariant_check(invariant, ref(started)) for invariant in loop.invariants]
    for measure in loop.measures:
        now = [Variable("measure", part.type) for part in measure.parts]
        last = [Variable("last_measure", part.type, mutable=True) for part in measure.parts]
        before += [Declare(span, variable, None) for variable in last]
        head += [Declare(span, *pair) for pair in zip(now, measure.parts, strict=True)]
        checks = checked_measure(
            measure, [*map(ref, now)], [*map(ref, last)], ref(started), NOTHING
        )
        head.append(tree.Evaluate(span, checks))
        head += [Assign(span, old, ref(new)) for old, new in zip(last, now, strict=True)]
    head.append(Assign(span, started, TRUE))
    stop = Assign(span, going, FALSE)
    if isinstance(loop, tree.While):
        step: Command = tree.Branch(span, loop.condition, loop.body, stop)
    else:
        assert isinstance(loop, tree.BinderLoop)
        step = _choosing_round(loop, before, stop)
    body = Block(span, (*head, step))
    plain = tree.While(span, (), (), body, ref(going))
    if may_cycle(loop):
        plain = WatchedLoop(span, (), (), body, ref(going), shown_state(loop, declared_empty))
    return Block(span, (*before, plain))


def invariant_check(invariant: tree.Expr, started: tree.Expr) -> Command:
    def failure(when: str) -> tree.Expr:
        fault = faults.about(FaultKind.INVARIANT, invariant, f"the invariant is false {when}")
        return tree.Fail(UNIT, invariant.span, fault)

    failed = build.conditional(started, failure("after a round"), failure("on entry"))
    holds = tree.Always(BOOL, invariant.span, invariant)
    return tree.Evaluate(invariant.span, build.conditional(holds, NOTHING, failed))


def _choosing_round(loop: tree.BinderLoop, before: list[Command], stop: Command) -> Command:
    span, variables = loop.span, loop.binder.variables
    current = build.bundle(variables)
    annotations = [*loop.invariants, *(part for m in loop.measures for part in m.parts)]
    if not loop.entry_only and loop.done not in free_variables(loop.body, *annotations):
        return tree.Pick(span, loop.binder, loop.body, stop, loop.taking)
    before.append(Declare(span, loop.done, tree.Literal(loop.done.type, span, frozenset())))
    remember = Assign(span, loop.done, apply(Op.UNION, ref(loop.done), apply(Op.SET, current)))
    if not loop.entry_only:
        return tree.Pick(span, loop.binder, Block(span, (loop.body, remember)), stop, loop.taking)
    everything, picked = Variable("all", loop.done.type), Variable("picked", current.type)
    before.append(Declare(span, everything, build.quantified(tree.Fold.SET, loop.binder, current)))
    values = build.unbundle(ref(picked), len(variables))
    unpacked = [Declare(span, *pair) for pair in zip(variables, values, strict=True)]
    left = build.over(picked, apply(Op.DIFFERENCE, ref(everything), ref(loop.done)))
    return tree.Pick(span, left, Block(span, (*unpacked, loop.body, remember)), stop, loop.taking)
