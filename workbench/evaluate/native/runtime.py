"""The memory that machine code shares with Python, and the calls that it makes back."""

import ctypes
import struct
import time
from collections.abc import Callable, Sequence

from workbench.evaluate.activities import Activity
from workbench.evaluate.control import Aborted, Host, Interruption, NotNative, too_deep
from workbench.evaluate.native.ir import Memory, Module, pointer_to
from workbench.evaluate.native.layout import WIDEST, Layouts
from workbench.evaluate.native.stack import lowest_stack_address
from workbench.language.tree import Fault, Variable
from workbench.language.types import Type, Value

INTERRUPTED, TOO_DEEP, PRINTS, OUT_OF_STACK = -1, -2, -3, -4  # a positive status numbers an `Abort`
UNWIND = "unwind"  # the label at which each function gives up, once the status is set
BAG_BYTES = 32  # items, table, length, capacity
VALUE_BYTES = WIDEST // 8
_STATE_BYTES = 64
_ACTIVITY_CELL, _MEMOS_CELL = 6, 7
ACTIVITY_NUMBERS = 2**32  # an activity's code is its weight times this, plus its number
_MOST_SHOWN = 64
_FIRST_FUEL = 1024
_POLL_SECONDS = 0.001
_POLLS_WITH_SMALL_MEMOS = 24
_Callback = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64)


class Runtime:
    """One program's state. Loops use up `fuel`, and poll the host when there is none left."""

    def __init__(self, module: Module, layouts: Layouts, host: Host, watched: int) -> None:
        self._layouts = layouts
        self._host = host
        self._state = module.memory(_STATE_BYTES)
        cells = [self._state.cell(8 * index, 64) for index in range(_MEMOS_CELL + 1)]
        self.status, self.fuel, self.position, self.depth, self.next_bag = cells[:5]
        self.stack_limit, self.activity, self.has_large_memos = cells[5:]
        self._activities: list[Activity | None] = [None]
        self.randomness = module.memory(8).cell(0, 64)
        self.shown = module.memory(VALUE_BYTES * _MOST_SHOWN)
        self.watched = module.memory(VALUE_BYTES * watched)
        self.memos: list[Memory] = []
        self.stack_reserve = 0  # the bytes that recursion leaves free; 0 if nothing recurses
        self.reached = 0  # the last position reported
        self._faults: list[Fault | None] = []
        self.item_bytes = 0  # the same in all bags, so that each can use another's memory
        self._buffers: dict[int, ctypes.Array[ctypes.c_char]] = {}
        self._interruption: BaseException | None = None
        self._refill, self._last_poll = _FIRST_FUEL, 0.0
        self._polls = 0
        self._callbacks: list[object] = []  # they must live as long as the code
        self.poll, self.grow = self._pointer_to(self._poll), self.allocating(self._grow)

    def _pointer_to(self, function: Callable[[int], int]) -> str:
        callback = _Callback(function)
        self._callbacks.append(callback)
        return pointer_to(ctypes.cast(callback, ctypes.c_void_p).value or 0)

    def allocating(self, action: Callable[[int], None]) -> str:
        """A pointer to a function for machine code to call, which gives 0 if the action fails."""

        def attempt(argument: int) -> int:
            try:
                action(argument)
            except BaseException as error:  # it can't pass through machine code
                self._interruption = error
                return 0
            return 1

        return self._pointer_to(attempt)

    def status_of(self, fault: Fault | None) -> int:
        """A new status that stands for an `Abort` with this fault."""
        if fault and len(fault.shown) > _MOST_SHOWN:
            raise NotNative("an error shows too many values")
        self._faults.append(fault)
        return len(self._faults)

    def code_of(self, activity: Activity) -> int:
        """A new code that stands for this activity."""
        self._activities.append(activity)
        return activity.weight * ACTIVITY_NUMBERS + len(self._activities) - 1

    def reset(self, position: int) -> None:
        """Get ready for a run from this position, on this thread."""
        stack_limit = lowest_stack_address() + self.stack_reserve if self.stack_reserve else 0
        struct.pack_into("=6q", self._state.data, 0, 0, _FIRST_FUEL, position, 0, 0, stack_limit)
        self.reached, self._last_poll = position, time.perf_counter()

    def forget_sets(self) -> None:
        """Empty the arena, and the memos, which may hold codes of its sets."""
        self._layouts.arena.clear()
        for memo in self.memos:
            memo.clear()

    def _poll(self, position: int) -> int:
        """Gives the number of rounds until the next poll, or 0 to stop."""
        if self._layouts.arena.is_full():
            return 0
        self.reached = max(self.reached, position)
        try:
            self._host.poll(position)
        except BaseException as interruption:  # it can't pass through machine code
            self._interruption = interruption
            struct.pack_into("=q", self._state.data, 8 * _ACTIVITY_CELL, 0)
            return 0
        self._polls += 1
        if self._polls == _POLLS_WITH_SMALL_MEMOS:
            struct.pack_into("=q", self._state.data, 8 * _MEMOS_CELL, 1)
        now = time.perf_counter()
        is_early = now - self._last_poll < _POLL_SECONDS
        self._refill = min(2 * self._refill, 2**20) if is_early else max(self._refill // 2, 16)
        self._last_poll = now
        return self._refill

    def _grow(self, address: int) -> None:
        """Double the room of the list bag at this address.

        The new table starts empty, so each old item may be added once more; that is harmless.
        """
        bag = (ctypes.c_int64 * 4).from_address(address)
        capacity = max(16, 2 * bag[3])
        buffer = ctypes.create_string_buffer(capacity * (self.item_bytes + 8))
        items = ctypes.addressof(buffer)
        ctypes.memmove(items, bag[0], bag[2] * self.item_bytes)
        self._buffers.pop(bag[0], None)
        self._buffers[items] = buffer
        bag[0], bag[1], bag[3] = items, items + capacity * self.item_bytes, capacity

    def failure(self, watched: Sequence[Variable]) -> BaseException:
        """What to raise for the run that has just failed."""
        (status,) = struct.unpack_from("=q", self._state.data)
        if status == TOO_DEEP:
            return too_deep()
        if status == OUT_OF_STACK:
            return NotNative("its calls don't fit the stack")
        if status == PRINTS:
            return NotNative("only Python prints")
        values = self._read(self.watched.data[:], [variable.type for variable in watched])
        if status == INTERRUPTED:
            assert self._interruption is not None
            (code,) = struct.unpack_from("=q", self._state.data, 8 * _ACTIVITY_CELL)
            activity = self._activities[code % ACTIVITY_NUMBERS]
            self._host.interruption = Interruption(values, activity)
            return self._interruption
        fault = self._faults[status - 1]
        shown = [value.type for value in fault.shown] if fault else []
        aborted = Aborted(fault, self._read(self.shown.data[:], shown))
        aborted.watched = values
        return aborted

    def _read(self, memory: bytes, types: Sequence[Type]) -> list[Value]:
        pieces = (memory[i * VALUE_BYTES : (i + 1) * VALUE_BYTES] for i in range(len(types)))
        codes = (int.from_bytes(piece, "little") for piece in pieces)
        return list(map(self._layouts.decode, codes, types))
