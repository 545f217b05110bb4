"""Quantifiers, sums and choices: their instances, and the one that decides."""

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from workbench.evaluate.explain.frames import Frame, Result, Stop, shown
from workbench.evaluate.explain.nodes import Node, Pending, Role, paged
from workbench.evaluate.explain.terms import Terms, is_plain
from workbench.goals.formulas import exists
from workbench.language import build
from workbench.language.effects import Effects
from workbench.language.source import Span
from workbench.language.tree import Binder, Choose, Expr, Fold, Literal, Op, Quantified, Range
from workbench.language.types import Value
from workbench.language.values import ascending

_FOLDS: dict[Fold, tuple[Value, Callable[[Any, Any], Value]]] = {
    Fold.FORALL: (True, operator.and_),
    Fold.EXISTS: (False, operator.or_),
    Fold.SUM: (0, operator.add),
    Fold.PRODUCT: (1, operator.mul),
    Fold.MIN: (None, lambda least, value: value if least is None else min(least, value)),
    Fold.MAX: (None, lambda most, value: value if most is None else max(most, value)),
    Fold.SET: (frozenset(), lambda elements, value: elements | {value}),
}
_NONE_FITS = Node("no values fit")

_Instance = tuple[Frame, Result]  # with the body's result


class Binders:
    def __init__(self, terms: Terms) -> None:
        self._terms = terms

    def quantified(self, frame: Frame, node: Quantified, result: Result) -> list[Node]:
        fold = node.fold
        if isinstance(result, Stop):
            return self.failing(frame, node, result)
        if fold in (Fold.MIN, Fold.MAX) or (fold, result) in (
            (Fold.FORALL, False),
            (Fold.EXISTS, True),
        ):
            others = Node("all instances", unfold=lambda: self._all(frame, node, result))
            return [*self._deciding(frame, node, result), others]
        if fold in (Fold.FORALL, Fold.EXISTS) and not _ranges_choose(node.binder):
            return self._all(frame, node, result)
        if Effects().chooses(node):
            picks = _picks(frame, node, result)
            return self._listed(node, lambda: iter(picks))
        return self._all(frame, node, result)

    def choice(self, frame: Frame, node: Choose, result: Result) -> list[Node]:
        if isinstance(result, Stop):
            found = self.failing(frame, node, result)
        else:
            found = self._deciding(frame, node, result)
        if found or node.otherwise is None:
            return found
        return [_NONE_FITS, self._terms.node(frame, node.otherwise, result, True, "else ")]

    def failing(self, frame: Frame, node: Quantified | Choose, error: Stop) -> list[Node]:
        """The first instance with an error, if there is one."""
        ranges, body = node.binder.ranges, node.body
        test = build.sharing([body], lambda _: build.FALSE)
        if isinstance(node, Quantified) and node.fold in (Fold.FORALL, Fold.EXISTS):
            test = body if node.fold is Fold.EXISTS else build.negation(body)
        inner, bound = _search(frame, node.binder, test, error)
        if bound == len(ranges):
            return [self._instance(node, (inner, error), deciding=True)]
        over = ranges[bound].over
        if over is None or not inner.allows(over, error):
            return []
        given = inner.show(node.binder.variables[:bound])
        lead = f"{given}{given and ', '}{ranges[bound].variable.name} ∈ "
        return [self._terms.node(inner, over, inner.closest(over), lead=lead)]

    def _deciding(self, frame: Frame, node: Quantified | Choose, value: Value) -> list[Node]:
        gives_it = build.apply(Op.EQ, node.body, Literal(node.type, node.span, value))
        inner, bound = _search(frame, node.binder, gives_it, True)
        if bound < len(node.binder.ranges):
            return []
        return [self._instance(node, (inner, value), deciding=True)]

    def _all(self, frame: Frame, node: Quantified, result: Value) -> list[Node]:
        """Where there is a choice, an instance is shown agreeing with the whole if it can."""

        def instances() -> Iterator[_Instance]:
            for inner in _frames(frame, node.binder.ranges):
                fits = _filter_results(inner, node.binder)
                if isinstance(fits[0], Stop):
                    yield inner, fits[0]
                elif True in fits and (False not in fits or inner.allows(node.body, result)):
                    yield inner, inner.closest(node.body, result)

        return self._listed(node, instances)

    def _listed(self, node: Quantified, instances: Callable[[], Iterator[_Instance]]) -> list[Node]:
        def pending() -> Iterator[Pending]:
            return (partial(self._instance, node, instance) for instance in instances())

        return paged(pending) or [_NONE_FITS]

    def _instance(
        self, node: Quantified | Choose, instance: _Instance, deciding: bool = False
    ) -> Node:
        (frame, result), binder, terms = instance, node.binder, self._terms

        def unfold() -> list[Node]:
            nodes = []
            if binder.filter:
                fits = frame.closest(binder.filter, True)
                nodes.append(terms.node(frame, binder.filter, fits, lead="with "))
                if isinstance(fits, Stop):
                    return nodes
            return [*nodes, terms.node(frame, node.body, frame.closest(node.body, result), True)]

        text, value = frame.show(binder.variables), shown(result, node.body.type)
        shows_more = binder.filter or not is_plain(node.body)
        return Node(
            text, value, span_of(binder), deciding, unfold if shows_more else None, Role.INSTANCE
        )


