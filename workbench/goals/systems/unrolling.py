"""Ordinary goals about the runs of a system up to some length, for solvers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from workbench.goals.formulas import all_hold, always
from workbench.goals.goal import Assume, Define, Goal, constant_steps
from workbench.goals.systems import steps
from workbench.goals.systems.goal import SystemGoal, Transition
from workbench.language import build
from workbench.language.build import apply, number, ref
from workbench.language.copying import with_fresh_variables
from workbench.language.effects import Effects
from workbench.language.systems import Action, tuple_of
from workbench.language.traversal import substitute
from workbench.language.tree import Assert, Expr, Fault, FaultKind, Op, Operation, Range, Variable
from workbench.language.types import BOOL, Value, interval
from workbench.language.values import as_int


class UnrolledStep(NamedTuple):
    """The inputs that stand for one transition."""

    options: Sequence[Action]
    taken: Variable  # the index of an option, or their number if the state stays as it is
    arguments: Mapping[Action, Sequence[Variable]]
    state: Sequence[Variable]  # after it

    def takes(self, action: Action) -> Expr:
        return apply(Op.EQ, ref(self.taken), number(self.options.index(action)))

    def is_idle(self) -> Expr:
        return apply(Op.EQ, ref(self.taken), number(len(self.options)))


class Unrolled:
    """The steps of a goal that goes through some transitions, one after another.

    Each real transition is a way through them, and each error in one is an error in them.
    """

    def __init__(self, goal: SystemGoal) -> None:
        self.steps = constant_steps(goal.system.constants)
        self.moves: list[UnrolledStep] = []
        self.states: list[Sequence[Variable]] = []
        self.effects = Effects()
        self._goal, self._system = goal, goal.system
        self._procedures: dict[Action, Operation] = {}
        self._constants = [constant.variable for constant in goal.system.constants]

    def start(self) -> None:
        """Begins in any start state."""
        self.steps += [Define(*pair) for pair in self._system.initial]
        self._move(self._system.inits)

    def start_anywhere(self) -> None:
        self._new_state()

    def step(self, may_idle: bool) -> None:
        self._move(self._system.actions, may_idle or not self._system.actions)

    def start_or_step(self) -> None:
        """Goes to a start state, or takes a step if the last state passes the checks."""
        self.steps += [Define(*pair) for pair in self._system.initial]
        options = (*self._system.inits, *self._system.actions)
        self._move(options, before_actions=self.checks_at(self.states[-1]))

    def _move(
        self, options: Sequence[Action], may_idle: bool = False, before_actions: Expr = build.TRUE
    ) -> None:
        """Adds one transition, by any of the `options`, and the state that it leads to.

        If it `may_idle`, it may also leave the state as it is. An option that is no `init` is taken
        only if `before_actions` holds; the `init`s must then come first.
        """
        index, inits = len(self.states), self._system.inits
        taken = Variable(f"action_{index}", interval(0, len(options) - (0 if may_idle else 1)))
        arguments = {
            option: [Variable(f"{option.name}_{p.name}_{index}", p.type) for p in option.parameters]
            for option in options
        }
        move = UnrolledStep(options, taken, arguments, ())
        self.steps += map(Range, [taken, *(one for own in arguments.values() for one in own)])
        if not build.is_literal(before_actions, True):
            is_action = apply(Op.GE, ref(taken), number(len(inits)))
            self.steps.append(Assume(build.implication(is_action, before_actions)))
        effects = []
        for option in options:
            names = {} if option in inits else self._naming(self.states[-1])
            names |= dict(zip(option.parameters, map(ref, arguments[option]), strict=True))
            guard = always(_instance(option.guard, names), self.effects)
            self.steps.append(Assume(build.implication(move.takes(option), guard)))
            effects.append(self._effect(option, names))
        following = self.as_value(self.states[-1]) if may_idle else effects.pop()
        for option, effect in reversed(list(zip(options, effects, strict=False))):
            following = build.conditional(move.takes(option), effect, following)
        result = Variable(f"state_{index}", following.type)
        self.steps.append(Define(result, following))
        state = self._new_state()
        self.steps.append(Assume(apply(Op.EQ, self.as_value(state), ref(result))))
        self.moves.append(move._replace(state=state))

    def _effect(self, action: Action, names: Mapping[Variable, Expr]) -> Expr:
        """A call of a procedure that runs the action's body, so that its choices are made anew."""
        if action not in self._procedures:
            parameters = (*steps.read_by(action, self._system), *action.parameters)
            name, result = action.name or "init", Variable("result", action.effect.type)
            self._procedures[action] = Operation(
                name, "proc", action.span, parameters, result, action.effect
            )
        procedure = self._procedures[action]
        arguments = [names.get(parameter) or ref(parameter) for parameter in procedure.parameters]
        return build.call(procedure, arguments, action.span)

    def _new_state(self) -> Sequence[Variable]:
        own = self._system.variables[len(self._constants) :]
        fresh = [Variable(f"{v.name}_{len(self.states)}", v.type) for v in own]
        self.steps += map(Range, fresh)
        self.states.append([*self._constants, *fresh])
        return self.states[-1]

    def _naming(self, state: Sequence[Variable]) -> dict[Variable, Expr]:
        return dict(zip(self._system.variables, map(ref, state), strict=True))

    def as_value(self, state: Sequence[Variable]) -> Expr:
        return tuple_of([ref(variable) for variable in state], self._system.span)

    def at(self, state: Sequence[Variable], formula: Expr) -> Expr:
        """What a formula about the system's variables says of one of the `states`."""
        return _instance(formula, self._naming(state))

    def checks_at(self, state: Sequence[Variable]) -> Expr:
        formulas = (self.at(state, check.formula) for check in self._goal.checks)
        return all_hold(formulas, self.effects)

    def goal(self, claim: Expr, label: str) -> Goal:
        of = self._goal
        goal = Goal(of.name, "condition", of.span, tuple(self.steps), claim, label, "", of.parent)
        return replace(goal, constants=tuple(self._constants))

    def transitions(self, values: Mapping[Variable, Value]) -> list[Transition | None]:
        """What a counterexample has for each move. None is for one that leaves the state alone."""

        def of(variables: Iterable[Variable]) -> tuple[Value, ...]:
            return tuple(values[variable] for variable in variables)

        found: list[Transition | None] = []
        for move in self.moves:
            taken = as_int(values[move.taken])
            if taken == len(move.options):
                found.append(None)
            else:
                action = move.options[taken]
                found.append(Transition(action, of(move.arguments[action]), of(move.state)))
        return found


