"""Joins the two arms of a branch into one path, so that what follows is stated only once."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from workbench.goals.conditions.path import Bindings, Checked, Path, PathStep
from workbench.goals.goal import Assume, Define
from workbench.language import build
from workbench.language.source import NOWHERE
from workbench.language.traversal import subtype_conditions
from workbench.language.tree import Apply, Expr, If, Literal, Op, Range, Ref, Variable
from workbench.language.types import (
    BOOL,
    IntType,
    MapType,
    SetType,
    TermType,
    TupleType,
    Type,
    Value,
)


class Arm(NamedTuple):
    steps: list[PathStep]  # after the one that assumes the condition or its negation
    bindings: Bindings


def merge(path: Path, condition: Expr, then: Arm, otherwise: Arm, before: Bindings) -> Bindings:
    """The values of the variables that an arm changes. `condition` must make no choice."""
    changed = [v for v in before if then.bindings[v] is not otherwise.bindings[v]]
    if all(isinstance(step, Define | Checked) for step in then.steps + otherwise.steps):
        return _as_conditionals(path, condition, (then, otherwise), changed)
    taken = path.define("taken", BOOL, condition)
    for arm, guard in ((then, taken), (otherwise, build.negation(taken))):
        path.steps += [guarded for step in arm.steps for guarded in _guarded(step, guard)]
    return {
        v: _new_value(path, v, If(v.type, NOWHERE, taken, then.bindings[v], otherwise.bindings[v]))
        for v in changed
    }


def _new_value(path: Path, variable: Variable, value: Expr) -> Expr:
    return path.define(variable.name, variable.type, value, numbered=True)


def _as_conditionals(
    path: Path, condition: Expr, arms: tuple[Arm, Arm], changed: list[Variable]
) -> Bindings:
    """For arms that only compute. Variables that share a definition are computed together, for a
    copy of it in each would double with every level of nesting, and might choose differently."""

    def either(variables: Sequence[Variable], type: Type) -> Expr:
        values = []
        for arm in arms:
            parts = [arm.bindings[variable] for variable in variables]
            value = build.apply(Op.TUPLE, *parts) if parts[1:] else parts[0]
            values.append(_with_definitions(value, _definitions(path, arm, value)))
        return If(type, NOWHERE, condition, *values)

    start = len(path.steps)
    used = [d for v in changed for arm in arms for d in _definitions(path, arm, arm.bindings[v])]
    if len(used) == len(set(used)):
        merged = {v: _new_value(path, v, either([v], v.type)) for v in changed}
    else:
        type = TupleType(tuple(variable.type for variable in changed))
        state = path.define("state", type, either(changed, type))
        merged = {v: _new_value(path, v, build.field(state, i)) for i, v in enumerate(changed)}
    passed = _either_holds(condition, *(path.checks_pass(arm.steps) for arm in arms))
    if not build.is_literal(passed, True):
        defined = tuple(step.variable for step in path.steps[start:] if isinstance(step, Define))
        path.steps.insert(start, Checked(passed, defined))
    return merged


def _either_holds(condition: Expr, then: Expr, otherwise: Expr) -> Expr:
    if build.is_literal(otherwise, True):
        return then if build.is_literal(then, True) else build.implication(condition, then)
    if build.is_literal(then, True):
        return build.disjunction([condition, otherwise])
    return build.conditional(condition, then, otherwise)


def _definitions(path: Path, arm: Arm, value: Expr) -> list[Define]:
    """Those of the arm that `value` depends on, the last one first."""
    found, read = [], set(path.reads(value))
    for step in reversed(arm.steps):
        if isinstance(step, Define) and step.variable in read:
            found.append(step)
            read |= path.reads(step)
    return found


def _with_definitions(value: Expr, definitions: Iterable[Define]) -> Expr:
    for step in definitions:
        is_last = isinstance(value, Ref) and value.variable is step.variable
        value = step.value if is_last else build.let(step.variable, step.value, value)
    return value


def _guarded(step: PathStep, guard: Expr) -> list[PathStep]:
    """Steps that do what `step` does if `guard` holds, and otherwise go on in just one way."""
    if isinstance(step, Assume | Checked):
        return [replace(step, formula=build.implication(guard, step.formula))]
    variable = step.variable
    filler = placeholder(variable.type)
    if isinstance(step, Define):
        return [Define(variable, If(variable.type, NOWHERE, guard, step.value, filler))]
    if step.over:
        return [Range(variable, _guarded_set(step.over, guard, filler))]
    if subtype_conditions(variable.type):
        return [step]  # the filler may not be of the subtype
    pinned = build.apply(Op.EQ, build.ref(variable), filler)
    return [step, Assume(build.disjunction([guard, pinned]))]


def _guarded_set(values: Expr, guard: Expr, filler: Literal) -> Expr:
    if isinstance(values, Apply) and values.op is Op.SUBSETS and not values.operands[1:]:
        # Engines go through a power set without building it, if they can see that it is one.
        return replace(values, operands=(build.conditional(guard, values.operands[0], filler),))
    return build.conditional(guard, values, build.apply(Op.SET, filler))


def placeholder(type: Type) -> Literal:
    """A value for a variable that is never read. It may not satisfy a subtype's condition."""
    return Literal(type, NOWHERE, _plainest(type))


def _plainest(type: Type) -> Value:
    match type:
        case IntType():
            return min(max(type.low, 0), type.high)
        case SetType():
            return frozenset()
        case TupleType():
            return tuple(map(_plainest, type.items))
        case MapType():
            return (_plainest(type.cell),) * len(type.keys)
        case TermType():
            constructor = min(type.constructors(), key=lambda c: len(c.arguments))
            return (constructor.tag, *map(_plainest, constructor.argument_types(type.height)))
    return False
