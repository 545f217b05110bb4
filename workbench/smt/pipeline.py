"""The passes, in order: from a goal to its script."""

from dataclasses import dataclass
from itertools import dropwhile
from textwrap import wrap

from workbench.goals.first_choices import follows_from_all_choices, takes_first
from workbench.goals.goal import Goal
from workbench.language.limits import LimitExceeded
from workbench.language.source import NOWHERE, Span
from workbench.language.types import Type
from workbench.language.values import Members
from workbench.smt import terms
from workbench.smt.budget import Budget
from workbench.smt.depth import Unrolling
from workbench.smt.options import Options
from workbench.smt.passes.choices import constrain_choices
from workbench.smt.passes.inputs import expand_inputs
from workbench.smt.passes.refuting import avoid_cuts
from workbench.smt.passes.size import estimate_size
from workbench.smt.passes.skolemization import skolemize
from workbench.smt.printing.features import Features
from workbench.smt.printing.lines import WIDTH, Line, comment
from workbench.smt.printing.printer import ScriptPrinter
from workbench.smt.problem import SmtProblem
from workbench.smt.script import Script, Statistics, Unsupported
from workbench.smt.translation.negation import negate
from workbench.smt.translation.possibility import Refutes

_FIRST_CHOICES = "first choices: this script covers all, so `sat` may be due to another one"
_ANOTHER_CHOICE = "the solver's counterexample doesn't fail under first choices"
_NARROW = 54  # columns of a comment that is to be read whole in a narrow pane


@dataclass(frozen=True)
class Query:
    """A script, and what it takes to read a solver's answer to it."""

    script: Script
    features: Features
    inputs: dict[str, Type]  # the layout of each input's constant, in the goal's order
    inexact: str  # why `sat` may not mean that the goal is invalid, apart from cuts


def make_query(
    goal: Goal,
    options: Options,
    members: Members,
    budget: Budget,
    unrolling: Unrolling,
    refutes: Refutes | None = None,
) -> Query:
    """Raises `Unsupported` if the goal can't be translated with these options.

    With a solver that `refutes`, more choices may be shown to be always possible.
    """
    is_first = takes_first(goal)
    if is_first and not follows_from_all_choices(goal):
        raise Unsupported("solvers see all choices, which says nothing of a clause's first one")
    with terms.fresh_store(budget):
        try:
            problem = negate(goal, options, members, unrolling, refutes)
            if unrolling.refuting and unrolling.cuts:
                avoid_cuts(problem, unrolling.past_cut)
            constrain_choices(problem, options, skolemize(problem, options))
            if options.quantifiers == "expand":
                expand_inputs(problem)
            size = estimate_size(problem, options)
            printer = ScriptPrinter(problem, options.quantifiers == "keep")
            printer.print_all()
        except LimitExceeded as error:
            raise Unsupported(str(error)) from None
        head = [
            *map(comment, _meaning(goal, problem, unrolling)),
            *([comment(_FIRST_CHOICES)] if is_first else []),
            "(set-info :smt-lib-version 2.6)",
            "(set-option :produce-models true)",
            f"(set-logic {printer.features.logic})",
            "",
        ]
        body = dropwhile(lambda line: not line[0], printer.lines)  # the head ends in a blank line
        lines = [*((text, goal.span) for text in head), *body]
        lines += [("", goal.span), ("(check-sat)", goal.span)]
        inputs = {input.symbol_name(): problem.domains[input].type for input in problem.inputs}
        inexact = _ANOTHER_CHOICE if is_first else problem.inexact
        return Query(_script(lines, problem, size), printer.features, inputs, inexact)


def _meaning(goal: Goal, problem: SmtProblem, unrolling: Unrolling) -> list[str]:
    """What the solver's answers to the script mean."""
    if unrolling.refuting:
        return [f"{goal.name}: `sat` suggests a counterexample, and `unsat` means nothing"]
    lines = [f"{goal.name}: `unsat` means that {goal.label}"]
    if goal.answers_mean:
        lines = wrap(f"{goal.name}: {goal.answers_mean}", _NARROW)
    if uncertainty := problem.inexact or unrolling.uncertainty:
        lines += wrap(f"`sat` may mean a counterexample, or only this: {uncertainty}", WIDTH)
    return lines


def _script(lines: list[Line], problem: SmtProblem, size: int) -> Script:
    text = "".join(f"{line}\n" for line, _ in lines)
    origins: list[tuple[int, Span]] = []
    for number, (_, span) in enumerate(lines):
        if span != NOWHERE and not (origins and origins[-1][1] == span):
            origins.append((number, span))
    statistics = Statistics(
        size=len(text.encode()),
        assertions=len(problem.assertions),
        skolem_functions=problem.skolem_functions,
        axioms=sum(assertion.axioms for assertion in problem.assertions),
        quantifiers=tuple(sorted(dict.fromkeys(problem.decisions.values()), key=lambda d: d.span)),
        eliminated_choices=problem.eliminated_choices,
        terms=size,
        quantified_choices=problem.quantified_choices,
    )
    return Script(text, statistics, tuple(origins))
