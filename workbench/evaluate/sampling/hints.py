"""What the form of some formulas says about the values of a variable that satisfy them.

A hint only steers the sampler. Each sample is tested against the formulas themselves, so a wrong
or a missing hint costs samples, and never soundness.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from workbench.language import build, tree
from workbench.language.build import apply, number, ref
from workbench.language.traversal import free_variables, map_children, substitute, walk
from workbench.language.tree import Apply, Expr, Fold, Op, Ref, Variable
from workbench.language.types import IntType, MapType, SetType, TupleType

_MIRRORED = {Op.LT: Op.GT, Op.LE: Op.GE, Op.GT: Op.LT, Op.GE: Op.LE, Op.EQ: Op.EQ}
_DEEPEST_INLINING = 3


@dataclass
class Hints:
    """Terms that don't read the variable."""

    equal: list[Expr] = field(default_factory=list)
    at_least: list[Expr] = field(default_factory=list)
    at_most: list[Expr] = field(default_factory=list)
    member_of: list[Expr] = field(default_factory=list)
    subset_of: list[Expr] = field(default_factory=list)
    superset_of: list[Expr] = field(default_factory=list)


def reads(formula: Expr, variable: Variable) -> bool:
    return variable in free_variables(formula)


def conjuncts(formulas: Iterable[Expr], depth: int = _DEEPEST_INLINING) -> Iterator[Expr]:
    """The conjuncts, also those inside predicates and `∀`s."""
    for formula in formulas:
        match formula:
            case tree.Junction(connective="∧"):
                yield from conjuncts(formula.operands, depth)
            case tree.Always():
                yield from conjuncts([formula.formula], depth)
            case tree.Call(operation=called) if depth and _can_inline(formula):
                arguments = dict(zip(called.parameters, formula.arguments, strict=True))
                yield from conjuncts([substitute(called.body, arguments)], depth - 1)
            case tree.Quantified(fold=Fold.FORALL):
                for part in conjuncts([formula.body], depth):
                    yield build.quantified(Fold.FORALL, formula.binder, part)
            case Apply(op=Op.MEMBER, operands=(item, Apply(op=Op.INTERVAL, operands=(low, high)))):
                yield from (apply(Op.LE, low, item), apply(Op.LE, item, high))
            case Apply(op=Op.MEMBER, operands=(item, Apply(op=Op.SUBSETS, operands=operands))):
                whole, *sizes = operands
                yield apply(Op.SUBSET, item, whole)
                if sizes:
                    size = apply(Op.SIZE, item)
                    yield from (apply(Op.LE, sizes[0], size), apply(Op.LE, size, sizes[-1]))
            case _:
                yield formula


def _can_inline(call: tree.Call) -> bool:
    """No argument may bind a variable, or its copies could nest."""
    plain = Ref | tree.Literal | Apply | tree.Field | tree.Cast
    is_plain = all(isinstance(node, plain) for node in walk(*call.arguments))
    return is_plain and not isinstance(call.operation.body, tree.Run)


def hints_for(variable: Variable, formulas: Sequence[Expr]) -> Hints:
    hints = Hints()
    for formula in formulas:
        if not isinstance(formula, Apply) or len(formula.operands) != 2:
            continue
        op, (left, right) = formula.op, formula.operands
        is_left, is_right = reads(left, variable), reads(right, variable)
        if is_left == is_right:
            continue
        own, other = (left, right) if is_left else (right, left)
        if op in _MIRRORED:
            _compare(hints, variable, own, op if is_left else _MIRRORED[op], other)
        elif _is(own, variable) and op is Op.IFF:
            hints.equal.append(other)
        elif _is(own, variable) and op is Op.SUBSET:
            (hints.subset_of if is_left else hints.superset_of).append(other)
        elif _is(own, variable) and op is Op.MEMBER and is_left:
            hints.member_of.append(other)
        elif _is(own, variable) and op is Op.MEMBER:
            hints.superset_of.append(apply(Op.SET, other))
    return hints


def _is(node: Expr, variable: Variable) -> bool:
    return isinstance(node, Ref) and node.variable is variable


