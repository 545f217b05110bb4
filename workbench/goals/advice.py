"""Goals about the quality of a specification. None is needed for correctness."""

from collections.abc import Sequence
from dataclasses import replace

from workbench.goals.formulas import all_hold, exists, for_some_constants, span_of
from workbench.goals.goal import Assume, Goal, Step, closed, input_steps
from workbench.language import build
from workbench.language.effects import Effects
from workbench.language.model import Model
from workbench.language.source import Span
from workbench.language.traversal import substitute
from workbench.language.tree import (
    Expr,
    Op,
    Operation,
    Range,
    Variable,
)

# For each kind of advice: its label, and the message for when it is false.
_WORDS = {
    "pre-satisfiable": (
        "some input satisfies the precondition",
        "no input satisfies the precondition",
    ),
    "pre-not-trivial": (
        "some input fails the precondition",
        "the precondition is true of every input",
    ),
    "post-satisfiable": (
        "each input has a result that satisfies the postcondition",
        "no result satisfies the postcondition for this input",
    ),
    "post-always-not-trivial": (
        "each input has a result that fails the postcondition",
        "every result satisfies the postcondition for this input",
    ),
    "post-sometimes-not-trivial": (
        "some input has a result that fails the postcondition",
        "the postcondition is true of every result, for every input",
    ),
    "result-unique": (
        "at most one result satisfies the postcondition",
        "the postcondition allows two different results for this input",
    ),
}


def advice(operation: Operation, name: str, model: Model) -> list[Goal]:
    """The advice on an operation's precondition and postcondition, where it has them."""
    advisor = _Advisor(operation, name, model)
    return [*advisor.on_precondition(), *advisor.on_postcondition()]


class _Advisor:
    """Makes the advice for one operation. Chosen constants count as part of the input: a claim
    about each input is about each of their values, and one about some input about some value."""

    def __init__(self, operation: Operation, name: str, model: Model) -> None:
        self._operation = operation
        self._name = name
        self._model = model
        self._effects = Effects()
        self._admissible = all_hold(operation.requires, self._effects)

    def on_precondition(self) -> list[Goal]:
        if not self._operation.requires:
            return []
        span = span_of(self._operation.requires)
        some_excluded = self._some_input(build.negation(self._admissible))
        return [
            self._existential("pre-satisfiable", span, self._some_input(self._admissible)),
            self._existential("pre-not-trivial", span, some_excluded),
        ]

    def on_postcondition(self) -> list[Goal]:
        operation = self._operation
        if not operation.ensures:
            return []
        span, promise = span_of(operation.ensures), all_hold(operation.ensures, self._effects)
        results = [Range(operation.result)]
        some_fails = exists(results, build.negation(promise))
        taken = {parameter.name for parameter in operation.parameters}
        pair = [Variable(_unused(w, taken), operation.result.type) for w in ("result", "other")]
        two_results: list[Step] = []
        for result in pair:
            allowed = substitute(promise, {operation.result: build.ref(result)})
            two_results += [Range(result), Assume(allowed)]
        are_equal = build.apply(Op.EQ, *map(build.ref, pair))
        return [
            self._universal("post-satisfiable", span, exists(results, promise)),
            self._universal("post-always-not-trivial", span, some_fails),
            self._existential("post-sometimes-not-trivial", span, self._some_admitted(some_fails)),
            self._universal("result-unique", span, are_equal, two_results),
        ]

    def _some_admitted(self, formula: Expr) -> Expr:
        """The claim that `formula` is true of some input that satisfies the precondition."""
        return self._some_input(build.conjunction([self._admissible, formula]))

    def _some_input(self, formula: Expr) -> Expr:
        """The claim that `formula` is true of some arguments, for some chosen constants."""
        claim = exists(map(Range, self._operation.parameters), formula)
        return for_some_constants(claim, self._model.chosen)

    def _existential(self, topic: str, span: Span, claim: Expr) -> Goal:
        """The goal for a claim that binds its chosen constants by itself."""
        constants = tuple(constant.variable for constant in self._model.chosen)
        return replace(self._goal(topic, span, (), claim), constants=constants)

    def _universal(self, topic: str, span: Span, claim: Expr, more: Sequence[Step] = ()) -> Goal:
        """The goal that a claim is true of each admitted input, after `more` steps."""
        steps = (*input_steps(self._operation), *more)
        return closed(self._goal(topic, span, steps, claim), self._model)

    def _goal(self, topic: str, span: Span, steps: tuple[Step, ...], claim: Expr) -> Goal:
        label, if_false = _WORDS[topic]
        name = f"{self._name}.{topic}"
        return Goal(name, "advice", span, steps, claim, label, if_false, self._name)


def _unused(name: str, taken: set[str]) -> str:
    return _unused(f"{name}_", taken) if name in taken else name
