"""The automaton that accepts exactly the runs of which a temporal formula is true.

It is a tableau: a state is a set of *obligations*, the subformulas that must be true from here on.
Each way to meet them is a `Cover`. The next state also tells which `U` formulas that cover has put
off, and a run is accepted if none is put off for ever.
"""

from collections.abc import Callable, Iterable
from functools import reduce
from typing import NamedTuple, assert_never

from workbench.evaluate.systems.components import components
from workbench.goals.systems.temporal import Negation
from workbench.language.limits import LimitExceeded

_MOST_TRANSITIONS = 4_096
_TOO_LARGE = f"the property's automaton would have over {_MOST_TRANSITIONS:,} transitions"
_Numbers = frozenset[int]
_NONE: _Numbers = frozenset()


class Cover(NamedTuple):
    """One way to meet some obligations in the present state of the system."""

    true_atoms: _Numbers = _NONE
    false_atoms: _Numbers = _NONE
    following: _Numbers = _NONE  # the obligations that are left for the next state
    put_off: _Numbers = _NONE

    def joined(self, other: "Cover") -> "Cover":
        return Cover(*(own | others for own, others in zip(self, other, strict=True)))

    def asks_no_more_than(self, other: "Cover") -> bool:
        return (  # written out, since it is asked of each pair of covers
            self.true_atoms <= other.true_atoms
            and self.false_atoms <= other.false_atoms
            and self.following <= other.following
            and self.put_off <= other.put_off
        )


class Edge(NamedTuple):
    true_atoms: list[int]
    false_atoms: list[int]
    target: int


class Automaton:
    """Its states are numbered, and those with the same obligations share their `edges`."""

    def __init__(self, negation: Negation, sees_all: bool, watch: Callable[[], None]) -> None:
        """One that `sees_all` has a further start state that follows each run, and accepts none."""
        self.atoms = negation.atoms
        tableau = _Tableau(negation, watch)
        start = frozenset([negation.root])
        covers = tableau.reachable_from(start)
        rank = {obligations: index for index, obligations in enumerate(covers)}
        reached = {(cover.following, cover.put_off) for ways in covers.values() for cover in ways}
        states = sorted({(start, _NONE), *reached}, key=lambda s: (rank[s[0]], sorted(s[1])))
        numbers = {state: number for number, state in enumerate(states)}
        self.starts = [numbers[start, _NONE]]
        self.put_off = [put_off for _, put_off in states]
        self.edges: dict[range, list[Edge]] = {}
        for obligations, ways in covers.items():
            own = [number for (of, _), number in numbers.items() if of == obligations]
            self.edges[range(own[0], own[-1] + 1)] = [
                Edge(sorted(true), sorted(false), numbers[following, put_off])
                for true, false, following, put_off in ways
            ]
        self.may_accept = self._in_accepting_components(watch)
        if sees_all:
            onlooker = len(states)
            self.starts.append(onlooker)
            self.put_off.append(_NONE)
            self.edges[range(onlooker, onlooker + 1)] = [Edge([], [], onlooker)]

    def _in_accepting_components(self, watch: Callable[[], None]) -> set[int]:
        """The states that an accepted run may go through again and again."""
        targets = {
            s: [e.target for e in edges] for states, edges in self.edges.items() for s in states
        }
        found: set[int] = set()
        for component in components(targets, targets.__getitem__, watch):
            has_cycle = len(component) > 1 or component[0] in targets[component[0]]
            if has_cycle and not frozenset.intersection(*(self.put_off[s] for s in component)):
                found.update(component)
        return found


class _Tableau:
    """Works out the covers of the subformulas of one formula."""

    def __init__(self, negation: Negation, watch: Callable[[], None]) -> None:
        self._formulas, self._false, self._watch = negation.formulas, negation.false, watch
        self._covers: dict[int, list[Cover]] = {}

    def reachable_from(self, start: _Numbers) -> dict[_Numbers, list[Cover]]:
        found: dict[_Numbers, list[Cover]] = {}
        pending, transitions = [start], 0
        while pending:
            obligations = pending.pop()
            if obligations not in found:
                ways = self._of_all(sorted(obligations))
                found[obligations] = self._fewest(map(self._without_renewed, ways))
                pending += [cover.following for cover in found[obligations]]
                transitions += len(found[obligations])
                if transitions > _MOST_TRANSITIONS:
                    raise LimitExceeded(_TOO_LARGE)
        return found

    def _without_renewed(self, cover: Cover) -> Cover:
        """Beside `□a`, the obligation `a` adds nothing, since each cover of `□a` covers `a` too."""
        formulas = (self._formulas[number] for number in cover.following)
        renewed = {f.operands[1] for f in formulas if f[0] == "R" and f.operands[0] == self._false}
        return cover._replace(following=cover.following - renewed)

    def _of(self, number: int) -> list[Cover]:
        if number not in self._covers:
            self._covers[number] = self._fewest(self._new(number))
        return self._covers[number]

    def _new(self, number: int) -> list[Cover]:
        (operator, operands), itself = self._formulas[number], frozenset([number])
        match operator:
            case "atom":
                return [Cover(true_atoms=frozenset(operands))]
            case "¬atom":
                return [Cover(false_atoms=frozenset(operands))]
            case "∧":
                return self._of_all(operands)
            case "∨":
                return [cover for operand in operands for cover in self._of(operand)]
            case "○":
                return [Cover(following=frozenset(operands))]
            case "U":
                meanwhile, end = operands
                later = self._unless(end)._replace(following=itself, put_off=itself)
                return [*self._of(end), *self._both(self._of(meanwhile), [later])]
            case "R":
                release, meanwhile = operands
                later = self._unless(release)._replace(following=itself)
                return self._both(self._of(meanwhile), [*self._of(release), later])
        assert_never(operator)

    def _unless(self, number: int) -> Cover:
        """What may be asked as well of a cover that does without this formula: if it is an atom,
        that it is false. Where it is true, the cover that uses it asks less of the future."""
        operator, operands = self._formulas[number]
        if operator == "atom":
            return Cover(false_atoms=frozenset(operands))
        return Cover(true_atoms=frozenset(operands)) if operator == "¬atom" else Cover()

    def _of_all(self, numbers: Iterable[int]) -> list[Cover]:
        return reduce(self._both, map(self._of, numbers), [Cover()])

    def _both(self, first: list[Cover], second: list[Cover]) -> list[Cover]:
        joined = (one.joined(other) for one in first for other in second)
        return self._fewest(c for c in joined if c.true_atoms.isdisjoint(c.false_atoms))

    def _fewest(self, covers: Iterable[Cover]) -> list[Cover]:
        """Without those that ask all that another one does, and more."""
        kept: list[Cover] = []
        for cover in covers:
            self._watch()
            if not any(other.asks_no_more_than(cover) for other in kept):
                kept = [other for other in kept if not cover.asks_no_more_than(other)] + [cover]
            if len(kept) > _MOST_TRANSITIONS:
                raise LimitExceeded(_TOO_LARGE)
        return kept
