"""Opens the tests after a variable's loop as far as that serves to split the variable."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from workbench.evaluate.facts import Facts
from workbench.evaluate.prepare.confinement import confines, may_rely_on_subtype
from workbench.evaluate.prepare.conjuncts import Conjuncts
from workbench.evaluate.prepare.parts import PartKind, Parts
from workbench.language import build
from workbench.language.traversal import substitute
from workbench.language.tree import Expr, Variable

Tests = list[list[Expr]]
"""For each `Assume` that follows a loop, its conjuncts."""


@dataclass
class Allowance:
    """How many more conjuncts may be written out for one variable and its parts."""

    left: int = 600


class Opening:
    """For the `wholes`, which all have one value. The first is `base`, a variable of no subtype.

    Without `parts` there is one loop, over `base`. The `later` variables get their values after it.
    """

    def __init__(
        self,
        facts: Facts,
        conjuncts: Conjuncts,
        wholes: Sequence[Variable],
        parts: Parts | None,
        later: frozenset[Variable],
        budget: Allowance,
    ) -> None:
        self.base = base = wholes[0]
        self.parts = parts
        self.later = later
        self.budget = budget
        self.wholes = frozenset(wholes)
        self._facts = facts
        self._conjuncts = conjuncts
        self._loops = parts.variables if parts else [base]
        self._too_late = later | (self.wholes if parts else self.wholes - {base})

    def opened(self, tests: Tests) -> Tests:
        """The same tests, opened up to the first that no later one can move ahead of."""
        result: Tests = []
        places = _Places(self._facts, self._loops, self._too_late)
        for conjuncts in tests:
            result.append([])
            for test in conjuncts:
                is_open = not places.is_blocked and self._facts.is_steady(test)
                for piece in self._pieces(test) if is_open else [test]:
                    places.of(piece)
                    result[-1].append(piece)
        return result

    def _pieces(self, test: Expr) -> list[Expr]:
        """Its conjuncts if any of them is of use, and otherwise itself."""
        facts, parts = self._facts, self.parts
        if parts and self.wholes & facts.free(test):
            test = parts.reading(test, self.wholes)
        elif not parts and any(confines(test, whole, facts) for whole in self.wholes):
            return [self._on_base(test)]
        free = facts.free(test)
        if not self.wholes & free:
            return [] if build.is_literal(test, True) else [test]
        unrolled_for = self.base.type if parts and not self.later & free else None
        pieces: list[Expr] = []
        for step in self._conjuncts.one_step(test, unrolled_for) or ():
            self.budget.left -= 1
            if self.budget.left < 0:
                return [test]
            pieces += self._pieces(step)
        if any(map(self._is_of_use, pieces)):
            return pieces
        return [test if parts else self._on_base(test)]  # so that it holds back no later test

    def _on_base(self, test: Expr) -> Expr:
        """The test for `base`, unless it may rely on a variable's being of its subtype."""
        read = self.wholes & self._facts.free(test) - {self.base}
        if not read or any(may_rely_on_subtype(test, whole) for whole in read):
            return test
        return substitute(test, dict.fromkeys(read, build.ref(self.base)))

    def _is_of_use(self, test: Expr) -> bool:
        free = self._facts.free(test)
        if self._too_late & free:
            return False
        if self.parts:
            return not free.isdisjoint(self._loops)
        return confines(test, self.base, self._facts)

    def _placed(self, tests: Tests) -> Iterator[tuple[Expr, int]]:
        """Each test that is made in one of the loops, with the index of that loop."""
        places = _Places(self._facts, self._loops, self._too_late)
        for test in (test for conjuncts in tests for test in conjuncts):
            if 0 <= (place := places.of(test)) < len(self._loops):
                yield test, place

    def tightening(self, tests: Tests) -> list[Expr]:
        """The tests that may tighten the loop that they are in."""
        placed = self._placed(tests)
        return [test for test, place in placed if confines(test, self._loops[place], self._facts)]

    def prunes(self, tests: Tests) -> bool:
        """Whether a test tightens a part's loop, or is made before the last part has its value.
        For a set it must relate two elements, since bounds do all else at less cost."""
        is_set = self.parts is not None and self.parts.kind is PartKind.ELEMENTS
        return bool(self.tightening(tests)) or any(
            len(self._facts.free(test).intersection(self._loops)) >= (2 if is_set else 1)
            for test, place in self._placed(tests)
            if place < len(self._loops) - 1
        )

    def is_whole_confined(self, tests: Tests) -> bool:
        """Whether a test would tighten the loop over the whole, which splitting would prevent."""
        return any(
            confines(test, whole, self._facts) and not self.later & self._facts.free(test)
            for conjuncts in tests
            for test in conjuncts
            for whole in self.wholes
        )


class _Places:
    """Foresees in which of some nested loops each of the tests after them will be made: -1 stands
    for before them, and their number for after them."""

    def __init__(self, facts: Facts, loops: list[Variable], too_late: frozenset[Variable]) -> None:
        self._facts = facts
        self._after = len(loops)
        self._depths = dict.fromkeys(too_late, self._after) | {v: i for i, v in enumerate(loops)}
        self._deepest = self._deepest_impure = -1

    @property
    def is_blocked(self) -> bool:
        return self._deepest_impure == self._after

    def of(self, test: Expr) -> int:
        """The place of the next test. Only a pure one passes another, which must be pure too."""
        needed = max((self._depths.get(v, -1) for v in self._facts.free(test)), default=-1)
        if not self._facts.is_steady(test):
            needed = self._after
        place = max(needed, self._deepest_impure)
        if not self._facts.is_pure(test):
            place = self._deepest_impure = max(place, self._deepest)
        self._deepest = max(self._deepest, place)
        return place
