"""From all that is known at a place to the steps of one goal, in an order that is quick to run.

Slicing drops lemmas, and variables that nothing reads. Dropping a step can only add states, so it
is sound, and the errors of a dropped definition have conditions of their own. A lemma that keeps a
remaining step from failing is never dropped: it reads no more than that step, or is marked.
"""

from collections.abc import Iterable, Sequence

from workbench.goals.conditions.path import Lemma, PathStep, SymbolicPath, binds, is_unconstraining
from workbench.goals.goal import Assume, Define, Step
from workbench.language.tree import Expr, Range, Variable


def steps_for(claim: Expr, known: Sequence[PathStep], path: SymbolicPath) -> tuple[Step, ...]:
    """The steps of the goal for a claim. A lemma is kept if it needs no further variables."""
    needed = _needed_variables(claim, known, path)
    schedule = _Schedule(path)
    for step in known:
        if not isinstance(step, Lemma):
            schedule.add(step)
        elif not step.implied and path.reads(step) <= needed:
            schedule.add(Assume(step.formula))
    schedule.bind(path.reads(claim))
    return tuple(step for level in schedule.levels for step in level)


def _needed_variables(claim: Expr, known: Sequence[PathStep], path: SymbolicPath) -> set[Variable]:
    """The variables that the claim and the assumptions depend on."""
    needed = set(path.reads(claim))
    for step in reversed(known):
        if isinstance(step, Lemma):
            matters = step.is_guard or not needed.isdisjoint(step.protects)
        else:
            matters = not is_unconstraining(step) or binds(step) in needed
        if matters:
            needed |= path.reads(step)
    return needed


class _Schedule:
    """Orders steps so that variables are bound as late, and assumptions tested as early, as can be.

    Only a pure assumption moves up: another might stop with an error that a step before it avoids.
    """

    def __init__(self, path: SymbolicPath) -> None:
        self.levels: list[list[Step]] = [[]]  # each but the first starts with a `Range`
        self._path = path
        self._waiting: dict[Variable, tuple[int, Range | Define]] = {}
        self._level_of: dict[Variable, int] = {}
        self._added = 0

    def add(self, step: Step) -> None:
        self._added += 1
        if not isinstance(step, Assume) and is_unconstraining(step):
            self._waiting[step.variable] = self._added, step
        else:
            self.bind(self._path.reads(step))
            self._place(step)

    def bind(self, variables: Iterable[Variable]) -> None:
        """Places the waiting steps that these variables depend on, in their original order."""
        due, pending = [], list(variables)
        while pending:
            if entry := self._waiting.pop(pending.pop(), None):
                due.append(entry)
                pending += self._path.reads(entry[1])
        for _, step in sorted(due, key=lambda entry: entry[0]):
            self._place(step)

    def _place(self, step: Step) -> None:
        if isinstance(step, Range):
            self.levels.append([])
        level = len(self.levels) - 1
        if not isinstance(step, Assume):
            self._level_of[step.variable] = level
        elif self._path.effects.is_pure(step.formula):
            level = max((self._level_of.get(v, 0) for v in self._path.reads(step)), default=0)
        self.levels[level].append(step)
