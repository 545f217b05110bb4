"""Binders that are written out value by value: sums, products, extremes and set builders."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from workbench.language import tree, types
from workbench.language.tree import Range
from workbench.smt import terms, vectors
from workbench.smt.encoding import integers, layout, sets
from workbench.smt.encoding.symbolic import Entry, Symbolic, constant
from workbench.smt.terms import FALSE, TRUE, Term
from workbench.smt.translation.frame import CallFrame
from workbench.smt.translation.logic import guarded, until
from workbench.smt.translation.partial import Partial, certainly
from workbench.smt.translation.subtypes import meets_conditions


class _Iterations(NamedTuple):
    """One variable of a binder, as it goes through the values that it may take."""

    guards: Iterator[Partial]  # each step binds the next value, and gives whether it is taken
    how_many: int  # for this variable and the ones before it together
    ok: Term  # whether the set that it goes through is defined


def _iterations(
    frame: CallFrame, range: Range, outer: int, entries_of: Callable[[Symbolic], Sequence[Entry]]
) -> _Iterations:
    variable = range.variable
    if range.over is None:
        type = layout.plain(variable.type)
        values = (constant(value, type) for value in layout.plain_values(type))
        candidates = ((meets_conditions(frame, value, variable.type), value) for value in values)
        how_many, ok = outer * types.count(type), TRUE
    else:
        collection, ok = frame.evaluate(range.over)
        entries = entries_of(collection)
        candidates = ((certainly(present), element) for present, element in entries)
        how_many = outer * len(entries)
    return _Iterations(_binding(frame, variable, candidates, how_many), how_many, ok)


def _binding(
    frame: CallFrame,
    variable: tree.Variable,
    candidates: Iterator[tuple[Partial, Symbolic]],
    how_many: int,
) -> Iterator[Partial]:
    """Bind each candidate in turn. The first few show early whether all would take too long."""
    budget, what = terms.store().budget, f"going through the values of `{variable.name}`"
    budget.foresee(how_many, what)
    for position, (guard, value) in enumerate(candidates):
        before = budget.spent
        frame.values[variable] = value
        yield guard
        if position == 2:  # the first iterations also pay for what the others share
            budget.foresee((budget.spent - before) * how_many, what)


def written_out(
    frame: CallFrame,
    ranges: Sequence[Range],
    decisive: bool,
    instance: Callable[[CallFrame], Partial],
    outer: int = 1,
) -> Partial:
    """A quantifier as a junction, in which each instance has choices of its own."""
    if not ranges:
        return instance(frame)
    iterations = _iterations(frame, ranges[0], outer, sets.ascending_entries)

    def rest() -> Partial:
        return written_out(frame, ranges[1:], decisive, instance, iterations.how_many)

    return until(decisive, (guarded(decisive, g, rest) for g in iterations.guards)).after(
        iterations.ok
    )


def fold(
    frame: CallFrame, node: tree.Quantified, combine: Callable[[Sequence[Entry]], Partial]
) -> Partial:
    """Combine the values of the body, each of which is present if the binder reaches it."""
    ranges, found = node.binder.ranges, []

    def gather(depth: int, reached: Term, outer: int) -> Term:
        if depth < len(ranges):
            iterations = _iterations(frame, ranges[depth], outer, sets.distinct_entries)
        elif depth == len(ranges):
            iterations = _Iterations(iter([frame.filter(node.binder)]), outer, TRUE)
        else:
            value, ok = frame.evaluate(node.body)
            found.append(Entry(reached, value))
            return ok
        checks = [iterations.ok]
        for guard in iterations.guards:
            checks.append(guard.ok)
            if (present := terms.and_(reached, guard.truth)) is not FALSE:
                inner = gather(depth + 1, present, iterations.how_many)
                checks.append(terms.implies(guard.truth, inner))
        return terms.all_(checks)

    ok = gather(0, TRUE, 1)
    return combine(found).after(ok)


def least(found: Sequence[Entry]) -> Partial:
    return _extreme(found, integers.at_most)


def greatest(found: Sequence[Entry]) -> Partial:
    return _extreme(found, lambda a, b: integers.at_most(b, a))


def _extreme(found: Sequence[Entry], beats: Callable[[Symbolic, Symbolic], Term]) -> Partial:
    """The number that beats all others that are present, or an error if none is."""

    def better(a: Entry, b: Entry) -> Entry:
        wins = terms.and_(a.present, terms.implies(b.present, beats(a.element, b.element)))
        return Entry(terms.or_(a.present, b.present), integers.either(wins, a.element, b.element))

    present, best = vectors.balanced(found or [Entry(FALSE, integers.number(0))], better)
    return Partial(best, present)


def total(found: Sequence[Entry]) -> Partial:
    return Partial(integers.total(_or_else(found, 0)))


def product(found: Sequence[Entry]) -> Partial:
    return Partial(integers.product(_or_else(found, 1)))


def _or_else(found: Sequence[Entry], neutral: int) -> list[Symbolic]:
    return [integers.either(present, value, integers.number(neutral)) for present, value in found]
