"""The steps and formulas from which the goals about a system are put together."""

from dataclasses import replace
from typing import assert_never

from workbench.goals.formulas import always, exists, sometimes
from workbench.goals.goal import Assume, Define, Step, constant_steps
from workbench.language import build
from workbench.language.chosen import Lifting
from workbench.language.effects import Effects
from workbench.language.model import Model
from workbench.language.systems import (
    Action,
    Connective,
    Quantifier,
    StateFormula,
    System,
    Temporal,
    expressions_in,
    tuple_of,
)
from workbench.language.tree import Apply, Expr, Range, Variable

NO_START = "the system has no start state: no `init` has arguments that its guard admits"


def closed_system(system: System, model: Model) -> System:
    """The system with the chosen constants that it depends on as its first variables."""
    lifting = Lifting(model.chosen)
    of_properties = (part for one in system.properties for part in expressions_in(one.formula))
    needed = lifting.needed_by([*system.expressions(), *of_properties])
    if not needed:
        return system
    constants = [constant.variable for constant in needed]

    def closed_action(action: Action) -> Action:
        effect = lifting.rewrite(action.effect)
        own = effect.result.operands if isinstance(effect.result, Apply) else ()
        state = tuple_of([*map(build.ref, constants), *own], effect.result.span)
        effect = replace(effect, type=state.type, result=state)
        return replace(action, guard=lifting.rewrite(action.guard), effect=effect)

    def closed_formula(formula: Temporal) -> Temporal:
        match formula:
            case StateFormula():
                return StateFormula(lifting.rewrite(formula.formula))
            case Connective():
                return replace(formula, operands=tuple(map(closed_formula, formula.operands)))
            case Quantifier():  # its binder reads no chosen constant
                return replace(formula, body=closed_formula(formula.body))
        assert_never(formula)

    return replace(
        system,
        variables=(*constants, *system.variables),
        initial=tuple((variable, lifting.rewrite(value)) for variable, value in system.initial),
        inits=tuple(map(closed_action, system.inits)),
        actions=tuple(map(closed_action, system.actions)),
        invariants=tuple(map(lifting.rewrite, system.invariants)),
        properties=tuple(replace(p, formula=closed_formula(p.formula)) for p in system.properties),
        constants=tuple(needed),
    )


def any_state(system: System) -> list[Step]:
    """Steps whose inputs are the system's variables, in their order."""
    own = system.variables[len(system.constants) :]
    return [*constant_steps(system.constants), *map(Range, own)]


def initial_values(system: System) -> list[Step]:
    """The steps that come before those of an `init`."""
    return [*constant_steps(system.constants), *(Define(*pair) for pair in system.initial)]


def read_by(action: Action, system: System) -> tuple[Variable, ...]:
    """The system's variables that have a value when an `init` or an action begins."""
    if action not in system.inits:
        return system.variables
    return (*(c.variable for c in system.constants), *(variable for variable, _ in system.initial))


def admitted_arguments(action: Action) -> list[Step]:
    """Steps that give the action's parameters any values that its guard admits."""
    tests = [] if build.is_literal(action.guard, True) else [Assume(action.guard)]
    return [*map(Range, action.parameters), *tests]


def is_enabled(action: Action, effects: Effects) -> Expr:
    """The formula that says that the action's guard admits some arguments."""
    span = action.guard.span if not action.parameters else action.span
    return exists(map(Range, action.parameters), always(action.guard, effects), span)


def has_a_step(system: System, effects: Effects) -> Expr:
    return build.disjunction((is_enabled(one, effects) for one in system.actions), system.span)


def has_a_start(system: System, effects: Effects) -> Expr:
    """The formula that says that some `init` is enabled for some initial values."""
    if any(build.is_literal(init.guard, True) for init in system.inits):
        return build.TRUE  # no type is empty
    formula = build.disjunction((is_enabled(init, effects) for init in system.inits), system.span)
    for variable, value in reversed(system.initial):
        formula = build.let(variable, value, formula, system.span)
    return sometimes(formula, effects)
