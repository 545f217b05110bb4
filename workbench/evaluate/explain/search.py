"""Going through all the ways in which a process with choices may go on."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

_State = TypeVar("_State")


def depth_first(
    start: _State,
    following: Callable[[_State], Iterable[_State]],
    key: Callable[[_State], Hashable],
) -> Iterator[_State]:
    """Each state that can be reached, once for each key. It uses no recursion: runs are long."""
    seen: set[Hashable] = set()
    pending: list[Iterator[_State]] = [iter([start])]
    while pending:
        for state in pending[-1]:
            if (identity := key(state)) not in seen:
                seen.add(identity)
                yield state
                pending.append(iter(following(state)))
                break
        else:
            pending.pop()
