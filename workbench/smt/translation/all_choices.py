"""Formulas about all choices: `Always`, and `check`.

Their choices can't be left to the solver, which picks just one, so they become bound variables.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from workbench.language import build, tree
from workbench.language.intervals import element as element_of
from workbench.language.source import Span
from workbench.language.traversal import subtype_conditions
from workbench.language.tree import Expr, Fold, Op, Range, Variable
from workbench.language.types import BOOL, Type
from workbench.smt import terms
from workbench.smt.encoding import layout
from workbench.smt.encoding.symbolic import Symbolic, formula
from workbench.smt.script import Unsupported
from workbench.smt.terms import Term
from workbench.smt.translation.calls import run
from workbench.smt.translation.cuts import unless_cut, with_its_cuts
from workbench.smt.translation.frame import CallFrame, Scenario
from workbench.smt.translation.logic import deciding_value, guarded, is_value, until
from workbench.smt.translation.partial import Fatal, Partial, certainly
from workbench.smt.translation.quantifiers import quantify
from workbench.smt.translation.subtypes import meets_conditions


def always(frame: CallFrame, node: tree.Always, fatal: Fatal) -> Partial:
    """Whether a formula is true under all choices.

    The solver is left to find a choice that gives an error, since it looks for those anyway. For
    the same reason it is left to find one that makes the formula false, where false is fatal.

    Elsewhere the errors and the truth come from two translations of the formula. That is sound only
    if the second has no cut, since it may cut off a run that the first follows to its end.
    """
    if fatal is False or not frame.shared.effects.chooses(node.formula):
        return frame.evaluate(node.formula, fatal)
    ok = frame.evaluate(node.formula).ok
    may_be_false, cuts = with_its_cuts(frame, lambda: _may_be(frame, node.formula, False))
    if cuts and not frame.shared.unrolling.refuting:
        return _always_in_one_scenario(frame, node.formula)
    return Partial(formula(terms.not_(may_be_false)), ok)


def _always_in_one_scenario(frame: CallFrame, node: Expr) -> Partial:
    """Whether no choices make a formula false, and whether none gives an error or meets a cut."""
    scenario = Scenario(len(frame.bound))
    result = replace(frame, scenario=scenario, scope=None).evaluate(node)
    may_be_false = scenario.for_some_choices(terms.not_(result.truth))
    may_fail = scenario.for_some_choices(terms.not_(result.ok))
    return Partial(formula(terms.not_(may_be_false)), terms.not_(may_fail))


def _may_be(frame: CallFrame, node: Expr, value: bool) -> Term:
    """Whether some choices give a formula this value, provided that none gives an error.

    The question goes inside connectives and quantifiers, so that those need not be written out.
    That is sound because their operands and instances choose independently of each other.
    """
    chooses = frame.shared.effects.chooses
    match node:
        case _ if not chooses(node):
            return is_value(frame.evaluate(node).truth, value)
        case tree.Apply(op=Op.NOT):
            return _may_be(frame, node.operands[0], not value)
        case tree.Junction():
            wanted = [value] * len(node.operands)
            if node.connective == "⇒":
                wanted[0] = not value
            join = terms.any_ if value == deciding_value(node) else terms.all_
            return join(_may_be(frame, *pair) for pair in zip(node.operands, wanted, strict=True))
        case tree.Quantified(fold=Fold.FORALL | Fold.EXISTS, binder=binder) if not any(
            range.over and chooses(range.over) for range in binder.ranges
        ):
            passes = binder.filter or build.TRUE
            body = tree.Junction(
                BOOL, node.span, "⇒" if node.fold is Fold.FORALL else "∧", (passes, node.body)
            )
            some = value == (node.fold is Fold.EXISTS)
            return quantify(
                frame, binder.ranges, some, lambda f: certainly(_may_be(f, body, value)), False
            ).truth
    return _for_some_choices(frame, lambda inside: is_value(inside.evaluate(node).truth, value))


def _for_some_choices(frame: CallFrame, outcome: Callable[[CallFrame], Term]) -> Term:
    """Whether some way through the choices that `outcome` meets makes it true."""
    scenario = Scenario(len(frame.bound))
    return scenario.for_some_choices(outcome(replace(frame, scenario=scenario, scope=None)))


def check(frame: CallFrame, node: tree.Check) -> Partial:
    """Whether no arguments and no choices make the operation fail.

    It starts afresh, outside the measures of enclosing calls. Here an error is a value, so errors
    must be exact: one too many could make the goal around it valid.
    """
    operation, shared = node.operation, frame.shared
    if shared.active[node]:
        raise Unsupported(f"`check {operation.name}` is part of `{operation.name}` itself")
    constants, ok = frame.evaluate_all(node.constants)
    inner = replace(
        frame, values=dict(zip(operation.parameters, constants, strict=False)), measures={}
    )
    own = operation.parameters[len(constants) :]
    if node.arguments:
        collection = Variable("arguments", node.arguments.type)
        inner.values[collection], defined = frame.evaluate(node.arguments)
        ok = terms.and_(ok, defined)
        arguments = _from_set(own, collection, node.span)
    else:
        arguments = _from_types(frame, own)

    def succeeds(inside: CallFrame) -> Partial:
        values, legal = inside.evaluate_all(arguments.given)
        return certainly(terms.and_(legal, _passes(inside, operation, [*constants, *values])))

    def fails(inside: CallFrame) -> Term:
        tests = (meets_conditions(inside, inside.values[v], t) for v, t in arguments.untested)
        return terms.not_(guarded(False, until(False, tests), lambda: succeeds(inside)).holds())

    def instance(each: CallFrame) -> Partial:
        return certainly(terms.not_(_for_some_choices(each, fails)))

    shared.active[node] += 1
    valid = unless_cut(
        frame, lambda: quantify(inner, arguments.ranges, False, instance, unordered=True).holds()
    )
    shared.active[node] -= 1
    if shared.problem.inexact:  # an error that isn't one would make the check false
        raise Unsupported(shared.problem.inexact)
    return valid.after(ok)


class _Arguments(NamedTuple):
    """How a `check` goes through the arguments of its operation."""

    ranges: list[Range]
    given: list[Expr]  # for each parameter, in terms of the variables of `ranges`
    untested: list[tuple[Variable, Type]]  # variables whose values count only if of that type


def _from_set(parameters: Sequence[Variable], collection: Variable, span: Span) -> _Arguments:
    """An element that is not of the parameters' types is an error, and makes the check false."""
    element = Variable("arguments", element_of(build.ref(collection)))
    items = zip(parameters, build.unbundle(build.ref(element), len(parameters)), strict=True)
    given: list[Expr] = [tree.Cast(p.type, span, item, "an argument") for p, item in items]
    return _Arguments([Range(element, build.ref(collection))], given, [])


def _from_types(frame: CallFrame, parameters: Sequence[Variable]) -> _Arguments:
    """If the conditions of a type reach a choice, an error under any choice makes the check false.
    So its variable ranges over the plain type, and the conditions are tested in the scenario."""
    found = _Arguments([], [], [])
    for parameter in parameters:
        variable = parameter
        if any(map(frame.shared.has_choice, subtype_conditions(parameter.type))):
            variable = Variable(parameter.name, layout.plain(parameter.type), parameter.span)
            found.untested.append((variable, parameter.type))
        found.ranges.append(Range(variable))
        found.given.append(build.ref(variable))
    return found


def _passes(frame: CallFrame, operation: tree.Operation, arguments: list[Symbolic]) -> Term:
    """Whether the operation runs without error, if its precondition admits the arguments."""
    frame = replace(frame, values=dict(zip(operation.parameters, arguments, strict=True)))
    clauses = (tree.Always(BOOL, clause.span, clause) for clause in operation.requires)
    admitted = until(False, map(frame.evaluate, clauses))
    return guarded(
        False, admitted, lambda: certainly(run(frame, operation, arguments, direct=True).ok)
    ).holds()
