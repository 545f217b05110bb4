"""The errors that contracts, annotations and empty choices lead to."""

from collections.abc import Sequence

from workbench.language import build
from workbench.language.source import Span
from workbench.language.traversal import free_variables, walk
from workbench.language.tree import Assert, Expr, Fault, FaultKind, Ref

_MOST_SHOWN = 6


def with_values(
    kind: FaultKind,
    span: Span,
    message: str,
    named: Sequence[tuple[str, Expr]],
    link: str = " for ",
) -> Fault:
    """`link` stands between the message and the values, if there are any."""
    named = named[:_MOST_SHOWN]
    values = ", ".join(f"{name} = {{{index}}}" for index, (name, _) in enumerate(named))
    shown = tuple(value for _, value in named)
    return Fault(kind, span, f"{message}{link}{values}" if named else message, shown)


def about(kind: FaultKind, formula: Expr, message: str) -> Fault:
    """A fault at a formula, showing those of its variables that surely have a value."""
    doubtful = set()
    for node in walk(formula):
        if isinstance(node, Assert) and node.fault.kind is FaultKind.UNASSIGNED:
            doubtful |= {n.variable for n in (node.condition, node.body) if isinstance(n, Ref)}
    named = [(v.name, build.ref(v)) for v in free_variables(formula) if v not in doubtful]
    return with_values(kind, formula.span, message, named)


def endless(span: Span, state: Sequence[tuple[str, Expr]]) -> Fault:
    message = "the loop never ends: it comes back to the same state"
    return with_values(FaultKind.ENDLESS, span, message, state, link=", with ")


def endless_under_choices(span: Span, state: Sequence[tuple[str, Expr]]) -> Fault:
    message = "the loop may never end: its runs come back to the same states"
    return with_values(FaultKind.ENDLESS, span, message, state, link=", such as ")


def no_choice(span: Span) -> Fault:
    return Fault(FaultKind.NO_CHOICE, span, "there is no value to choose")


def no_extreme(span: Span, word: str) -> Fault:
    return Fault(FaultKind.NO_EXTREME, span, f"there is no value to take the `{word}` of")


def no_case(span: Span, subject: Expr) -> Fault:
    return Fault(FaultKind.NO_CASE, span, "no case fits {0}", (subject,))
