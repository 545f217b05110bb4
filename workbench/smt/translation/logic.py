"""Evaluation that takes only what it needs: connectives, conditions and `match`."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar, assert_never

from workbench.language import tree
from workbench.smt import terms
from workbench.smt.encoding import sets
from workbench.smt.encoding.symbolic import Symbolic, constructors, formula, parts
from workbench.smt.terms import FALSE, TRUE, Term
from workbench.smt.translation.frame import CallFrame
from workbench.smt.translation.partial import Fatal, Partial, failure

_Case = TypeVar("_Case", tree.Case, tree.CommandCase)


def opposite(fatal: Fatal) -> Fatal:
    """The value that is fatal under a negation."""
    return None if fatal is None else not fatal


def negated(result: Partial) -> Partial:
    return Partial(formula(terms.not_(result.truth)), result.ok)


def is_value(truth: Term, value: bool) -> Term:
    """Whether a formula has this value."""
    return truth if value else terms.not_(truth)


def until(decisive: bool, results: Iterable[Partial]) -> Partial:
    """A lazy disjunction if `decisive` is true, and else a lazy conjunction.

    An operand's error counts only if no earlier operand has the `decisive` value.
    """
    needed = []
    for result in results:
        needed.append(result)
        if result.truth is terms.truth(decisive) or result.ok is FALSE:
            break
    ok = TRUE
    for result in reversed(needed):
        if ok is not TRUE:
            ok = terms.or_(is_value(result.truth, decisive), ok)
        ok = terms.and_(result.ok, ok)
    join = terms.any_ if decisive else terms.all_
    return Partial(formula(join(result.truth for result in needed)), ok)


def guarded(decisive: bool, guard: Partial, body: Callable[[], Partial]) -> Partial:
    """`guard ∧ body` as under `∃`, if `decisive` is true, and else `guard ⇒ body` as under `∀`."""

    def operands() -> Iterator[Partial]:
        yield guard if decisive else negated(guard)
        yield body()

    return until(not decisive, operands())


def deciding_value(node: tree.Junction) -> bool:
    """The value that a junction has if it stops early. `a ⇒ b` is taken as `¬a ∨ b`."""
    match node.connective:
        case "∧":
            return False
        case "∨" | "⇒":
            return True
    assert_never(node.connective)


def operand_fatal(node: tree.Junction, position: int, fatal: Fatal) -> Fatal:
    """An operand's value is fatal too if it decides the junction, or if the operand is the last."""
    return fatal if fatal == deciding_value(node) or position == len(node.operands) - 1 else None


def junction(frame: CallFrame, node: tree.Junction, fatal: Fatal) -> Partial:
    def operands() -> Iterator[Partial]:
        for position, operand in enumerate(node.operands):
            own = operand_fatal(node, position, fatal)
            if node.connective == "⇒" and position == 0:
                yield negated(frame.evaluate(operand, opposite(own)))
            else:
                yield frame.evaluate(operand, own)

    return until(deciding_value(node), operands())


def branch(
    condition: Term, then: Callable[[], Partial], otherwise: Callable[[], Partial]
) -> Partial:
    """One of two values. A side that can't be taken isn't translated, which ends recursions."""
    if terms.is_constant(condition):
        return then() if condition is TRUE else otherwise()
    return _either(condition, then(), otherwise())


def _either(condition: Term, then: Partial, otherwise: Partial) -> Partial:
    ok = terms.ite(condition, then.ok, otherwise.ok)
    if then.ok is FALSE or otherwise.ok is FALSE:
        return Partial(otherwise.value if then.ok is FALSE else then.value, ok)
    return Partial(sets.either(condition, then.value, otherwise.value), ok)


def conditional(frame: CallFrame, node: tree.If, fatal: Fatal) -> Partial:
    condition = frame.evaluate(node.condition)
    return branch(
        condition.truth,
        lambda: frame.evaluate(node.then, fatal),
        lambda: frame.evaluate(node.otherwise, fatal),
    ).after(condition.ok)


def fitting_cases(
    frame: CallFrame, subject: Symbolic, cases: Sequence[_Case]
) -> Iterator[tuple[Term, _Case]]:
    """Bind the variables of each case that may fit, and give the case with its test.

    A test assumes that no earlier case fits. If some case always does, the last test is `TRUE`.
    """
    remaining = dict(constructors(subject))
    for case in cases:
        constructor = case.pattern.constructor
        if constructor is None:
            yield TRUE, case
            return
        if constructor in remaining:
            test = remaining.pop(constructor)
            frame.values.update(
                zip(case.pattern.variables, parts(subject, constructor), strict=True)
            )
            yield (test if remaining else TRUE), case
            if not remaining:
                return


def match(frame: CallFrame, node: tree.Match, fatal: Fatal) -> Partial:
    subject = frame.evaluate(node.subject)
    cases = fitting_cases(frame, subject.value, node.cases)
    options = [(test, frame.evaluate(case.body, fatal)) for test, case in cases]
    result = options.pop()[1] if options and options[-1][0] is TRUE else failure(node.type)
    for test, option in reversed(options):
        result = _either(test, option, result)
    return result.after(subject.ok)
