"""The error for `a < b < c`, which mathematics allows and RISCAL doesn't."""

from workbench.language.checker.scope import Scope
from workbench.language.edits import Fix, TextEdit, parentheses_around
from workbench.language.syntax import Syntax

_ORDERS = ("<", "≤", ">", "≥")
_COMPARISONS = (*_ORDERS, "=", "≠")


def refuse_chained_comparison(scope: Scope, node: Syntax) -> None:
    if node.word not in _ORDERS:
        return
    left, right = node.parts
    for inner, side in ((left, -1), (right, 0)):
        if _is_comparison(inner):
            start, end = scope.span(inner.parts[side])
            repeated = TextEdit.insertion(end, f" ∧ {scope.model.source.text[start:end]}")
            message = "comparisons can't be chained: write `a < b ∧ b < c` for `a < b < c`"
            edits = repeated, *_parentheses(scope, node)
            scope.reject(node, message, [Fix("Split the chain with `∧`", edits)])


def _is_comparison(node: Syntax) -> bool:
    return node.kind == "binary" and node.word in _COMPARISONS


def _parentheses(scope: Scope, chain: Syntax) -> tuple[TextEdit, ...]:
    """The parentheses that keep all of a chain under its `¬`, which binds more tightly than `∧`."""
    outer = scope.around(chain)
    while outer and _is_comparison(outer[-1]):
        chain = outer.pop()
    is_negated = outer and outer[-1].kind == "unary"
    return parentheses_around(scope.span(chain)) if is_negated else ()
