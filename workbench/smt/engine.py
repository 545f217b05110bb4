"""Translating a goal, and deciding it with a solver."""

from dataclasses import dataclass

from workbench import clock
from workbench.goals.goal import Goal, Outcome
from workbench.language.values import Members
from workbench.smt.budget import Budget, Watch
from workbench.smt.encoding.layout import decode, is_value, sort
from workbench.smt.options import Options
from workbench.smt.pipeline import Query, make_query
from workbench.smt.printing.features import Features
from workbench.smt.script import Script, Unsupported
from workbench.smt.solvers import catalog, process
from workbench.smt.solvers.answer import SolverAnswer
from workbench.smt.solvers.request import SolverRequest


@dataclass(frozen=True)
class SolverRun:
    """What came of giving a goal to one solver."""

    outcome: Outcome
    certain: bool
    """Whether a counterexample can be believed as it is. If not, it counts only once evaluation
    confirms it, and the outcome's message says why there is no verdict otherwise."""
    translate_ms: float
    solve_ms: float
    script_bytes: int
    caveat: str  # a warning to show with the result, whatever that is; empty for most solvers


def warm(solver: str) -> None:
    """Do now what each run of this solver would have to do first."""
    if catalog.installed_version(solver):
        process.load(solver)


def translate(
    goal: Goal, options: Options, members: Members, watch: Watch, max_bytes: int | None = None
) -> Script:
    """The goal's script. Raises `Unsupported` if there is none, or if it would have over
    `max_bytes` with every call and quantifier written out."""
    return make_query(goal, options, members, Budget(watch, max_bytes)).script


def decide(
    goal: Goal,
    solver: str,
    options: Options,
    members: Members,
    watch: Watch,
    max_bytes: int | None = None,
) -> SolverRun:
    """Translate the goal and run the solver, until it answers or `watch` raises."""
    start, caveat = clock.now(), catalog.caveat(solver, options)
    try:
        _require(solver, options)
        query = make_query(goal, options, members, Budget(watch, max_bytes))
        _require_features(solver, query.features)
    except Unsupported as error:
        return SolverRun(Outcome("unsupported", str(error)), True, _since(start), 0, 0, caveat)
    translate_ms, start = _since(start), clock.now()
    constants = {name: sort(type) for name, type in query.inputs.items()}
    request = SolverRequest(query.script.text, constants, query.features.quantifiers)
    answer = process.solve(solver, request, watch)
    doubt = query.inexact
    if caveat and not doubt:
        doubt = f"{solver} gives a counterexample that evaluation doesn't confirm"
    outcome = _outcome(solver, query, answer, doubt or goal.if_false)
    if caveat and outcome.verdict == "crashed":
        outcome = Outcome("unknown", outcome.message)
    size = query.script.statistics.size
    return SolverRun(outcome, not doubt, translate_ms, _since(start), size, caveat)


def _require(solver: str, options: Options) -> None:
    if not catalog.installed_version(solver):
        raise Unsupported(f"{solver} is not installed: run {catalog.install_hint(solver)}")
    if not catalog.supports(solver, options):
        raise Unsupported(f"{solver} takes no quantifiers; try --quantifiers skolemize or expand")


def _require_features(name: str, features: Features) -> None:
    solver = catalog.BY_NAME[name]
    with_functions = features.quantifiers and features.unknown_functions
    if with_functions and not solver.takes_quantifiers_with_functions:
        what = "together with the functions that choices become"
    elif features.quantifiers_in_functions and not solver.takes_quantifiers_in_definitions:
        what = "inside a definition"
    else:
        return
    raise Unsupported(
        f"{name} takes no quantifiers {what}; try --inline-definitions or --quantifiers skolemize"
    )


def _outcome(solver: str, query: Query, answer: SolverAnswer, if_sat: str) -> Outcome:
    if answer.status == "unsat":
        return Outcome("valid")
    if answer.status != "sat":
        return Outcome(answer.status, answer.reason)
    types = query.inputs.values()
    # A replay takes the inputs' bounds on trust, and might well fail on an input outside them.
    if not all(map(is_value, answer.patterns, types)):
        return Outcome("crashed", f"{solver} gives an input that is outside its type")
    return Outcome("invalid", if_sat, inputs=tuple(map(decode, answer.patterns, types)))


def _since(start: float) -> float:
    return (clock.now() - start) * 1000
