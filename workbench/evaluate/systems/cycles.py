"""Finds a cycle that the automaton accepts, and that is fair, in the product of it and a system.

Such a cycle lies within one strongly connected component. If any does, so does one that takes all
its edges, unless that starves an action with strong fairness. Then the cycle must keep clear of the
nodes where that action is enabled, and what is left of the component is searched in turn.
"""

from array import array
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache
from itertools import accumulate, compress, islice
from typing import NamedTuple

from workbench.evaluate.systems.automaton import Automaton
from workbench.evaluate.systems.components import components
from workbench.language.systems import Fairness


class ProductGraph(NamedTuple):
    """The nodes that the search has expanded, with their edges, some of which lead to others.

    A label stands for an action, or for it with certain arguments. The labels on a node's edges
    are those of all that is enabled there, or the node has no edges at all.
    """

    automaton_states: Sequence[int]
    degrees: Sequence[int]
    targets: Sequence[int]  # of all edges, node by node
    labels: Sequence[int]


class CycleSearch:
    """`fairness_of` says what a fair run owes a label. Edges go by their indices in the graph."""

    def __init__(
        self,
        graph: ProductGraph,
        automaton: Automaton,
        fairness_of: Callable[[int], Fairness | None],
        watch: Callable[[], None],
    ) -> None:
        self._graph, self._automaton = graph, automaton
        self._fairness_of, self._watch = cache(fairness_of), watch
        self._firsts = array("Q", accumulate(graph.degrees, initial=0))

    def cycle(self, candidates: Iterable[int]) -> tuple[int, list[int]] | None:
        """An early one among these nodes: where it begins, and its edges."""
        component = min(self._fair_components(candidates), key=min, default=None)
        return (min(component), self._round_trip(set(component))) if component else None

    def candidates(self, nodes: int) -> Iterable[int]:
        """Those of so many first nodes whose automaton states may lie on an accepted cycle."""
        may_accept, states = self._automaton.may_accept, self._graph.automaton_states
        return (node for node in range(nodes) if states[node] in may_accept)

    def sifted_candidates(self, nodes: int, labels: Sequence[int]) -> Iterable[int]:
        """Fewer of them, found by machine code. `labels` are all that the graph may have.

        A `U` that is put off is a debt. Any fairness is a duty: a cycle on which an action is
        always enabled has to take it, whether its fairness is weak or strong.
        """
        from workbench.evaluate.native.sieve import MOST_BITS, NEVER, MarkedGraph, sifted

        automaton, graph = self._automaton, self._graph
        untils = sorted(frozenset[int]().union(*automaton.put_off))[:MOST_BITS]
        debts = array("Q", [NEVER]) * len(automaton.put_off)
        for state in automaton.may_accept:
            owed = (bit for bit, until in enumerate(untils) if until in automaton.put_off[state])
            debts[state] = sum(1 << bit for bit in owed)
        duties = array("Q", [0]) * (max(labels) + 1)
        for bit, label in enumerate(islice(filter(self._fairness_of, labels), MOST_BITS)):
            duties[label] = 1 << bit
        edges = self._firsts, graph.targets, graph.labels
        return sifted(
            MarkedGraph(graph.automaton_states, *edges, debts, duties), nodes, self._watch
        )

    def _edges(self, node: int) -> range:
        return range(self._firsts[node], self._firsts[node + 1])

    def _successors(self, node: int) -> Sequence[int]:
        return self._graph.targets[self._firsts[node] : self._firsts[node + 1]]

    def _enabled(self, node: int) -> Sequence[int]:
        return self._graph.labels[self._firsts[node] : self._firsts[node + 1]]

    def _put_off(self, node: int) -> frozenset[int]:
        return self._automaton.put_off[self._graph.automaton_states[node]]

    def _fair_components(self, nodes: Iterable[int]) -> Iterator[list[int]]:
        pending = [nodes]
        while pending:
            for component in components(pending.pop(), self._successors, self._watch):
                if len(component) == 1:
                    yield from [component] if self._may_stay_in(component[0]) else []
                elif not frozenset.intersection(*set(map(self._put_off, component))):
                    weak, strong = self._starved(component, self._taken_within(component))
                    if not (weak or strong):
                        yield component
                    elif not weak:
                        pending.append(
                            [n for n in component if strong.isdisjoint(self._enabled(n))]
                        )

    def _may_stay_in(self, node: int) -> bool:
        """Whether edges back to the node itself make such a cycle. Most components are one node."""
        targets = self._successors(node)
        if node not in targets or self._put_off(node):
            return False
        labels = self._enabled(node)
        leaving = set(labels).difference(compress(labels, map(node.__eq__, targets)))
        return not any(map(self._fairness_of, leaving))

    def _taken_within(self, component: list[int]) -> set[int]:
        members, taken = set(component), set()
        for node in component:
            pairs = zip(self._successors(node), self._enabled(node), strict=True)
            taken.update([label for target, label in pairs if target in members])
        return taken

    def _starved(self, nodes: Collection[int], taken: set[int]) -> tuple[set[int], set[int]]:
        """The labels with weak and with strong fairness to which a cycle through just these nodes
        is unfair, if it takes only those labels."""
        somewhere: set[int] = set()
        everywhere = set(self._enabled(next(iter(nodes))))
        for node in nodes:
            enabled = self._enabled(node)
            somewhere.update(enabled)
            everywhere.intersection_update(enabled)
        owed = {label: f for label in somewhere - taken if (f := self._fairness_of(label))}
        weak = {label for label in everywhere & owed.keys() if not owed[label].is_strong}
        return weak, {label for label, fairness in owed.items() if fairness.is_strong}

    def _round_trip(self, component: set[int]) -> list[int]:
        """A short cycle from the component's first node. It goes to the nearest edge that settles
        one of its debts, until there are none, and then home, which may run up new ones."""
        targets, labels, home = self._graph.targets, self._graph.labels, min(component)
        edges: list[int] = []
        while True:
            visited = {home, *(targets[edge] for edge in edges)}
            put_off = frozenset.intersection(*map(self._put_off, visited))
            weak, strong = self._starved(visited, {labels[edge] for edge in edges})
            here = targets[edges[-1]] if edges else home
            if put_off or weak or strong:
                edges += self._path(here, component, self._settling(put_off, weak, strong))
            elif here != home or not edges:
                edges += self._path(here, component, lambda edge: targets[edge] == home)
            else:
                return edges

    def _settling(
        self, put_off: frozenset[int], weak: set[int], strong: set[int]
    ) -> Callable[[int], bool]:
        def settles(edge: int) -> bool:
            target, label = self._graph.targets[edge], self._graph.labels[edge]
            if label in weak or label in strong or not put_off <= self._put_off(target):
                return True
            return not weak.issubset(self._enabled(target))

        return settles

    def _path(self, start: int, component: set[int], ends: Callable[[int], bool]) -> list[int]:
        """The edges of a shortest path within the component whose last edge `ends` it."""
        arrivals: dict[int, tuple[int, int] | None] = {start: None}  # the node and the edge
        frontier = deque([start])
        while True:
            self._watch()
            node = frontier.popleft()
            for edge in self._edges(node):
                target = self._graph.targets[edge]
                if target in component and ends(edge):
                    path = [edge]
                    while arrival := arrivals[node]:
                        node = arrival[0]
                        path.append(arrival[1])
                    return path[::-1]
                if target in component and target not in arrivals:
                    arrivals[target] = node, edge
                    frontier.append(target)
