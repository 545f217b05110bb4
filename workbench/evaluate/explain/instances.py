"""Goes through the instances of a binder: its variables' values, one way after another."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product

from workbench.evaluate.explain.evaluation import Evaluated, RunError
from workbench.evaluate.explain.frames import ValueFrame
from workbench.evaluate.python.runtime import each_subset
from workbench.goals.formulas import exists
from workbench.interpreter.binders import joined
from workbench.language import build
from workbench.language.effects import Effects
from workbench.language.model import EvaluationError
from workbench.language.tree import (
    Apply,
    Binder,
    Expr,
    Fold,
    Literal,
    Op,
    Quantified,
    Range,
    Variable,
)
from workbench.language.types import Value
from workbench.language.values import as_int, as_set, ascending

Instance = tuple[ValueFrame, Evaluated]
"""A frame in which a binder's variables have values, and what the body comes to in it."""
_Chain = tuple[Instance, "_Chain"] | None  # an instance, and those before it
_SHORT_STRETCH = 64  # this many numbers are tried one by one


def each_frame(
    frame: ValueFrame, ranges: Sequence[Range], every_choice: bool = False
) -> Iterator[ValueFrame]:
    """The frames in order. A set that is chosen is the first that it may be, or with
    `every_choice` the union of all. A subtype's condition may raise `EvaluationError`."""
    if not ranges:
        yield frame
        return
    for value in _domain(frame, ranges[0], every_choice):
        frame.evaluator.watch()
        yield from each_frame(frame.given({ranges[0].variable: value}), ranges[1:], every_choice)


def _domain(frame: ValueFrame, range: Range, every_choice: bool) -> Iterable[Value]:
    if range.over is None:
        return frame.evaluator.members(range.variable.type)
    if (elements := _without_building(frame, range.over)) is not None:
        return elements
    sets = frame.evaluate(range.over)
    if isinstance(sets, RunError):
        return ()
    return union(sets if every_choice else sets[:1])


def union(sets: Iterable[Value]) -> list[Value]:
    """The elements of any of the sets, ascending."""
    return ascending(frozenset[Value]().union(*map(as_set, sets)))


def _without_building(frame: ValueFrame, over: Expr) -> Iterable[Value] | None:
    """The elements of a set that can be listed as they are needed, however many they are."""
    if not isinstance(over, Apply) or over.op not in (Op.INTERVAL, Op.SUBSETS, Op.CARTESIAN):
        return None
    operands: list[Value] = []
    for operand in over.operands:
        values = frame.evaluate(operand)
        if isinstance(values, RunError) or len(values) > 1:
            return None
        operands += values
    if over.op is Op.INTERVAL:
        return range(as_int(operands[0]), as_int(operands[1]) + 1)
    if over.op is Op.SUBSETS:
        return each_subset(as_set(operands[0]), *map(as_int, operands[1:]))
    return product(*(ascending(as_set(factor)) for factor in operands))


def filter_results(frame: ValueFrame, binder: Binder) -> Sequence[Value | RunError]:
    return frame.results(binder.filter) if binder.filter else [True]


def ranges_choose(binder: Binder) -> bool:
    return any(range.over and Effects().chooses(range.over) for range in binder.ranges)


def search(
    frame: ValueFrame, binder: Binder, test: Expr, wanted: Evaluated
) -> tuple[ValueFrame, int]:
    """Binds as many variables as it can so that the filter and `test` may come to `wanted`, and
    says how many. It goes one variable at a time, which leaves the long loops to compiled code."""
    formula = build.conjunction([binder.filter or build.TRUE, test])
    for index, variable in enumerate(binder.variables):
        rest = exists(binder.ranges[index + 1 :], formula)
        try:
            candidates = _domain(frame, binder.ranges[index], every_choice=True)
            if isinstance(candidates, range):
                candidates = _from_near_first(frame, variable, candidates, rest, wanted)
            ways = (frame.given({variable: value}) for value in candidates)
            found = next((inner for inner in ways if inner.allows(rest, wanted)), None)
        except EvaluationError:
            found = None
        if found is None:
            return frame, index
        frame = found
    return frame, len(binder.ranges)


def _from_near_first(
    frame: ValueFrame, variable: Variable, numbers: range, formula: Expr, wanted: Evaluated
) -> range:
    """The numbers from shortly before the first with which `formula` may come to `wanted`.

    Compiled code tries whole stretches, which double until one has such a number, and then halve.
    """
    low, high = Variable("low", variable.type), Variable("high", variable.type)
    stretch = build.apply(Op.INTERVAL, build.ref(low), build.ref(high))
    some = exists([Range(variable, stretch)], formula)

    def has_one(start: int, length: int) -> bool:
        last = min(start + length, numbers.stop) - 1
        return start > last or frame.given({low: start, high: last}).allows(some, wanted)

    if numbers.stop - numbers.start <= _SHORT_STRETCH:
        return numbers
    start, length = numbers.start, _SHORT_STRETCH
    while not has_one(start, length):
        start, length = start + length, 2 * length
    while length > _SHORT_STRETCH:
        length //= 2
        if not has_one(start, length):
            start += length
    return range(start, numbers.stop)


def leading_to(frame: ValueFrame, node: Quantified, result: Value) -> list[Instance]:
    """The instances of a fold, with choices made so that together they give the result."""
    first, *others = node.binder.ranges
    for fixed in _each_set(frame, first):
        found = _combination(each_frame(frame, [fixed, *others]), node, result)
        if found is not None:
            return found
    return []


def _each_set(frame: ValueFrame, range: Range) -> Iterator[Range]:
    """The range with each set that it may choose."""
    if range.over is None or not Effects().chooses(range.over):
        yield range
        return
    for chosen in frame.results(range.over):
        if not isinstance(chosen, RunError):
            yield replace(range, over=Literal(range.over.type, range.over.span, chosen))


def _combination(
    frames: Iterable[ValueFrame], node: Quantified, result: Value
) -> list[Instance] | None:
    """Keeps one way to each total that the instances so far may have; None is the total of none."""
    reached: dict[Value | None, _Chain] = {None: None}
    for frame in frames:
        fits = filter_results(frame, node.binder)
        following = dict(reached) if False in fits else {}
        values = frame.evaluate(node.body) if True in fits else []
        for value in [] if isinstance(values, RunError) else values:
            for total, chain in reached.items():
                following.setdefault(_extended(node.fold, total, value), ((frame, value), chain))
        reached = following
    if result not in reached:
        return None
    instances, chain = [], reached[result]
    while chain:
        instance, chain = chain
        instances.append(instance)
    return instances[::-1]


def _extended(fold: Fold, total: Value | None, value: Value) -> Value | None:
    """The total after one more instance with this value."""
    if fold in (Fold.FORALL, Fold.EXISTS):
        is_decided = total is (fold is Fold.EXISTS)
        return total if is_decided else value
    return joined(fold, total, frozenset([value]) if fold is Fold.SET else value)