def span_of(binder: Binder) -> Span:
    return Span(binder.variables[0].span.start, binder.variables[-1].span.end)


def _filter_results(frame: Frame, binder: Binder) -> list[Result]:
    return frame.results(binder.filter) if binder.filter else [True]


def _ranges_choose(binder: Binder) -> bool:
    return any(range.over and Effects().chooses(range.over) for range in binder.ranges)


def _values(frame: Frame, range: Range, every_choice: bool) -> Iterable[Value]:
    if range.over is None:
        return frame.evaluator.members(range.variable.type)
    sets = frame.results(range.over)
    if isinstance(sets[0], Stop):
        return ()
    return ascending(frozenset().union(*sets) if every_choice else sets[0])


def _frames(frame: Frame, ranges: Sequence[Range], every_choice: bool = False) -> Iterator[Frame]:
    if not ranges:
        yield frame
        return
    for value in _values(frame, ranges[0], every_choice):
        frame.watch()
        yield from _frames(frame.given({ranges[0].variable: value}), ranges[1:], every_choice)


def _search(frame: Frame, binder: Binder, test: Expr, wanted: Result) -> tuple[Frame, int]:
    """Binds as many variables as it can so that the filter and `test` may come to `wanted`.

    It goes one variable at a time, which leaves the long loops to compiled code.
    """
    formula = build.conjunction([binder.filter or build.TRUE, test])
    for index, range in enumerate(binder.ranges):
        rest = exists(binder.ranges[index + 1 :], formula)
        ways = _frames(frame, [range], every_choice=True)
        found = next((inner for inner in ways if inner.allows(rest, wanted)), None)
        if found is None:
            return frame, index
        frame = found
    return frame, len(binder.ranges)


def _picks(frame: Frame, node: Quantified, result: Value) -> list[_Instance]:
    """Instances, with choices made so that together they give the result."""
    first, *others = node.binder.ranges
    for values in frame.results(first.over) if first.over else [None]:
        fixed = first.over and Literal(first.over.type, first.over.span, values)
        frames = _frames(frame, [replace(first, over=fixed), *others])
        if (picks := _combination(frames, node, result)) is not None:
            return picks
    return []


def _combination(
    frames: Iterable[Frame], node: Quantified, result: Value
) -> list[_Instance] | None:
    start, combine = _FOLDS[node.fold]
    reached: dict[Value, Any] = {start: None}  # each with its last instance and those before it
    for frame in frames:
        fits = _filter_results(frame, node.binder)
        following = dict(reached) if False in fits else {}
        for value in frame.results(node.body) if True in fits else ():
            for total, chain in () if isinstance(value, Stop) else reached.items():
                following.setdefault(combine(total, value), ((frame, value), chain))
        reached = following
    if result not in reached:
        return None
    picks, chain = [], reached[result]
    while chain:
        instance, chain = chain
        picks.append(instance)
    return picks[::-1]
