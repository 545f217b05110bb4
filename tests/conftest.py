import os
import shutil
import sys
import tempfile

import pytest
from hypothesis import settings

from workbench.runner.session import Session

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    """No test, and no process that one starts, touches the real user's folders."""
    home = tempfile.mkdtemp(prefix="riscal-tui-tests-")
    config.add_cleanup(lambda: shutil.rmtree(home, ignore_errors=True))
    for kind in ("CACHE", "CONFIG", "STATE", "DATA"):
        os.environ[f"XDG_{kind}_HOME"] = os.path.join(home, kind.lower())


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol():
    """`with_deep_stack` raises the recursion limit beyond what a later test's stack can hold."""
    limit = sys.getrecursionlimit()
    try:
        return (yield)
    finally:
        sys.setrecursionlimit(limit)


@pytest.fixture
def session():
    with Session(2) as running:
        yield running
