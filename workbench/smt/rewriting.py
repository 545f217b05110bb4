"""Going through terms, and putting terms in place of others."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from workbench.smt import terms
from workbench.smt.terms import Term


def subterms(roots: Iterable[Term], inside: Callable[[Term], Iterable[Term]]) -> list[Term]:
    """Each term once, after those that are `inside` it."""
    found: dict[Term, None] = {}
    tick = terms.store().budget.tick

    def visit(term: Term) -> None:
        tick()
        for inner in inside(term):
            if inner not in found:
                visit(inner)
        found[term] = None

    for root in roots:
        if root not in found:
            visit(root)
    return list(found)


def arguments(term: Term) -> Sequence[Term]:
    return term.args()


def inherit(new: Term, old: Term) -> Term:
    """`new`, with the origin of the term that it replaces."""
    origins = terms.store().origins
    if old in origins and new.args():
        origins.setdefault(new, origins[old])
    return new


def substitute(term: Term, replacements: Mapping[Term, Term]) -> Term:
    """Replace symbols, or whole applications of functions.

    Bound variables aren't renamed, so the term must bind none that is free in a replacement. That
    holds as long as each quantifier is made with a new variable.
    """
    return substitution(replacements)(term)


def substitution(replacements: Mapping[Term, Term]) -> Callable[[Term], Term]:
    """Like `substitute`, for several terms that share parts."""
    done = dict(replacements)
    only_symbols = not any(key.args() for key in replacements)
    labels = terms.store().labels

    def visit(term: Term) -> Term:
        if term in done:
            return done[term]
        if only_symbols and terms.free_symbols(term).isdisjoint(replacements):
            return term
        if terms.is_quantifier(term) and (variable := terms.bound_by(term)) in replacements:
            outer = {key: value for key, value in replacements.items() if key is not variable}
            inner: tuple[Term, ...] = (substitute(term.arg(0), outer),)
        else:
            inner = tuple([visit(argument) for argument in term.args()])
        new = term
        if inner != term.args():
            new = inherit(terms.with_arguments(term, inner), term)
            if term in labels:
                labels.setdefault(new, labels[term])
        done[term] = new
        return new

    return visit
