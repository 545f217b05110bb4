"""Groups a flat chain of operators and operands, and warns where the reading misleads."""

from collections.abc import Sequence

from workbench.language.diagnostics import Diagnostic
from workbench.language.edits import Fix
from workbench.language.source import Source, Span
from workbench.language.syntax import Syntax

_TIGHTEST_FIRST = "sign ^ ⋅ ⋅..⋅ / % - + +..+ .. ∩ ∪ \\ × binder with = ≠ < ≤ > ≥ ∈ ⊆ ¬ U ∧ ∨ ⇒ ⇔"
LEVELS = {operator: level for level, operator in enumerate(_TIGHTEST_FIRST.split(), start=1)}
LEVELS["∉"], LEVELS["W"] = LEVELS["∈"], LEVELS["U"]
_PREFIX_LEVELS = {"-": LEVELS["sign"], "⋂": LEVELS["sign"], "⋃": LEVELS["sign"], "¬": LEVELS["¬"]}
_VARIADIC = ("∧", "∨", "×")
_TO_THE_RIGHT = ("U", "W")
_TEMPORAL_PREFIXES = {"[": "□", "<": "◇", "Next": "○"}  # by the first token of the ASCII spelling

_MISLEADING_ON_LEFT = {("^", "^"), ("⇒", "⇒")}
_MISLEADING_ON_RIGHT = {("/", "⋅"), ("%", "⋅"), ("%", "/"), ("\\", "∪")}


def group(chain: Sequence[Syntax]) -> Syntax:
    """Make `binary`, `unary`, `fold` and `update` nodes of a chain."""
    operands: list[Syntax] = []
    waiting: list[tuple[int, Syntax]] = []

    def reduce_one() -> None:
        _, operator = waiting.pop()
        last = operands.pop()
        if operator.kind.endswith("prefix"):
            kind = "fold" if operator.parts else "unary"
            word = _TEMPORAL_PREFIXES.get(operator.word, operator.word)
            operands.append(Syntax(kind, word, [*operator.parts, last], operator.start, last.end))
            return
        parts = [last, *operator.parts, operands.pop()]
        symbol = _symbol(operator)
        while symbol in _VARIADIC and waiting and _symbol(waiting[-1][1]) == symbol:
            waiting.pop()
            parts.append(operands.pop())
        kind = "update" if operator.parts else "binary"
        operands.append(Syntax(kind, symbol, parts[::-1], parts[-1].start, last.end))

    for item in chain:
        if item.kind == "prefix":
            waiting.append((_PREFIX_LEVELS.get(item.word, LEVELS["binder"]), item))
        elif item.kind == "temporal_prefix":
            waiting.append((LEVELS["¬"], item))
        elif item.kind.endswith("infix"):
            symbol = _symbol(item)
            level = LEVELS[symbol]
            reach = level - 1 if symbol in _VARIADIC or symbol in _TO_THE_RIGHT else level
            while waiting and waiting[-1][0] <= reach:
                reduce_one()
            waiting.append((level, item))
        else:
            operands.append(item)
    while waiting:
        reduce_one()
    return operands[0]


def _symbol(operator: Syntax) -> str:
    if operator.kind == "range_infix":
        return f"{operator.word}..{operator.word}"
    return "with" if operator.kind == "update_infix" else operator.word


def misleading_readings(declaration: Syntax, source: Source) -> list[Diagnostic]:
    warnings = []
    pending = [declaration]
    while pending:
        node = pending.pop()
        pending += node.parts
        if node.kind == "binary" and (reading := _misleading_reading(node, source)):
            span = Span(node.start, node.end)
            message = f"`{source.excerpt(span)}` is read as {reading}"
            warnings.append(Diagnostic("warning", span, message, _clarifications(node)))
    return warnings


def _misleading_reading(node: Syntax, source: Source) -> str | None:
    left, right = node.parts[0], node.parts[-1]
    if left.kind == "binary" and (node.word, left.word) in _MISLEADING_ON_LEFT:
        form = "`({}) {} {}`; write parentheses to say what you mean"
    elif node.word == "^" and left.kind == "unary" and left.word == "-":
        form = "`({}) {} {}`, with a negative base; write parentheses to say what you mean"
    elif right.kind == "binary" and (node.word, right.word) in _MISLEADING_ON_RIGHT:
        form = "`{} {} ({})`; write parentheses to say what you mean"
    elif node.word == "=" and source.text.startswith("!=", left.end - 1):
        form = "`({}) {} {}`, a factorial; “not equal” is `≠` or `~=`"
    else:
        return None
    first, second = (source.excerpt(Span(part.start, part.end), 30) for part in (left, right))
    return form.format(first, node.word, second)


def _clarifications(node: Syntax) -> tuple[Fix, ...]:
    """For a misleading reading: parentheses that keep it, and those that give the expected one."""
    left, right = node.parts[0], node.parts[-1]
    if node.word == "=":
        return (Fix.replacing(Span(left.end - 1, left.end + 1), "≠"),)
    if node.word in ("^", "⇒"):
        kept, other = left, Span(left.parts[-1].start, right.end)
    else:
        kept, other = right, Span(left.start, right.parts[0].end)
    return (
        Fix.parenthesizing(Span(kept.start, kept.end), "Add parentheses that keep this reading"),
        Fix.parenthesizing(other, "Add parentheses for the other reading"),
    )
