"""Solvers that get the quantifiers themselves, on formulas that alternate them.

A solver's own answer is compared here, before a replay could hide a wrong `sat`.
"""

import json
import os
import signal
from collections import Counter

import pytest

from tests.smt.alternations import alternation
from tests.smt.solving import INSTALLED, OutOfTime, attempt, verdict
from tests.support import cli, goals
from workbench.smt.options import Options
from workbench.smt.solvers import process
from workbench.smt.solvers.catalog import supports

KEEPING = [solver for solver in INSTALLED if supports(solver, Options("keep"))]
needs_boolector = pytest.mark.skipif("boolector" not in INSTALLED, reason="not installed")


def kept(text, solver="boolector", seconds=60):
    return attempt(goals(text)["t"], solver, seconds, quantifiers="keep", inline_definitions=True)


def comparisons(solver, seeds):
    """For each seed: the theorem, its verdict, and the solver's."""
    for seed in seeds:
        text, expected = alternation(seed)
        try:
            yield text, expected, kept(text, solver, seconds=2).outcome.verdict
        except OutOfTime:
            yield text, expected, "timeout"


def is_wrong(expected, found):
    return found in ("valid", "invalid") and found != expected


@pytest.mark.parametrize("solver", KEEPING)
def test_random_alternations_get_no_wrong_answer(solver):
    # With its own settings Boolector gets about one in sixty wrong.
    seeds = range(180 if solver == "boolector" else 25)
    compared = list(comparisons(solver, seeds))
    assert [text for text, expected, found in compared if is_wrong(expected, found)] == []
    right = Counter(found for _, expected, found in compared if found == expected)
    assert right.total() >= 0.9 * len(seeds) and len(right) == 2


@needs_boolector
@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        ("∃a:ℕ[3]. ∀b:ℕ[3]. ∃d:ℕ[3]. (a = b ∨ b = c) ∧ d < 2", "invalid"),
        ("∃a:ℕ[3], b:ℕ[3], d:ℕ[3]. a = b ∧ b = c ∧ d < 2", "valid"),
    ],
)
def test_boolector_does_not_miniscope(claim, expected):
    assert kept(f"theorem t(c:ℕ[3]) ⇔ {claim};").outcome.verdict == expected


@needs_boolector
def test_boolector_does_not_resolve_equalities():
    text = """pred p(a:Bool, n:ℕ[3]) ⇔ ∃b:Bool. (¬a ∧ b) ⇔ n = 1;
    pred q(a:Bool, n:ℕ[3]) ⇔ (∃y:ℕ[3]. y = n) ⇔ ¬a;
    theorem t(u:Bool, c:ℕ[3]) ⇔ p(q((∃z:ℕ[3]. c = z ⇒ z ≠ 1), c), c) ∨ u;"""
    assert kept(text).outcome.verdict == "valid"


@needs_boolector
def test_each_result_of_an_unreliable_mode_says_so(tmp_path):
    model = tmp_path / "model.txt"
    model.write_text(
        """theorem holds(c:ℕ[3]) ⇔ ∃a:ℕ[3]. a = c;
        theorem fails(c:ℕ[3]) ⇔ ∃a:ℕ[3]. a < c;
        theorem chooses() ⇔ ∃x:ℕ[2]. (choose y:ℕ[2]) ≤ x;""",
        encoding="utf-8",
    )
    for mode in ("keep", "skolemize"):
        run = cli("check", model, "--json", "--engine", "boolector", "--quantifiers", mode)
        results = json.loads(run.stdout)["models"][0]["results"]
        last = "unsupported" if mode == "keep" else "valid"
        assert [result["verdict"] for result in results] == ["valid", "invalid", last]
        warned = {"known to be unreliable" in (result["message"] or "") for result in results}
        assert warned == {mode == "keep"}


@needs_boolector
@pytest.mark.parametrize(
    ("run", "reason"),
    [
        (lambda request: os.write(1, b"sat\n((c #b01))"), "doesn't confirm"),
        (lambda request: os.write(1, b"sat\n((c #b11))"), "outside its type"),
        (lambda request: os.kill(os.getpid(), signal.SIGSEGV), "SIGSEGV"),
    ],
)
def test_an_unreliable_mode_that_goes_wrong_gives_no_verdict(run, reason, monkeypatch):
    monkeypatch.setattr(process, "load", lambda solver: run)
    text = "theorem t(c:ℕ[2]) ⇔ ∃a:ℕ[2]. a = c;"
    assert verdict(goals(text)["t"], "boolector", quantifiers="keep") == "unknown"
    assert reason in kept(text).outcome.message


def findings(seed, tally):
    for solver in KEEPING:
        ((text, expected, found),) = comparisons(solver, [seed])
        tally[found] += 1
        if is_wrong(expected, found):
            yield f"{solver}: {found} for {expected}\n{text}"
