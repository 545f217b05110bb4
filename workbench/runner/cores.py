"""How many cores this process can keep busy."""

import math
import os
import re
from collections.abc import Iterator
from pathlib import Path


def usable_cores(process: Path = Path("/proc/self")) -> int:
    """The cores that it may run on, or fewer if a container gives it less time than they have."""
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    quotas = [quota for folder in _control_groups(process) if (quota := _quota(folder))]
    return min([cores, *quotas])


def _control_groups(process: Path) -> Iterator[Path]:
    """The folders of its control groups and of those above them, whose quotas hold as well."""
    try:
        memberships = os.fsdecode((process / "cgroup").read_bytes())
        mounts = os.fsdecode((process / "mountinfo").read_bytes())
    except OSError:
        return
    groups = {
        "cgroup": re.search(r"^\d+:(?:[^:\n]*,)?cpu(?:,[^:\n]*)?:(.*)", memberships, re.MULTILINE),
        "cgroup2": re.search(r"^0::(.*)", memberships, re.MULTILINE),
    }
    mount = r"^(?:\S+ ){3}(\S+) (\S+) .* - (cgroup2?) "
    for root, mount_point, version in re.findall(mount, mounts, re.MULTILINE):
        if group := groups[version]:
            # A container often has only its own part of the hierarchy mounted.
            path, top = Path(group[1]), _unescaped(root)
            inner = path.relative_to(top) if path.is_relative_to(top) else Path()
            yield from (_unescaped(mount_point) / part for part in (inner, *inner.parents))


def _unescaped(field: str) -> Path:
    """The list of mounts writes a space as `\\040`."""
    return Path(re.sub(r"\\([0-7]{3})", lambda match: chr(int(match[1], 8)), field))


def _quota(folder: Path) -> int | None:
    """The group's share of time in cores, rounded up, as version 2 or version 1 states it."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        try:
            allowed, period = map(int, " ".join((folder / n).read_text() for n in names).split())
        except (OSError, ValueError):  # `max` stands for no quota
            continue
        if allowed > 0 and period > 0:  # and so does -1
            return math.ceil(allowed / period)
    return None
