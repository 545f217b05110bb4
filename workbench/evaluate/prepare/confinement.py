"""Recognizes the tests that confine a variable, so that a loop need not try all its values.

`confines` and `pins` only guess what will pay. Verdicts rest on `set_bounds`, whose bounds are
implied by a test, and on `may_rely_on_subtype`. The terms of a bound are evaluated without the
tests that stood before them, which is sound only because those of a pure test are total.
"""

from collections.abc import Iterator
from typing import NamedTuple

from workbench.evaluate.facts import Facts
from workbench.evaluate.prepare.formulas import negated
from workbench.language import build, tree
from workbench.language.build import apply, ref
from workbench.language.intervals import element
from workbench.language.traversal import Node, children
from workbench.language.tree import Apply, Binder, Expr, Fold, Op, Range, Ref, Variable
from workbench.language.types import SetType, Type, count

FEW_VALUES = 64  # so few are quicker tried than confined
FEW_SETS = 2**10
_MOST_ELEMENTS = 4096
_COMPARISONS = frozenset((Op.LT, Op.LE, Op.GT, Op.GE, Op.EQ))
_BLIND_TO_SUBTYPES = _COMPARISONS | {
    Op.NE, Op.MEMBER, Op.SUBSET, Op.SIZE, Op.NEG, Op.ADD, Op.SUB, Op.MUL, Op.DIV, Op.MOD,
}  # fmt: skip


class SetBound(NamedTuple):
    """Elements that a set must have, or must lack: `item`, for each way through the `ranges` that
    passes the `tests`."""

    is_required: bool
    item: Expr
    ranges: tuple[Range, ...] = ()
    tests: tuple[Expr, ...] = ()

    def elements(self) -> Expr:
        if self.ranges:
            binder = Binder(self.ranges, build.conjunction(self.tests) if self.tests else None)
            return build.quantified(Fold.SET, binder, self.item)
        alone = apply(Op.SET, self.item)
        empty = tree.Literal(alone.type, alone.span, frozenset())
        return build.conditional(build.conjunction(self.tests), alone, empty)


def has_set_bounds(type: Type) -> bool:
    """Whether it is a type of sets for which working out bounds may pay."""
    is_set = isinstance(type, SetType) and count(type.element) <= _MOST_ELEMENTS
    return is_set and count(type) > FEW_SETS


def confines(test: Expr, variable: Variable, facts: Facts) -> bool:
    """Whether tightening might use the test."""
    if count(variable.type) <= FEW_VALUES or variable not in facts.free(test):
        return False
    if pins(test, variable, facts):
        return True
    if isinstance(test, Apply) and test.op in _COMPARISONS:
        return any(other_operand(test, variable, side, facts) for side in (0, 1))
    if isinstance(test, Apply) and test.op is Op.SUBSET and other_operand(test, variable, 0, facts):
        return True
    return has_set_bounds(variable.type) and any(set_bounds(test, variable, facts))


def may_rely_on_subtype(node: Node, variable: Variable) -> bool:
    """False if the variable occurs only where any value of its base type will do: as an operand of
    a relation or of arithmetic, or as the set of a `∀`."""
    if isinstance(node, Ref):
        return node.variable is variable
    inner = children(node)
    takes_any = isinstance(node, Apply) and node.op in _BLIND_TO_SUBTYPES
    if takes_any or (isinstance(node, tree.Quantified) and node.fold is Fold.FORALL):
        inner = [child for child in inner if not isinstance(child, Ref)]
    return any(may_rely_on_subtype(child, variable) for child in inner)


def pins(test: Expr, variable: Variable, facts: Facts) -> bool:
    """Whether it equates the variable with a value, or says that it is in a set."""
    if not isinstance(test, Apply) or test.op not in (Op.EQ, Op.MEMBER):
        return False
    sides = (0, 1) if test.op is Op.EQ else (0,)
    return any(other_operand(test, variable, side, facts) for side in sides)


def other_operand(test: Apply, variable: Variable, side: int, facts: Facts) -> Expr | None:
    """If the variable is the operand on this side, and doesn't occur in the other, that other."""
    own, other = test.operands[side], test.operands[1 - side]
    is_own = isinstance(own, Ref) and own.variable is variable
    return other if is_own and variable not in facts.free(other) else None


def set_bounds(test: Expr, variable: Variable, facts: Facts) -> Iterator[SetBound]:
    """Bounds that a set meets whenever it passes the test, which must be pure."""
    if variable not in facts.free(test):
        return
    match test:
        case Apply(op=Op.MEMBER) if item := other_operand(test, variable, 1, facts):
            yield SetBound(True, item)
        case Apply(op=Op.NOT, operands=(Apply(op=Op.MEMBER) as member,)):
            if item := other_operand(member, variable, 1, facts):
                yield SetBound(False, item)
        case Apply(op=Op.SUBSET) if part := other_operand(test, variable, 1, facts):
            each = Variable("element", element(part))
            yield SetBound(True, ref(each), (Range(each, part),))
        case Apply(op=Op.SUBSET) if whole := other_operand(test, variable, 0, facts):
            each = Variable("element", element(ref(variable)))
            outside = negated(apply(Op.MEMBER, ref(each), whole))
            yield SetBound(False, ref(each), (Range(each),), (outside,))
        case Apply(op=Op.IFF, operands=(left, right)):
            for implied in ([left, negated(right)], [negated(left), right]):
                yield from set_bounds(build.disjunction(implied), variable, facts)
        case tree.Junction(connective="∧"):
            for operand in test.operands:
                yield from set_bounds(operand, variable, facts)
        case tree.Junction(connective="∨"):
            own, *also = [part for part in test.operands if variable in facts.free(part)]
            needed = tuple(negated(part) for part in test.operands if part is not own)
            for bound in () if also else set_bounds(own, variable, facts):
                yield bound._replace(tests=(*needed, *bound.tests))
        case tree.Quantified(fold=Fold.FORALL, binder=Binder((range,), None)):
            yield from _bounds_for_all(range, test.body, variable, facts)


def _bounds_for_all(
    range: Range, body: Expr, variable: Variable, facts: Facts
) -> Iterator[SetBound]:
    over = range.over
    if over is None or variable not in facts.free(over):
        for bound in set_bounds(body, variable, facts):
            yield bound._replace(ranges=(range, *bound.ranges))
    elif isinstance(over, Ref) and variable not in facts.free(body):
        candidates = Range(range.variable)
        if range.variable.type == element(over):
            yield SetBound(False, ref(range.variable), (candidates,), (negated(body),))