def _instance(formula: Expr, names: Mapping[Variable, Expr]) -> Expr:
    return substitute(with_fresh_variables(formula), names)


def short_runs(goal: SystemGoal, length: int) -> tuple[Goal, Unrolled]:
    """The goal that no run fails a check or stops with an error within so many steps."""
    runs = Unrolled(goal)
    runs.start()
    for _ in range(length):
        runs.step(may_idle=True)  # so that a shorter run, or one that is stuck, counts too
    claim = build.conjunction(map(runs.checks_at, runs.states))
    return runs.goal(claim, f"no run of up to {length} steps fails"), runs


def induction_step(goal: SystemGoal, length: int) -> Goal:
    """The goal that after `length` different states in a row that pass the checks, from anywhere,
    the next one passes too, and no step on the way stops with an error.

    Together with `short_runs` of the same length it shows that no run fails. For a shortest failing
    run would repeat no state and have at least so many steps, and its end would refute this goal.
    """
    runs = Unrolled(goal)
    runs.start_anywhere()
    for _ in range(length):
        *earlier, last = runs.states
        differences = (apply(Op.NE, runs.as_value(last), runs.as_value(one)) for one in earlier)
        runs.steps += map(Assume, [*differences, runs.checks_at(last)])
        runs.step(may_idle=False)
    return runs.goal(runs.checks_at(runs.states[-1]), f"the checks are inductive in {length} steps")


def induction(goal: SystemGoal) -> Goal:
    """The goal that there is a start state, that all start states pass the checks, and that each
    step from a state that passes leads to one that does. If it is valid, no run fails."""
    runs = Unrolled(goal)
    # In the claim it would count for nothing, since without a start there may be no way to it.
    span, has_start = goal.system.span, steps.has_a_start(goal.system, runs.effects)
    if not build.is_literal(has_start, True):
        fault = Fault(FaultKind.ASSERTION, span, steps.NO_START)
        checked = Assert(BOOL, span, with_fresh_variables(has_start), fault, build.TRUE)
        runs.steps.append(Define(Variable("has_start", BOOL), checked))
    runs.start_anywhere()
    runs.start_or_step()
    return runs.goal(runs.checks_at(runs.states[-1]), goal.label)
