"""Computes `choose y:Map with ∀i. y[i] = e` cell by cell, instead of trying all maps.

At most one map fits if the quantifier goes through all keys, and `e` neither reads `y`, chooses nor
prints. The errors are the same too: the search evaluates `e` for a key just if some map agrees with
it on all keys before, which is if all values before were of the cells' type. No type may have
conditions, since the search would evaluate them. The `∀` must be the first conjunct, so that the
others are evaluated only for the map that fits. There must be no `else`, so that a value outside
the cells' type, or a false conjunct, ends in an error.
"""

from workbench.evaluate.prepare import faults
from workbench.evaluate.prepare.counting import counting
from workbench.evaluate.prepare.outlining import Outlined
from workbench.language import build, tree
from workbench.language.build import NOTHING, apply, ref, retype
from workbench.language.definedness import membership
from workbench.language.effects import Effects
from workbench.language.source import NOWHERE
from workbench.language.traversal import free_variables, subtype_conditions
from workbench.language.tree import Apply, Command, Declare, Expr, Fold, Op, Ref, Variable
from workbench.language.types import BoolType, IntType, MapType, SetType, TupleType, Type


def by_cells(node: tree.Choose, effects: Effects) -> Expr | None:
    (range, *others), condition = node.binder.ranges, node.binder.filter
    whole = range.variable
    if others or range.over or node.otherwise or not condition:
        return None
    if not isinstance(whole.type, MapType) or subtype_conditions(whole.type):
        return None
    equation, *rest = build.junction_operands(condition, "∧")
    keys: list[Variable] = []
    while isinstance(equation, tree.Quantified) and equation.fold is Fold.FORALL:
        if equation.binder.filter or any(range.over for range in equation.binder.ranges):
            return None
        keys += equation.binder.variables
        equation = equation.body
    if not (keys and isinstance(equation, Apply) and equation.op in (Op.EQ, Op.IFF)):
        return None
    if effects.chooses(condition) or effects.prints(condition):
        return None
    for cell, value in (equation.operands, equation.operands[::-1]):
        path = _path(cell, whole)
        if path is None or len(path) != len(keys) or set(path) != set(keys):
            continue
        if whole not in free_variables(value) and (blank := _any_value(whole.type)):
            fault = faults.no_choice(node.span)
            chosen = node.body
            if rest:
                chosen = tree.Assert(chosen.type, node.span, build.conjunction(rest), fault, chosen)
            return build.let(whole, _filled(blank, keys, path, value, cell.type, fault), chosen)
    return None


def _path(cell: Expr, whole: Variable) -> list[Variable] | None:
    """The `i`, …, `k` of `whole[i]…[k]`, if each is a variable for just the integer keys there."""
    match cell:
        case Ref() if cell.variable is whole:
            return []
        case Apply(op=Op.INDEX, operands=(subject, Ref(variable=key))):
            type, outer = key.type, _path(subject, whole)
            if outer is None or not isinstance(type, IntType) or type.conditions:
                return None
            assert isinstance(subject.type, MapType)
            return [*outer, key] if subject.type.keys == range(type.low, type.high + 1) else None
    return None


def _any_value(type: Type) -> Expr | None:
    match type:
        case BoolType():
            return build.FALSE
        case IntType():
            return build.number(type.low)
        case SetType():
            return tree.Literal(type, NOWHERE, frozenset())
        case MapType() if cell := _any_value(type.cell):
            return Apply(type, NOWHERE, Op.FILL, (cell,))
        case TupleType() if type.items:
            items = tuple(filter(None, map(_any_value, type.items)))
            return Apply(type, NOWHERE, Op.TUPLE, items) if len(items) == len(type.items) else None
    return None


def _filled(
    blank: Expr, keys: list[Variable], path: list[Variable], value: Expr, cell: Type, no: tree.Fault
) -> Expr:
    """The map with `value` at each `path`. It fails with `no` at a value that is not a `cell`."""
    result, found = Variable("filled", blank.type, mutable=True), Variable("cell", value.type)

    def stored(subject: Expr, below: list[Variable]) -> Expr:
        if not below:
            return retype(ref(found), cell)
        inner = stored(apply(Op.INDEX, subject, ref(below[0])), below[1:])
        return Apply(subject.type, NOWHERE, Op.STORE, (subject, ref(below[0]), inner))

    def fill(values: list[Expr]) -> Command:
        check = tree.Assert(NOTHING.type, no.span, membership(ref(found), cell), no, NOTHING)
        commands: tuple[Command, ...] = (
            *(Declare(NOWHERE, *pair) for pair in zip(keys, values, strict=True)),
            Declare(NOWHERE, found, value),
            tree.Evaluate(NOWHERE, check),
            tree.Assign(NOWHERE, result, stored(ref(result), path)),
        )
        return tree.Block(NOWHERE, commands)

    loops = counting(no.span, [key.type for key in keys], fill)
    return Outlined(result.type, no.span, (Declare(NOWHERE, result, blank), loops), ref(result))
