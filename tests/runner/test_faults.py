"""Each fault costs one attempt, and leaves nothing behind."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.runner.test_session import ENDLESS, running, start
from tests.support import command, descendants, eventually, is_alive
from workbench.runner.session import Session
from workbench.runner.settings import Limits, Method

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="looks at /proc")
FACTORING = """
type T = ℕ[2^31];
theorem hard(x:T, y:T, z:T) ⇔ (x⋅y)⋅z%(x+y+1) = x⋅(y⋅z%(x+y+1))%(x+y+1);
"""


@pytest.fixture
def warm_templates():
    """These tests look at what workers load, so their sessions start cold."""


def goes_on(session):
    return start(session, "theorem fine ⇔ ⊤;")[1]["fine"].result().verdict == "valid"


@pytest.mark.parametrize(
    ("blow", "words"), [(signal.SIGKILL, "killed"), (signal.SIGSEGV, "Segmentation fault")]
)
def test_a_worker_dies_while_it_evaluates(blow, words):
    with Session(1) as session:
        future = start(session, ENDLESS, "eval")[1]["endless"]
        eventually(lambda: session.progress(future).seconds > 0.2)  # by then in machine code
        os.kill(session.worker_pids()[0], blow)
        assert (future.result().verdict, words in future.result().message) == ("crashed", True)
        assert goes_on(session)


def test_a_race_goes_on_when_one_runner_dies():
    with Session(1) as session:
        text = "theorem t(x:ℕ[2^40], y:ℕ[2^40]) ⇔ (x+y)%2 = (x%2+y%2)%2;"
        future = start(session, text)[1]["t"]
        running(session, future)
        os.kill(session.worker_pids()[0], signal.SIGKILL)
        assert future.result().verdict == "valid"


def test_a_solver_crashes_and_its_worker_lives():
    with Session(1) as session:
        future = start(session, FACTORING, "z3")[1]["hard"]
        running(session, future)
        (worker,) = session.worker_pids()
        os.kill(eventually(lambda: descendants(worker))[0], signal.SIGSEGV)
        assert future.result().verdict == "crashed"
        assert goes_on(session)
        assert session.worker_pids() == [worker]


def test_a_frozen_worker_is_replaced():
    with Session(1, Limits(timeout=1)) as session:
        future = start(session, ENDLESS, "eval")[1]["endless"]
        running(session, future)
        (worker,) = session.worker_pids()
        os.kill(worker, signal.SIGSTOP)
        assert future.result().verdict == "timeout"
        session.limits = Limits()
        assert goes_on(session)
        assert not is_alive(worker)


def test_a_dead_template_is_replaced_with_its_workers():
    with Session(2) as session:
        future = start(session, ENDLESS, "eval")[1]["endless"]
        running(session, future)
        workers = session.worker_pids()
        template = Path(f"/proc/{workers[0]}/stat").read_text().rpartition(")")[2].split()[1]
        os.kill(int(template), signal.SIGKILL)
        assert future.result().verdict == "crashed"
        assert goes_on(session)
        eventually(lambda: not any(map(is_alive, workers)))


def has_loaded(pid, library):
    return library in Path(f"/proc/{pid}/maps").read_text()


def test_llvm_is_loaded_only_when_needed_and_outside_the_limit_on_memory():
    with Session(1, Limits(memory=60)) as session:
        assert goes_on(session)
        assert not has_loaded(*session.worker_pids(), "llvmlite")
        text = "theorem t(x:ℕ[9999], y:ℕ[999]) ⇔ (x+y)%2 = (x%2+y%2)%2;"
        assert start(session, text, "eval")[1]["t"].result().verdict == "valid"
        assert has_loaded(*session.worker_pids(), "llvmlite")


def test_a_spare_worker_loads_the_solver_before_it_is_asked():
    with Session(2) as session:
        session.expect(Method("z3"))
        assert goes_on(session)
        eventually(lambda: any(has_loaded(pid, "libz3") for pid in session.worker_pids()))


def test_out_of_memory():
    with Session(1, Limits(memory=60)) as session:
        text = "theorem t(x:ℕ[1]) ⇔ |{⟨a,b,x⟩ | a:ℕ[10^5], b:ℕ[10^5]}| > 0;"
        result = start(session, text, "eval")[1]["t"].result()
        assert (result.verdict, result.message) == ("crashed", "out of memory: the limit is 60 MB")
        assert goes_on(session)


def resident_megabytes(pids):
    pages = sum(int(Path(f"/proc/{pid}/statm").read_text().split()[1]) for pid in pids)
    return pages * os.sysconf("SC_PAGE_SIZE") / 2**20


def test_a_burst_of_saves_ends_with_the_last_and_grows_nothing(session):
    def burst(first, last):
        for number in range(first, last):
            text = ENDLESS.replace("endless", "p").replace("⊤", f"{number} < 250")
            text += f"theorem t ⇔ {number} ≠ 250;"
            futures = start(session, text, "eval")[1]
            if number % 10 == 0 and number < 250:
                eventually(lambda f=futures: session.progress(f["p"]).seconds > 0.03)
        return futures

    both = start(session, ENDLESS + ENDLESS.replace("endless", "too"), "eval")[1].values()
    eventually(lambda: all(session.progress(f).running for f in both))  # each has loaded LLVM
    eventually(lambda: all(session.progress(f).seconds > 0.5 for f in both))  # and optimized
    burst(0, 50)
    workers, before = set(session.worker_pids()), resident_megabytes(session.worker_pids())
    futures = burst(50, 251)
    assert [future.result().verdict for future in futures.values()] == ["valid", "invalid"]
    assert set(session.worker_pids()) == workers
    assert resident_megabytes(workers) < before + 30


@pytest.mark.parametrize("blow", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_no_worker_or_solver_outlives_the_program(tmp_path, blow):
    model = tmp_path / "hard.txt"
    model.write_text(FACTORING, encoding="utf-8")
    words = command("check", model, "--engine", "z3", "--jobs", "2")
    with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as program:
        # These are the template, two workers and a solver.
        family = eventually(lambda: len(found := descendants(program.pid)) == 4 and found)
        program.send_signal(blow)
        assert program.communicate()[1] == b""
    eventually(lambda: not any(map(is_alive, family)))


def test_a_file_beside_the_model_is_not_imported(tmp_path, monkeypatch):
    (tmp_path / "platformdirs.py").write_text("raise SystemExit")
    monkeypatch.chdir(tmp_path)
    with Session(1) as session:
        assert goes_on(session)


def test_the_grammar_cache_is_private(session):
    assert goes_on(session)
    folder = Path(os.environ["XDG_CACHE_HOME"], "riscal-tui")
    assert (folder / "tables-1.cache").exists()
    assert folder.stat().st_mode & 0o077 == 0
