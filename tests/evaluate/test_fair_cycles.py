"""The search for a fair and accepted cycle, with and without the sieve, against its definition."""

import random
from array import array
from itertools import combinations
from types import SimpleNamespace

import pytest

from tests.evaluate.test_sieve import reached_from
from workbench.evaluate.native import sieve
from workbench.evaluate.systems.cycles import CycleSearch, ProductGraph
from workbench.language.systems import Fairness

PUT_OFF = [frozenset(untils) for untils in ([], [7], [90], [7, 90], [])]
AUTOMATON = SimpleNamespace(put_off=PUT_OFF, may_accept={0, 1, 2, 3})
WEAK, STRONG = Fairness(False, False), Fairness(True, False)
FAIRNESS = {0: None, 1: WEAK, 2: WEAK, 3: STRONG, 40: STRONG}  # by label


def is_wanted(states, edges, visited, taken):
    """Whether a cycle is fair and accepted that visits these nodes and takes these labels."""
    if frozenset.intersection(*(PUT_OFF[states[node]] for node in visited)):
        return False
    enabled = [{label for _, label in edges[node]} for node in visited]
    owed = {label for label in set.intersection(*enabled) if FAIRNESS[label] == WEAK}
    owed |= {label for label in set.union(*enabled) if FAIRNESS[label] == STRONG}
    return owed <= taken


def first_on_a_wanted_cycle(states, edges, nodes):
    """Of the cycles through some nodes, none is fairer than one that takes all their edges."""
    allowed = [node for node in range(nodes) if states[node] in AUTOMATON.may_accept]
    subsets = (set(some) for size in range(nodes) for some in combinations(allowed, size + 1))
    firsts = (
        min(some)
        for some in subsets
        if all(reached_from(node, edges, some) == some for node in some)
        if is_wanted(states, edges, some, {a for n in some for to, a in edges[n] if to in some})
    )
    return min(firsts, default=None)


def random_edges(chance, size):
    """Those of each node. Some leave the graph, and there may be a ring that owes nothing."""
    has_ring, leaving = chance.random() < 0.4, chance.choice([0.2, 0.9])

    def edge():
        target = size if chance.random() < leaving else chance.randrange(size)
        return target, chance.choice(list(FAIRNESS))

    return [
        [((node + 1) % size, 0)] * has_ring + [edge() for _ in range(chance.randrange(4))]
        for node in range(size)
    ]


@pytest.mark.parametrize("bits", [sieve.MOST_BITS, 1])
def test_the_earliest_cycle_is_found_if_there_is_one(monkeypatch, bits):
    monkeypatch.setattr(sieve, "MOST_BITS", bits)
    chance, labels, with_cycle = random.Random(bits), list(FAIRNESS), 0
    for _ in range(2000):
        size = chance.randrange(1, 6)
        states = chance.choices(range(5), [5, 3, 3, 1, 1], k=size)
        edges = random_edges(chance, size)
        flat = [edge for own in edges for edge in own]
        columns = states, map(len, edges), (to for to, _ in flat), (label for _, label in flat)
        graph = ProductGraph(*(array("I", column) for column in columns))
        search = CycleSearch(graph, AUTOMATON, FAIRNESS.get, lambda: None)
        nodes = chance.choice([size, size, size - 1])

        found = search.cycle(search.candidates(nodes))
        assert search.cycle(search.sifted_candidates(nodes, labels)) == found
        assert (found and found[0]) == first_on_a_wanted_cycle(states, edges, nodes)
        if found:
            home, cycle = found[0], [flat[edge] for edge in found[1]]
            visited = [to for to, _ in cycle]
            assert visited[-1] == home
            assert all(e in edges[n] for n, e in zip([home, *visited], cycle, strict=False))
            assert is_wanted(states, edges, visited, {label for _, label in cycle})
            with_cycle += 1
    assert 200 < with_cycle < 1000
