"""Decides "`b` is a permutation of `a`" by counting, instead of searching for the permutation.

There is an injective map `p` with `f(i) = g(p[i])` for all `i` just if `g` takes each value at
least as often as `f` does. That is sound if the formula says nothing else of `p` and is pure, if
its quantifiers go through all keys, and if no type has conditions. `f` and `g` are repeated, so
they may bind no variables.
"""

from typing import Any

from workbench.language import build, tree
from workbench.language.build import apply, number, ref
from workbench.language.effects import Effects
from workbench.language.intervals import bounds
from workbench.language.traversal import (
    bound_variables,
    free_variables,
    map_children,
    substitute,
    subtype_conditions,
    walk,
)
from workbench.language.tree import Apply, Binder, Expr, Fold, Op, Quantified, Range, Ref, Variable
from workbench.language.types import IntType, MapType, count, interval


def by_counting(node: Quantified, effects: Effects) -> Expr | None:
    """For an `∃`."""
    match node.binder.ranges:
        case (Range(tree.Variable(type=MapType(cell=IntType()) as type) as p, None),):
            parts = filter(None, (node.binder.filter, node.body))
            conjuncts = build.junction_operands(build.conjunction(parts), "∧")
        case _:
            return None
    if len(conjuncts) != 2 or subtype_conditions(type) or not effects.is_pure(node):
        return None
    for injective, matching in (conjuncts, conjuncts[::-1]):
        if _says_injective(injective, p) and (counted := _counted(matching, p, type)):
            return counted
    return None


def _is_any_key(each: Range, p: Variable) -> bool:
    type = each.variable.type
    if each.over or not isinstance(type, IntType) or type.conditions:
        return False
    return isinstance(p.type, MapType) and p.type.keys == range(type.low, type.high + 1)


def _says_injective(formula: Expr, p: Variable) -> bool:
    """Whether it is `∀i,j. i ≠ j ⇒ p[i] ≠ p[j]`, or that with `<`, `with` or turned round."""
    match formula:
        case Quantified(
            fold=Fold.FORALL, binder=Binder((i, j), None), body=tree.Junction() as body
        ):
            if body.connective != "⇒":
                return False
            premise, conclusion = body.operands
        case Quantified(fold=Fold.FORALL, binder=Binder((i, j), Apply() as premise)):
            conclusion = formula.body
        case _:
            return False
    if not (isinstance(premise, Apply) and isinstance(conclusion, Apply)):
        return False
    if premise.op is Op.EQ and conclusion.op is Op.EQ:
        cells, keys = premise, conclusion
    elif premise.op in (Op.NE, Op.LT, Op.GT) and conclusion.op is Op.NE:
        keys, cells = premise, conclusion
    else:
        return False
    both = {i.variable, j.variable}
    compared = {side.variable for side in keys.operands if isinstance(side, Ref)}
    indexed = {_key(side, p) for side in cells.operands}
    return compared == both and indexed == both and _is_any_key(i, p) and _is_any_key(j, p)


def _key(node: Expr, p: Variable) -> Variable | None:
    """The `i` of `p[i]`."""
    match node:
        case Apply(op=Op.INDEX, operands=(Ref() as subject, Ref() as key)) if subject.variable is p:
            return key.variable
    return None


def _counted(formula: Expr, p: Variable, type: MapType) -> Expr | None:
    match formula:
        case Quantified(
            fold=Fold.FORALL, binder=Binder((each,), None), body=Apply(op=Op.EQ) as equation
        ) if _is_any_key(each, p) and not any(map(bound_variables, walk(equation))):
            i, j = each.variable, Variable("image", type.cell)
        case _:
            return None

    def at_image(node: Any) -> Any:
        return ref(j) if _key(node, p) is i else map_children(node, at_image)

    for wanted, other in (equation.operands, equation.operands[::-1]):
        offered = at_image(other)
        if p not in free_variables(wanted, offered) and i not in free_variables(offered):
            return _as_often(i, wanted, j, offered)
    return None


def _as_often(i: Variable, wanted: Expr, j: Variable, offered: Expr) -> Expr:
    """Whether no value is `wanted` for more `i` than it is `offered` for `j`."""

    def enough(value: Expr) -> Expr:
        binders = (
            build.over(v, None, apply(Op.EQ, e, value)) for v, e in ((i, wanted), (j, offered))
        )
        return apply(Op.LE, *(build.quantified(Fold.SUM, b, number(1)) for b in binders))

    if isinstance(wanted.type, IntType) and count(wanted.type) <= count(i.type):
        each = Variable("value", interval(bounds(wanted).low, bounds(wanted).high))
        return build.quantified(Fold.FORALL, build.over(each), enough(ref(each)))
    each = Variable("key", i.type)
    claim = build.sharing([substitute(wanted, {i: ref(each)})], lambda v: enough(v[0]))
    return build.quantified(Fold.FORALL, build.over(each), claim)
