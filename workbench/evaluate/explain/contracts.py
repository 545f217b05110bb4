"""The entries for the clauses and measures that calls and loops check."""

from collections.abc import Sequence
from functools import lru_cache

from workbench.evaluate.explain.entries import TreeEntry
from workbench.evaluate.explain.evaluation import RunError
from workbench.evaluate.explain.frames import ValueFrame
from workbench.evaluate.explain.terms import Terms, reason
from workbench.evaluate.explain.texts import ERROR, text_of
from workbench.evaluate.prepare.measures import Measured, checked_measure
from workbench.language import build
from workbench.language.tree import Expr, Measure, Op, Variable
from workbench.language.values import as_int, as_tuple


def clause_entries(
    terms: Terms, frame: ValueFrame, clauses: Sequence[Expr], word: str
) -> list[TreeEntry]:
    """The clauses as far as the first that doesn't hold."""
    entries: list[TreeEntry] = []
    for clause in clauses:
        entries.append(terms.clause(frame, clause, f"{word} "))
        if entries[-1].deciding:
            break
    return entries


def first_broken(frame: ValueFrame, clauses: Sequence[Expr]) -> Expr | None:
    """The first clause that is seen not to hold. One that is out of reach is passed over."""
    for clause in clauses:
        result = frame.closest(clause, False)
        if result is False or isinstance(result, RunError):
            return clause
    return None


def measured(
    frame: ValueFrame, measures: Sequence[Measure], outer: Measured | None
) -> Measured | RunError:
    """The values of the measures, or the error that the evaluator has for them after `outer`.

    Where they make choices, these are the least values, which are the hardest to go below.
    """
    values: Measured = []
    for index, measure in enumerate(measures):
        before, checked = _checked(measure, is_compared=bool(outer))
        inner = frame.given(dict(zip(before, outer[index], strict=True))) if outer else frame
        found = inner.evaluate(checked)
        if isinstance(found, RunError):
            return found
        values.append([as_int(part) for part in as_tuple(found[0])])
    return values


@lru_cache(maxsize=64)  # so that a loop's measure is compiled once, and not in each round
def _checked(measure: Measure, is_compared: bool) -> tuple[list[Variable], Expr]:
    """Variables for a measure's earlier parts, and the tuple of its present ones, checked."""
    before = [Variable("before", part.type) for part in measure.parts] if is_compared else []
    earlier = [build.ref(variable) for variable in before]

    def checked(now: list[Expr]) -> Expr:
        return checked_measure(measure, now, earlier, build.TRUE, build.apply(Op.TUPLE, *now))

    return before, build.sharing(measure.parts, checked)


def measure_entries(
    terms: Terms, frame: ValueFrame, measures: Sequence[Measure], outcome: Measured | RunError
) -> list[TreeEntry]:
    """The measures as far as the one that `outcome`, which `measured` gave, finds fault with."""
    entries = []
    for measure in measures:
        parts = [terms.entry(frame, part, frame.options(part)[-1]) for part in measure.parts]
        has_failing_part = any(part.deciding for part in parts)
        entries.append(
            TreeEntry(
                "decreases " + ", ".join(map(text_of, measure.parts)),
                ERROR if has_failing_part else ", ".join(part.value for part in parts),
                measure.span,
                has_failing_part,
                parts[0].unfold if len(parts) == 1 else parts.copy,
                frame=frame,
            )
        )
        if has_failing_part:
            break
        if isinstance(outcome, RunError) and outcome.span == measure.span:
            return [*entries, reason(outcome)]
    return entries
