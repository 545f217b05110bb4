"""Makes pysmt terms: symbols and Boolean structure here, bit vectors in `vectors`.

Constants are folded as terms are made. All terms belong to the current `Store`, which has a pysmt
environment of its own, so jobs share nothing and pysmt's global environment stays empty.
"""

import gc
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

from pysmt import operators as op
from pysmt.environment import Environment

from workbench.language.source import Span
from workbench.smt.budget import Budget
from workbench.smt.names import SymbolNames
from workbench.smt.pysmt_types import Term as Term

Sort: TypeAlias = int | None  # the width of a bit vector, or None for Bool

# The same two nodes in every store, so that they can be told by identity.
_constants = Environment().formula_manager
TRUE: Term = _constants.TRUE()
FALSE: Term = _constants.FALSE()


class Store:
    """The terms of one translation, and what is remembered about them."""

    def __init__(self, budget: Budget) -> None:
        self.environment = Environment()
        self.manager = self.environment.formula_manager
        self.budget = budget
        self.names = SymbolNames()
        self.origins: dict[Term, Span] = {}  # where in the source a term comes from
        self.labels: dict[Term, str] = {}  # what the model calls a term
        self.sorts: dict[Term, Sort] = {}
        self.free: dict[Term, frozenset[Term]] = {}


_current: ContextVar[Store] = ContextVar("store")
store = _current.get


@contextmanager
def fresh_store(budget: Budget) -> Iterator[None]:
    """Make a new store the current one, and free its terms afterwards.

    The garbage collector is off meanwhile: terms have no cycles, and all of them stay in use.
    """
    current, collecting = Store(budget), gc.isenabled()
    token = _current.set(current)
    gc.disable()
    try:
        yield
    finally:
        _current.reset(token)
        current.manager.formulae.clear()  # the environment itself is a cycle
        current.environment.stc.memoization.clear()
        if collecting:
            gc.enable()


def node(kind: int, arguments: tuple[Term, ...], payload: object = None) -> Term:
    """Make a term without simplifying it. pysmt checks its sorts."""
    current = store()
    current.budget.spend()
    term: Term = current.manager.create_node(kind, arguments, payload)
    return term


def with_arguments(term: Term, arguments: tuple[Term, ...]) -> Term:
    """The same operator, function or quantifier, on other arguments."""
    return node(term.node_type(), arguments, term._content.payload)


def sort_of(term: Term) -> Sort:
    current = store()
    if term not in current.sorts:
        sort = current.environment.stc.get_type(term)
        sort = sort.return_type if sort.is_function_type() else sort
        current.sorts[term] = None if sort.is_bool_type() else sort.width
    return current.sorts[term]


def symbol(name: str, sort: Sort, parameters: Sequence[Term] = ()) -> Term:
    """A new constant, or a function of the sorts of `parameters`, named after `name`."""
    current = store()
    sorts = current.environment.type_manager
    own = sorts.BOOL() if sort is None else sorts.BVType(sort)
    if parameters:
        own = sorts.FunctionType(own, [parameter.symbol_type() for parameter in parameters])
    new: Term = current.manager.Symbol(current.names.fresh(name), own)
    return new


def call(function: Term, arguments: Sequence[Term]) -> Term:
    return node(op.FUNCTION, tuple(arguments), function) if arguments else function


def callee(term: Term) -> Term | None:
    """The function that a term applies. A symbol applies itself, to nothing."""
    kind = term.node_type()
    if kind == op.FUNCTION:
        return term.function_name()
    return term if kind == op.SYMBOL else None


def truth(value: bool) -> Term:
    return TRUE if value else FALSE


def is_constant(term: Term) -> bool:
    return term.node_type() in (op.BV_CONSTANT, op.BOOL_CONSTANT)


def not_(term: Term) -> Term:
    if term is TRUE or term is FALSE:
        return truth(term is FALSE)
    return term.arg(0) if term.node_type() == op.NOT else node(op.NOT, (term,))


def all_(terms: Iterable[Term]) -> Term:
    return _junction(op.AND, TRUE, FALSE, terms)


def any_(terms: Iterable[Term]) -> Term:
    return _junction(op.OR, FALSE, TRUE, terms)


def and_(*terms: Term) -> Term:
    return all_(terms)


def or_(*terms: Term) -> Term:
    return any_(terms)


_FLATTENED = 8  # copying longer operand lists would make a chain of junctions quadratic


def _junction(kind: int, neutral: Term, decisive: Term, terms: Iterable[Term]) -> Term:
    operands: dict[Term, None] = {}
    for term in terms:
        if term is decisive:
            return decisive
        if term.node_type() == kind and len(term.args()) < _FLATTENED:
            operands.update(dict.fromkeys(term.args()))
        elif term is not neutral:
            operands[term] = None
    if len(operands) < 2:
        return next(iter(operands), neutral)
    if any(term.node_type() == op.NOT and term.arg(0) in operands for term in operands):
        return decisive
    return node(kind, tuple(operands))


def implies(premise: Term, conclusion: Term) -> Term:
    return TRUE if conclusion is TRUE else or_(not_(premise), conclusion)


def iff(left: Term, right: Term) -> Term:
    if is_constant(left):
        left, right = right, left
    if is_constant(right):
        return left if right is TRUE else not_(left)
    return TRUE if left is right else node(op.IFF, (left, right))


def ite(condition: Term, then: Term, otherwise: Term) -> Term:
    if condition is TRUE or then is otherwise:
        return then
    if condition is FALSE:
        return otherwise
    if then is TRUE or then is FALSE:
        return or_(condition, otherwise) if then is TRUE else and_(not_(condition), otherwise)
    if otherwise is TRUE or otherwise is FALSE:
        return implies(condition, then) if otherwise is TRUE else and_(condition, then)
    return node(op.ITE, (condition, then, otherwise))


def forall(variable: Term, body: Term) -> Term:
    """A quantifier ranges over its variable's `Domain`, and not over the whole sort. No domain is
    empty, so a quantifier whose variable isn't used can be dropped."""
    return node(op.FORALL, (body,), (variable,)) if variable in free_symbols(body) else body


def exists(variable: Term, body: Term) -> Term:
    return node(op.EXISTS, (body,), (variable,)) if variable in free_symbols(body) else body


def is_quantifier(term: Term) -> bool:
    return term.node_type() in (op.FORALL, op.EXISTS)


def bound_by(quantifier: Term) -> Term:
    return quantifier.quantifier_vars()[0]


def free_symbols(term: Term) -> frozenset[Term]:
    """The term's free variables and constants, but not the functions that it applies."""
    current = store()
    found = current.free.get(term)
    if found is None:
        current.budget.tick()
        found = frozenset((term,) if term.node_type() == op.SYMBOL else ())
        for argument in term.args():
            inner = free_symbols(argument)
            found = inner if found <= inner else found | inner
        if is_quantifier(term):
            found -= {bound_by(term)}
        current.free[term] = found
    return found


def in_order(symbols: Iterable[Term]) -> list[Term]:
    """The symbols from oldest to newest, so that the script is the same each time."""
    return sorted(symbols, key=lambda symbol: symbol.node_id())
