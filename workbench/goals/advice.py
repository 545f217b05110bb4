"""Goals about the quality of a specification. None is needed for correctness."""

from collections.abc import Sequence

from workbench.goals.formulas import all_hold, exists, sometimes
from workbench.goals.goal import Assume, Goal, Step
from workbench.language import build
from workbench.language.effects import Effects
from workbench.language.source import Span
from workbench.language.traversal import substitute
from workbench.language.tree import (
    Expr,
    Fold,
    Junction,
    Let,
    Op,
    Operation,
    Quantified,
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
    "requires-possible": (
        "some arguments satisfy the theorem's `requires`",
        "the theorem is valid only because its `requires` never holds",
    ),
    "premise-possible": (
        "the theorem's premise is sometimes true",
        "the theorem is valid only because the premise of its `⇒` never holds",
    ),
}


def advice(operation: Operation, name: str) -> list[Goal]:
    """The advice on an operation's precondition and postcondition, where it has them."""
    return [*_on_precondition(operation, name), *_on_postcondition(operation, name)]


def vacuity(theorem: Operation, name: str) -> list[Goal]:
    """The goals that a theorem's `requires`, and its premise, can hold. At most one is invalid."""
    if theorem.kind != "theorem":
        return []
    goals, admissible = [], _some_input(theorem, build.TRUE)
    if theorem.requires:
        goals.append(_goal(name, "requires-possible", _span(theorem.requires), admissible))
    if found := _premise_may_hold(theorem.body, Effects()):
        claim = _some_input(theorem, found[0])
        if theorem.requires:
            claim = build.disjunction([claim, build.negation(admissible)])
        goals.append(_goal(name, "premise-possible", found[1], claim))
    return goals


def _goal(parent: str, topic: str, span: Span, claim: Expr, steps: Sequence[Step] = ()) -> Goal:
    label, if_false = _WORDS[topic]
    return Goal(f"{parent}.{topic}", "advice", span, tuple(steps), claim, label, if_false, parent)


def _span(clauses: Sequence[Expr]) -> Span:
    return Span(clauses[0].span.start, clauses[-1].span.end)


def _some_input(operation: Operation, formula: Expr) -> Expr:
    """The claim that `formula` is true of some arguments that satisfy the precondition."""
    admissible = all_hold(operation.requires, Effects())
    return exists(map(Range, operation.parameters), build.conjunction([admissible, formula]))


def _on_precondition(operation: Operation, name: str) -> list[Goal]:
    if not operation.requires:
        return []
    span, excluded = _span(operation.requires), all_hold(operation.requires, Effects())
    some_excluded = exists(map(Range, operation.parameters), build.negation(excluded))
    return [
        _goal(name, "pre-satisfiable", span, _some_input(operation, build.TRUE)),
        _goal(name, "pre-not-trivial", span, some_excluded),
    ]


def _on_postcondition(operation: Operation, name: str) -> list[Goal]:
    if not operation.ensures:
        return []
    span, promise = _span(operation.ensures), all_hold(operation.ensures, Effects())
    inputs: list[Step] = [*map(Range, operation.parameters), *map(Assume, operation.requires)]
    results = [Range(operation.result)]
    some_fails = exists(results, build.negation(promise))
    two_results, taken = list(inputs), {parameter.name for parameter in operation.parameters}
    pair = [Variable(_unused(word, taken), operation.result.type) for word in ("result", "other")]
    for result in pair:
        allowed = substitute(promise, {operation.result: build.ref(result)})
        two_results += [Range(result), Assume(allowed)]
    return [
        _goal(name, "post-satisfiable", span, exists(results, promise), inputs),
        _goal(name, "post-always-not-trivial", span, some_fails, inputs),
        _goal(name, "post-sometimes-not-trivial", span, _some_input(operation, some_fails)),
        _goal(name, "result-unique", span, build.apply(Op.EQ, *map(build.ref, pair)), two_results),
    ]


def _unused(name: str, taken: set[str]) -> str:
    return _unused(f"{name}_", taken) if name in taken else name


def _premise_may_hold(claim: Expr, effects: Effects) -> tuple[Expr, Span] | None:
    """If there is a `⇒` under the leading `∀`s and `let`s, the formula that says that its premise
    can be true, and the premise's span."""
    match claim:
        case Junction(connective="⇒", operands=(premise, _)):
            return sometimes(premise, effects), premise.span
        case Quantified(fold=Fold.FORALL) if found := _premise_may_hold(claim.body, effects):
            inner, span = found
            return sometimes(build.quantified(Fold.EXISTS, claim.binder, inner), effects), span
        case Let() if found := _premise_may_hold(claim.body, effects):
            inner, span = found
            return sometimes(build.let(claim.variable, claim.value, inner), effects), span
    return None
