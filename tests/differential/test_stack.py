"""Deep recursion in machine code against the plain interpreter, on a stack that it may not fit."""

import random
import threading
from concurrent.futures import ThreadPoolExecutor

from tests.differential.comparison import agreed
from tests.differential.expectation import Expectation
from tests.differential.generator import deep_recursion
from tests.support import goals
from workbench.evaluate.engine import Evaluation
from workbench.evaluate.tiers import NATIVE_AT_ONCE, Tier


def on_a_stack_of(megabytes, work):
    usual = threading.stack_size(megabytes * 2**20)
    try:
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(work).result()
    finally:
        threading.stack_size(usual)


def findings(seed, tally):
    text = deep_recursion(seed)
    expected = Expectation(goals(text)["t"], steps=500_000)
    evaluation = Evaluation(expected.goal, NATIVE_AT_ONCE)
    sizes = [64, random.Random(seed).randint(1, 2)]  # machine code that is left isn't entered again
    for megabytes in sizes:
        outcome = on_a_stack_of(megabytes, evaluation.run)
        tally["in Python" if evaluation.tier is Tier.PYTHON else "in machine code"] += 1
        first = next(iter(expected.failing), None)
        if (outcome.verdict, outcome.inputs) != (expected.verdict, first):
            yield f"on {megabytes} MB, {outcome} for the counterexample {first}\n{text}"


def test_recursion_gives_the_same_verdict_on_any_stack():
    tally = agreed(findings, range(2))
    assert tally["in Python"] > 0 and tally["in machine code"] > 0
