"""The ordinary goal that no run of some length comes back to one of its states, and refutes a
property by going round that loop for ever. Solvers get it; it can only refute."""

from collections.abc import Sequence
from typing import assert_never

from workbench.goals.formulas import always
from workbench.goals.goal import Assume, Define, Goal
from workbench.goals.systems import steps
from workbench.goals.systems.goal import SystemGoal
from workbench.goals.systems.temporal import Formula, Negation
from workbench.goals.systems.unrolling import Unrolled
from workbench.language import build
from workbench.language.build import apply, conjunction, disjunction, implication, number, ref
from workbench.language.systems import Action, Fairness
from workbench.language.tree import Binder, Expr, Fold, Op, Range, Variable
from workbench.language.types import BOOL, interval


class Lassos:
    """A run of `length` steps whose last state is that at the index `loop`. A shorter lasso is
    among them too, since it can go on round its loop."""

    def __init__(self, goal: SystemGoal, negation: Negation, length: int) -> None:
        assert goal.property
        self.runs = runs = Unrolled(goal)
        self.loop = Variable("loop", interval(0, length - 1))
        self._positions = range(length)
        runs.start()
        for _ in self._positions:
            has_step = runs.at(runs.states[-1], steps.has_a_step(goal.system, runs.effects))
            runs.step(may_idle=True)
            runs.steps.append(
                Assume(implication(runs.moves[-1].is_idle(), build.negation(has_step)))
            )
        last = runs.as_value(runs.states[-1])
        is_back = [apply(Op.EQ, last, runs.as_value(state)) for state in runs.states[:-1]]
        runs.steps += [Range(self.loop), Assume(self._at_loop(is_back))]
        for action in goal.system.actions if goal.property.assumes_fairness else ():
            if action.fairness:
                runs.steps.append(Assume(self._is_fair_to(action, action.fairness)))
        values: list[list[Expr]] = []  # for each subformula, at each position
        for formula in negation.formulas:
            values.append(self._values(formula, values, negation.atoms))
        claim = build.negation(values[negation.root][0])
        self.goal: Goal = runs.goal(claim, f"no lasso of up to {length} steps refutes it")

    def _at_loop(self, values: Sequence[Expr]) -> Expr:
        """Of formulas for all positions, the one for where the loop begins."""
        is_at = [apply(Op.EQ, ref(self.loop), number(position)) for position in self._positions]
        return disjunction(conjunction(pair) for pair in zip(is_at, values, strict=True))

    def _in_loop(self, values: Sequence[Expr]) -> Expr:
        """Whether one of these formulas is true at a position within the loop."""
        is_in = [apply(Op.LE, ref(self.loop), number(position)) for position in self._positions]
        return disjunction(conjunction(pair) for pair in zip(is_in, values, strict=True))

    def _is_fair_to(self, action: Action, fairness: Fairness) -> Expr:
        runs, effects = self.runs, self.runs.effects
        test = always(action.guard, effects)
        test = test if fairness.is_for_each else steps.is_enabled(action, effects)
        enabled = [runs.at(state, test) for state in runs.states[:-1]]
        taken = [move.takes(action) for move in runs.moves[1:]]
        if fairness.is_for_each:
            for position, move in enumerate(runs.moves[1:]):
                pairs = zip(move.arguments[action], action.parameters, strict=True)
                same = (apply(Op.EQ, ref(given), ref(parameter)) for given, parameter in pairs)
                taken[position] = conjunction([taken[position], *same])
        if fairness.is_strong:
            is_excused = build.negation(self._in_loop(enabled))
        else:
            is_excused = self._in_loop(list(map(build.negation, enabled)))
        is_fair = disjunction([self._in_loop(taken), is_excused])
        if not (fairness.is_for_each and action.parameters):
            return is_fair
        return build.quantified(Fold.FORALL, Binder(tuple(map(Range, action.parameters))), is_fair)

    def _values(
        self, formula: Formula, known: Sequence[Sequence[Expr]], atoms: Sequence[Expr]
    ) -> list[Expr]:
        operator, operands = formula
        match operator:
            case "atom" | "¬atom":
                atom = atoms[operands[0]]
                atom = atom if operator == "atom" else build.negation(atom)
                return [self._named(self.runs.at(state, atom)) for state in self.runs.states[:-1]]
            case "∧" | "∨":
                join = conjunction if operator == "∧" else disjunction
                return [self._named(join(known[o][p] for o in operands)) for p in self._positions]
            case "○":
                inner = known[operands[0]]
                return [*inner[1:], self._named(self._at_loop(inner))]
            case "U" | "R":
                # Once round the loop is enough: a second time round shows nothing new.
                left, right = (known[operand] for operand in operands)
                unsettled = build.FALSE if operator == "U" else build.TRUE
                once = self._backwards(operator == "U", left, right, unsettled)
                return self._backwards(operator == "U", left, right, self._at_loop(once))
        assert_never(operator)

    def _backwards(
        self, is_until: bool, left: Sequence[Expr], right: Sequence[Expr], after: Expr
    ) -> list[Expr]:
        """The values of `left U right` or `left R right`, given that `after` the last position."""
        outer, inner = (disjunction, conjunction) if is_until else (conjunction, disjunction)
        values = [after]
        for position in reversed(self._positions):
            values.append(
                self._named(outer([right[position], inner([left[position], values[-1]])]))
            )
        return values[:0:-1]

    def _named(self, formula: Expr) -> Expr:
        variable = Variable("holds", BOOL)
        self.runs.steps.append(Define(variable, formula))
        return ref(variable)
