"""What the annotations lack, in words, if a condition fails although every run passes.

These words never bear on a verdict. They hold no line numbers, so they stay true when text moves.
"""

from collections.abc import Sequence

from workbench.goals.conditions.path import Obligation
from workbench.goals.conditions.termination import is_unmeasured_loop
from workbench.goals.conditions.topics import Topic
from workbench.language import build
from workbench.language.lexer import scan
from workbench.language.source import Source, Span, printable
from workbench.language.traversal import walk
from workbench.language.tree import Call, Loop, Operation, Ref, Variable

_QUOTED_WIDTH = 32
ASKS_MORE = "a proof must also cover instances and results that no run evaluates"


def gap(
    obligation: Obligation, unknowns: Sequence[tuple[Variable, Loop | Operation]], source: Source
) -> str:
    """The likeliest cause. `unknowns` are the condition's variables of which it knows only what
    the annotations of a loop or a callee say. The last of them is the nearest to the claim."""
    if obligation.topic is Topic.CALL_DECREASES and build.is_literal(obligation.claim, False):
        return "the operation that is called has no `decreases` to match this one's"
    nearest_first = unknowns[::-1]
    for _, origin in nearest_first:
        if isinstance(origin, Operation):
            if not origin.ensures:
                return f"`{origin.name}` has no `ensures`"
        elif not origin.invariants:
            return f"{_named(origin, source)} has no invariant"
    for variable, origin in nearest_first:
        if not isinstance(origin, Operation) and not _is_mentioned(variable, origin):
            name = source.excerpt(variable.span)
            return f"no invariant of {_named(origin, source)} mentions `{printable(name)}`"
    weak = dict.fromkeys(_annotation(origin, source) for _, origin in nearest_first)
    return f"{' or '.join(weak)} is too weak" if weak else ASKS_MORE


def termination_gap(operation: Operation, source: Source) -> str:
    """Names a loop of the operation, or its call of itself, that no condition shows to end."""
    for node in walk(operation.body):
        if isinstance(node, Loop) and is_unmeasured_loop(node):
            return f"{_named(node, source)} has no `decreases`"
        if isinstance(node, Call) and node.operation is operation and not operation.measures:
            return f"`{operation.name}` calls itself and has no `decreases`"
    return ""


def _is_mentioned(variable: Variable, loop: Loop) -> bool:
    """A variable of the path has the span of the source's variable that it stands for."""
    read = (node.variable for node in walk(*loop.invariants) if isinstance(node, Ref))
    return any(other.span == variable.span for other in read)


def _annotation(origin: Loop | Operation, source: Source) -> str:
    if isinstance(origin, Operation):
        return f"the `ensures` of `{origin.name}`"
    return f"the invariant of {_named(origin, source)}"


def _named(loop: Loop, source: Source) -> str:
    """Such as "the loop `while i < n`"."""
    start, end = loop.span
    length = next((t.start for t in scan(source.text[start:end]) if t.kind == "do"), end - start)
    return f"the loop `{printable(source.excerpt(Span(start, start + length), _QUOTED_WIDTH))}`"
