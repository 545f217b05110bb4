"""The meaning of binders: quantifiers, sums and their like, and what may be chosen."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, assert_never

from workbench.interpreter.environment import Environment
from workbench.interpreter.operators import Undefined, times
from workbench.language.choices import Taking
from workbench.language.tree import Binder, Fold, Quantified, Range
from workbench.language.types import Value
from workbench.language.values import as_int, as_set, ascending

if TYPE_CHECKING:
    from workbench.interpreter.expressions import Interpreter

_Total = Value | None  # of some instances of a fold; None if there were none


def lazily(outcomes: Iterable[set[Value]], neutral: bool) -> set[Value]:
    """A conjunction, whose `neutral` value is true, or a disjunction. The next operand is
    evaluated only if all before it may be neutral."""
    found: set[Value] = set()
    for possible in outcomes:
        found |= possible - {neutral}
        if neutral not in possible:
            return found
    return found | {neutral}


def domains(interpreter: Interpreter, range: Range, env: Environment) -> list[Iterable[Value]]:
    """What a variable goes through, in order: one sequence for each choice that its set makes."""
    if range.over is None:
        return [interpreter.members(range.variable.type)]
    return [ascending(as_set(collection)) for collection in interpreter.values(range.over, env)]


def choices(
    interpreter: Interpreter, binder: Binder, env: Environment, taking: Taking
) -> tuple[list[Environment], bool]:
    """Each way to bind the variables, or the first, and whether there may be none."""
    if not binder.ranges:
        passes = _passes(interpreter, binder, env)
        return [env] if True in passes else [], False in passes
    range, rest = binder.ranges[0], Binder(binder.ranges[1:], binder.filter)
    found: list[Environment] = []
    may_be_none = False
    for domain in domains(interpreter, range, env):
        none_so_far = True
        for value in domain:
            ways, none = choices(interpreter, rest, env.binding(range.variable, value), taking)
            found += ways
            none_so_far &= none
            if taking == "first" and not none_so_far:
                break
        may_be_none |= none_so_far
    return found, may_be_none


def folded(interpreter: Interpreter, node: Quantified, env: Environment) -> set[Value]:
    if node.fold in (Fold.FORALL, Fold.EXISTS):
        return _decided(interpreter, node, node.binder.ranges, env)
    totals = _totals(interpreter, node, node.binder.ranges, env)
    return {_of_nothing(node.fold) if total is None else total for total in totals}


def _passes(interpreter: Interpreter, binder: Binder, env: Environment) -> set[Value]:
    interpreter.watch()
    return interpreter.values(binder.filter, env) if binder.filter else {True}


def _decided(
    interpreter: Interpreter, node: Quantified, ranges: Sequence[Range], env: Environment
) -> set[Value]:
    """A `∀` or an `∃` over the remaining `ranges`. It stops at the first value that decides."""
    neutral = node.fold is Fold.FORALL
    if not ranges:
        passes = _passes(interpreter, node.binder, env)
        found = interpreter.values(node.body, env) if True in passes else set()
        return found | {neutral} if False in passes else found
    found = set()
    for domain in domains(interpreter, ranges[0], env):
        instances = (env.binding(ranges[0].variable, value) for value in domain)
        found |= lazily((_decided(interpreter, node, ranges[1:], e) for e in instances), neutral)
    return found


def _totals(
    interpreter: Interpreter, node: Quantified, ranges: Sequence[Range], env: Environment
) -> set[_Total]:
    """A sum, product, extreme or set over the remaining `ranges`."""
    found: set[_Total] = set()
    if not ranges:
        passes = _passes(interpreter, node.binder, env)
        if True in passes:
            terms = interpreter.values(node.body, env)
            found |= {frozenset([term]) for term in terms} if node.fold is Fold.SET else terms
        return found | {None} if False in passes else found
    for domain in domains(interpreter, ranges[0], env):
        so_far: set[_Total] = {None}
        for value in domain:
            parts = _totals(interpreter, node, ranges[1:], env.binding(ranges[0].variable, value))
            so_far = {joined(node.fold, a, b) for a in interpreter.watched(so_far) for b in parts}
        found |= so_far
    return found


def joined(fold: Fold, a: _Total, b: _Total) -> _Total:
    """The total of two runs of instances of a fold that is no quantifier."""
    if a is None or b is None:
        return b if a is None else a
    match fold:
        case Fold.SUM:
            return as_int(a) + as_int(b)
        case Fold.PRODUCT:
            return times(as_int(a), as_int(b))
        case Fold.MIN:
            return min(as_int(a), as_int(b))
        case Fold.MAX:
            return max(as_int(a), as_int(b))
        case Fold.SET:
            return as_set(a) | as_set(b)
        case Fold.FORALL | Fold.EXISTS:
            raise ValueError("a quantifier is evaluated lazily")
    assert_never(fold)


def _of_nothing(fold: Fold) -> Value:
    if fold in (Fold.MIN, Fold.MAX):
        raise Undefined
    empty: dict[Fold, Value] = {Fold.SUM: 0, Fold.PRODUCT: 1, Fold.SET: frozenset()}
    return empty[fold]
