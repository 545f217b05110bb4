"""A worker's memory: the limit on a task's, and when garbage is collected."""

import gc
import resource
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def limited_memory(megabytes: int) -> Iterator[None]:
    """Allow this much on top of what is mapped now, most of which is libraries and unused stack."""
    before = soft, hard = resource.getrlimit(resource.RLIMIT_AS)
    try:
        mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    except OSError:  # systems without /proc don't enforce this limit either
        yield
        return
    wanted = min(mapped + megabytes * 2**20, 2**62)
    allowed = wanted if soft == resource.RLIM_INFINITY else min(wanted, soft)
    resource.setrlimit(resource.RLIMIT_AS, (allowed, hard))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, before)


@contextmanager
def without_collecting() -> Iterator[None]:
    """Collect no garbage while a large tree is built, which each collection would walk in vain."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
