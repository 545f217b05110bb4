"""A goal's scripts, at one depth after another."""

from dataclasses import dataclass
from functools import partial

from workbench import clock
from workbench.goals.goal import Goal
from workbench.language.values import Members
from workbench.smt import side_query
from workbench.smt.budget import Budget, Watch
from workbench.smt.depth import Depth, Unrolling, first_depths
from workbench.smt.options import Options
from workbench.smt.passes.size import TooLargeWithGuards
from workbench.smt.pipeline import Query, make_query
from workbench.smt.script import Unsupported
from workbench.smt.translation.possibility import Refutes


@dataclass
class Translator:
    """Translates one goal as often as it takes. Each translation has a budget of its own."""

    goal: Goal
    options: Options
    members: Members
    watch: Watch
    max_bytes: int | None = None
    milliseconds: float = 0.0  # that all translations have taken

    def query(self, unrolling: Unrolling) -> Query:
        """Raises `Unsupported` if there is none. The cuts are recorded in `unrolling`.

        What is too large with the guards of its choices is translated once more, without those
        that a solver shows to hold always.
        """
        start = clock.now()
        try:
            return self._query(unrolling, None)
        except TooLargeWithGuards:
            if self.max_bytes is not None:  # such a caller wants a quick refusal
                raise
            unrolling.forget_cuts()
            return self._query(unrolling, partial(side_query.refutes, watch=self.watch))
        finally:
            self.milliseconds += (clock.now() - start) * 1000

    def _query(self, unrolling: Unrolling, refutes: Refutes | None) -> Query:
        budget = Budget(self.watch, self.max_bytes)
        return make_query(self.goal, self.options, self.members, budget, unrolling, refutes)

    def first(self, start: Depth | None = None) -> tuple[Query, Unrolling]:
        """The query to begin with. If many rounds make it too large, a few may still refute it."""
        depth, *smaller = [start] if start else first_depths(self.options)
        unrolling = Unrolling(depth)
        try:
            return self.query(unrolling), unrolling
        except Unsupported:
            if not smaller or unrolling.most_rounds <= smaller[0].rounds:
                raise
        return self.first(smaller[0])

    def depth_after(self, unrolling: Unrolling) -> Depth | None:
        """The depth to go on with, if a greater one is allowed and may be of use."""
        if self.options.unroll is not None or all(cut.is_final for cut in unrolling.cuts):
            return None
        return unrolling.depth.deeper()
