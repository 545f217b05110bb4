"""Decides a goal about a system's runs by searching its states."""

from collections.abc import Callable
from functools import cached_property

from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.coverage import Searched
from workbench.evaluate.systems.automaton import Automaton
from workbench.evaluate.systems.cycles import CycleSearch
from workbench.evaluate.systems.exploration import Exploration, NodeFails
from workbench.evaluate.systems.programs import StateSpace
from workbench.evaluate.systems.runs import Runs, refuting_lasso
from workbench.evaluate.tiers import AS_IT_PAYS, Tier, Tiers
from workbench.goals.goal import Outcome, Verdict
from workbench.goals.systems.goal import SystemGoal, SystemOutcome, Transition
from workbench.goals.systems.temporal import Negation
from workbench.language.limits import LimitExceeded
from workbench.language.model import EvaluationError
from workbench.language.systems import State
from workbench.language.values import as_tuple

_FIRST_LOOK, _GROWTH = 256, 4  # nodes; cycles are looked for whenever so many more are expanded
_WORTH_SIFTING = 4_096  # nodes; Python gets through fewer before the sieve is compiled


class _CycleFound(Exception):
    def __init__(self, finding: SystemOutcome) -> None:
        self.finding = finding


class SystemSearch:
    """One goal. If `run` is stopped, it can be called again, and goes on where it was.

    The goal is valid only once each node that the search has entered is expanded without a failure,
    and the cycles among all of them have been looked at.
    """

    def __init__(
        self,
        goal: SystemGoal,
        tiers: Tiers = AS_IT_PAYS,
        output: Callable[[str], None] = lambda _: None,
    ) -> None:
        self._goal, self._tiers, self._output = goal, tiers, output
        self._watch: Callable[[], None] = lambda: None
        self._evaluator = Evaluator(lambda: self._watch())
        self._runs = Runs(goal, self._evaluator)
        self._exploration: Exploration | None = None
        self._next_look = _FIRST_LOOK

    @property
    def tier(self) -> Tier:
        return self._exploration.tier if self._exploration else Tier.PYTHON

    @property
    def compile_seconds(self) -> float:
        return self._exploration.compile_seconds if self._exploration else 0.0

    @property
    def bytes_taken(self) -> int:
        return self._exploration.bytes_taken if self._exploration else 0

    def searched(self) -> Searched:
        return self._exploration.searched() if self._exploration else Searched(0, 0, 0.0)

    def release(self) -> None:
        if self._exploration:
            self._exploration.release()

    def run(self, watch: Callable[[], None] = lambda: None) -> SystemOutcome:
        """`watch` is called every so often, and raises to stop. `MemoryError` ends it for good."""
        self._watch = watch
        try:
            if self._exploration is None and (early := self._prepare()):
                return early
            assert self._exploration
            return self._explore(self._exploration)
        except EvaluationError as error:  # in the condition of a subtype inside another type
            verdict: Verdict = "invalid" if self._goal.kind == "system" else "unknown"
            return SystemOutcome(Outcome(verdict, error.message, error.span))
        except LimitExceeded as limit:
            return SystemOutcome(Outcome("unknown", str(limit)))

    def _prepare(self) -> SystemOutcome | None:
        """Gets the exploration ready, unless there is a finding without it."""
        if finding := self._runs.without_start():
            return finding
        try:
            space = self._space
        except EvaluationError as error:  # in the binder of a temporal quantifier
            return SystemOutcome(Outcome("invalid", error.message, error.span))
        self._exploration = Exploration(space, self._tiers, self._evaluator.members, self._output)
        return None

    @cached_property
    def _space(self) -> StateSpace:
        goal, automaton = self._goal, None
        if goal.property:
            negation = Negation(goal.property.formula, self._evaluator.values)
            automaton = Automaton(negation, bool(goal.checks), self._evaluator.watch)
        return StateSpace(goal, automaton)

    def _explore(self, exploration: Exploration) -> SystemOutcome:
        def look_for_cycles() -> None:
            self._watch()
            while self._goal.property and exploration.expanded >= self._next_look:
                if lasso := self._lasso(exploration, self._next_look):
                    raise _CycleFound(lasso)
                self._next_look *= _GROWTH

        try:
            exploration.run(look_for_cycles)
        except _CycleFound as found:
            return found.finding
        except NodeFails as stop:
            states = [] if stop.number is None else self._states_to(exploration, stop.number)
            finding = self._runs.failure_after(states)
            is_open = finding.outcome.verdict == "unknown"
            return (is_open and self._lasso(exploration, exploration.expanded)) or finding
        if self._goal.property:
            return self._lasso(exploration, exploration.expanded) or SystemOutcome(Outcome("valid"))
        return SystemOutcome(self._goal.outcome_if_all_pass(), states=exploration.expanded)

    def _states_to(self, exploration: Exploration, node: int) -> list[State]:
        """Those of a shortest run to a node."""
        states, origin = [], node + 1
        while origin:
            self._watch()
            states.append(self._space.state_in(exploration.nodes.value(origin - 1)))
            origin = exploration.nodes.origin(origin - 1)
        return states[::-1]

    def _lasso(self, exploration: Exploration, nodes: int) -> SystemOutcome | None:
        """A run that refutes the property, if there is one among so many of the first nodes."""
        space = self._space
        if space.automaton is None:
            return None
        graph = exploration.graph()
        cycles = CycleSearch(graph, space.automaton, space.fairness_of, self._watch)
        if exploration.tier > Tier.PYTHON and nodes >= _WORTH_SIFTING:
            sizes = {a: len(exploration.contents(table)) for a, table in space.arguments.items()}
            found = cycles.cycle(cycles.sifted_candidates(nodes, space.labels(sizes)))
        else:
            found = cycles.cycle(cycles.candidates(nodes))
        if found is None:
            return None
        states = self._states_to(exploration, found[0])
        if space.action_of(graph.labels[found[1][0]])[0] is None:  # its last state has no step
            return refuting_lasso(self._runs.through(states[: states.index(states[-1]) + 1]), [])
        stem = self._runs.through(states)
        cycle: list[Transition] = []
        for edge in found[1]:
            self._watch()
            action, number = space.action_of(graph.labels[edge])
            assert action is not None
            before, table = (cycle or stem)[-1].state, space.arguments.get(action)
            after = space.state_in(exploration.nodes.value(graph.targets[edge]))
            if table:
                arguments = as_tuple(exploration.contents(table).value(number))
                cycle.append(Transition(action, arguments, after))
            else:
                cycle.append(self._runs.step(before, after, [action]))
        return refuting_lasso(stem, cycle)
