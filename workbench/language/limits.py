"""The sizes past which a model is refused. docs/limits.md states them for users."""

import resource
import sys
import threading
from collections.abc import Callable
from typing import TypeVar

FILE_BYTES = 4 * 2**20
BRACKET_DEPTH = 1_000
TREE_DEPTH = 5_000
NUMBER_DIGITS = 2_000
INTEGER_BITS = 2**20  # of a computed number
BOUND_BITS = 8_192  # of a type's bound, and of the number of possible elements of a set
COLLECTION_SIZE = 2**22  # cells of an array, or elements of a computed set
TERM_HEIGHT = 1_000
CHOSEN_VALUES = 2**16  # the valuations of a chosen constant and of those that it depends on
CALL_DEPTH = 100_000

_STACK_BYTES = 512 * 2**20
_PYTHON_FRAMES = 3 * CALL_DEPTH
_C_FRAMES = 12 * TREE_DEPTH
_Result = TypeVar("_Result")


class LimitExceeded(Exception):
    """A computation is too large. This says nothing about whether a claim is true."""


def with_deep_stack(work: Callable[[], _Result]) -> _Result:
    """Run `work` on a stack that holds the deepest tree and recursion that the limits allow.

    Where `ulimit` leaves no room for that, the stack and the depth allowed shrink together.
    """
    stack_bytes = _affordable_stack()
    share = stack_bytes / _STACK_BYTES
    results: list[_Result] = []
    errors: list[BaseException] = []

    def run() -> None:
        try:
            _allow_c_frames(int(share * _C_FRAMES))
            results.append(work())
        except BaseException as error:
            errors.append(error)

    sys.setrecursionlimit(max(sys.getrecursionlimit(), int(share * _PYTHON_FRAMES)))
    usual = threading.stack_size(stack_bytes)
    try:
        thread = threading.Thread(target=run, daemon=True)
        thread.start()
    finally:
        threading.stack_size(usual)
    thread.join()
    if errors:
        raise errors[0]
    return results[0]


def _affordable_stack() -> int:
    """The full stack, or a quarter of the memory that this process may map, in whole MB."""
    caps = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    quarters = [cap // 4 for cap in caps if cap != resource.RLIM_INFINITY]
    return min([_STACK_BYTES, *quarters]) // 2**20 * 2**20


def _allow_c_frames(frames: int) -> None:
    """Let this thread recurse more deeply through C, as comparing nested tuples or `map` does.

    Python 3.12 and 3.13 count such calls against a fixed limit, however large the stack is. They
    offer no setting, but each call that is reported as left gives the thread one more.
    """
    if (3, 12) <= sys.version_info < (3, 14):
        import ctypes

        leave = ctypes.pythonapi.Py_LeaveRecursiveCall
        leave.restype = None
        for _ in range(frames):
            leave()
