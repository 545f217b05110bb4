"""A scheduler and two workers on loopback."""

import contextlib
import json
import signal
import socket
import subprocess
import sys
from concurrent.futures import wait

import pytest

from tests.runner.compare.samples import ENDLESS, MODEL
from tests.support import eventually
from workbench.cli.main import main
from workbench.runner import cluster as cluster_module
from workbench.runner.cluster import Cluster
from workbench.runner.compare.methods import labelled
from workbench.runner.decision import Job
from workbench.runner.results import JobFailed, Refused
from workbench.runner.settings import Limits

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Dask:
    def __init__(self, folder, stack):
        self._folder, self._stack = folder, stack
        self.scheduler = self._start("scheduler", "--port", "0")
        self.workers = {
            name: self._start("worker", "--name", name, "--nthreads", "1", "--no-nanny")
            for name in ("one", "two")
        }
        self.address = eventually(self._address)
        self.client = stack.enter_context(distributed.Client(self.address, set_as_default=False))
        self.client.wait_for_workers(2, timeout=60)

    def _start(self, *words):
        command = [sys.executable, "-m", "dask", *words, *LOOPBACK, "--scheduler-file", "s.json"]
        process = subprocess.Popen(command, cwd=self._folder, stderr=subprocess.DEVNULL)
        self._stack.callback(process.wait)
        self._stack.callback(process.kill)
        return process

    def _address(self):
        with contextlib.suppress(FileNotFoundError, ValueError):
            return json.loads((self._folder / "s.json").read_text())["address"]

    def busy(self):
        """The names of the workers that are running a job."""
        states = self.client.run(
            lambda dask_worker: (dask_worker.name, dask_worker.state.executing_count)
        )
        return [name for name, running in states.values() if running]


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with contextlib.ExitStack() as stack:
        yield Dask(tmp_path_factory.mktemp("dask"), stack)


def jobs(session, timeout):
    outline = session.analyse(MODEL + ENDLESS, {}).result()
    method = labelled("eval-py")
    return {
        s.goal.name: Job(outline.version, s.goal, method, Limits(timeout)) for s in outline.subjects
    }


def commands_agree_with_this_machine(dask, path, capsys):
    def output(*words):
        status = main([*words, str(path), "--json", "--jobs", "1"])
        return status, json.loads(capsys.readouterr().out)

    def checked(*more):
        status, document = output("check", "--engine", "eval", "--no-native", *more)
        results = document["models"][0]["results"]
        return status, [(r["name"], r["verdict"], r["counterexample"]) for r in results]

    def compared(*more):
        methods = "--method", "eval-py", "--method", "z3-S"
        status, document = output("compare", "--sweep", "N=3..4", *methods, *more)
        fields = "goal", "value", "method", "verdict", "solver_version", "script_bytes"
        return status, {tuple(row[field] for field in fields) for row in document["measurements"]}

    expected = 1, [("small", "invalid", {"x": "3"}), ("square", "valid", None)]
    assert checked("--cluster", dask.address) == checked() == expected
    status, rows = compared("--cluster", dask.address)
    assert (status, rows) == compared()
    assert len(rows) == 8


def cancelling_frees_a_worker(dask, endless):
    with Cluster(dask.address) as cluster:
        future = cluster.decide(endless)
        eventually(dask.busy)
        future.cancel()
        eventually(lambda: not dask.busy())
        cluster.decide(endless)
        eventually(dask.busy)
    eventually(lambda: not dask.busy())


def frozen_in_a_job(dask, cluster, job):
    """The job's future and its worker, or None if the job has timed out before we got there."""
    future = cluster.decide(job, True)
    busy = eventually(lambda: [dask.workers[name] for name in dask.busy()] or future.done())
    if not future.done():
        eventually(psutil.Process(busy[0].pid).children)
        busy[0].send_signal(signal.SIGSTOP)
        if any(dask.client.processing().values()) and not future.done():
            return future, busy[0]
        busy[0].send_signal(signal.SIGCONT)


def a_killed_worker_costs_no_verdict(dask, by_name, timing_out):
    with Cluster(dask.address) as cluster:
        future, victim = eventually(lambda: frozen_in_a_job(dask, cluster, timing_out))
        ours = psutil.Process(victim.pid).children()
        futures = [future]
        futures += [cluster.decide(by_name[name], True) for name in ("small", "square") * 3]
        assert not futures[0].done()
        victim.kill()
        verdicts = [future.result(60).verdict for future in futures]
    assert verdicts == ["timeout", *["invalid", "valid"] * 3]
    eventually(lambda: not any(map(is_alive, ours)))


def is_alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE


def a_lost_cluster_ends_the_jobs(dask, endless):
    with Cluster(dask.address) as cluster:
        future = cluster.decide(endless)
        eventually(dask.busy)
        for worker in dask.workers.values():
            worker.kill()
        with pytest.raises(JobFailed, match="no workers"):
            future.result(60)
        assert wait([cluster.decide(endless)], 0).done
    with pytest.raises(Refused, match="no workers"):
        Cluster(dask.address)


def test_a_cluster_from_health_to_ruin(dask, session, tmp_path, capsys, monkeypatch):
    """One test, because each step leaves less of the cluster, and starting it is slow."""
    path = tmp_path / "model.txt"
    path.write_text(MODEL, encoding="utf-8")
    commands_agree_with_this_machine(dask, path, capsys)
    endless = jobs(session, 600)["endless"]
    cancelling_frees_a_worker(dask, endless)
    a_killed_worker_costs_no_verdict(dask, jobs(session, 600), jobs(session, 1)["endless"])
    monkeypatch.setattr(cluster_module, "PATIENCE_SECONDS", 0.5)
    a_lost_cluster_ends_the_jobs(dask, endless)


@pytest.mark.parametrize("command", ["check", "compare"])
def test_a_scheduler_that_cannot_be_reached(command, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.5)
    path = tmp_path / "model.txt"
    path.write_text(MODEL, encoding="utf-8")
    with socket.socket() as held:  # bound and not listening, so it is ours and refuses
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        assert main([command, str(path), "--jobs", "1", "-p", "N=2", "--cluster", address]) == 2
    (error,) = capsys.readouterr().err.splitlines()
    causes = "connection refused", "no Dask answer within 0.5 s"  # Dask's last try may be cut off
    assert any(f"no Dask scheduler can be reached at {address} ({c})" in error for c in causes)


@pytest.mark.parametrize("address", ["", "tcp://", "8786", "tcp://127.0.0.1", "127.0.0.1:99999"])
def test_there_is_no_default_address(address, monkeypatch):
    monkeypatch.setattr(distributed, "Client", lambda *_, **__: pytest.fail("it tried to connect"))
    with pytest.raises(Refused, match="expected `tcp://HOST:PORT`"):
        Cluster(address)
