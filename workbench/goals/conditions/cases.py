"""A `match` taken apart into tests and selections."""

from workbench.goals.conditions.path import Bindings, SymbolicPath
from workbench.language import build
from workbench.language.source import NOWHERE
from workbench.language.tree import Case, Construct, Expr, Match, Op, Pattern
from workbench.language.types import BOOL, TermType


def fits(subject: Expr, pattern: Pattern) -> Expr:
    """The formula that says that a term, which must make no choice, fits the pattern."""
    assert isinstance(subject.type, TermType)
    constructor = pattern.constructor
    if constructor is None or subject.type.constructors() == [constructor]:
        return build.TRUE
    if not constructor.arguments:
        constant = Construct(TermType(constructor.owner, 0), NOWHERE, constructor, ())
        return build.apply(Op.EQ, subject, constant)
    cases = Case(pattern, build.TRUE), Case(Pattern(None), build.FALSE)
    return Match(BOOL, NOWHERE, subject, cases)


def parts(path: SymbolicPath, subject: Expr, pattern: Pattern) -> Bindings:
    """Defines the pattern's variables, on a path where it is known to fit."""
    return {
        v: path.define(
            v.name, v.type, Match(v.type, NOWHERE, subject, (Case(pattern, build.ref(v)),))
        )
        for v in pattern.variables
    }
