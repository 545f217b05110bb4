"""The conditions of loops. A loop is known by its invariants and by what it leaves alone."""

from collections.abc import Callable, Collection
from typing import assert_never

from workbench.goals.conditions.expressions import ExpressionConditions
from workbench.goals.conditions.path import Bindings, SymbolicPath
from workbench.goals.conditions.topics import Topic
from workbench.goals.formulas import smaller
from workbench.language import build, tree
from workbench.language.source import NOWHERE
from workbench.language.traversal import assigned_variables, substitute, walk
from workbench.language.tree import BinderLoop, Command, Expr, Fold, Loop, Op, Variable, While

# Whether a variable has a value can't be said in an invariant, so it is proved along with them.
_WITH_THE_INVARIANT = {Topic.VARIABLE_ASSIGNED}


class LoopConditions:
    """Executes one arbitrary round of a loop, from any state that its invariants allow."""

    def __init__(
        self,
        path: SymbolicPath,
        expressions: ExpressionConditions,
        run: Callable[[Command, Bindings], None],
    ) -> None:
        self._path = path
        self._expressions = expressions
        self._run_command = run

    def run(self, loop: Loop, state: Bindings) -> None:
        """States the loop's conditions, and leaves `state` as any that it may end in."""
        if isinstance(loop, BinderLoop):
            state[loop.done] = tree.Literal(loop.done.type, NOWHERE, frozenset())
        self._establish(Topic.INVARIANT_INITIALLY, loop, state)
        match loop:
            case While():
                self._while(loop, state)
            case BinderLoop(entry_only=True):
                self._for_each(loop, state)
            case BinderLoop():
                self._choose_each(loop, state)
            case _:
                assert_never(loop)

    def _while(self, loop: While, state: Bindings) -> None:
        measures = self._between_rounds(loop, state)
        test = self._expressions.test(loop.condition, state)
        with self._path.scope():
            self._path.assume(test)
            self._round(loop, dict(state), measures)
        self._path.assume(build.negation(test))

    def _choose_each(self, loop: BinderLoop, state: Bindings) -> None:
        path = self._path
        state[loop.done] = path.havoc(loop.done)
        measures = self._between_rounds(loop, state)
        found = self._expressions.inhabited(loop.binder, state, loop.span)
        with path.scope():
            with path.stated_elsewhere():
                inner = self._expressions.enter(loop.binder, state)
            self._round(loop, inner, measures)
        path.assume(build.negation(path.resolve_choices(found, "test")))

    def _for_each(self, loop: BinderLoop, state: Bindings) -> None:
        path, done, entry = self._path, loop.done, dict(state)
        element = build.bundle(loop.binder.variables)
        everything: Expr = build.quantified(Fold.SET, loop.binder, element, loop.span)
        if loop.binder.filter is None and len(loop.binder.ranges) == 1:
            everything = loop.binder.ranges[0].over or everything
        values = path.define("values", done.type, self._expressions.clause(everything, state))
        # Going through every subset of the values is costly, and needless unless `forSet` is read.
        is_tracked = any(isinstance(n, tree.Ref) and n.variable is done for n in walk(loop))
        with path.scope():
            inner = dict(state)
            if is_tracked:
                inner[done] = path.havoc(done, build.apply(Op.SUBSETS, values))
            measures = self._between_rounds(loop, inner)
            with path.stated_elsewhere():
                chosen = self._expressions.enter(loop.binder, entry)
            inner |= {variable: chosen[variable] for variable in loop.binder.variables}
            if is_tracked:
                left = build.apply(Op.DIFFERENCE, values, inner[done])
                path.assume(build.apply(Op.MEMBER, substitute(element, inner), left))
            self._round(loop, inner, measures)
        state[done] = values
        with path.stated_elsewhere():
            self._between_rounds(loop, state)

    def _between_rounds(self, loop: Loop, state: Bindings) -> list[list[Expr]]:
        """Havocs what the loop assigns, assumes the invariants, and gives the measures' values."""
        path, changed, flags = self._path, set(assigned_variables(loop.body)), _flags(state)
        for variable in [variable for variable in state if variable in changed]:
            before, state[variable] = state[variable], path.havoc(variable, origin=loop)
            if variable in flags and not build.is_literal(before, False):
                path.assume(build.implication(before, state[variable]))
        for invariant in loop.invariants:
            with path.collect() as checks, path.stating_only(set(Topic) - _WITH_THE_INVARIANT):
                formula = self._expressions.hypothesis(invariant, state)
            if flags.isdisjoint(path.reads(invariant)):
                path.steps += checks
            else:
                path.assume(path.checks_pass(checks))
            path.assume(formula)
        return self._expressions.non_negative_measures(loop.measures, state)

    def _round(self, loop: Loop, state: Bindings, measures: list[list[Expr]]) -> None:
        """Executes the body, and claims the invariants and that the `measures` have decreased."""
        path = self._path
        self._run_command(loop.body, state)
        if isinstance(loop, BinderLoop):
            element = substitute(build.bundle(loop.binder.variables), state)
            grown = build.apply(Op.UNION, state[loop.done], build.apply(Op.SET, element))
            state[loop.done] = path.define(loop.done.name, loop.done.type, grown, numbered=True)
        self._establish(Topic.INVARIANT_PRESERVED, loop, state)
        for measure, before in zip(loop.measures, measures, strict=True):
            with path.stated_elsewhere():
                after = self._expressions.measure(measure, state)
            path.claim(Topic.MEASURE_DECREASES, measure.span, smaller(after, before))

    def _establish(self, topic: Topic, loop: Loop, state: Bindings) -> None:
        """Claims each invariant. That it can be evaluated is not claimed here, because
        `_between_rounds` does so for every state in which the invariants before it hold."""
        for invariant in loop.invariants:
            with self._path.scope():
                with self._path.stating_only(_WITH_THE_INVARIANT):
                    claim = self._expressions.clause(invariant, state)
                self._path.claim(topic, invariant.span, claim)


def _flags(variables: Collection[Variable]) -> set[Variable]:
    """The variables that record whether another has a value. Once true, they stay true."""
    places = {(f"{variable.name}_assigned", variable.span) for variable in variables}
    return {variable for variable in variables if (variable.name, variable.span) in places}