def _compare(hints: Hints, variable: Variable, own: Expr, op: Op, other: Expr) -> None:
    """Note `own op other`, solved for the variable through sums and differences."""
    if isinstance(own, Apply) and own.op in (Op.ADD, Op.SUB):
        left, right = own.operands
        if not reads(right, variable):
            inverse = Op.SUB if own.op is Op.ADD else Op.ADD
            _compare(hints, variable, left, op, apply(inverse, other, right))
        elif not reads(left, variable) and own.op is Op.ADD:
            _compare(hints, variable, right, op, apply(Op.SUB, other, left))
        elif not reads(left, variable):
            _compare(hints, variable, right, _MIRRORED[op], apply(Op.SUB, left, other))
    elif _is(own, variable) and op is Op.EQ:
        hints.equal.append(other)
    elif _is(own, variable) and isinstance(variable.type, IntType):
        if op in (Op.LT, Op.LE):
            hints.at_most.append(apply(Op.SUB, other, number(1)) if op is Op.LT else other)
        else:
            hints.at_least.append(apply(Op.ADD, other, number(1)) if op is Op.GT else other)


def defined_last(variables: Sequence[Variable], formulas: Sequence[Expr]) -> list[Variable]:
    """The order in which to draw: a variable that an equation defines waits for the others."""
    equations = [f for f in formulas if isinstance(f, Apply) and f.op in (Op.EQ, Op.IFF)]
    sides = [side for equation in equations for side in equation.operands]
    is_related = {v: any(_is(side, v) for side in sides) for v in variables}
    for equation in equations:
        if len(set(variables).intersection(free_variables(equation))) == 1:
            is_related |= {v: False for v in variables if reads(equation, v)}
    return sorted(variables, key=is_related.__getitem__)


def on_fields(record: Variable, fields: Sequence[Variable], formulas: Sequence[Expr]) -> list[Expr]:
    """Those of the formulas that can be said of the fields."""
    assert isinstance(record.type, TupleType)

    def field_of(node: Expr) -> Variable | None:
        is_field = isinstance(node, tree.Field) and _is(node.subject, record)
        return fields[node.index] if is_field and isinstance(node, tree.Field) else None

    return _on_parts(record, formulas, field_of)


def on_size(collection: Variable, size: Variable, formulas: Sequence[Expr]) -> list[Expr]:
    """Those of the formulas that can be said of a set's size."""

    def size_of(node: Expr) -> Variable | None:
        match node:
            case Apply(op=Op.SIZE, operands=(operand,)) if _is(operand, collection):
                return size
        return None

    return _on_parts(collection, formulas, size_of)


def on_elements(collection: Variable, item: Variable, formulas: Sequence[Expr]) -> list[Expr]:
    """What the formulas ask of each element of a set."""
    assert isinstance(collection.type, SetType)
    found: list[Expr] = [
        apply(Op.MEMBER, ref(item), whole) for whole in hints_for(collection, formulas).subset_of
    ]
    for range, body in _universals(formulas):
        if range.over and _is(range.over, collection) and not reads(body, collection):
            found.append(substitute(body, {range.variable: ref(item)}))
    return found


def on_cells(map_: Variable, key: Variable, cell: Variable, formulas: Sequence[Expr]) -> list[Expr]:
    """What the formulas ask of each cell of a map, given its key."""
    assert isinstance(map_.type, MapType)

    def cell_of(node: Expr) -> Variable | None:
        match node:
            case Apply(op=Op.INDEX, operands=(subject, index)) if _is(subject, map_):
                return cell if _is(index, key) else None
        return None

    instances = []
    for range, body in _universals(formulas):
        type = range.variable.type
        is_same = type == key.type or (isinstance(type, IntType) and isinstance(key.type, IntType))
        if is_same and not type.conditions:
            guards = [apply(Op.MEMBER, ref(key), range.over)] if range.over else []
            if isinstance(type, IntType) and type != key.type:
                ends = apply(Op.INTERVAL, number(type.low), number(type.high))
                guards.insert(0, apply(Op.MEMBER, ref(key), ends))
            instance = build.implication(build.conjunction(guards), body)
            instances.append(substitute(instance, {range.variable: ref(key)}))
    return _on_parts(map_, instances, cell_of)


def _universals(formulas: Sequence[Expr]) -> Iterator[tuple[tree.Range, Expr]]:
    """The variable and the claim of each `∀` with one variable."""
    for formula in formulas:
        match formula:
            case tree.Quantified(fold=Fold.FORALL, binder=tree.Binder((range,), filter)):
                yield range, build.implication(filter or build.TRUE, formula.body)


def _on_parts(
    whole: Variable, formulas: Sequence[Expr], part_of: Callable[[Expr], Variable | None]
) -> list[Expr]:
    """The formulas that read only parts of a variable, with variables in place of those."""

    def visit(node: Any) -> Any:
        part = part_of(node)
        return ref(part) if part else map_children(node, visit)

    rewritten = (visit(formula) for formula in formulas if reads(formula, whole))
    return [formula for formula in rewritten if not reads(formula, whole)]
