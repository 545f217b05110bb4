"""The count of cores under a container's quota, on mock files of the kernel's."""

import os

import pytest

from workbench.runner.cores import usable_cores


@pytest.fixture
def cores(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)

    def count(memberships, root, kind, files):
        point = f"{tmp_path}/control\\040groups"
        mounts = f"1 0 8:1 / / rw - ext4 /dev/sda rw\n2 1 0:9 {root} {point} rw shared:4 - {kind}\n"
        files = {f"control groups/{name}": text for name, text in files.items()}
        for name, text in (files | {"cgroup": memberships, "mountinfo": mounts}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        return usable_cores(tmp_path)

    return count


@pytest.mark.parametrize(
    ("own", "above", "expected"),
    [
        ("200000 100000", "max 100000", 2),
        ("150000 100000", "max 100000", 2),
        ("1000 100000", "max 100000", 1),
        ("max 100000", "300000 100000", 3),
        ("800000 100000", "300000 100000", 3),
        ("max 100000", "max 100000", 64),
        ("9900000 100000", "", 64),
        ("1 0", "nonsense", 64),
    ],
)
def test_version_2(cores, own, above, expected):
    files = {"pod/job/cpu.max": f"{own}\n", "pod/cpu.max": f"{above}\n"}
    assert cores("0::/pod/job\n", "/", "cgroup2 cgroup2 rw", files) == expected


@pytest.mark.parametrize(("quota", "expected"), [(250000, 3), (-1, 64)])
@pytest.mark.parametrize(("root", "folder"), [("/", "docker/c"), ("/docker/c", "."), ("/x", ".")])
def test_version_1(cores, root, folder, quota, expected):
    memberships = "5:cpuset:/other\n4:cpu,cpuacct:/docker/c\n0::/\n"
    files = {f"{folder}/cpu.cfs_quota_us": f"{quota}\n", f"{folder}/cpu.cfs_period_us": "100000\n"}
    assert cores(memberships, root, "cgroup cgroup rw,cpu,cpuacct", files) == expected


def test_a_system_without_control_groups(cores, tmp_path):
    assert usable_cores(tmp_path / "missing") == 64
