"""How many steps the interpreter takes at least, told from a tree alone."""

from workbench.language import tree
from workbench.language.intervals import instances
from workbench.language.traversal import subtype_conditions
from workbench.language.tree import Binder, Expr, Fold, Op

_FOLLOWED_CALLS = 2  # inside each other


def least_steps(node: Expr, truth: bool | None = None, calls: int = _FOLLOWED_CALLS) -> int:
    """A lower bound for an evaluation without error, which gives this `truth` if one is named."""

    def of(part: Expr, truth: bool | None = None) -> int:
        return least_steps(part, truth, calls)

    match node:
        case tree.Apply(op=Op.NOT) if truth is not None:
            return 1 + of(node.operands[0], not truth)
        case tree.Apply():
            return 1 + sum(map(of, node.operands))
        case tree.Junction():
            return 1 + of(node.operands[0])
        case tree.If():
            return 1 + of(node.condition)
        case tree.Call() if calls:
            body = node.operation.body if node.direct else node.operation.seen_body
            return 1 + least_steps(body, truth, calls - 1)
        case tree.Quantified(fold=Fold.FORALL | Fold.EXISTS) if truth is None:
            return 1
        case tree.Quantified(fold=Fold.FORALL) if not truth:
            return 1 + of(node.body, False)
        case tree.Quantified(fold=Fold.EXISTS) if truth:
            return 1 + of(node.body, True)
        case tree.Quantified():
            each = of(node.binder.filter) if node.binder.filter else of(node.body, truth)
            return 1 + _sure_instances(node.binder) * (2 + each)
        case tree.Choose(taking="all"):
            return 1 + _sure_instances(node.binder) * (2 + of(node.binder.filter or node.body))
    return 1


def _sure_instances(binder: Binder) -> int:
    if any(range.over or subtype_conditions(range.variable.type) for range in binder.ranges):
        return 0
    return instances(binder)
