"""Warns of formulas that are well typed, but hardly say what their author means."""

from collections.abc import Sequence

from workbench.language.checker.scope import Scope
from workbench.language.diagnostics import Diagnostic
from workbench.language.edits import Fix, TextEdit, parentheses_around
from workbench.language.lexer import scan
from workbench.language.source import Span
from workbench.language.syntax import Syntax
from workbench.language.tree import Variable

_CONSTANTS = ("truth", "number")
_FOR_EFFECT = ("print_value", "print_in", "assertion", "check")
_NOT_ALL = ", which doesn't say that all are equivalent"


def warn_of_unused_ranges(scope: Scope, node: Syntax, variables: Sequence[Variable]) -> None:
    """Warns of each variable of a binder that is never read. `∃x∈S. ⊤` has no need of its `x`."""
    binder, body = reversed(node.parts) if node.kind == "set_builder" else node.parts
    for index, variable in enumerate(variables):
        is_over_type = binder.parts[index].parts[1].kind == "type"
        if variable not in scope.read and (is_over_type or body.kind not in _CONSTANTS):
            removal = _removal(scope, node, binder, index) if is_over_type else []
            _warn_of_unused(scope, variable, removal)


def warn_of_unused_definitions(scope: Scope, let: Syntax, variables: Sequence[Variable]) -> None:
    """`let r = f(x) in ⊤` and `let u = print x in …` are there to have their values computed."""
    *definitions, body = let.parts
    for definition, variable in zip(definitions, variables, strict=True):
        is_for_effect = body.kind in _CONSTANTS or _bare(definition.parts[1]).kind in _FOR_EFFECT
        if variable not in scope.read and not is_for_effect:
            _warn_of_unused(scope, variable, [])


def _warn_of_unused(scope: Scope, variable: Variable, removal: Sequence[TextEdit]) -> None:
    fix = Fix(f"Remove `{variable.name}`", tuple(removal)).moved(scope.declaration.span.start)
    message = f"`{variable.name}` is bound here, but never used"
    scope.warn(variable.span, message, [fix] if removal else [])


def _removal(scope: Scope, node: Syntax, binder: Syntax, index: int) -> list[TextEdit]:
    """How to be rid of a range over a type. The meaning stays, as no type is empty."""
    ranges = [part for part in binder.parts if part.kind == "range"]
    if index + 1 < len(ranges):
        return [TextEdit(Span(ranges[index].start, ranges[index + 1].start), "")]
    if index:
        return [TextEdit(Span(ranges[index - 1].end, ranges[index].end), "")]
    if node.kind != "quantifier" or len(binder.parts) > 1:
        return []
    body = node.parts[1]
    head = Span(node.start, body.start)
    is_operand = any(outer.kind in ("unary", "binary") for outer in scope.around(node)[-1:])
    if is_operand and body.kind == "binary":  # only the quantifier holds it together
        return [TextEdit(head, "("), TextEdit.insertion(body.end, ")")]
    return [TextEdit(head, "")]


def warn_of_weak_witness(scope: Scope, quantifier: Syntax) -> None:
    """Warns of `∃x. A ⇒ B`, unless `A` is about other variables and so might stand outside."""
    binders, body = [], quantifier
    while body.kind == "quantifier" and body.word == "∃":
        binders.append(body.parts[0])
        body = _bare(body.parts[1])
    if not binders or body.kind != "binary" or body.word != "⇒":
        return
    premise, conclusion = body.parts
    names = {part.parts[0].word for b in binders for part in b.parts if part.kind == "range"}
    if not _mentions(premise, names):
        return
    arrow = _token_after(scope, premise)
    if any(warning.span == arrow for warning in scope.diagnostics):  # for an outer `∃`
        return
    fixes = [_as_conjunction(scope, body, arrow)]
    if not _mentions(conclusion, names) and quantifier.end == body.end:
        existence = Span(scope.span(quantifier).start, scope.span(premise).end)
        fixes.insert(0, Fix.parenthesizing(existence, "End the `∃` before the `⇒`"))
    excerpt = scope.model.source.excerpt(scope.span(premise), 30)
    message = f"this `⇒` makes the `∃` true as soon as `{excerpt}` is false for some value"
    scope.warn(arrow, f"{message}; did you mean `∧`? If not, write `¬A ∨ B`", fixes)


def _as_conjunction(scope: Scope, implication: Syntax, arrow: Span) -> Fix:
    edits = [TextEdit(arrow, "∧")]
    for operand in implication.parts:
        if operand.kind == "binary" and operand.word in ("∨", "⇒"):
            edits += parentheses_around(scope.span(operand))
    return Fix("Change to `∧`", tuple(edits))


def warn_of_chained_equivalence(scope: Scope, binary: Syntax) -> None:
    """Warns of `a ⇔ b ⇔ c`, which is also true if just one of the three is."""
    operands, rest = [], binary
    while rest.kind == "binary" and rest.word == "⇔":
        rest, last = rest.parts
        operands.append(scope.span(last))
    span, source = scope.span(binary), scope.model.source
    if len(operands) < 2 or any(_is_for_longer_chain(d, span) for d in scope.diagnostics):
        return
    last_span, *middle = operands
    kept = scope.span(binary.parts[0])
    pairs = [TextEdit.insertion(m.end, f") ∧ ({source.text[m.start : m.end]}") for m in middle]
    fixes = [
        Fix("Say that all are equivalent", (*parentheses_around(span), *pairs)),
        Fix.parenthesizing(kept, "Add parentheses that keep this reading"),
    ]
    reading = f"`({source.excerpt(kept, 30)}) ⇔ {source.excerpt(last_span, 30)}`"
    scope.warn(span, f"`{source.excerpt(span)}` is read as {reading}{_NOT_ALL}", fixes)


def _is_for_longer_chain(warning: Diagnostic, span: Span) -> bool:
    return warning.span.start == span.start and warning.message.endswith(_NOT_ALL)


def _token_after(scope: Scope, node: Syntax) -> Span:
    tokens = scan(scope.model.source.text, scope.span(node).end)
    return next(token.span for token in tokens if token.kind != "COMMENT")


def _bare(node: Syntax) -> Syntax:
    return _bare(node.parts[0]) if node.kind == "group" else node


def _mentions(node: Syntax, names: set[str]) -> bool:
    if node.kind == "name":
        return node.word in names
    return any(_mentions(part, names) for part in node.parts)
