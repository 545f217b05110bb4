"""Running solvers, and what happens when they are stopped, crash or are missing."""

import ctypes
import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.smt.solving import INSTALLED, OutOfTime, attempt, each_solver, verdict
from tests.support import ROOT, goals
from workbench.smt.solvers import catalog, process
from workbench.smt.solvers.answer import SolverAnswer, read_answer
from workbench.smt.solvers.process import solve
from workbench.smt.solvers.request import SolverRequest

HARD = "theorem t(x:ℤ[2,2^70], y:ℤ[2,2^70]) ⇔ x⋅y ≠ 2^127-1;"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


@pytest.fixture(autouse=True)
def forked_from_here(monkeypatch):
    """These tests look at the solver's process, so no host stands in between."""
    monkeypatch.setattr(process, "solve", solve)


def children(pid):
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    return {int(child) for listed in lists for child in listed.read_text().split()}


@each_solver
@pytest.mark.parametrize("quantifiers", ["skolemize", "expand", "keep"])
def test_models_become_values(solver, quantifiers):
    text = """rectype(2) L = nil | cons(ℤ[-1,1],L);
    theorem t(b:Bool, n:ℤ[-3,3], s:Set[ℕ[2]], l:L, unused:ℤ[5,5])
    ⇔ ¬(b ∧ (∀m:ℤ[-3,3]. n ≤ m) ∧ s = {0,2} ∧ l = L!cons(-1,L!nil));"""
    outcome = attempt(goals(text)["t"], solver, quantifiers=quantifiers).outcome
    if (solver, quantifiers) == ("yices", "keep"):
        assert outcome.verdict == "unsupported" and "no quantifiers" in outcome.message
    else:
        assert outcome.inputs == (True, -3, frozenset({0, 2}), (1, -1, (0,)), 5)


@pytest.mark.skipif("boolector" not in INSTALLED, reason="not installed")
def test_boolector_is_not_given_what_it_cannot_take():
    found = goals("""pred top(x:ℕ[2]) ⇔ ∀y:ℕ[2]. y ≤ x;
    theorem defined(x:ℕ[2]) ⇔ top(x) ⇒ x = 2;
    theorem choosing() ⇔ ∃x:ℕ[2]. (choose y:ℕ[2]) ≤ x;""")
    keep = {"solver": "boolector", "quantifiers": "keep"}
    assert verdict(found["defined"], **keep) == verdict(found["choosing"], **keep) == "unsupported"
    assert verdict(found["defined"], **keep, inline_definitions=True) == "valid"


def test_listing_solvers_imports_none_of_them():
    program = "import sys, workbench.smt.solvers.catalog; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True).split()
    assert "workbench.smt.solvers.z3" in loaded
    assert {"z3", "cvc5", "bitwuzla", "pyboolector", "pysmt"}.isdisjoint(loaded)


def test_a_missing_solver_says_how_to_get_it(monkeypatch):
    monkeypatch.setattr(catalog, "installed_version", lambda name: None)
    outcome = attempt(goals(HARD)["t"], "boolector").outcome
    assert outcome.verdict == "unsupported" and "pip install pyboolector" in outcome.message


@on_linux
@each_solver
def test_a_stopped_solver_leaves_no_process_and_prints_nothing(solver, capfd):
    before, descriptors = children(os.getpid()), os.listdir("/proc/self/fd")
    with pytest.raises(OutOfTime):
        attempt(goals(HARD)["t"], solver, seconds=0.2)
    assert children(os.getpid()) <= before
    assert len(os.listdir("/proc/self/fd")) <= len(descriptors)
    assert capfd.readouterr() == ("", "")


@on_linux
def test_a_solver_dies_with_its_worker():
    program = (
        "from tests.smt.solving import attempt; from tests.support import goals;"
        f"attempt(goals({HARD!r})['t'], 'z3')"
    )
    with subprocess.Popen([sys.executable, "-c", program], cwd=ROOT) as worker:
        while not (solvers := children(worker.pid)):
            assert worker.poll() is None
            time.sleep(0.02)
        worker.kill()
    status = Path(f"/proc/{solvers.pop()}/status")
    for _ in range(500):
        try:
            if "zombie" in status.read_text():
                return
        except OSError:
            return
        time.sleep(0.02)
    pytest.fail("the solver is still running")


def answer_of(monkeypatch, run):
    monkeypatch.setattr(process, "load", lambda solver: run)
    return process.solve("z3", SolverRequest("(check-sat)\n", {}, False), lambda: None)


def test_a_crash_costs_only_the_attempt(monkeypatch):
    answer = answer_of(monkeypatch, lambda request: os.kill(os.getpid(), signal.SIGSEGV))
    assert answer == SolverAnswer("crashed", reason="z3 was ended by SIGSEGV")


def use_up_free_memory(size):
    """Take what earlier tests have freed, which a solver would need many seconds to fill."""
    malloc = ctypes.CDLL(None).malloc
    malloc.restype = ctypes.c_void_p
    limits = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (size, limits[1]))
    while malloc(2**18):
        pass
    resource.setrlimit(resource.RLIMIT_AS, limits)


@on_linux
@each_solver
def test_running_out_of_memory_is_named(solver, monkeypatch):
    run = process.load(solver)

    def starved(request):
        pages = int(Path("/proc/self/statm").read_text().split()[0])
        size = pages * resource.getpagesize()
        use_up_free_memory(size)
        room = 2**25 + (0 if solver == "yices" else size)
        resource.setrlimit(resource.RLIMIT_AS, (room, room))
        run(request)

    monkeypatch.setattr(process, "load", lambda solver: starved)
    text = "theorem t(x:ℤ[2,2^2000], y:ℤ[2,2^2000]) ⇔ x⋅y ≠ 2^3217-1;"
    outcome = attempt(goals(text)["t"], solver, seconds=30).outcome
    assert (outcome.verdict, outcome.message) == ("crashed", f"{solver} ran out of memory")


@pytest.mark.parametrize(
    ("output", "expected"),
    [
        ('unsat\n(error "no model")\n', SolverAnswer("unsat")),
        (
            "sat\n((a #b10) (true_ #x1f)\n (c (_ bv7 3)) (d true))",
            SolverAnswer("sat", (2, 31, 7, 1)),
        ),
        ("unknown\n", SolverAnswer("unknown", reason="z3 gave up")),
    ],
)
def test_answers_are_read(output, expected):
    assert read_answer("z3", output, "", 0, 4) == expected


@pytest.mark.parametrize("output", ['(error "line 3")\nunsat\n', "sat\n((a #b1))", ""])
def test_a_broken_answer_is_no_verdict(output):
    assert read_answer("z3", output, "", 0, 2).status == "crashed"
