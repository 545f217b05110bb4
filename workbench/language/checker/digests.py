"""Gives each declaration the digest under which the results of its goals are cached.

The *slice* of a declaration is the text that is left when all is deleted that it doesn't depend
on: it keeps what the declaration uses, directly or not, and the definition of each forward
declaration among those. The digest is that of the slice's tokens, in the order of the text, and of
the values of the parameters in it, and of whether all choices count or only the first.

The cache is sound if a goal has the same result in its slice as in the whole text. So nothing that
makes or decides a goal may look at a declaration outside the slice, or at layout. The order within
the slice does count: a constant is computed with the definitions that stand above it, and
conditions are numbered, and counterexamples listed, in the order of the text.
"""

import hashlib
from collections.abc import Sequence

from workbench.language.model import Declaration

_Subset = int
"""A set of declarations, in which bit `i` stands for the one at index `i` of the text."""


def assign_digests(declarations: Sequence[Declaration]) -> None:
    subsets = _SubsetDigests(declarations)
    for index, needed in enumerate(_dependencies(declarations)):
        declaration = declarations[index]
        needed_above = needed & ((1 << index) - 1)
        place_in_slice = needed_above.bit_count().to_bytes(4)
        declaration.digest = _hash(subsets.digest(needed), place_in_slice, declaration.own_digest)


def _dependencies(declarations: Sequence[Declaration]) -> list[_Subset]:
    """What each declaration depends on, directly or not.

    Uses point up the text, so one pass settles them. Only the way from a forward declaration down
    to its definition takes more.
    """
    indices = {declaration: index for index, declaration in enumerate(declarations)}
    direct = [[indices[other] for other in d.direct_dependencies()] for d in declarations]
    found = [0] * len(declarations)
    while True:
        before = found.copy()
        for index, others in enumerate(direct):
            for other in others:
                found[index] |= found[other] | (1 << other)
        if found == before:
            return found


class _SubsetDigests:
    """Hashes subsets in the order of the text. Slices that start alike share the work."""

    def __init__(self, declarations: Sequence[Declaration]) -> None:
        self._declarations = declarations
        self._known: dict[_Subset, bytes] = {0: _hash()}

    def digest(self, subset: _Subset) -> bytes:
        peeled: list[int] = []
        while subset not in self._known:
            peeled.append(subset.bit_length() - 1)
            subset ^= 1 << peeled[-1]
        digest = self._known[subset]
        for index in reversed(peeled):
            subset |= 1 << index
            digest = self._known[subset] = _hash(digest, self._declarations[index].own_digest)
        return digest


def _hash(*parts: bytes) -> bytes:
    return hashlib.blake2b(b"".join(parts), digest_size=16).digest()
