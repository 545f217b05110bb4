"""What an expression translates to: a value, and the condition under which it has one."""

from __future__ import annotations

from typing import NamedTuple

from workbench.language.types import Type
from workbench.smt import terms
from workbench.smt.encoding import layout, sets
from workbench.smt.encoding.symbolic import Symbolic, formula
from workbench.smt.terms import FALSE, TRUE, Term

Fatal = bool | None
"""The truth value, if any, that has the same consequence at this place as an error has.

A goal is invalid whether its claim is false or stops with an error, so false is fatal for a claim.
Where a value is fatal, an error may be replaced by that value, and the formula no longer has to
say which of the two comes first. That is sound only if the value is passed on unchanged, or
negated, all the way up to a place where both count as failure.
"""


class Partial(NamedTuple):
    """A value that may be undefined."""

    value: Symbolic  # its bits may be anything where `ok` is false
    ok: Term = TRUE  # whether evaluation gets through without an error

    @property
    def truth(self) -> Term:
        """The value, if it is that of a formula."""
        return self.value.term

    def after(self, ok: Term) -> Partial:
        """This value, evaluated after something that gets through if `ok` is true."""
        return self if ok is TRUE else Partial(self.value, terms.and_(ok, self.ok))

    def holds(self) -> Term:
        """Whether the formula is true without an error."""
        return terms.and_(self.ok, self.truth)

    def merged(self, fatal: bool) -> Partial:
        """A formula that is always defined, and has the value `fatal` in place of an error."""
        if self.ok is TRUE:
            return self
        return certainly(terms.implies(self.ok, self.truth) if fatal else self.holds())


def certainly(truth: Term) -> Partial:
    """A formula that is always defined."""
    return Partial(formula(truth))


def failure(type: Type) -> Partial:
    """What an expression of this type gives if it always stops with an error."""
    return Partial(sets.anything(layout.plain(type)), FALSE)
