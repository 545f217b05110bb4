"""Goes round the comparisons until time is up. They run in a child, which may crash."""

import importlib
import multiprocessing
import signal
import time
import traceback
from collections import Counter, defaultdict

from tests.differential.comparison import compared

COMPARISONS = {
    "tiers": "tests.differential.test_tiers",
    "solvers": "tests.differential.test_solvers",
    "choices": "tests.differential.test_choices",
    "division": "tests.differential.test_division",
    "listing": "tests.differential.test_listing",
    "admitted": "tests.differential.test_admitted",
    "rewritings": "tests.differential.test_rewritings",
    "cycles": "tests.differential.test_cycles",
    "random": "tests.differential.test_random",
    "random-advice": "tests.differential.test_random_advice",
    "first-choices": "tests.differential.test_first_choices",
    "stack": "tests.differential.test_stack",
    "conditions": "tests.differential.test_conditions",
    "verification": "tests.differential.test_verification",
    "branches": "tests.differential.test_branches",
    "proofs": "tests.differential.test_proofs",
    "equal-terms": "tests.differential.test_equal_terms",
    "set-forms": "tests.differential.test_set_forms",
    "cache": "tests.differential.test_cache",
    "definitions": "tests.differential.test_definitions",
    "systems": "tests.differential.test_systems",
    "properties": "tests.differential.test_properties",
    "system-proofs": "tests.differential.test_system_proofs",
    "explanations": "tests.evaluate.explain.test_generated",
    "alternations": "tests.smt.test_alternations",
}
_HANG_SECONDS = 300  # for one seed


def _serve(connection):
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends this process
    while True:
        try:
            module, seed = connection.recv()
        except EOFError:
            return
        try:
            connection.send(compared(importlib.import_module(module).findings, [seed]))
        except Exception:
            connection.send(([f"seed {seed}: {traceback.format_exc()}"], Counter()))


class _Child:
    def __init__(self):
        self._start()

    def _start(self):
        self._connection, theirs = multiprocessing.Pipe()
        self._process = multiprocessing.get_context("spawn").Process(target=_serve, args=[theirs])
        self._process.start()
        theirs.close()

    def compared(self, module, seed):
        self._connection.send((module, seed))
        try:
            if self._connection.poll(_HANG_SECONDS):
                return self._connection.recv()
            reason = f"no end within {_HANG_SECONDS} s"
        except (EOFError, ConnectionError):
            self._process.join()
            reason = f"a crash with the exit code {self._process.exitcode}"
        self.end()
        self._start()
        return [f"seed {seed}: {reason}"], Counter()

    def end(self):
        self._process.kill()
        self._process.join()


def long_run(comparisons, minutes, first_seed):
    """Gives the number of findings. Each comparison gets one seed at least, and an equal time."""
    spent, tallies = dict.fromkeys(comparisons, 0.0), defaultdict(Counter)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    child = _Child()
    try:
        while 0 in spent.values() or sum(spent.values()) < 60 * minutes:
            name, began = min(spent, key=spent.get), time.monotonic()
            seed = first_seed + tallies[name]["seeds"]
            found, tally = child.compared(comparisons[name], seed)
            spent[name] += time.monotonic() - began
            tallies[name].update(tally, seeds=1, findings=len(found))
            for text in found:
                again = f"python -m tests.differential 0 --seed {seed} --only {name}"
                print(f"{name}, {text.rstrip()}\nTo see it again: {again}\n", flush=True)
    except KeyboardInterrupt:
        print("Interrupted.")
    finally:
        child.end()
    print(f"From seed {first_seed} on:")
    for name, tally in tallies.items():
        print(f"  {name}: " + ", ".join(f"{count:,} {what}" for what, count in tally.items()))
    return sum(tally["findings"] for tally in tallies.values())
