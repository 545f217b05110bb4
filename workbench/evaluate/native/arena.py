"""The memory of *listed* sets: those with too many possible elements for a bit each.

Such a set is stored once, as its elements' codes in ascending order, and its own code is where it
is stored. So equal sets have equal codes, and they go into fields and memos like any other value.
Nothing is freed on its own: when the arena is full, the search starts again from where it was.
"""

import struct
from collections.abc import Sequence
from functools import cached_property

from workbench.evaluate.control import NotNative
from workbench.evaluate.native.ir import MIXER, Memory

HEADER_BYTES = 8  # the next set with the same hash, and the length; a set's code counts these units
TABLE_BITS = 20
TOP, LIMIT, SCRATCH_TOP, FULL = 0, 8, 16, 24  # offsets in `state`
SCRATCH_BYTES = 2**25
_SPARE_BYTES = 4096  # an element is written before it is known to fit
_MOST_BYTES = 2**29
_FIRST_LIMIT = 2**25
_MOST_CONSTANT_BYTES = 2**24


class Arena:
    """Its memory is mapped only when code asks for it. Code 0 is the empty set."""

    def __init__(self) -> None:
        self._constants: dict[bytes, int] = {b"": 0}
        self._constant_bytes = HEADER_BYTES
        self._limit = _FIRST_LIMIT

    @cached_property
    def state(self) -> Memory:
        return Memory(32)

    @cached_property
    def sets(self) -> Memory:
        return Memory(_MOST_BYTES)

    @cached_property
    def table(self) -> Memory:
        return Memory(4 << TABLE_BITS)

    @cached_property
    def scratch(self) -> Memory:
        """A stack of the sets that are being collected."""
        return Memory(SCRATCH_BYTES + _SPARE_BYTES)

    def constant(self, codes: Sequence[int], item_bytes: int) -> int:
        """The code of a set that the program spells out. `clear` puts it into the arena."""
        data = b"".join(code.to_bytes(item_bytes, "little") for code in codes)
        if data not in self._constants:
            self._constants[data] = self._constant_bytes // HEADER_BYTES
            self._constant_bytes += HEADER_BYTES + len(data)
        return self._constants[data]

    def codes(self, code: int, item_bytes: int) -> list[int]:
        """The codes of a stored set's elements."""
        if code == 0:
            return []
        start, data = HEADER_BYTES * (code + 1), self.sets.data
        (length,) = struct.unpack_from("=I", data, start - 4)
        offsets = range(start, start + length, item_bytes)
        return [int.from_bytes(data[at : at + item_bytes], "little") for at in offsets]

    def is_full(self) -> bool:
        """Whether it ran out of room. What has been computed since then means nothing."""
        return "state" in vars(self) and self.state.data[FULL] != 0

    def enlarge(self) -> None:
        self._limit *= 4
        if self._limit > _MOST_BYTES:
            raise NotNative("one input needs more room for its sets than there is")

    def clear(self) -> None:
        """Forget all sets but the constants, which are hashed just as machine code would."""
        if "state" not in vars(self) and len(self._constants) == 1:
            return
        if self._constant_bytes > _MOST_CONSTANT_BYTES:
            raise NotNative("the constant sets are too large")
        self.table.clear()
        struct.pack_into("=4q", self.state.data, 0, self._constant_bytes, self._limit, 0, 0)
        for data, code in list(self._constants.items())[1:]:
            mixed = len(data) // 8
            for (word,) in struct.iter_unpack("=Q", data):
                mixed = (mixed ^ word) * MIXER % 2**64
            slot = 4 * (mixed >> (64 - TABLE_BITS))
            entry = self.table.data[slot : slot + 4] + struct.pack("=I", len(data)) + data
            self.sets.data[HEADER_BYTES * code : HEADER_BYTES * code + len(entry)] = entry
            struct.pack_into("=I", self.table.data, slot, code)
