"""Joins the two arms of a branch into one path, so that what follows is stated only once."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple, assert_never

from workbench.goals.conditions.path import Bindings, Lemma, PathStep, SymbolicPath
from workbench.goals.goal import Assume, Define
from workbench.language import build
from workbench.language.source import NOWHERE
from workbench.language.tree import Apply, Expr, If, Literal, Op, Range, Ref, Variable
from workbench.language.types import (
    BOOL,
    BoolType,
    IntType,
    MapType,
    SetType,
    TermType,
    TupleType,
    Type,
    Value,
)


class Arm(NamedTuple):
    """What executing one arm of a branch has added to the path, and the state that it leaves."""

    steps: list[PathStep]  # after the one that assumes the condition or its negation
    bindings: Bindings


def merge(
    path: SymbolicPath, condition: Expr, then: Arm, otherwise: Arm, before: Bindings
) -> Bindings:
    """Puts both arms on the path, and gives the new values of the variables that either changes.
    `condition` must make no choice."""
    changed = [
        variable
        for variable, old in before.items()
        if then.bindings[variable] is not old or otherwise.bindings[variable] is not old
    ]
    if all(isinstance(step, Define | Lemma) for step in then.steps + otherwise.steps):
        return _as_conditionals(path, condition, (then, otherwise), changed)
    taken = path.define("taken", BOOL, condition)
    for arm, guard in ((then, taken), (otherwise, build.negation(taken))):
        path.steps += [guarded for step in arm.steps for guarded in _guarded(step, guard)]
    return {
        v: _new_value(path, v, If(v.type, NOWHERE, taken, then.bindings[v], otherwise.bindings[v]))
        for v in changed
    }


def _new_value(path: SymbolicPath, variable: Variable, value: Expr) -> Expr:
    return path.define(variable.name, variable.type, value, numbered=True)


def _as_conditionals(
    path: SymbolicPath, condition: Expr, arms: tuple[Arm, Arm], changed: list[Variable]
) -> Bindings:
    """Merges arms that only define values, into an `if` expression for each changed variable.

    If two variables need the same definition, all are computed together, as one tuple. A copy of
    the definition for each would double with every level of nesting, and might choose differently.
    """

    def either(variables: Sequence[Variable], type: Type) -> Expr:
        values = []
        for arm in arms:
            parts = [arm.bindings[variable] for variable in variables]
            value = build.apply(Op.TUPLE, *parts) if len(parts) > 1 else parts[0]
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
        path.steps.insert(start, Lemma(passed, defined))
    return merged


def _either_holds(condition: Expr, then: Expr, otherwise: Expr) -> Expr:
    """The formula `if condition then … else …`, without an arm that is just true."""
    if build.is_literal(otherwise, True):
        return then if build.is_literal(then, True) else build.implication(condition, then)
    if build.is_literal(then, True):
        return build.disjunction([condition, otherwise])
    return build.conditional(condition, then, otherwise)


def _definitions(path: SymbolicPath, arm: Arm, value: Expr) -> list[Define]:
    """The definitions in the arm that `value` depends on, the last one first."""
    found, read = [], set(path.reads(value))
    for step in reversed(arm.steps):
        if isinstance(step, Define) and step.variable in read:
            found.append(step)
            read |= path.reads(step)
    return found


def _with_definitions(value: Expr, definitions: Iterable[Define]) -> Expr:
    """`value` inside a `let` for each of the definitions, of which the innermost comes first."""
    for step in definitions:
        is_last = isinstance(value, Ref) and value.variable is step.variable
        value = step.value if is_last else build.let(step.variable, step.value, value)
    return value


def _guarded(step: PathStep, guard: Expr) -> list[PathStep]:
    """Steps that do what `step` does if `guard` holds. Otherwise they neither fail nor exclude a
    state, and they bind a placeholder, so that the arm that is not taken adds no cases."""
    match step:
        case Assume() | Lemma():
            return [replace(step, formula=build.implication(guard, step.formula))]
        case Define():
            type = step.variable.type
            return [Define(step.variable, If(type, NOWHERE, guard, step.value, placeholder(type)))]
        case Range():
            return _guarded_range(step, guard)
    assert_never(step)


def _guarded_range(step: Range, guard: Expr) -> list[PathStep]:
    variable = step.variable
    filler = placeholder(variable.type)
    if step.over:
        return [Range(variable, _guarded_set(step.over, guard, filler))]
    pinned = build.apply(Op.EQ, build.ref(variable), filler)
    return [step, Assume(build.disjunction([guard, pinned]))]


def _guarded_set(values: Expr, guard: Expr, filler: Literal) -> Expr:
    if isinstance(values, Apply) and values.op is Op.SUBSETS and len(values.operands) == 1:
        # Engines go through a power set without building it, if they can see that it is one.
        return replace(values, operands=(build.conditional(guard, values.operands[0], filler),))
    return build.conditional(guard, values, build.apply(Op.SET, filler))


def placeholder(type: Type) -> Literal:
    """A value for a variable that is never read. It must be of its type, subtypes included, since
    engines evaluate a pure term outside its guard, and take a variable's values from its type."""
    return Literal(type, NOWHERE, _plainest(type))


def _plainest(type: Type) -> Value:
    if type.conditions:
        example = type.conditions[-1].example
        assert example is not None, "the checker rejects a subtype without values"
        return example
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
    assert isinstance(type, BoolType)
    return False
