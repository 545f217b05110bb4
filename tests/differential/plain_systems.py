"""A plain search over the plain interpreter: what the goals of a small system must come to."""

from collections import deque
from functools import cache
from itertools import count, islice

from workbench.interpreter import Interpreter, Undefined
from workbench.interpreter.environment import Environment
from workbench.interpreter.systems import SystemInterpreter
from workbench.interpreter.temporal import Lasso
from workbench.runner.outline import Version
from workbench.runner.worker.loaded import LoadedModel


class QuietLink:
    """Stands in for a worker's line to the main process."""

    def __init__(self, watch=lambda: None):
        self.watch = watch

    def watch_for(self, _seconds):
        return self.watch

    def advanced(self, *_):
        pass


def loaded(text, choices="all"):
    model = LoadedModel(Version(text, (), choices), 10, lambda: None)
    assert not model.rejected, ([d.message for d in model.outline().diagnostics], text)
    return model


class _Remembering(Interpreter):
    """Lassos ask for the same formulas in the same states again and again."""

    def __init__(self):
        super().__init__()
        self._known = {}

    def holds(self, clause, env):
        key = clause, env.key(), tuple(env.enclosing.items())
        if key not in self._known:
            self._known[key] = super().holds(clause, env)
        return self._known[key]


class PlainGraph:
    """All that can be reached by steps without an error, even past a broken invariant."""

    def __init__(self, system):
        self.system = SystemInterpreter(system, _Remembering())
        self.system.admitted = cache(self.system.admitted)
        self.depths, self.steps, self.with_errors = {}, {}, set()
        try:
            self.starts = list(self.system.starts())
            self.starts_badly = not self._has_a_start_for_all_constants(system)
        except Undefined:
            self.starts, self.starts_badly = [], True
        frontier = deque((start.state, 0) for start in self.starts)
        while frontier:
            state, depth = frontier.popleft()
            if state not in self.depths:
                self.depths[state], self.steps[state] = depth, self._steps_from(state)
                frontier += [(step.state, depth + 1) for step in self.steps[state]]

    def _has_a_start_for_all_constants(self, system):
        """In the generated models, each chosen constant depends on all those before it."""
        valuations = system.constants[-1].valuations if system.constants else {()}
        return {start.state[: len(system.constants)] for start in self.starts} == valuations

    def _steps_from(self, state):
        try:
            return list(self.system.steps_from(state))
        except Undefined:
            self.with_errors.add(state)
            return []

    @property
    def has_errors(self):
        return self.starts_badly or bool(self.with_errors)

    def holds(self, formula, state):
        try:
            return self.system.interpreter.holds(formula, self.system.environment(state))
        except Undefined:
            return False

    def steps_to_failure(self):
        """Those of a shortest run after which the system's own goal fails; -1 at the start."""
        invariants = self.system.system.invariants
        bad = (
            depth
            for state, depth in self.depths.items()
            if state in self.with_errors or not all(self.holds(one, state) for one in invariants)
        )
        return -1 if self.starts_badly else min(bad, default=None)

    def verdict(self, goal):
        """None for advice on a system with errors, where a method may also stay undecided."""
        if goal.kind == "system":
            return "valid" if self.steps_to_failure() is None else "invalid"
        if self.has_errors:
            return None
        if goal.name == "S.deadlock-free":
            return "valid" if all(self.steps.values()) else "invalid"
        taken = {step.action.name for steps in self.steps.values() for step in steps}
        return "valid" if goal.name.split(".")[1] in taken else "invalid"

    def has_values(self, property):
        """Whether each of its state formulas has a value in each state."""
        try:
            for state in self.depths:
                self._lasso([state], 0).satisfies(property.formula, Environment())
        except Undefined:
            return False
        return True

    def _lasso(self, states, loop):
        return Lasso(list(map(self.system.environment, states)), loop, self.system.interpreter)

    def lassos(self, most):
        """So many of the shortest, each as its states, where it loops, and the cycle's steps."""

        def each():
            paths = [[start] for start in {one.state: one for one in self.starts}.values()]
            for _ in count():
                for path in paths:
                    states = [one.state for one in path]
                    if not self.steps[states[-1]]:
                        yield states, len(states) - 1, path[-1:]
                    for step in self.steps[states[-1]]:
                        back = (at for at, state in enumerate(states) if state == step.state)
                        yield from ((states, at, [*path[at + 1 :], step]) for at in back)
                longer = ([*path, step] for path in paths for step in self.steps[path[-1].state])
                if not (paths := list(islice(longer, 4 * most))):
                    return

        return list(islice(each(), most))

    def is_refuted_by(self, property, lassos):
        fair = (
            (tuple(states), loop)
            for states, loop, cycle in lassos
            if not property.assumes_fairness or self.system.is_fair(cycle)
        )
        distinct = (self._lasso(states, loop) for states, loop in dict.fromkeys(fair))
        return any(not one.satisfies(property.formula, Environment()) for one in distinct)
