"""Rewritings of formulas that keep their meaning, errors and choices included.

They work on explicit trees, in which every check is an `Assert` or a `Fail`.
"""

from collections.abc import Callable
from dataclasses import replace

from workbench.evaluate.facts import Facts
from workbench.evaluate.prepare import faults
from workbench.language import build, tree
from workbench.language.build import TRUE, apply, junction_operands, ref
from workbench.language.definedness import membership
from workbench.language.traversal import children, subtype_conditions
from workbench.language.tree import Apply, Binder, Expr, Fold, Op, Range, Variable
from workbench.language.types import BOOL, SetType

OPPOSITE = {Op.EQ: Op.NE, Op.NE: Op.EQ, Op.LT: Op.GE, Op.GE: Op.LT, Op.GT: Op.LE, Op.LE: Op.GT}
AFFORDABLE = 10**6  # the cost of a term that is evaluated although it might not be needed
_Refine = Callable[[tree.Quantified], Expr]


def negated(formula: Expr) -> Expr:
    """The negation, pushed inward. The operands are evaluated just as they were."""
    match formula:
        case Apply() if formula.op in OPPOSITE:
            return Apply(formula.type, formula.span, OPPOSITE[formula.op], formula.operands)
        case tree.Junction(connective="∧"):
            return build.disjunction([negated(operand) for operand in formula.operands])
        case tree.Junction(connective="∨"):
            return build.conjunction([negated(operand) for operand in formula.operands])
        case tree.Quantified():
            dual = Fold.EXISTS if formula.fold is Fold.FORALL else Fold.FORALL
            return replace(formula, fold=dual, body=negated(formula.body))
    return build.negation(formula)


def junction(connective: str, operands: list[Expr]) -> Expr:
    """A conjunction or disjunction, less the operands that a literal keeps from being evaluated."""
    is_conjunction = connective == "∧"
    for index, operand in enumerate(operands):
        if build.is_literal(operand, not is_conjunction):
            operands = operands[: index + 1]
            break
    return (build.conjunction if is_conjunction else build.disjunction)(operands)


def with_choices_confined(node: tree.Always, facts: Facts) -> Expr:
    """Takes conjuncts out of a clause that chooses, so that they can move and tighten loops.

    The first ones come out if they make no choice. The last ones must be pure, since they are then
    skipped where only some choices would have skipped them.
    """
    inside = junction_operands(node.formula, "∧")
    before: list[Expr] = []
    after: list[Expr] = []
    while len(inside) > 1 and not facts.chooses(inside[0]):
        before.append(inside.pop(0))
    while len(inside) > 1 and facts.is_pure(inside[-1]):
        after.insert(0, inside.pop())
    return junction("∧", [*before, replace(node, formula=build.conjunction(inside)), *after])


def is_neutral(range: Range, facts: Facts) -> bool:
    """Whether just going through the range has no effect: its set or its subtype is pure."""
    if range.over is None and not subtype_conditions(range.variable.type):
        return True
    return facts.is_pure(build.quantified(Fold.FORALL, Binder((range,)), TRUE))


def may_move_ahead(formula: Expr, range: Range, passed: list[Expr], facts: Facts) -> bool:
    """Whether a test that doesn't use a loop's variable may be made once, before the loop and
    before the `passed` expressions in it.

    It must make no choice. If it may fail, it must be sure to be reached: it comes first in a loop
    over a type, which is never empty. Otherwise it and all that it passes must be pure.
    """
    if not (facts.is_steady(formula) and is_neutral(range, facts)):
        return False
    if not passed and range.over is None:
        return True
    return facts.cost(formula) < AFFORDABLE and all(map(facts.is_pure, [formula, *passed]))


def nested_quantifiers(
    node: tree.Quantified, facts: Facts, refine: _Refine = lambda same: same
) -> Expr:
    """A `∀` or `∃` as one miniscoped quantifier for each variable, without a filter. `refine` gets
    each of these in turn, and may put an equivalent formula in its place."""
    universal, binder = node.fold is Fold.FORALL, node.binder
    connective = "∨" if universal else "∧"
    body = node.body
    if binder.filter:
        body = junction(connective, [negated(binder.filter) if universal else binder.filter, body])
    for range in reversed(binder.ranges):
        body = _miniscoped(node, range, body, connective, facts, refine)
    return body


