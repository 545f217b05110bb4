"""A `for` loop whose rounds commute, errors included, is run in one order and not in all.

That is sound if each `var` that the rounds assign is of one of two kinds. Either each round reads
and writes only its own cells of it, which the loop's variables index. Or it is never read, and only
moved one way: increased, decreased, set to one constant, or given or deprived of elements. Such a
variable ends the same in every order, and leaves its type in every order or in none.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import partial

from workbench.language import build, tree
from workbench.language.build import apply, number, ref, retype
from workbench.language.effects import Effects
from workbench.language.source import NOWHERE, Span
from workbench.language.traversal import (
    Node,
    assigned_variables,
    assignment_targets,
    children,
    free_variables,
    subtype_conditions,
)
from workbench.language.tree import Apply, Assign, Block, Command, Declare, Expr, Op, Ref, Variable
from workbench.language.types import IntType, TupleType, Type, count, interval

_MOST_CANDIDATES = 2**16
_ONE_WAY = frozenset((Op.ADD, Op.SUB, Op.UNION, Op.DIFFERENCE, Op.INTERSECTION))
_SYMMETRIC = frozenset((Op.ADD, Op.UNION, Op.INTERSECTION))


def in_one_order(loop: tree.BinderLoop, effects: Effects) -> Command | None:
    """The loop as `while` loops that count upward, if no order can be told from another."""
    binder, span = loop.binder, loop.span
    current = build.bundle(binder.variables)
    if not loop.entry_only or loop.invariants or loop.measures or effects.prints(loop.body):
        return None
    if not _is_countable(current.type) or count(current.type) > _MOST_CANDIDATES:
        return None
    if loop.done in free_variables(loop.body) or not _Rounds(loop).commute_in(loop.body):
        return None

    def round_(values: list[Expr]) -> Command:
        pairs = zip(binder.variables, values, strict=True)
        return Block(span, (*(Declare(span, v, retype(e, v.type)) for v, e in pairs), loop.body))

    types = [variable.type for variable in binder.variables]
    is_restricted = binder.filter or any(range.over for range in binder.ranges)
    if not is_restricted and not subtype_conditions(current.type):
        return _counting(span, types, round_)
    everything = Variable("all", loop.done.type)

    def round_if_due(values: list[Expr]) -> Command:
        candidate = apply(Op.TUPLE, *values) if values[1:] else values[0]
        due = apply(Op.MEMBER, candidate, ref(everything))
        return tree.Branch(span, due, round_(values), Block(span, ()))

    fitting = Declare(span, everything, build.quantified(tree.Fold.SET, binder, current))
    return Block(span, (fitting, _counting(span, types, round_if_due)))


def _is_countable(type: Type) -> bool:
    if isinstance(type, TupleType):
        return bool(type.items) and all(map(_is_countable, type.items))
    return isinstance(type, IntType)


def _counting(span: Span, types: Sequence[Type], body: Callable[[list[Expr]], Command]) -> Command:
    """Runs `body` for all values within the bounds of the types."""
    if not types:
        return body([])
    type, *later = types

    def go_on(value: Expr) -> Command:
        return _counting(span, later, lambda values: body([value, *values]))

    if isinstance(type, TupleType):
        return _counting(span, type.items, partial(_as_tuple, type, go_on))
    assert isinstance(type, IntType)
    following = Variable("following", interval(type.low, type.high + 1), mutable=True)
    now = Variable("now", interval(type.low, type.high))
    commands = (
        Declare(NOWHERE, now, retype(ref(following), now.type)),
        Assign(NOWHERE, following, apply(Op.ADD, ref(now), number(1))),
        go_on(ref(now)),
    )
    more = apply(Op.LE, ref(following), number(type.high))
    counting = tree.While(span, (), (), Block(NOWHERE, commands), more)
    return Block(NOWHERE, (Declare(NOWHERE, following, number(type.low)), counting))


def _as_tuple(like: TupleType, use: Callable[[Expr], Command], items: list[Expr]) -> Command:
    type = TupleType(tuple(item.type for item in items), like.fields)
    return use(Apply(type, NOWHERE, Op.TUPLE, tuple(items)))


class _Rounds:
    def __init__(self, loop: tree.BinderLoop) -> None:
        self._variables = loop.binder.variables
        self._assigned = assigned_variables(loop.body)
        self._ways: dict[Variable, Hashable] = {}

    def commute_in(self, node: Node) -> bool:
        if isinstance(node, Assign) and node.variable in self._assigned:
            return self._accumulates(node) or self._stores(node.variable, node.value, [])
        if any(target in self._assigned for target in assignment_targets(node)):
            return False
        whole, keys = _path(node)
        if whole and whole in self._assigned:
            return self._is_own_cell(whole, keys) and all(map(self.commute_in, keys))
        return all(map(self.commute_in, children(node)))

    def _is_only_way(self, variable: Variable, way: Hashable) -> bool:
        return self._ways.setdefault(variable, way) == way

    def _accumulates(self, command: Assign) -> bool:
        variable, value = command.variable, command.value
        value = value.value if isinstance(value, tree.Cast) else value
        if isinstance(value, tree.Literal):
            return self._is_only_way(variable, ("constant", value.value))
        if variable.type.conditions or not isinstance(value, Apply) or value.op not in _ONE_WAY:
            return False
        old, step = value.operands
        if value.op in _SYMMETRIC and _variable(step) is variable:
            old, step = step, old
        if _variable(old) is not variable or (isinstance(step.type, IntType) and step.type.low < 0):
            return False
        return self._is_only_way(variable, value.op) and self.commute_in(step)

    def _stores(self, variable: Variable, value: Expr, outer: list[Expr]) -> bool:
        """Whether `value` is the part of the variable at the `outer` keys with only this round's
        cell changed."""
        if isinstance(value, tree.Let):
            return self.commute_in(value.value) and self._stores(variable, value.body, outer)
        if not isinstance(value, Apply) or value.op is not Op.STORE:
            return False
        subject, key, cell = value.operands
        if _path(subject) != (variable, outer) or not self.commute_in(key):
            return False
        if self._is_own_cell(variable, [*outer, key]):
            return self.commute_in(cell)
        return self._stores(variable, cell, [*outer, key])

    def _is_own_cell(self, variable: Variable, keys: list[Expr]) -> bool:
        """Whether each of the loop's variables is a key, at the place where it always is."""
        named = [_variable(key) for key in keys]
        if not all(own in named for own in self._variables):
            return False
        return self._is_only_way(variable, tuple(map(named.index, self._variables)))


def _variable(node: Node) -> Variable | None:
    return node.variable if isinstance(node, Ref) else None


def _path(node: Node) -> tuple[Variable | None, list[Expr]]:
    """The `a` and the keys of `a[i]…[k]`."""
    keys: list[Expr] = []
    while isinstance(node, Apply) and node.op is Op.INDEX:
        node, key = node.operands
        keys.insert(0, key)
    return _variable(node), keys
