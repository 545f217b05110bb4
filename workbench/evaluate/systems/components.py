"""The strongly connected components of a graph whose nodes are numbers."""

import sys
from collections.abc import Callable, Iterable, Iterator

_DONE = sys.maxsize
_NODES_PER_WATCH = 512


def components(
    nodes: Iterable[int], successors: Callable[[int], Iterable[int]], watch: Callable[[], None]
) -> Iterator[list[int]]:
    """Those of the part of the graph that has only these nodes, by Gabow's path-based search."""
    places = dict.fromkeys(nodes, 0)  # on `stack`, from 1; 0 until it is seen
    place_of, left = places.get, len(places)
    stack: list[int] = []
    for root, place in places.items():
        if place:
            continue
        stack.append(root)
        places[root], firsts = 1, [1]  # the place at which each open component begins
        path = [(root, iter(successors(root)))]
        while path:
            node, targets = path[-1]
            for target in targets:
                place = place_of(target, _DONE)
                if not place:
                    stack.append(target)
                    places[target] = len(stack)
                    firsts.append(len(stack))
                    path.append((target, iter(successors(target))))
                    break
                while place < firsts[-1]:
                    firsts.pop()
            else:
                path.pop()
                left -= 1
                if left % _NODES_PER_WATCH == 0:
                    watch()
                if firsts[-1] == places[node]:
                    first = firsts.pop() - 1
                    component = stack[first:]
                    del stack[first:]
                    for member in component:
                        places[member] = _DONE
                    yield component
