"""No operation whose run fails is proved by its conditions."""

from pathlib import Path

from tests.differential.test_conditions import holds
from tests.differential.test_proofs import Interpreted
from tests.support import load
from workbench.goals.catalog import subjects
from workbench.goals.proof import Prover

PRELUDE = "type D = ℕ[2]; type A = Array[2,D]; rectype(1) L = nil | cons(D,L);\n"
MODELS = Path(__file__).with_name("failing_runs.txt").read_text(encoding="utf-8").splitlines()[1:]


def test_the_proof_is_stuck_on_a_condition():
    for text in MODELS:
        by_place = {one.operation.span: one for one in subjects(load(PRELUDE + text))}
        subject = next(one for one in by_place.values() if one.name == "p")
        standing = Prover(by_place.get, Interpreted, lambda _: 10**6, {}).by_conditions(subject)
        assert holds(subject.goal) is False, text
        assert standing.state == "stuck" and standing.reason.endswith("fails"), (text, standing)
