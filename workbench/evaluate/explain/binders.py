"""Quantifiers, sums and choices: the entries for their instances, and for the one that decides."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from workbench.evaluate.explain import instances
from workbench.evaluate.explain.entries import Pending, Role, TreeEntry, paged, within_reach
from workbench.evaluate.explain.evaluation import Evaluated, OutOfReach, RunError
from workbench.evaluate.explain.frames import ValueFrame
from workbench.evaluate.explain.instances import Instance
from workbench.evaluate.explain.subtypes import failing_listing
from workbench.evaluate.explain.terms import Terms, is_plain, reason, with_results
from workbench.evaluate.explain.texts import excerpt_of, shown, text_of
from workbench.language import build
from workbench.language.effects import Effects
from workbench.language.model import EvaluationError
from workbench.language.source import Span
from workbench.language.tree import Binder, Choose, Expr, Fold, Let, Literal, Op, Quantified
from workbench.language.types import Value

_NONE_FITS = TreeEntry("no values fit")


class Binders:
    def __init__(self, terms: Terms) -> None:
        self._terms = terms

    def quantified(self, frame: ValueFrame, node: Quantified, result: Evaluated) -> list[TreeEntry]:
        if isinstance(result, RunError):
            return self.failing(frame, node, result)
        everything = TreeEntry(
            "all instances", unfold=lambda: self._all(frame, node, result), role=Role.LISTING
        )
        if isinstance(result, OutOfReach):
            return [everything]
        is_quantifier = node.fold in (Fold.FORALL, Fold.EXISTS)
        has_decider = is_quantifier and result is (node.fold is Fold.EXISTS)
        if has_decider or node.fold in (Fold.MIN, Fold.MAX):
            return [*within_reach(lambda: self._deciding(frame, node, result)), everything]
        choices_combine = (
            instances.ranges_choose(node.binder) if is_quantifier else Effects().chooses(node)
        )
        if choices_combine:
            found = instances.leading_to(frame, node, result)
            return self._listed(node, lambda: iter(found))
        return self._all(frame, node, result)

    def choice(self, frame: ValueFrame, node: Choose, result: Evaluated) -> list[TreeEntry]:
        if isinstance(result, OutOfReach):
            return []
        if isinstance(result, RunError):
            found = self.failing(frame, node, result)
        else:
            found = self._deciding(frame, node, result)
        if found or node.otherwise is None:
            return found
        return [_NONE_FITS, self._terms.entry(frame, node.otherwise, result, True, "else ")]

    def failing(
        self, frame: ValueFrame, node: Quantified | Choose, error: RunError
    ) -> list[TreeEntry]:
        """The first instance with an error, or the set or subtype that has it, if there is one."""
        ranges, body = node.binder.ranges, node.body
        test = build.sharing([body], lambda _: build.FALSE)
        if isinstance(node, Quantified) and node.fold in (Fold.FORALL, Fold.EXISTS):
            test = body if node.fold is Fold.EXISTS else build.negation(body)
        inner, bound = instances.search(frame, node.binder, test, error)
        if bound == len(ranges):
            return [self._instance(node, (inner, error), deciding=True)]
        variable, over = ranges[bound].variable, ranges[bound].over
        if over is None:
            return failing_listing(self._terms, inner, variable.type)
        found = inner.closest(over)
        if not isinstance(found, RunError):
            return []
        given = inner.show(node.binder.variables[:bound])
        lead = f"{given}, {variable.name} ∈ " if given else f"{variable.name} ∈ "
        return [self._terms.entry(inner, over, found, lead=lead)]

    def _deciding(
        self, frame: ValueFrame, node: Quantified | Choose, value: Value
    ) -> list[TreeEntry]:
        """The first instance whose body may have the value of the whole."""
        gives_it = build.apply(Op.EQ, node.body, Literal(node.type, node.span, value))
        inner, bound = instances.search(frame, node.binder, gives_it, True)
        if bound < len(node.binder.ranges):
            return []
        return [self._instance(node, (inner, value), deciding=True)]

    def _all(self, frame: ValueFrame, node: Quantified, result: Evaluated) -> list[TreeEntry]:
        """Every instance. One that makes a choice is shown agreeing with the whole if it can."""

        def each() -> Iterator[Instance]:
            for inner in instances.each_frame(frame, node.binder.ranges):
                fits = instances.filter_results(inner, node.binder)
                if isinstance(fits[0], RunError):
                    yield inner, fits[0]
                elif True in fits and (False not in fits or inner.allows(node.body, result)):
                    yield inner, inner.closest(node.body, result)

        return self._listed(node, each)

    def _listed(self, node: Quantified, each: Callable[[], Iterator[Instance]]) -> list[TreeEntry]:
        def pending() -> Iterator[Pending]:
            try:
                yield from (partial(self._instance, node, instance) for instance in each())
            except EvaluationError as error:  # in a subtype, past where evaluation stopped
                last = replace(reason(RunError(error.span, error.message)), deciding=False)
                yield lambda: last

        return paged(pending) or [_NONE_FITS]

    def _instance(
        self, node: Quantified | Choose, instance: Instance, deciding: bool = False
    ) -> TreeEntry:
        (frame, result), binder, terms = instance, node.binder, self._terms

        def unfold() -> list[TreeEntry]:
            entries = []
            if binder.filter:
                fits = frame.closest(binder.filter, True)
                entries.append(terms.entry(frame, binder.filter, fits, lead="with "))
                if isinstance(fits, RunError):
                    return entries
            return [*entries, terms.entry(frame, node.body, frame.closest(node.body, result), True)]

        text, value = frame.show(binder.variables), shown(result, node.body.type)
        shows_more = binder.filter or not is_plain(node.body)
        is_no_witness = (
            isinstance(node, Quantified) and node.fold is Fold.EXISTS and result is False
        )
        conjunct = _failing_conjunct(frame, node.body) if is_no_witness else None
        return TreeEntry(
            text,
            value,
            span_of(binder),
            deciding,
            unfold if shows_more else None,
            Role.INSTANCE,
            frame=frame,
            excerpt=excerpt_of(result, node.body.type),
            failing=text_of(conjunct) if conjunct else "",
        )


def _failing_conjunct(frame: ValueFrame, formula: Expr) -> Expr | None:
    """The first conjunct of a false formula that may be false, unless it is the only one."""
    while isinstance(formula, Let):
        for value in frame.options(formula.value):
            inner = with_results(frame, [formula.variable], [value])
            if inner.closest(formula.body, False) is False:
                break
        frame, formula = inner, formula.body
    conjuncts = build.junction_operands(formula, "∧")
    if len(conjuncts) == 1:
        return None
    for conjunct in conjuncts:
        if frame.closest(conjunct, False) is False:
            return _failing_conjunct(frame, conjunct) or conjunct
    return None


def span_of(binder: Binder) -> Span:
    return Span(binder.variables[0].span.start, binder.variables[-1].span.end)
