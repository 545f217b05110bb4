"""Variables that range over a type or a set."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

from workbench.language import types
from workbench.language.source import Span
from workbench.language.traversal import subtype_conditions
from workbench.language.tree import Range, Variable
from workbench.language.types import IntType, Type, Value
from workbench.language.values import enumerate_values
from workbench.smt import terms
from workbench.smt.encoding import comparison, integers, layout, sets
from workbench.smt.encoding.symbolic import Symbolic, formula
from workbench.smt.terms import FALSE, TRUE, Term
from workbench.smt.translation.frame import CallFrame
from workbench.smt.translation.partial import Partial, certainly
from workbench.smt.translation.subtypes import meets_conditions

_LISTED_SUBTYPE = 2**16  # candidates; with more, a subtype's condition is a guard, like a filter


class Ranging(NamedTuple):
    """A model's variable in terms of a bound one.

    As `symbol` goes through its domain, and `guard` is true, `value` is each of the variable's
    values once.
    """

    symbol: Term
    value: Symbolic
    guard: Partial
    ok: Term = TRUE  # whether the set that it goes through is defined


def _over_layout(frame: CallFrame, name: str, span: Span, type: Type) -> Symbolic:
    return Symbolic(type, frame.shared.problem.new_variable(name, span, type))


def _over_type(frame: CallFrame, variable: Variable) -> Ranging:
    """A subtype's condition becomes part of the domain, so that expansion skips the other values.

    That needs a condition that is always defined. Any other stays a guard, whose errors count.
    """
    type = variable.type
    value = _over_layout(frame, variable.name, variable.span, layout.plain(type))
    symbol = value.term
    if not subtype_conditions(type):
        return Ranging(symbol, value, certainly(TRUE))
    guard = meets_conditions(frame.under(symbol), value, type)
    if guard.ok is not TRUE or types.count(type) > _LISTED_SUBTYPE:
        return Ranging(symbol, value, guard)

    @cache
    def members() -> list[Value]:
        found = []
        for member in enumerate_values(type, frame.shared.members):
            terms.store().budget.tick()
            found.append(member)
        return found

    domains = frame.shared.problem.domains
    range = terms.and_(domains[symbol].range(), guard.truth)
    domains[symbol] = replace(
        domains[symbol], range=lambda: range, size=lambda: len(members()), values=members
    )
    return Ranging(symbol, value, certainly(TRUE))


def ranging(frame: CallFrame, range: Range, as_input: bool = False) -> Ranging:
    """Bind the variable. An input's symbol holds the value itself, so that a model shows it."""
    variable = range.variable
    if range.over is None:
        found = _over_type(frame, variable)
    else:
        collection, ok = frame.evaluate(range.over)
        listed = sets.is_sparse(collection) and not as_input
        found = (_over_list if listed else _over_set)(frame, variable, collection)._replace(ok=ok)
    frame.values[variable] = found.value
    return found


def _over_set(frame: CallFrame, variable: Variable, collection: Symbolic) -> Ranging:
    value = _over_layout(frame, variable.name, variable.span, sets.element_type(collection))
    return Ranging(value.term, value, certainly(sets.has(collection, value)))


def _over_list(frame: CallFrame, variable: Variable, collection: Symbolic) -> Ranging:
    """For a set with few of its type's values: the symbol is a position in the list of them."""
    entries = sets.distinct_entries(collection)
    positions = IntType(0, max(len(entries) - 1, 0))
    position = _over_layout(frame, f"{variable.name}.position", variable.span, positions)
    if not entries:
        return Ranging(
            position.term, sets.anything(sets.element_type(collection)), certainly(FALSE)
        )
    tests = [integers.equal(position, integers.number(n)) for n in range(len(entries))]
    pairs = list(zip(tests, entries, strict=True))
    value = comparison.first_of([(test, entry.element) for test, entry in pairs])
    present = comparison.first_of([(test, formula(entry.present)) for test, entry in pairs])
    return Ranging(position.term, value, Partial(present))
