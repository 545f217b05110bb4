"""`∀` and `∃`, which stay quantifiers, and the other binders, which are written out."""

from collections.abc import Callable, Iterator, Sequence

from workbench.language import tree, types
from workbench.language.tree import Binder, Fold, Range
from workbench.smt import terms, vectors
from workbench.smt.encoding import comparison, integers, layout, sets
from workbench.smt.encoding.symbolic import Entry, Symbolic, constant, formula
from workbench.smt.rewriting import substitution
from workbench.smt.terms import FALSE, TRUE, Term
from workbench.smt.translation.frame import Fatal, Frame, Result, certainly
from workbench.smt.translation.logic import guarded, is_value, until
from workbench.smt.translation.subtypes import meets_conditions
from workbench.smt.translation.variables import Ranging, ranging


def quantified(frame: Frame, node: tree.Quantified, fatal: Fatal) -> Result:
    if node.fold not in (Fold.FORALL, Fold.EXISTS):
        return _fold(frame, node)
    decisive = node.fold is Fold.EXISTS
    unordered = fatal == decisive

    def instance(inner: Frame) -> Result:
        passes = filter_of(inner, node.binder)
        return guarded(
            decisive, passes, lambda: inner.evaluate(node.body, fatal if unordered else None)
        )

    if frame.trial and frame.shared.has_choice(node):
        return _written_out(frame, node.binder.ranges, decisive, instance)
    return quantify(frame, node.binder.ranges, decisive, instance, unordered)


def filter_of(frame: Frame, binder: Binder) -> Result:
    return frame.evaluate(binder.filter) if binder.filter else certainly(TRUE)


def quantify(
    frame: Frame,
    ranges: Sequence[Range],
    decisive: bool,
    instance: Callable[[Frame], Result],
    unordered: bool,
) -> Result:
    """`∃` if `decisive` is true, else `∀`. If `unordered`, an error counts as that value."""
    if not ranges:
        return instance(frame)
    found = ranging(frame, ranges[0])
    inner = frame.under(found.symbol)
    body = guarded(
        decisive, found.guard, lambda: quantify(inner, ranges[1:], decisive, instance, unordered)
    )
    if unordered:
        body = body.merged(decisive)
    truth = (terms.exists if decisive else terms.forall)(found.symbol, body.truth)
    return Result(formula(truth), _stops_before_errors(frame, found, decisive, body)).after(
        found.ok
    )


def _stops_before_errors(frame: Frame, found: Ranging, decisive: bool, body: Result) -> Term:
    """Whether each value that gives an error comes after one that decides the quantifier."""
    if body.ok is TRUE:
        return TRUE
    other = frame.shared.problem.twin(found.symbol)
    for_other = substitution({found.symbol: other})
    value = Symbolic(found.value.type, found.value.term)
    earlier = comparison.precedes(Symbolic(value.type, for_other(value.term)), value)
    decided = terms.exists(other, terms.and_(earlier, is_value(for_other(body.truth), decisive)))
    return terms.forall(found.symbol, terms.or_(body.ok, decided))


def _written_out(
    frame: Frame, ranges: Sequence[Range], decisive: bool, instance: Callable[[Frame], Result]
) -> Result:
    """A quantifier as a junction, in which each instance has choices of its own."""
    if not ranges:
        return instance(frame)
    guards, ok = _each_value(frame, ranges[0], sets.ascending_entries)
    instances = (
        guarded(decisive, guard, lambda: _written_out(frame, ranges[1:], decisive, instance))
        for guard in guards
    )
    return until(decisive, instances).after(ok)


def _each_value(
    frame: Frame, range: Range, entries_of: Callable[[Symbolic], Sequence[Entry]]
) -> tuple[Iterator[Result], Term]:
    """Binds the variable to each value in turn, giving its guard. Also: whether the set is ok."""
    variable = range.variable
    if range.over is None:
        return _each_of_type(frame, variable), TRUE
    collection, ok = frame.evaluate(range.over)
    entries = entries_of(collection)
    candidates = ((certainly(present), element) for present, element in entries)
    return _binding(frame, variable, candidates, len(entries)), ok


def _each_of_type(frame: Frame, variable: tree.Variable) -> Iterator[Result]:
    type = layout.plain(variable.type)
    values = (constant(value, type) for value in layout.plain_values(type))
    candidates = ((meets_conditions(frame, value, variable.type), value) for value in values)
    return _binding(frame, variable, candidates, types.count(type))


def _binding(
    frame: Frame,
    variable: tree.Variable,
    candidates: Iterator[tuple[Result, Symbolic]],
    how_many: int,
) -> Iterator[Result]:
    budget, what = terms.store().budget, f"going through the values of `{variable.name}`"
    budget.foresee(how_many, what)
    for position, (guard, value) in enumerate(candidates):
        before = budget.spent
        frame.values[variable] = value
        yield guard
        if position == 1:  # the first round also pays for what the others share
            budget.foresee((budget.spent - before) * how_many, what)


def _gather(
    frame: Frame, node: tree.Quantified, depth: int, reached: Term, found: list[Entry]
) -> Term:
    """Adds the body's values to `found`. Gives whether there is no error, if this is `reached`."""
    is_innermost = depth == len(node.binder.ranges)
    if is_innermost:
        guards, ok = iter([filter_of(frame, node.binder)]), TRUE
    else:
        guards, ok = _each_value(frame, node.binder.ranges[depth], sets.distinct_entries)
    checks = [ok]
    for guard in guards:
        checks.append(guard.ok)
        if (present := terms.and_(reached, guard.truth)) is FALSE:
            continue
        if is_innermost:
            value, ok = frame.evaluate(node.body)
            found.append(Entry(present, value))
        else:
            ok = _gather(frame, node, depth + 1, present, found)
        checks.append(terms.implies(guard.truth, ok))
    return terms.all_(checks)


def _fold(frame: Frame, node: tree.Quantified) -> Result:
    found: list[Entry] = []
    ok = _gather(frame, node, 0, TRUE, found)
    if node.fold is Fold.SET:
        return Result(sets.listed(found, layout.plain(node.body.type)), ok)
    if node.fold in (Fold.SUM, Fold.PRODUCT):
        neutral = integers.number(int(node.fold is Fold.PRODUCT))
        operands = [integers.either(present, value, neutral) for present, value in found]
        return Result((integers.total if node.fold is Fold.SUM else integers.product)(operands), ok)

    def better(a: Entry, b: Entry) -> Entry:
        first, second = (a, b) if node.fold is Fold.MIN else (b, a)
        ahead = integers.at_most(first.element, second.element)
        wins = terms.and_(a.present, terms.implies(b.present, ahead))
        return Entry(terms.or_(a.present, b.present), integers.either(wins, a.element, b.element))

    present, best = vectors.balanced(found or [Entry(FALSE, integers.number(0))], better)
    return Result(best, terms.and_(ok, present))
