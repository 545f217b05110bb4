"""The clauses that calls and loops check, as nodes."""

from collections.abc import Sequence

from workbench.evaluate.explain.frames import ERROR, Frame, Stop, text_of
from workbench.evaluate.explain.nodes import Node
from workbench.evaluate.explain.terms import Terms, reason
from workbench.language.tree import Expr, Measure

Measured = list[list[int]]


def clause_nodes(terms: Terms, frame: Frame, clauses: Sequence[Expr], word: str) -> list[Node]:
    """As far as the first that doesn't hold."""
    nodes: list[Node] = []
    for clause in clauses:
        nodes.append(terms.clause(frame, clause, f"{word} "))
        if nodes[-1].deciding:
            break
    return nodes


def first_broken(frame: Frame, clauses: Sequence[Expr]) -> Expr | None:
    return next((clause for clause in clauses if frame.results(clause) != [True]), None)


def measured(frame: Frame, measures: Sequence[Measure], outer: Measured | None) -> Measured | Stop:
    """The values of the measures; with choices, the least, which are the hardest to go below."""
    values = []
    for index, measure in enumerate(measures):
        options = [frame.results(part) for part in measure.parts]
        if error := next((o[0] for o in options if isinstance(o[0], Stop)), None):
            return error
        least, most = ([o[end] for o in options] for end in (0, -1))
        if min(least) < 0:
            return Stop(measure.span, f"the measure {_listed(least)} is negative")
        if outer and not most < outer[index]:
            change = f"from {_listed(outer[index])} to {_listed(most)}"
            return Stop(measure.span, f"the measure goes {change} and so doesn't decrease")
        values.append(least)
    return values


def measure_nodes(
    terms: Terms, frame: Frame, measures: Sequence[Measure], outcome: Measured | Stop
) -> list[Node]:
    nodes = []
    for measure in measures:
        parts = [terms.node(frame, part, frame.results(part)[-1]) for part in measure.parts]
        broken = isinstance(outcome, Stop) and outcome.span == measure.span
        failed = any(part.value == ERROR for part in parts)
        nodes.append(
            Node(
                "decreases " + ", ".join(map(text_of, measure.parts)),
                ERROR if failed else ", ".join(part.value for part in parts),
                measure.span,
                failed,
                parts[0].unfold if len(parts) == 1 else parts.copy,
            )
        )
        if isinstance(outcome, Stop) and (broken or failed):
            return [*nodes, reason(outcome)] if broken and not failed else nodes
    return nodes


def _listed(values: Sequence[object]) -> str:
    return ", ".join(map(str, values))
