"""A `for` loop whose rounds commute, errors included, is run in one order and not in all.

That is sound if each `var` that the rounds assign is of one of two kinds. Either each round reads
and writes only its own cells of it, which the loop's variables index. Or it is never read, and only
moved one way: increased, decreased, set to one constant, or given or deprived of elements. Such a
variable ends the same in every order. It leaves its type in every order or in none, provided that
no subtype's condition sees the values in between. Nothing else may tell the order: the rounds don't
print or read `forSet`, and the loop has no measure. A round's choices and errors then depend only
on its own values.

The same holds for any subset of the rounds. So the states in which an invariant is due are those
after each subset, in any one order. A subset comes after its own subsets, so the first error is one
that a real run meets. The check for a subset is a function, whose results other inputs can use.
"""

from collections.abc import Hashable

from workbench.evaluate.prepare.counting import FiniteLoop, counting, is_countable
from workbench.evaluate.prepare.draining import as_for_loop
from workbench.evaluate.prepare.loops import invariant_check
from workbench.evaluate.prepare.outlining import Outlined
from workbench.language import build, tree
from workbench.language.build import TRUE, apply, number, ref, retype
from workbench.language.effects import Effects
from workbench.language.source import NOWHERE
from workbench.language.traversal import (
    Node,
    assigned_variables,
    assignment_targets,
    children,
    free_variables,
    substitute,
    subtype_conditions,
)
from workbench.language.tree import Apply, Assign, Block, Command, Declare, Expr, Op, Ref, Variable
from workbench.language.types import BOOL, IntType, count

_MOST_CANDIDATES = 2**16
_MOST_IN_SUBSETS = 1_024  # machine code goes through the subsets of a bit mask only
_ONE_WAY = frozenset((Op.ADD, Op.SUB, Op.UNION, Op.DIFFERENCE, Op.INTERSECTION))
_SYMMETRIC = frozenset((Op.ADD, Op.UNION, Op.INTERSECTION))


def in_one_order(original: tree.Loop, effects: Effects) -> Command | None:
    """The loop without a choice of orders, if no order can be told from another."""
    is_for_loop = isinstance(original, tree.BinderLoop) and original.entry_only
    loop = original if is_for_loop else as_for_loop(original)
    if not isinstance(loop, tree.BinderLoop) or loop.taking == "first" or loop.measures:
        return None
    if effects.prints(loop.body) or any(map(effects.prints, loop.invariants)):
        return None
    if loop.done in free_variables(loop.body) or not _Rounds(loop).commute_in(loop.body):
        return None
    type = build.bundle(loop.binder.variables).type
    if loop.invariants:
        has_all_subsets = loop.taking == "all" and count(type) <= _MOST_IN_SUBSETS
        return _through_subsets(loop) if has_all_subsets else None
    if is_for_loop and is_countable(type) and count(type) <= _MOST_CANDIDATES:
        return _counted(loop)
    return _through_subsets(loop)


def _counted(loop: tree.BinderLoop) -> Command:
    """The loop as `while` loops that count upward."""
    binder, span = loop.binder, loop.span
    current = build.bundle(binder.variables)

    def round_(values: list[Expr]) -> Command:
        pairs = zip(binder.variables, values, strict=True)
        return Block(span, (*(Declare(span, v, retype(e, v.type)) for v, e in pairs), loop.body))

    types = [variable.type for variable in binder.variables]
    is_restricted = binder.filter or any(range.over for range in binder.ranges)
    if not is_restricted and not subtype_conditions(current.type):
        return counting(span, types, round_)
    everything = Variable("all", loop.done.type)

    def round_if_due(values: list[Expr]) -> Command:
        candidate = apply(Op.TUPLE, *values) if values[1:] else values[0]
        due = apply(Op.MEMBER, candidate, ref(everything))
        return tree.Branch(span, due, round_(values), Block(span, ()))

    fitting = Declare(span, everything, build.quantified(tree.Fold.SET, binder, current))
    return Block(span, (fitting, counting(span, types, round_if_due)))


def _through_subsets(loop: tree.BinderLoop) -> Command:
    """Checks the invariants after the rounds for each subset, and then runs the rounds for all."""
    span, current = loop.span, build.bundle(loop.binder.variables)
    everything = Variable("all", loop.done.type)
    commands: list[Command] = [
        Declare(span, everything, build.quantified(tree.Fold.SET, loop.binder, current))
    ]
    if loop.invariants:
        on_entry = {v: Variable(v.name, v.type) for v in assigned_variables(loop.body)}
        commands += [Declare(NOWHERE, copy, ref(v)) for v, copy in on_entry.items()]
        subset = Variable(loop.done.name, loop.done.type)  # an error shows it by this name
        started = apply(Op.GT, apply(Op.SIZE, ref(subset)), number(0))
        trial = (
            *(Declare(NOWHERE, v, ref(copy)) for v, copy in on_entry.items()),
            _ascending(loop, subset),
            *(
                invariant_check(substitute(invariant, {loop.done: ref(subset)}), started)
                for invariant in loop.invariants
            ),
        )
        holds = Outlined(BOOL, span, (), tree.Always(BOOL, span, tree.Run(BOOL, span, trial, TRUE)))
        subsets = build.over(subset, apply(Op.SUBSETS, ref(everything)))
        commands.append(tree.Evaluate(span, build.quantified(tree.Fold.FORALL, subsets, holds)))
    return Block(span, (*commands, _ascending(loop, everything)))


def _ascending(loop: tree.BinderLoop, values: Variable) -> Command:
    """The rounds for a set of values, in one order and without invariants."""
    span, variables = loop.span, loop.binder.variables
    picked = Variable("picked", build.bundle(variables).type)
    parts = zip(variables, build.unbundle(ref(picked), len(variables)), strict=True)
    left = Variable("left", values.type, mutable=True)
    remove = Assign(NOWHERE, left, apply(Op.DIFFERENCE, ref(left), apply(Op.SET, ref(picked))))
    body = Block(span, (remove, *(Declare(span, *part) for part in parts), loop.body))
    first = tree.Pick(span, build.over(picked, ref(left)), body, Block(span, ()), "first")
    more = apply(Op.NE, ref(left), tree.Literal(left.type, NOWHERE, frozenset()))
    return Block(span, (Declare(NOWHERE, left, ref(values)), FiniteLoop(span, (), (), first, more)))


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
