"""Takes single steps of a system, in Python: to name those of a run, and for a walk by hand."""

from collections.abc import Callable, Iterator, Sequence

from workbench.evaluate.calculator import Evaluator
from workbench.goals.formulas import always
from workbench.goals.goal import Assume, Define, Step
from workbench.goals.systems import steps
from workbench.goals.systems.goal import Transition
from workbench.language import build, tree
from workbench.language.effects import Effects
from workbench.language.source import NOWHERE
from workbench.language.systems import Action, State, System, tuple_of
from workbench.language.tree import Binder, Expr, Fold, Op, Range, Variable
from workbench.language.types import Value
from workbench.language.values import as_set, as_tuple, ascending

Arguments = tuple[Value, ...]
_Compiled = Callable[..., list[Value]]


class Stepper:
    """A closed system. Its methods raise `EvaluationError` at an error."""

    def __init__(self, system: System, evaluator: Evaluator) -> None:
        self._system, self._evaluator = system, evaluator
        self._effects = Effects()
        self._compiled: dict[tuple[Action, str], _Compiled] = {}

    def _function(
        self, action: Action, part: str, variables: Sequence[Variable], make: Callable[[], Expr]
    ) -> _Compiled:
        if (action, part) not in self._compiled:
            self._compiled[action, part] = self._evaluator.compile(make(), variables)
        return self._compiled[action, part]

    def admitted(self, action: Action, state: State) -> list[Arguments]:
        """The arguments that the action's guard admits, in order."""
        if not action.parameters:
            return [()] if self.admits(action, state, ()) else []

        def all_admitted() -> Expr:
            guard = always(action.guard, self._effects)
            binder = Binder(tuple(map(Range, action.parameters)), guard)
            return build.quantified(Fold.SET, binder, _arguments(action))

        (found,) = self._function(action, "admitted", self._system.variables, all_admitted)(*state)
        return list(map(as_tuple, ascending(as_set(found))))

    def admits(self, action: Action, state: State, arguments: Arguments) -> bool:
        variables = (*self._system.variables, *action.parameters)
        guard = self._function(action, "guard", variables, lambda: action.guard)
        return guard(*state, *arguments) == [True]

    def successors(self, action: Action, state: State, arguments: Arguments) -> list[State]:
        variables = (*self._system.variables, *action.parameters)
        effect = self._function(action, "effect", variables, lambda: action.effect)
        return list(map(as_tuple, effect(*state, *arguments)))

    def steps_from(self, state: State, actions: Sequence[Action]) -> Iterator[Transition]:
        for action in actions:
            for arguments in self.admitted(action, state):
                for successor in self.successors(action, state, arguments):
                    yield Transition(action, arguments, successor)

    def starts(self, init: Action) -> list[Transition]:
        way = [*steps.initial_values(self._system), *steps.admitted_arguments(init)]
        pair = build.apply(Op.TUPLE, _arguments(init), init.effect)
        found = self._evaluator.values(self._at_each_end(way, build.apply(Op.SET, pair)))
        pairs = (as_tuple(one) for some in found for one in as_set(some))
        return [
            Transition(init, as_tuple(arguments), as_tuple(state)) for arguments, state in pairs
        ]

    def _at_each_end(self, way: Sequence[Step], result: Expr) -> Expr:
        """An expression that is the set `result` at the end of any of the ways, or else empty."""
        nothing = tree.Literal(result.type, NOWHERE, frozenset())
        for step in reversed(way):
            if isinstance(step, Define):
                result = build.let(step.variable, step.value, result)
            elif isinstance(step, Assume):
                result = build.conditional(always(step.formula, self._effects), result, nothing)
            else:
                result = tree.Choose(result.type, NOWHERE, Binder((step,)), result)
        return result


def _arguments(action: Action) -> Expr:
    return tuple_of([build.ref(parameter) for parameter in action.parameters], NOWHERE)
