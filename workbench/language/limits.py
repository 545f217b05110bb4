"""The sizes past which a model is refused. docs/limits.md states them for users."""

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
_Result = TypeVar("_Result")


class LimitExceeded(Exception):
    """A computation is too large. This says nothing about whether a claim is true."""


def with_deep_stack(work: Callable[[], _Result]) -> _Result:
    """Run `work` on a stack that holds the deepest tree and recursion that the limits allow."""
    results: list[_Result] = []
    errors: list[BaseException] = []

    def run() -> None:
        try:
            results.append(work())
        except BaseException as error:
            errors.append(error)

    sys.setrecursionlimit(max(sys.getrecursionlimit(), 3 * CALL_DEPTH))
    usual = threading.stack_size(_STACK_BYTES)
    try:
        thread = threading.Thread(target=run, daemon=True)
        thread.start()
    finally:
        threading.stack_size(usual)
    thread.join()
    if errors:
        raise errors[0]
    return results[0]
