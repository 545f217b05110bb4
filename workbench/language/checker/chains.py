"""The error for `a < b < c`, which mathematics allows and RISCAL doesn't."""

from workbench.language.checker.scope import Scope
from workbench.language.edits import Fix, TextEdit
from workbench.language.syntax import Syntax

_ORDERS = ("<", "≤", ">", "≥")


def refuse_chained_comparison(scope: Scope, node: Syntax) -> None:
    if node.word not in _ORDERS:
        return
    left, right = node.parts
    for inner, side in ((left, -1), (right, 0)):
        if inner.kind == "binary" and inner.word in (*_ORDERS, "=", "≠"):
            start, end = scope.span(inner.parts[side])
            repeated = TextEdit.insertion(end, f" ∧ {scope.model.source.text[start:end]}")
            message = "comparisons can't be chained: write `a < b ∧ b < c` for `a < b < c`"
            scope.reject(node, message, [Fix("Split the chain with `∧`", (repeated,))])