def _miniscoped(
    node: tree.Quantified, range: Range, body: Expr, connective: str, facts: Facts, refine: _Refine
) -> Expr:
    """Moves the operands that don't use the variable out of its quantifier, where
    `may_move_ahead` allows it. Over a set, which may be empty, that takes `∨` for a `∀`, and `∧`
    for an `∃`."""
    if range.over is None and isinstance(body, tree.Junction):
        connective = body.connective  # over a type, which is never empty, either one will do
    outside: list[Expr] = []
    inside: list[Expr] = []
    for operand in junction_operands(body, connective):
        independent = range.variable not in facts.free(operand)
        movable = independent and may_move_ahead(operand, range, inside, facts)
        (outside if movable else inside).append(operand)
    rest = junction(connective, inside)
    if inside or range.over:
        rest = refine(tree.Quantified(BOOL, node.span, node.fold, Binder((range,)), rest))
    return junction(connective, [*outside, rest])


def solution(formula: Expr, variable: Variable, facts: Facts) -> Expr | None:
    """The `e` of a formula that says `variable = e`, if `e` makes no choice and doesn't print."""
    if isinstance(formula, Apply) and formula.op in (Op.EQ, Op.IFF):
        for one, other in (formula.operands, formula.operands[::-1]):
            is_variable = isinstance(one, tree.Ref) and one.variable is variable
            if is_variable and variable not in facts.free(other) and facts.is_steady(other):
                return other
    return _set_by_its_elements(formula, variable, facts)


def _set_by_its_elements(formula: Expr, variable: Variable, facts: Facts) -> Expr | None:
    """`∀x:T. x∈variable ⇔ F` equates a `Set[T]` with `{x | x:T with F}`. If `F` fails for some `x`,
    then so does the search through all sets, at the set that agrees with `F` up to there."""
    match formula:
        case tree.Quantified(
            fold=Fold.FORALL,
            binder=Binder((Range(item, None),), None),
            body=Apply(op=Op.IFF) as iff,
        ) if variable.type == SetType(item.type):
            for one, other in (iff.operands, iff.operands[::-1]):
                is_member = isinstance(one, Apply) and one.op is Op.MEMBER
                sides = [isinstance(side, tree.Ref) and side.variable for side in children(one)]
                usable = variable not in facts.free(other) and facts.is_steady(other)
                if is_member and sides == [item, variable] and usable:
                    return build.quantified(Fold.SET, build.over(item, None, other), ref(item))
    return None


def solved_choice(node: tree.Choose, facts: Facts) -> Expr:
    """`choose x:T with x = e` as just `e`, if that is of the type.

    `T` must have no subtype in it, whose condition the search would evaluate. `e` would have been
    evaluated for the first value of `T`, so its errors stay the same.
    """
    (range, *others), condition = node.binder.ranges, node.binder.filter
    variable = range.variable
    if others or range.over or condition is None or subtype_conditions(variable.type):
        return node
    if isinstance(condition, tree.If) and isinstance(node.body, tree.Ref) and not node.otherwise:
        test = condition.condition
        if variable in facts.free(test) or not facts.is_steady(test):
            return node
        branches = [
            solved_choice(replace(node, binder=Binder((range,), branch)), facts)
            for branch in (condition.then, condition.otherwise)
        ]
        return tree.If(node.type, node.span, test, *branches)
    first, *rest = junction_operands(condition, "∧")
    value = solution(first, variable, facts)
    if value is None or (rest and node.otherwise):
        return node
    nothing = node.otherwise or tree.Fail(node.type, node.span, faults.no_choice(node.span))

    def if_fitting(test: Expr, then: Expr) -> Expr:
        return then if build.is_literal(test, True) else build.conditional(test, then, nothing)

    def taking(values: list[Expr]) -> Expr:
        chosen = if_fitting(build.conjunction(rest), node.body)
        taken = build.let(variable, build.retype(values[0], variable.type), chosen)
        return if_fitting(membership(values[0], variable.type), taken)

    return build.sharing([value], taking)


def extreme_of_listed(node: tree.Quantified) -> Expr | None:
    """`max x∈{a,b}. x` without making the set. Each element is still evaluated once, in order."""
    (range, *others), body = node.binder.ranges, node.body
    if (
        others
        or node.binder.filter
        or not (isinstance(range.over, Apply) and range.over.op is Op.SET)
    ):
        return None
    if not (isinstance(body, tree.Ref) and body.variable is range.variable):
        return None
    better = Op.LT if node.fold is Fold.MIN else Op.GT
    best = range.over.operands[0]
    for other in range.over.operands[1:]:
        best = build.sharing(
            [best, other], lambda v: build.conditional(apply(better, *v), v[0], v[1])
        )
    return best
