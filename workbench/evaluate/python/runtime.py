"""The operators that generated code calls instead of spelling them out."""

import math
from collections.abc import Iterable, Iterator
from itertools import combinations, product

from workbench.language import limits
from workbench.language.intervals import quotient, remainder
from workbench.language.limits import LimitExceeded
from workbench.language.types import Value
from workbench.language.values import ascending, height, subsets

_Set = frozenset[Value]


def _allow_bits(bits: float) -> None:
    if bits > limits.INTEGER_BITS:
        raise LimitExceeded(
            f"a number would be longer than the limit of {limits.INTEGER_BITS:,} bits"
        )


def _allow_size(size: int) -> None:
    if size > limits.COLLECTION_SIZE:
        raise LimitExceeded(
            f"a set would have more than the limit of {limits.COLLECTION_SIZE:,} elements"
        )


def times(left: int, right: int) -> int:
    _allow_bits(left.bit_length() + right.bit_length() - 1)
    return left * right


def power(base: int, exponent: int) -> int:
    if base > 1:
        _allow_bits(exponent)
        _allow_bits(math.log2(base) * exponent)
    return int(base**exponent)


def range_sum(low: int, high: int) -> int:
    return (low + high) * (high - low + 1) // 2 if low <= high else 0


def range_product(low: int, high: int) -> int:
    if low > high:
        return 1
    if low <= 0 <= high:
        return 0
    _allow_bits((high - low) * (max(-low, high).bit_length() - 1))
    how_many = high - low + 1
    magnitude = math.perm(max(-low, high), how_many)
    return -magnitude if low < 0 and how_many % 2 == 1 else magnitude


def interval(low: int, high: int) -> _Set:
    _allow_size(high - low + 1)
    return frozenset(range(low, high + 1))


def cartesian(*factors: _Set) -> _Set:
    _allow_size(math.prod(map(len, factors)))
    return frozenset(product(*factors))


def big_union(sets: frozenset[_Set]) -> _Set:
    return frozenset().union(*sets)


def big_intersection(sets: frozenset[_Set]) -> _Set:
    return frozenset.intersection(*sets) if sets else frozenset()


def each_subset(whole: _Set, *sizes: int) -> Iterable[_Set]:
    """The subsets in order. `sizes` are none, or the least and the greatest size."""
    if not sizes:
        return subsets(ascending(whole))
    return _sized_subsets(ascending(whole), max(sizes[0], 0), sizes[-1])


def _sized_subsets(elements: list[Value], least: int, most: int) -> Iterator[_Set]:
    if least <= 0 <= most:
        yield frozenset()
    if most > 0 and least <= most:
        for index in range(max(least - 1, 0), len(elements)):
            greatest = frozenset((elements[index],))
            yield from map(greatest.union, _sized_subsets(elements[:index], least - 1, most - 1))


def all_subsets(whole: _Set, *sizes: int) -> _Set:
    least, most = (max(sizes[0], 0), min(sizes[-1], len(whole))) if sizes else (0, len(whole))
    total = 0
    for size in range(least, most + 1):
        total += math.comb(len(whole), size)
        _allow_size(total)
    return frozenset(
        frozenset(c) for size in range(least, most + 1) for c in combinations(whole, size)
    )


def store(cells: tuple[Value, ...], index: int, value: Value) -> tuple[Value, ...]:
    return (*cells[:index], value, *cells[index + 1 :])


NAMESPACE = {
    function.__name__: function
    for function in (
        *(quotient, remainder, times, power, range_sum, range_product, interval, cartesian),
        *(big_union, big_intersection, each_subset, all_subsets, store, height, ascending),
    )
}
