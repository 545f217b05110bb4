"""A worker's memory: the limit on a task's, and when garbage is collected."""

import gc
import resource
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_outer_limits: list[int] = []  # what `limited_memory` will put back


@contextmanager
def limited_memory(megabytes: int) -> Iterator[None]:
    """Allow this much on top of what is mapped now, most of which is libraries and unused stack."""
    soft, hard = resource.getrlimit(resource.RLIMIT_AS)
    mapped = _mapped_bytes()
    if mapped is None:
        yield
        return
    wanted = min(mapped + megabytes * 2**20, 2**62)
    resource.setrlimit(resource.RLIMIT_AS, (_at_most(wanted, soft), hard))
    _outer_limits.append(soft)
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, (_outer_limits.pop(), hard))


@contextmanager
def outside_memory_limit() -> Iterator[None]:
    """Let what is mapped meanwhile not count against the limit of `limited_memory`."""
    if not _outer_limits:
        yield
        return
    (allowed, hard), outer = resource.getrlimit(resource.RLIMIT_AS), _outer_limits[-1]
    resource.setrlimit(resource.RLIMIT_AS, (outer, hard))
    before = _mapped_bytes() or 0
    try:
        yield
    finally:
        wanted = allowed + (_mapped_bytes() or before) - before
        resource.setrlimit(resource.RLIMIT_AS, (_at_most(wanted, outer), hard))


def _mapped_bytes() -> int | None:
    try:
        return int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    except OSError:  # systems without /proc don't enforce this limit either
        return None


def _at_most(wanted: int, limit: int) -> int:
    return wanted if limit == resource.RLIM_INFINITY else min(wanted, limit)


@contextmanager
def without_collecting() -> Iterator[None]:
    """Collect no garbage while a large tree is built, which each collection would walk in vain."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
