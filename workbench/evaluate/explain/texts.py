"""How expressions and their results read in an explanation."""

from workbench.evaluate.explain.evaluation import Evaluated, OutOfReach, RunError
from workbench.language.printer import Printer
from workbench.language.traversal import Node, map_children
from workbench.language.tree import Assert, Binder, Expr, FaultKind, Pattern, Variable
from workbench.language.types import MapType, Type
from workbench.language.values import as_tuple, show_briefly

ERROR = "error"
# Writing out a larger value takes long, and a line has room only for its start.
_MOST_ITEMS = 50_000
_MOST_BITS = 50_000


def shown(result: Evaluated, type: Type) -> str:
    match result:
        case RunError():
            return ERROR
        case OutOfReach():
            return result.brief
        case frozenset() if len(result) > _MOST_ITEMS:
            return f"a set of {len(result):,} elements"
        case int() if result.bit_length() > _MOST_BITS:
            return f"a number of {result.bit_length():,} bits"
    if isinstance(type, MapType) and len(as_tuple(result)) > _MOST_ITEMS:
        return f"a map of {len(as_tuple(result)):,} cells"
    return show_briefly(result, type)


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
