"""Translating a goal, and deciding it with a solver."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import workbench.smt.pysmt_alone  # noqa: F401
from workbench import clock
from workbench.goals.goal import Goal, Outcome
from workbench.language.values import Members
from workbench.smt.budget import Watch
from workbench.smt.depth import Depth, Unrolling
from workbench.smt.encoding.layout import decode, is_value, sort
from workbench.smt.options import Options
from workbench.smt.pipeline import Query
from workbench.smt.printing.features import Features
from workbench.smt.script import Script, Unsupported
from workbench.smt.solvers import catalog, process
from workbench.smt.solvers.answer import SolverAnswer
from workbench.smt.solvers.request import SolverRequest
from workbench.smt.translator import Translator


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
    is_last: bool = True  # else a deeper run follows, unless evaluation confirms these inputs


def warm(solver: str) -> None:
    """Do now what each run of this solver would have to do first."""
    if catalog.installed_version(solver):
        process.load(solver)


def translate(
    goal: Goal, options: Options, members: Members, watch: Watch, max_bytes: int | None = None
) -> Script:
    """The first script that a solver gets for the goal. Raises `Unsupported` if there is none, or
    if it would have over `max_bytes` with every call and quantifier written out."""
    return Translator(goal, options, members, watch, max_bytes).first()[0].script


def decide(
    goal: Goal,
    solver: str,
    options: Options,
    members: Members,
    watch: Watch,
    max_bytes: int | None = None,
) -> SolverRun:
    """The first of the `runs` that isn't `unknown`, or else the last. Nothing is replayed, so its
    counterexample may be none unless it is `certain`."""
    for run in runs(Translator(goal, options, members, watch, max_bytes), solver):
        if run.outcome.verdict != "unknown":
            break
    return run


def runs(
    translator: Translator,
    solver: str,
    start: Depth | None = None,
    advanced: Callable[[Depth, str], None] = lambda depth, note: None,
) -> Iterator[SolverRun]:
    """What the solver says at greater and greater depths. The last run is its final word.

    Each of the others has inputs that are worth a replay. Its outcome is `unknown` if their run may
    merely go on past a cut, and an uncertain `invalid` if it seems to fail before one. `advanced`
    is told each new depth, from which a later call can `start`, and what is known so far.
    """
    asking, uncertainty = _Asking(translator, solver), ""
    try:
        _require(solver, translator.options)
        query, unrolling = translator.first(start)
        while True:
            outcome = asking.outcome(query)
            if outcome.verdict != "invalid" or not unrolling.cuts:
                yield asking.run(outcome, query.inexact)
                return
            uncertainty = unrolling.uncertainty
            yield asking.lead(replace(outcome, verdict="unknown", message=uncertainty))
            if failure := asking.failure_within(unrolling.depth):
                yield asking.lead(replace(failure, message=uncertainty))
            if (depth := translator.depth_after(unrolling)) is None:
                break
            advanced(depth, f"no counterexample so far, but {uncertainty}")
            unrolling = Unrolling(depth)
            query = translator.query(unrolling)
    except Unsupported as error:
        if not uncertainty and start is None:
            yield asking.run(Outcome("unsupported", str(error)))
            return
        uncertainty = "; ".join(filter(None, [uncertainty, f"at twice the depth, {error}"]))
    yield asking.run(Outcome("unknown", uncertainty))


class _Asking:
    """Gives a goal's scripts to one solver, and adds up what that takes."""

    def __init__(self, translator: Translator, solver: str) -> None:
        self._translator, self._solver = translator, solver
        self._caveat = catalog.caveat(solver, translator.options)
        self._solve_ms = 0.0
        self._script_bytes = 0

    def outcome(self, query: Query) -> Outcome:
        """What the solver says of a script, with `invalid` for `sat`."""
        _require_features(self._solver, query.features)
        start = clock.now()
        constants = {name: sort(type) for name, type in query.inputs.items()}
        request = SolverRequest(query.script.text, constants, query.features.quantifiers)
        answer = process.solve(self._solver, request, self._translator.watch)
        self._solve_ms += (clock.now() - start) * 1000
        self._script_bytes = query.script.statistics.size
        outcome = _outcome(self._solver, query, answer, self._translator.goal.if_false)
        if self._caveat and outcome.verdict == "crashed":
            return Outcome("unknown", outcome.message)
        return outcome

    def failure_within(self, depth: Depth) -> Outcome | None:
        """Inputs whose run seems to fail before it gets to a cut, if the solver finds any."""
        try:
            outcome = self.outcome(self._translator.query(Unrolling(depth, refuting=True)))
        except Unsupported:
            return None
        return outcome if outcome.verdict == "invalid" else None

    def run(self, outcome: Outcome, uncertainty: str = "") -> SolverRun:
        """The final word. An `uncertainty` says why a counterexample may be none."""
        if self._caveat and not uncertainty:
            uncertainty = f"{self._solver} gives a counterexample that evaluation doesn't confirm"
        if uncertainty and outcome.verdict == "invalid":
            outcome = replace(outcome, message=uncertainty)
        times = (self._translator.milliseconds, self._solve_ms)
        return SolverRun(outcome, not uncertainty, *times, self._script_bytes, self._caveat)

    def lead(self, outcome: Outcome) -> SolverRun:
        """Inputs that are worth a replay, though the solver will go deeper if they pass."""
        return replace(self.run(outcome, outcome.message), is_last=False)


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
