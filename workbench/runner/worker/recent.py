"""A worker remembers only the last few of what is costly to make."""

from typing import TypeVar

_Key = TypeVar("_Key")
_Item = TypeVar("_Item")


def keep_recent(kept: dict[_Key, _Item], key: _Key, item: _Item, room: int) -> None:
    """Add an item, and drop the oldest ones until there are at most `room`."""
    kept[key] = item
    while len(kept) > room:
        del kept[next(iter(kept))]
