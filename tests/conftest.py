import gc
import os
import shutil
import sys
import tempfile
from functools import partial

import pytest
from hypothesis import settings
from hypothesis.internal.conjecture import providers

from tests.solver_host import SolverHosts
from tests.support import warm_program
from workbench.runner.session import Session
from workbench.runner.spawning import Template
from workbench.smt.solvers import process

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# Hypothesis would parse all our loaded modules for constants, so its cases would vary with them.
providers.is_local_module_file = lambda _: False


def pytest_configure(config):
    """No test, and no process that one starts, touches the real user's folders."""
    home = tempfile.mkdtemp(prefix="riscal-tui-tests-")
    config.add_cleanup(lambda: shutil.rmtree(home, ignore_errors=True))
    for kind in ("CACHE", "CONFIG", "STATE", "DATA"):
        os.environ[f"XDG_{kind}_HOME"] = os.path.join(home, kind.lower())


def pytest_sessionstart():
    gc.set_threshold(50_000, 10, 10)  # as in a worker


def pytest_collection_finish(session):
    session.config.add_cleanup(warm_program().close)  # it notes the environment as it is now
    gc.freeze()  # or each full collection would look at all the libraries


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol():
    """`with_deep_stack` raises the recursion limit beyond what a later test's stack can hold."""
    limit = sys.getrecursionlimit()
    try:
        return (yield)
    finally:
        sys.setrecursionlimit(limit)


@pytest.fixture(scope="session", autouse=True)
def hosted_solvers():
    with SolverHosts() as hosts, pytest.MonkeyPatch.context() as patch:
        patch.setattr(process, "solve", hosts.solve)
        yield


@pytest.fixture
def warm_templates(monkeypatch):
    """Sessions start at once, and their workers find most libraries loaded."""
    program, execute = warm_program(), Template._execute

    def start(template, inherited):
        if program.can_run():
            template._pid = program.start_template(inherited)
            template._wait = partial(program.wait, template._pid)
        else:
            execute(template, inherited)

    monkeypatch.setattr(Template, "_execute", start)


@pytest.fixture
def session(warm_templates):
    with Session(2) as running:
        yield running
