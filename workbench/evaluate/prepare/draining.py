"""Recognizes a loop that takes the elements out of a set one by one as a `for` loop over that set.

That is sound if the loop goes on just while the set has elements, each round removes the chosen
one, and nothing else changes the set: what is left to choose from is then just what a `for` loop
has left. The set's size falls in each round, so that measure needs no check, and a loop with any
other measure is left alone.
"""

from collections.abc import Iterator
from dataclasses import replace

from workbench.language import build, tree
from workbench.language.traversal import assignment_targets, walk
from workbench.language.tree import Apply, Assign, Binder, Command, Expr, Literal, Op, Range, Ref
from workbench.language.types import SetType


def as_for_loop(loop: tree.Loop) -> tree.BinderLoop | None:
    """For `choose x∈r do { …; r ≔ r\\{x}; }`, and for `while r ≠ ∅ do { choose x∈r; … }`."""
    choosing = _as_choose_loop(loop) if isinstance(loop, tree.While) else loop
    match choosing:
        case tree.BinderLoop(binder=Binder((Range(item, Ref(variable=rest)),), None), body=body):
            changes = [node for node in walk(body) if rest in assignment_targets(node)]
            if len(changes) != 1 or changes[0] not in [*_in_sequence(body)]:
                return None
            if _removes(changes[0], rest, item) and all(_is_size(m, rest) for m in loop.measures):
                return replace(choosing, measures=(), entry_only=True)
    return None


def _as_choose_loop(loop: tree.While) -> tree.BinderLoop | None:
    match [*_in_sequence(loop.body)]:
        case [
            tree.Declare(
                variable=item,
                value=tree.Choose(
                    binder=Binder((Range(chosen, Ref() as rest),), None),
                    body=Ref() as given,
                    otherwise=None,
                ) as choice,
            ),
            *others,
        ] if given.variable is chosen and not item.mutable:
            if _tested_for_elements(loop.condition) is not rest.variable:
                return None
            body, done = (
                tree.Block(loop.span, (*others,)),
                tree.Variable("done", SetType(item.type)),
            )
            binder, taking = build.over(item, rest), choice.taking
            return tree.BinderLoop(
                loop.span, loop.invariants, (), body, binder, done, False, taking
            )
    return None


def _tested_for_elements(condition: Expr) -> tree.Variable | None:
    """The `r` of `r ≠ ∅`, `|r| ≠ 0` or `|r| > 0`."""
    match condition:
        case Apply(op=Op.NE, operands=(Ref() as rest, Literal(value=frozenset() as other))):
            return None if other else rest.variable
        case Apply(
            op=Op.NE | Op.GT,
            operands=(Apply(op=Op.SIZE, operands=(Ref() as rest,)), Literal(value=0)),
        ):
            return rest.variable
    return None


def _in_sequence(command: Command) -> Iterator[Command]:
    if isinstance(command, tree.Block):
        for inner in command.commands:
            yield from _in_sequence(inner)
    else:
        yield command


def _removes(change: Expr | Command, rest: tree.Variable, item: tree.Variable) -> bool:
    match change:
        case Assign(
            value=Apply(
                op=Op.DIFFERENCE,
                operands=(Ref() as old, Apply(op=Op.SET, operands=(Ref() as one,))),
            )
        ):
            return old.variable is rest and one.variable is item
    return False


def _is_size(measure: tree.Measure, rest: tree.Variable) -> bool:
    match measure.parts:
        case (Apply(op=Op.SIZE, operands=(Ref() as measured,)),):
            return measured.variable is rest
    return False
