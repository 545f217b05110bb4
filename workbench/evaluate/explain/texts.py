"""How expressions and their results read in an explanation."""

from workbench.evaluate.explain.evaluation import Evaluated, OutOfReach, RunError
from workbench.evaluate.explain.excerpts import Excerpt, Focus
from workbench.language.printer import Printer
from workbench.language.traversal import Node, map_children
from workbench.language.tree import Assert, Binder, Expr, FaultKind, Pattern, Variable
from workbench.language.types import Type

ERROR = "error"
_LONGEST_WHOLE, _EXCERPT_WIDTH = 60, 32


def shown(result: Evaluated, type: Type, focus: Focus = ()) -> str:
    if isinstance(result, RunError):
        return ERROR
    if isinstance(result, OutOfReach):
        return result.brief
    excerpt = Excerpt(result, type, focus)
    text = excerpt.text(_LONGEST_WHOLE)
    return excerpt.text(_EXCERPT_WIDTH) if "…" in text else text


def excerpt_of(result: Evaluated, type: Type) -> Excerpt | None:
    return None if isinstance(result, RunError | OutOfReach) else Excerpt(result, type)


class _AsWritten(Printer):
    """Keeps each variable's name. A part is shown alone, where a new name would mean nothing."""

    def name(self, variable: Variable) -> str:
        return variable.name


def text_of(expression: Expr) -> str:
    bare = _without_flags(expression)
    assert isinstance(bare, Expr)
    return _AsWritten().text(bare)


def _without_flags(node: Node) -> Node:
    """The tree without the checker's tests that a variable has been assigned."""
    if isinstance(node, Assert) and node.fault.kind is FaultKind.UNASSIGNED:
        return node.body
    return map_children(node, _without_flags)


def pattern_text(pattern: Pattern) -> str:
    name = pattern.constructor.name if pattern.constructor else "_"
    variables = ",".join(variable.name for variable in pattern.variables)
    return f"{name}({variables})" if variables else name


def heading(word: str, binder: Binder) -> str:
    return f"{word} {', '.join(variable.name for variable in binder.variables)}"
