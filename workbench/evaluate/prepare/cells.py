"""Searches for an array one cell at a time, so that a bad start is dropped with all its endings.

This is sound because the formula makes no choice, the tests stay in their order, and so do the
arrays: errors are met exactly as before.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from workbench.evaluate.facts import Facts
from workbench.evaluate.prepare.formulas import junction, negated, nested_quantifiers
from workbench.language import build, tree
from workbench.language.build import apply, junction_operands, number, ref
from workbench.language.source import NOWHERE
from workbench.language.traversal import map_children, walk
from workbench.language.tree import Apply, Binder, Expr, Fold, Literal, Op, Range, Ref, Variable
from workbench.language.types import BOOL, IntType, MapType, count
from workbench.language.values import as_int

_FEW_ARRAYS = 200  # so few are quicker tried than written out
_EARLY_END = 10  # a quantifier may stop at any array, so it takes this many times more
_MOST_CELLS = 32
_MOST_VARIABLES = 64
_MOST_TESTS = 200
_MOST_NODES = 4000
_CHEAP_GUARD = 24

Instantiate = Callable[[Expr, dict[Variable, Expr]], Expr]
"""A simplified copy of an expression, with these atoms in place of variables."""


class Cells:
    def __init__(
        self, facts: Facts, prepare: Callable[[Expr], Expr], instantiate: Instantiate
    ) -> None:
        self._facts = facts
        self._prepare = prepare
        self._instantiate = instantiate

    def quantifier(self, node: tree.Quantified) -> Expr:
        """The cell-by-cell form of a `∀` or `∃` with one variable and no filter, or else itself."""
        sign: Callable[[Expr], Expr] = negated if node.fold is Fold.FORALL else lambda same: same
        range = node.binder.ranges[0]
        if not _is_splittable(range, _FEW_ARRAYS * _EARLY_END):
            return node
        if not (split := self._split(range.variable, sign(node.body))):
            return node
        search = tree.Quantified(BOOL, node.span, Fold.EXISTS, split[0], build.TRUE)
        return sign(nested_quantifiers(search, self._facts, self.quantifier))

    def filtered(self, node: tree.Choose | tree.Quantified) -> Expr:
        """The cell-by-cell form of a choice, sum, product, extreme or set, or else itself."""
        ranges, filter = node.binder.ranges, node.binder.filter
        if filter is None or len(ranges) > _MOST_VARIABLES:
            return node
        for index, range in enumerate(ranges):
            later = ranges[index + 1 :]
            usable = _is_splittable(range, _FEW_ARRAYS) and not any(r.over for r in later)
            if usable and (split := self._split(range.variable, filter)):
                cells, whole = split
                binder = Binder((*ranges[:index], *cells.ranges, *later), cells.filter)
                body = build.let(range.variable, whole, node.body)
                return self.filtered(replace(node, binder=binder, body=body))  # for rows
        return node

    def _split(self, array: Variable, formula: Expr) -> tuple[Binder, Expr] | None:
        """A binder of the cells and the array that they make, if a test can then be made early."""
        if not self._facts.is_steady(formula):
            return None
        type = array.type
        assert isinstance(type, MapType)
        cells = {as_int(key): Variable(f"{array.name}_cell", type.cell) for key in type.keys}
        base = Variable(array.name, type.unconditional()) if type.conditions else array
        conditions = [self._prepare(build.call(test, [ref(base)])) for test in type.conditions]
        formula = formula if base is array else self._instantiate(formula, {array: ref(base)})
        tests = [
            test
            for condition in (*conditions, formula)
            for conjunct in junction_operands(condition, "∧")
            for test in self._by_cell(conjunct, base, cells)
        ]
        if not self._prunes(tests, list(cells.values())):
            return None
        binder = Binder(tuple(map(Range, cells.values())), junction("∧", tests))
        return binder, build.retype(_assembled(base, cells), type)

    def _by_cell(self, formula: Expr, array: Variable, cells: dict[int, Variable]) -> list[Expr]:
        """Tests on the cells that together say the same."""
        parts = list(islice(self._conjuncts(formula, array), _MOST_TESTS + 1))
        tests = [_reading_cells(part, array, cells) for part in parts]
        needs_all = [array in self._facts.free(test) for test in tests]
        if all(needs_all) or len(tests) > _MOST_TESTS or len(list(walk(*tests))) > _MOST_NODES:
            tests = [formula]
        whole = _assembled(array, cells)
        return [build.let(array, whole, t) if array in self._facts.free(t) else t for t in tests]

    def _conjuncts(self, formula: Expr, array: Variable) -> Iterator[Expr]:
        """The formula's conjuncts, once the calls and `∀`s that read the array are written out."""
        parts = self._one_step(formula, array) if array in self._facts.free(formula) else None
        if parts is not None:
            yield from (conjunct for part in parts for conjunct in self._conjuncts(part, array))
        elif not build.is_literal(formula, True):
            yield formula

    def _one_step(self, formula: Expr, array: Variable) -> Iterator[Expr] | None:
        match formula:
            case tree.Junction(connective="∧"):
                return iter(formula.operands)
            case tree.Junction(operands=(*guards, tree.Quantified() | tree.Junction() as last)):
                guard = build.disjunction(guards)
                steps = self._facts.cost(guard) <= _CHEAP_GUARD and self._one_step(last, array)
                return (junction("∨", [guard, step]) for step in steps) if steps else None
            case tree.Quantified(fold=Fold.FORALL):
                return self._instances(formula)
            case tree.Call(operation=function) if self._can_inline(formula):
                arguments = dict(zip(function.parameters, formula.arguments, strict=True))
                return iter([self._instantiate(function.body, arguments)])
        return None

    def _can_inline(self, call: tree.Call) -> bool:
        return (
            all(isinstance(argument, Ref | Literal) for argument in call.arguments)
            and not self._facts.is_recursive(call.operation)
            and not any(isinstance(node, tree.Run) for node in walk(call.operation.body))
        )

    def _instances(self, node: tree.Quantified) -> Iterator[Expr] | None:
        (range, *others), body = node.binder.ranges, node.body
        variable, over, type = range.variable, range.over, range.variable.type
        if others or node.binder.filter or not isinstance(type, IntType):
            return None
        if type.conditions or count(type) > _MOST_CELLS + 2:
            return None
        if over is not None:
            if not (isinstance(over, Apply) and over.op is Op.INTERVAL):
                return None
            if not self._facts.is_pure(over) or self._facts.cost(over) > _CHEAP_GUARD:
                return None
            body = build.implication(apply(Op.MEMBER, ref(variable), over), body)
        return (self._instantiate(body, {variable: number(n)}) for n in _values(type))

    def _prunes(self, tests: Sequence[Expr], cells: Sequence[Variable]) -> bool:
        """Whether a test on some cells can be made before the last has its value."""
        passed: list[Expr] = []
        for test in tests:
            free = self._facts.free(test)
            if cells[-1] in free:
                passed.append(test)
            elif not free.isdisjoint(cells):
                return not passed or all(map(self._facts.is_pure, [test, *passed]))
        return False


def _is_splittable(range: Range, few: int) -> bool:
    type = range.variable.type
    if range.over or not isinstance(type, MapType) or not isinstance(type.key, IntType):
        return False
    return 1 < len(type.keys) <= _MOST_CELLS and count(type) > few


def _values(type: IntType) -> range:
    return range(type.low, type.high + 1)


def _reading_cells(node: Any, array: Variable, cells: dict[int, Variable]) -> Any:
    match node:
        case Apply(op=Op.INDEX, operands=(Ref(variable=subject), Literal(value=key))):
            return ref(cells[key], node.span) if subject is array and key in cells else node
    return map_children(node, lambda child: _reading_cells(child, array, cells))


def _assembled(array: Variable, cells: dict[int, Variable]) -> Expr:
    (_, first), *others = cells.items()
    whole = Apply(array.type, NOWHERE, Op.FILL, (ref(first),))
    for key, cell in others:
        whole = Apply(array.type, NOWHERE, Op.STORE, (whole, number(key), ref(cell)))
    return whole
